package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const (
	sameAs = vocab.OWL + "sameAs"
	// mostKeys is how many of a dimension's commonest values are compared. Rarer ones lead no ranking.
	mostKeys = 300
)

// mergeSameAs merges the common values that owl:sameAs links directly. Links through a resource that
// is not a value are ignored, since they are often loose.
func (s *AnnotatedSet) mergeSameAs(f *Field) (*Field, error) {
	const mostLists = 20 // the query lists each
	if f.Kind != attribute.Resources || f.IsSelf() || f.Classifies || f.Derivation() != "" || !slices.Contains(s.graph.Properties(), sameAs) {
		return f, nil
	}
	first, err := s.sameAsComponents(f.Dimension)
	if err != nil || len(first) == 0 {
		return f, err
	}
	var lists [][]rdf.Term
	index := make(map[int]int)
	for _, code := range commonest(f.Dimension.Frequencies(), mostKeys) {
		root, tied := first[code]
		if i, begun := index[root]; tied && begun {
			lists[i] = append(lists[i], f.Dimension.Keys[code])
		} else if tied && len(lists) < mostLists {
			index[root], lists = len(lists), append(lists, []rdf.Term{f.Dimension.Keys[code]})
		}
	}
	count := human.Count(len(lists), "value", "values")
	s.concludeOf(f, count+" with several IRIs, which are counted as one", "owl:sameAs")
	return s.merged(f, lists, "IRIs that owl:sameAs ties together count as one, for "+count)
}

// merged returns f with one value for each list of keys, and a note that says so.
func (s *AnnotatedSet) merged(f *Field, lists [][]rdf.Term, note string) (_ *Field, err error) {
	merged := f.with(f.Merged(lists)).noting("Of " + quoted(f.Label) + ", " + note + ".")
	// Relabel: merged values no longer need suffixes that tell them apart.
	merged.Dimension.Labels, err = s.labeler.OfTerms(merged.Dimension.Keys)
	return merged, err
}

// mergeSpellings merges the common values that are one name written in several ways: as an IRI and
// as a string, or with other capitals and spaces. Two IRIs stay apart, since they may be namesakes.
func (s *AnnotatedSet) mergeSpellings(f *Field) (*Field, error) {
	const mostLists, shortest = 6, 4
	if f.Kind != attribute.Strings && f.Kind != attribute.Mixed && f.Kind != attribute.Resources || f.IsSelf() || f.Derivation() != "" || len(f.Dimension.Merged) > 0 ||
		!slices.ContainsFunc(f.Dimension.Keys, rdf.Term.IsString) {
		return f, nil
	}
	keys := comparableKeys(f.Dimension)
	names, err := s.labeler.Names(keys)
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
	s.concludeOf(f, "written in several ways, which are counted as one: "+quotedList(labels), "their names differ at most in capitals and spaces")
	return s.merged(f, lists, "the several ways to write "+quotedList(labels)+" count as one")
}

// comparableKeys returns the commonest strings of d, and the common IRIs that are labelled like one
// of them. Labelling all IRIs again would be slow.
func comparableKeys(d *attribute.Dimension) []rdf.Term {
	head := func(code int) string { text, _, _ := strings.Cut(d.Labels[code], " ("); return folded(text) }
	codes := commonest(d.Frequencies(), mostKeys)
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

// sameAsComponents maps each code that has an owl:sameAs link to the representative of its component.
func (s *AnnotatedSet) sameAsComponents(d *attribute.Dimension) (map[int]int, error) {
	edges, err := s.sameAs()
	if err != nil {
		return nil, err
	}
	iris := make([]string, len(d.Keys))
	for _, code := range commonest(d.Frequencies(), mostKeys) {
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

// dropForeignKeys drops foreign keys: numeric codes that only repeat a link.
func (s *AnnotatedSet) dropForeignKeys() {
	s.fields = keep(s.fields, func(key *Field) bool {
		if key.Kind != attribute.Numbers || key.Derivation() != "" || key.Role != attribute.Code || key.Dimension == nil {
			return true
		}
		i := slices.IndexFunc(s.fields, func(link *Field) bool {
			return link.Kind == attribute.Resources && link.Dimension != nil && link.Raw.Distinct == key.Distinct && link.Raw.Values == key.Values &&
				slices.Equal(holder(link.Column), holder(key.Column)) && determines(link.Raw.Dimension, key.Dimension, s.Size())
		})
		if i >= 0 && len(key.Path) == 1 {
			s.conclude(key.Label, "the key of the link "+quoted(s.fields[i].Label), "each value of the one goes with one of the other")
		}
		return i < 0
	})
}

// foldCopies keeps, of the fields with identical values, the one with the highest prior weight.
func (s *AnnotatedSet) foldCopies() {
	best := make(map[uint64]*Field)
	for _, f := range s.fields {
		other := best[f.Raw.Digest]
		if slices.ContainsFunc(s.options.Exclude, f.Involves) && other != nil {
			continue
		}
		if other == nil || slices.ContainsFunc(s.options.Exclude, other.Involves) || cmp.Or(cmp.Compare(f.Penalties.Weight(), other.Penalties.Weight()), len(other.Label)-len(f.Label)) > 0 {
			best[f.Raw.Digest] = f
		}
	}
	s.fields = keep(s.fields, func(f *Field) bool {
		kept := best[f.Raw.Digest]
		key := isDirect(f.Column) && among(f.Leaf(), slices.Concat(indicatorProperties, unitProperties, tableProperties))
		if kept == f || key || f.Times != nil || f.IsSelf() || attribute.IsTime(f.Column) || slices.ContainsFunc(s.options.Keep, f.Involves) {
			return true
		}
		if kept.Copies = append(kept.Copies, f.Column); isDirect(f.Column) {
			s.concludeOf(f, "a twin of "+quoted(kept.Label), "every fact has the same values of both")
		}
		return false
	})
}
