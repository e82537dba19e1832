package model

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const (
	sameAs = vocab.OWL + "sameAs"
	// mostKeys is how many of a dimension's commonest values are compared. Rarer ones top no ranking.
	mostKeys = 300
)

// mergeSame makes one value of the common resources that owl:sameAs ties together.
// Two that are only the same as a third stay apart, since such links are often loose.
func (s *Set) mergeSame(f *Field) (*Field, error) {
	const mostLists = 20 // that a query spells out
	if f.Kind != attribute.Resources || f.IsSelf() || f.Classifies || f.Derivation() != "" || !slices.Contains(s.Graph.Properties(), sameAs) {
		return f, nil
	}
	first, err := s.sameCodes(f.Dimension)
	if err != nil || len(first) == 0 {
		return f, err
	}
	var lists [][]rdf.Term
	index := make(map[int]int)
	for _, code := range commonest(frequencies(f.Dimension)) {
		root, tied := first[code]
		if i, begun := index[root]; tied && begun {
			lists[i] = append(lists[i], f.Dimension.Keys[code])
		} else if tied && len(lists) < mostLists {
			index[root], lists = len(lists), append(lists, []rdf.Term{f.Dimension.Keys[code]})
		}
	}
	merged, err := s.merged(f, lists)
	if err != nil {
		return nil, err
	}
	count := human.Count(len(lists), "value", "values")
	s.concludeOf(f, count+" with several IRIs, which are counted as one", "owl:sameAs")
	merged.Notes = append(merged.Notes, "Of "+quoted(f.Label)+", IRIs that owl:sameAs ties together count as one, for "+count+".")
	return merged, nil
}

func (s *Set) merged(f *Field, lists [][]rdf.Term) (_ *Field, err error) {
	merged := f.with(f.Merged(lists))
	// Namesakes need no telling apart once they are one.
	merged.Dimension.Labels, err = s.Labeler.OfTerms(merged.Dimension.Keys)
	return merged, err
}

// mergeForms makes one value of a common name that is written in several ways: as a
// link and as a text, or with other capitals and spaces. Two links stay apart, since
// they may be namesakes.
func (s *Set) mergeForms(f *Field) (*Field, error) {
	const mostLists, shortest = 6, 4
	if f.Kind != attribute.Strings && f.Kind != attribute.Mixed && f.Kind != attribute.Resources || f.IsSelf() || f.Derivation() != "" || len(f.Dimension.Merged) > 0 ||
		!slices.ContainsFunc(f.Dimension.Keys, rdf.Term.IsString) {
		return f, nil
	}
	keys := comparableKeys(f.Dimension)
	names, err := s.Labeler.Names(keys)
	if err != nil {
		return nil, err
	}
	var lists [][]rdf.Term
	index := make(map[string]int)
	for i, key := range keys {
		name := folded(names[i])
		switch at, begun := index[name]; {
		case !begun && len(name) >= shortest && len(lists) < 2*mostLists:
			index[name], lists = len(lists), append(lists, []rdf.Term{key})
		case begun && (key.Kind != rdf.IRI || !slices.ContainsFunc(lists[at], isIRI)):
			lists[at] = append(lists[at], key)
		}
	}
	if lists = slices.DeleteFunc(lists, func(list []rdf.Term) bool { return len(list) == 1 }); len(lists) == 0 {
		return f, nil
	}
	lists = lists[:min(len(lists), mostLists)]
	var labels []string
	for _, list := range lists {
		labels = append(labels, names[slices.Index(keys, list[0])])
	}
	merged, err := s.merged(f, lists)
	s.concludeOf(f, "written in several ways, which are counted as one: "+quotedList(labels), "their names differ at most in capitals and spaces")
	merged.Notes = append(merged.Notes, "Of "+quoted(f.Label)+", the several ways to write "+quotedList(labels)+" count as one.")
	return merged, err
}

// comparableKeys returns the commonest strings of d, and among them the links whose
// labels begin like one. Labelling all links anew would take long.
func comparableKeys(d *attribute.Dimension) []rdf.Term {
	head := func(code int) string { text, _, _ := strings.Cut(d.Labels[code], " ("); return folded(text) }
	codes := commonest(frequencies(d))[:min(len(d.Keys), mostKeys)]
	texts := make(map[string]bool)
	for _, code := range codes {
		if d.Keys[code].IsString() {
			texts[head(code)] = true
		}
	}
	keys, _ := keysOf(d, slices.DeleteFunc(codes, func(code int) bool {
		key := d.Keys[code]
		return !key.IsString() && (!isIRI(key) || !rdf.Spellable(key.Value) || !texts[head(code)])
	}))
	return keys
}

func folded(name string) string { return strings.Join(strings.Fields(strings.ToLower(name)), " ") }

func isIRI(key rdf.Term) bool { return key.Kind == rdf.IRI }

// sameCodes maps each code that is the same as another to one code of them all.
func (s *Set) sameCodes(d *attribute.Dimension) (map[int]int, error) {
	edges, err := s.sameAs()
	if err != nil {
		return nil, err
	}
	iris := make([]string, len(d.Keys))
	for _, code := range commonest(frequencies(d))[:min(len(iris), mostKeys)] {
		if key := d.Keys[code]; key.Kind == rdf.IRI && rdf.Spellable(key.Value) {
			iris[code] = key.Value
		}
	}
	codes, err := s.codesByNode(iris)
	if err != nil {
		return nil, err
	}
	parents := make(map[int]int)
	root := func(code int) int {
		for parent, ok := parents[code]; ok && parent != code; parent, ok = parents[code] {
			code = parent
		}
		return code
	}
	for subject, code := range codes {
		for _, o := range edges.Of(subject) {
			object, isNode := o.Node()
			if b, both := codes[object]; isNode && both && code != b {
				a, b := root(code), root(b)
				parents[a], parents[b] = min(a, b), min(a, b)
			}
		}
	}
	for code := range parents {
		parents[code] = root(code)
	}
	return parents, nil
}
