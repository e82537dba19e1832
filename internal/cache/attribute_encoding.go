package cache

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"strings"

	"github.com/spade/spade/internal/rdf"
)

// Attribute tables are plain little-endian arrays, so that reading a million
// values costs little more than copying them. An empty array is NULL.

// A checksum notices what SQLite does not: a changed byte within a value.
func checksum(values ...[]byte) int64 {
	var sum uint32
	for _, value := range values {
		length := binary.LittleEndian.AppendUint64(nil, uint64(len(value)))
		sum = crc32.Update(crc32.Update(sum, crc32.IEEETable, length), crc32.IEEETable, value)
	}
	return int64(sum)
}

func encodeWords(words []uint32) []byte {
	if len(words) == 0 {
		return nil
	}
	b := make([]byte, 0, 4*len(words))
	for _, w := range words {
		b = binary.LittleEndian.AppendUint32(b, w)
	}
	return b
}

func decodeWords(b []byte) []uint32 {
	if len(b) == 0 {
		return nil
	}
	words := make([]uint32, len(b)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(b[4*i:])
	}
	return words
}

func encodeFloats(floats []float64) []byte {
	if len(floats) == 0 {
		return nil
	}
	b := make([]byte, 0, 8*len(floats))
	for _, f := range floats {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(f))
	}
	return b
}

func decodeFloats(b []byte) []float64 {
	if len(b) == 0 {
		return nil
	}
	floats := make([]float64, len(b)/8)
	for i := range floats {
		floats[i] = math.Float64frombits(binary.LittleEndian.Uint64(b[8*i:]))
	}
	return floats
}

// encodeTerms writes one N-Triples term a line.
func encodeTerms(terms []rdf.Term) []byte {
	var b []byte
	for _, t := range terms {
		b = append(append(b, t.String()...), '\n')
	}
	return b
}

func decodeTerms(text string) ([]rdf.Term, error) {
	var terms []rdf.Term
	for line := range strings.Lines(text) {
		t, err := rdf.ParseTerm(strings.TrimSuffix(line, "\n"))
		if err != nil {
			return nil, fmt.Errorf("%w (key of an attribute: %w)", ErrDamaged, err)
		}
		terms = append(terms, t)
	}
	return terms, nil
}
