package factset

import (
	"cmp"
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/label"
)

// keepImportant leaves at most maxSets, those with most potential first. Size alone
// would fill the places with identifiers and log entries.
func (x *Index) keepImportant(ch *choice) {
	if len(ch.kept) > maxSets {
		names := label.New(x.graph, x.schema, nil)
		importance := make(map[string]float64)
		for _, c := range ch.kept {
			named, err := names.Named(c.Members.ToArray())
			x.fail(err)
			importance[c.Selector.ID()] = x.importance(c, named, ch.kept)
		}
		slices.SortStableFunc(ch.kept, func(a, b candidate) int {
			return cmp.Compare(importance[b.Selector.ID()], importance[a.Selector.ID()])
		})
		ch.limit(maxSets, "more promising")
	}
	slices.SortStableFunc(ch.kept, func(a, b candidate) int { return cmp.Compare(x.potential(b), x.potential(a)) })
}

// importance weighs the potential of a set by the signs that it is what the graph is
// about: its members have names, and other sets link to them or they to those.
func (x *Index) importance(c candidate, named float64, all []candidate) float64 {
	const auxiliary, maxNeighbours = 0.25, 4
	weight := (1 + named) * (1 + float64(min(x.neighbours(c, all), maxNeighbours))/2)
	if isAuxiliary(c.Selector.Class) || repeatsOthers(c, all) {
		weight *= auxiliary
	}
	return weight * x.potential(c)
}

// repeatsOthers reports whether c is only entailed, and mostly made of stated sets.
func repeatsOthers(c candidate, all []candidate) bool {
	stated := roaring.New()
	for _, other := range all {
		if c.isEntailed() && !other.isEntailed() {
			stated.Or(other.Members)
		}
	}
	return atLeast(majority, overlap(stated, c.Members), c.Total)
}

// neighbours counts the other sets that have many members linked with c. Classes
// that are only entailed repeat other sets, and do not count.
func (x *Index) neighbours(c candidate, all []candidate) int {
	linked := roaring.New()
	for _, property := range x.informativeProperties() {
		e := x.edgesOf(property)
		for i, o := range e.Objects {
			switch object, ok := o.Node(); {
			case ok && c.Members.Contains(object):
				linked.Add(e.Subjects[i])
			case ok && c.Members.Contains(e.Subjects[i]):
				linked.Add(object)
			}
		}
	}
	n := 0
	for _, other := range all {
		if !other.isEntailed() && !other.Members.Intersects(c.Members) && atLeast(majority, overlap(linked, other.Members), min(other.Total, c.Total)) {
			n++
		}
	}
	return n
}

// potential guesses how much there is to find in a set: the traits of an average member,
// with diminishing credit for more traits and more members. An entailed class gets half.
func (x *Index) potential(c candidate) float64 {
	var held int64
	for _, t := range c.traits {
		held += t.Count
	}
	score := math.Log1p(float64(held)/float64(c.Total)) * math.Log(float64(c.Total))
	if c.isEntailed() {
		return score / 2
	}
	return score
}
