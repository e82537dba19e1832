package factset

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/summary"
)

// untypedCandidates returns sets for the resources that no class covers: those
// of a type property of the graph's own, then the nodes of the typed strong
// summary, corrected where its cliques mislead.
func (x *Index) untypedCandidates(classes []candidate) []candidate {
	left := roaring.New()
	for _, property := range x.informativeProperties() {
		left.Or(x.holders(property))
	}
	for _, c := range classes {
		left.AndNot(c.Members)
	}
	for class, members := range x.membersBy(x.schema.TypeProperty()) {
		if reason := whyReserved(class); reason != "" && reason != universalClass {
			left.AndNot(members)
		}
	}
	if size(left) < minFacts && len(classes) > 0 {
		return nil // not worth the cost of a summary
	}

	candidates := x.ownTypeCandidates(left)
	for _, c := range candidates {
		left.AndNot(c.Members)
	}
	untyped := left.Clone()
	for _, n := range x.summary(summary.TypedStrong).Nodes {
		own := overlap(n.Resources, untyped)
		if taken := own - overlap(n.Resources, left); n.Ontology || atLeast(nearlyAll, taken, own) {
			continue
		}
		for _, c := range x.setsFor(n, untyped) {
			candidates = append(candidates, c)
			left.AndNot(c.Members)
		}
	}
	return candidates
}

// setsFor returns n as a fact set, or sets by property that serve better.
//
// A label is enough to put different resources into one source clique, so a node
// may mix kinds that share no trait. And a target clique separates the resources
// that something points to from others that are just like them.
func (x *Index) setsFor(n *quotient.Node, untyped *roaring.Bitmap) []candidate {
	kinds := x.kinds(roaring.And(n.Resources, untyped))
	var sets []candidate
	for _, kind := range kinds {
		if c, ok := x.setByProperty(kind); ok && (len(kinds) > 1 || !atLeast(nearlyAll, overlap(c.Members, n.Resources), c.Total)) {
			sets = append(sets, c)
		}
	}
	if len(sets) < max(len(kinds), 1) {
		if set, err := x.nodeSet(summary.TypedStrong, n); err == nil {
			sets = append(sets, x.candidate(set))
		}
	}
	return sets
}

// kinds splits members into groups such that no two share a trait.
func (x *Index) kinds(members *roaring.Bitmap) []*roaring.Bitmap {
	var kinds []*roaring.Bitmap
	for _, t := range x.kindTraits(members) {
		merged := roaring.And(x.holders(t.IRI), members)
		kinds = slices.DeleteFunc(kinds, func(kind *roaring.Bitmap) bool {
			if !kind.Intersects(merged) {
				return false
			}
			merged.Or(kind)
			return true
		})
		kinds = append(kinds, merged)
	}
	return kinds
}

// setByProperty looks for a property that nearly all of kind have, and whose other
// holders are of the same kind: they have the traits that are typical of it.
func (x *Index) setByProperty(kind *roaring.Bitmap) (candidate, bool) {
	const most, some = 0.8, 0.25
	traits := x.kindTraits(kind)
	for _, key := range traits {
		if !atLeast(most, int(key.Count), size(kind)) {
			break
		}
		set, err := x.evaluate(graph.Selector{Having: []string{key.IRI}})
		if err != nil {
			continue
		}
		others := roaring.AndNot(set.Members, kind)
		unlike := slices.ContainsFunc(traits, func(t graph.Tally) bool {
			return atLeast(most, int(t.Count), size(kind)) && !atLeast(some, overlap(x.holders(t.IRI), others), size(others))
		})
		if !unlike {
			return x.candidate(set), true
		}
	}
	return candidate{}, false
}
