package label

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// OfTerms labels the keys of one dimension, so that no two read the same.
func (l *Labeler) OfTerms(terms []rdf.Term) ([]string, error) {
	labels, _, err := l.OfKeys(terms, nil)
	return labels, err
}

// OfKeys is OfTerms for a caller that may know the nodes of some IRIs. It also returns
// the properties that give some of the terms their label in one triple, best first.
// Names that are joined from parts, or lie on other nodes, have no such property.
func (l *Labeler) OfKeys(terms []rdf.Term, known map[string]graph.Node) (labels, naming []string, err error) {
	f := l.newFinder()
	names := f.namesAt(irisAmong(terms), known)
	labels = labelsOf(terms, names)
	Distinguish(terms, labels)
	return labels, l.naming(names), f.err
}

// Names labels each term by itself, so that two may read the same.
func (l *Labeler) Names(terms []rdf.Term) ([]string, error) {
	f := l.newFinder()
	labels := labelsOf(terms, f.namesOf(irisAmong(terms)))
	return labels, f.err
}

// labelsOf labels terms, given the names of the IRIs among them.
func labelsOf(terms []rdf.Term, names []name) []string {
	labels := make([]string, len(terms))
	for i, t := range terms {
		if t.Kind == rdf.IRI {
			labels[i], names = names[0].text, names[1:]
		} else {
			labels[i] = OfLiteral(t)
		}
	}
	return labels
}

// naming returns the properties that hold some of names, best first.
func (l *Labeler) naming(names []name) []string {
	used := make(map[string]bool)
	for _, n := range names {
		if n.property != "" {
			used[n.property] = true
		}
	}
	var naming []string
	for _, property := range slices.Concat(l.preferred, l.properties.labels, slices.Sorted(maps.Keys(used))) {
		if used[property] && !slices.Contains(naming, property) {
			naming = append(naming, property)
		}
	}
	return naming
}

func irisAmong(terms []rdf.Term) []string {
	var iris []string
	for _, t := range terms {
		if t.Kind == rdf.IRI {
			iris = append(iris, t.Value)
		}
	}
	return iris
}

// OfLiteral spells a literal the same whichever engine sent it.
func OfLiteral(t rdf.Term) string {
	const exactDigits = 15
	if n, ok := t.Number(); ok && t.IsNumeric() && len(t.Value) <= exactDigits && n < 1e15 && n > -1e15 {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	if truth, err := strconv.ParseBool(t.Value); err == nil && t.Datatype == vocab.XSDBoolean {
		return strconv.FormatBool(truth)
	}
	return cmp.Or(strings.TrimSpace(t.Value), "(empty)")
}

// Distinguish extends the labels that several terms share with what tells the
// terms apart, as briefly as possible.
func Distinguish(terms []rdf.Term, labels []string) {
	alike := make(map[string][]int, len(labels))
	for i, label := range labels {
		alike[label] = append(alike[label], i)
	}
	for label, places := range alike {
		if len(places) == 1 {
			continue
		}
		for _, detail := range []func(rdf.Term) string{brief, parentName, ownSegments(terms, places), rdf.Term.String} {
			seen := make(map[string]bool)
			for _, i := range places {
				labels[i] = label + " (" + detail(terms[i]) + ")"
				seen[labels[i]] = true
			}
			if len(seen) == len(places) && !seen[label+" ("+label+")"] && !seen[label+" ()"] {
				break
			}
		}
	}
}

func brief(t rdf.Term) string {
	if t.Kind == rdf.IRI {
		return fromIRI(t.Value)
	}
	return cmp.Or(t.Language, vocab.LocalName(t.Datatype), "string")
}

// ownSegments returns a function that gives the segments of an IRI that not all
// of the terms at places have: "7" for .../person/7/birth/place.
func ownSegments(terms []rdf.Term, places []int) func(rdf.Term) string {
	uses := make(map[string]int)
	for _, i := range places {
		for _, segment := range slices.Compact(slices.Sorted(strings.SplitSeq(terms[i].Value, "/"))) {
			uses[segment]++
		}
	}
	return func(t rdf.Term) string {
		if t.Kind != rdf.IRI {
			return ""
		}
		shared := func(segment string) bool { return uses[segment] == len(places) }
		return strings.Join(slices.DeleteFunc(strings.Split(t.Value, "/"), shared), "/")
	}
}

// parentName returns "city" for .../city/Luxembourg.
func parentName(t rdf.Term) string {
	if t.Kind != rdf.IRI {
		return ""
	}
	return vocab.Readable(strings.TrimSuffix(strings.TrimRight(t.Value, "/#"), vocab.LocalName(t.Value)))
}
