package attribute

import (
	"slices"

	"github.com/spade/spade/rdf"
)

// sortByTerm sorts codes as [rdf.Compare] orders their terms. It is a radix sort,
// since comparisons would read the long prefix that IRIs share over and over.
func sortByTerm(codes []uint32, terms []rdf.Term) {
	s := termSorter{terms: terms, spare: make([]uint32, len(codes)), keys: make([]byte, len(codes))}
	for _, kind := range s.split(codes, func(t *rdf.Term) byte { return byte(t.Kind) }) {
		s.sort(kind, 0)
	}
}

type termSorter struct {
	terms []rdf.Term
	// Scratch space for split.
	spare []uint32
	keys  []byte
}

// sort takes terms of one kind whose values agree in their first depth bytes.
func (s *termSorter) sort(codes []uint32, depth int) {
	const few = 24
	if len(codes) > few {
		depth = s.sharedPrefix(codes, depth)
		parts := s.split(codes, func(t *rdf.Term) byte {
			if depth < len(t.Value) {
				return t.Value[depth]
			}
			return 0
		})
		if len(parts) > 1 {
			for _, part := range parts {
				s.sort(part, depth)
			}
			return
		}
	}
	slices.SortFunc(codes, func(a, b uint32) int { return rdf.Compare(s.terms[a], s.terms[b]) })
}

// sharedPrefix returns the number of bytes in which the values agree, at least known.
func (s *termSorter) sharedPrefix(codes []uint32, known int) int {
	prefix := s.terms[codes[0]].Value
	for _, code := range codes[1:] {
		value, n := s.terms[code].Value, known
		for n < min(len(prefix), len(value)) && prefix[n] == value[n] {
			n++
		}
		if prefix = prefix[:n]; n == known {
			break
		}
	}
	return len(prefix)
}

// split orders codes by a key, and returns the parts that have the same.
func (s *termSorter) split(codes []uint32, key func(*rdf.Term) byte) (parts [][]uint32) {
	var counts, next [256]int
	for i, code := range codes {
		s.keys[i] = key(&s.terms[code])
		counts[s.keys[i]]++
	}
	start := 0
	for k, n := range counts[:] {
		if n > 0 {
			next[k], parts = start, append(parts, codes[start:start+n])
			start += n
		}
	}
	for i, code := range codes {
		s.spare[next[s.keys[i]]] = code
		next[s.keys[i]]++
	}
	copy(codes, s.spare)
	return parts
}
