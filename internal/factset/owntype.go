package factset

import (
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// maxOwnTypes bounds the values of a property that stands in for rdf:type.
const maxOwnTypes = 50

// ownTypeCandidates returns a set for each value of the graph's own type
// property: the first whose few values split the untyped resources into different kinds.
func (x *Index) ownTypeCandidates(untyped *roaring.Bitmap) []candidate {
	if x.schema.Wikibase != nil {
		return nil
	}
	properties := slices.Clone(x.informativeProperties())
	slices.SortStableFunc(properties, func(a, b string) int { return falseFirst(!label.IsTypeProperty(a), !label.IsTypeProperty(b)) })
	for _, property := range properties {
		holders := x.holders(property)
		if !rdf.Writable(property) || size(holders) < minFacts || !atLeast(nearlyAll, overlap(holders, untyped), size(holders)) {
			continue
		}
		if sets := x.setsByValue(property); x.areKinds(property, sets) {
			candidates := make([]candidate, len(sets))
			for i, set := range sets {
				candidates[i] = x.candidate(set)
			}
			return candidates
		}
	}
	return nil
}

// setsByValue returns the holders of each value of property. It returns none if
// the values are many, if holders have several, or if a query could not match one.
func (x *Index) setsByValue(property string) []graph.FactSet {
	e := x.edgesOf(property)
	if !atLeast(nearlyAll, size(x.holders(property)), len(e.Subjects)) {
		return nil
	}
	parts := make(map[graph.Object][]graph.Node)
	for i, o := range e.Objects {
		if parts[o] = append(parts[o], e.Subjects[i]); len(parts) > maxOwnTypes {
			return nil
		}
	}
	var sets []graph.FactSet
	for o, members := range parts {
		value, ok := x.spell(e, o)
		if !ok {
			return nil
		}
		where := "?fact " + rdf.Ref(property) + " " + value
		sets = append(sets, graph.FactSet{
			Selector: graph.Selector{Where: where}, Pattern: wherePattern(where, x.schema),
			Members: roaring.BitmapOf(members...), Total: len(members), Hints: []string{property},
		})
	}
	slices.SortFunc(sets, func(a, b graph.FactSet) int { return strings.Compare(a.Selector.Where, b.Selector.Where) })
	return sets
}

// spell returns an object as SPARQL, if every engine matches just that term by it.
func (x *Index) spell(e *graph.Edges, o graph.Object) (string, bool) {
	node, isNode := o.Node()
	if !isNode {
		text := e.Literals[o.Literal()]
		return rdf.Quote(text.Value), text.IsString() && text.Language == "" && !x.schema.SplitsStrings
	}
	terms, err := x.graph.Terms([]graph.Node{node})
	if x.fail(err); err != nil || terms[0].Kind != rdf.IRI || !rdf.Writable(terms[0].Value) {
		return "", false
	}
	return rdf.Ref(terms[0].Value), true
}

// areKinds reports whether sets hold different kinds of thing, rather than one
// kind by some category, which would serve better as a dimension. Kinds share no
// typical trait. Under a property that is called a type, they may share up to half.
func (x *Index) areKinds(property string, sets []graph.FactSet) bool {
	large, typicalOf := 0, make(map[string]int)
	for _, c := range sets {
		if c.Total < minFacts {
			continue
		}
		large++
		for _, p := range x.informativeProperties() {
			if p != property && !isDescription(p) && atLeast(majority, overlap(x.holders(p), c.Members), c.Total) {
				typicalOf[p]++
			}
		}
	}
	shared := 0
	for _, sets := range typicalOf {
		if sets == large {
			shared++
		}
	}
	if label.IsTypeProperty(property) {
		return large > 1 && 2*shared < len(typicalOf)
	}
	return large > 1 && shared == 0 && len(typicalOf) > large
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	default:
		return 1
	}
}
