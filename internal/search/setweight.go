package search

import (
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// setWeight favours large sets of things that have names and are of one kind.
func setWeight(set *aggregate.FactSet, all []*aggregate.FactSet) float64 {
	largest := 2
	for _, other := range all {
		largest = max(largest, other.Total)
	}
	weight := math.Sqrt(math.Log(float64(max(2, set.Total))) / math.Log(float64(largest)))
	if !slices.ContainsFunc(set.Columns, func(c *attribute.Column) bool { return len(c.Path) == 1 && c.Role == attribute.Name }) {
		weight *= 0.8
		if set.Blank {
			weight *= 0.4 // records of a relation rather than things
		}
	}
	if !slices.ContainsFunc(set.Columns, isNominal) {
		weight *= 0.3 // periods and measurements, better told of what they belong to
	}
	switch {
	case isMixture(set, all):
		weight *= 0.35
	case slices.ContainsFunc(all, func(other *aggregate.FactSet) bool { return set.Within(other) && !isMixture(other, all) }):
		weight *= 0.75 // luck alone must not put a part before the whole
	}
	return weight
}

// isMixture reports whether a set is mostly narrower sets that are described in
// different ways, as "places" are cities, rivers and mountains.
func isMixture(set *aggregate.FactSet, all []*aggregate.FactSet) bool {
	covered, unlike := roaring.New(), false
	var first []string
	for _, part := range all {
		if !part.Within(set) {
			continue
		}
		covered.Or(part.Members)
		properties := usualProperties(part)
		if first == nil {
			first = properties
		}
		shared := slices.DeleteFunc(slices.Clone(properties), func(p string) bool { return !slices.Contains(first, p) })
		unlike = unlike || len(shared)*10 < 8*max(len(first), len(properties))
	}
	return unlike && int(covered.GetCardinality())*2 > set.Size()
}

func usualProperties(set *aggregate.FactSet) []string {
	var properties []string
	for _, c := range set.Columns {
		if len(c.Path) == 1 && len(c.Derivations) == 0 && c.Support*2 >= set.Size() {
			properties = append(properties, c.Leaf())
		}
	}
	return properties
}
