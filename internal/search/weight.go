package search

import (
	"math"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/surprise"
)

// This file holds judgement rather than statistics: how much a reader cares
// for an effect of a given size. docs/scores.md lists the same weights.

// spreadWeight is for groups that differ in range but not in level.
const spreadWeight = 0.4

// concentrationWeight is low because nearly every property of a graph is skewed.
func concentrationWeight(d *attribute.Column, t surprise.Table) float64 {
	sizes := slices.Sorted(slices.Values(t.Facts))
	if len(sizes) < 2 || d.Classifies || d.Dimension.Scale == insight.Ordinal || d.Derivation() == attribute.Keyword {
		return 0
	}
	first, second := sizes[len(sizes)-1], sizes[len(sizes)-2]
	if first > 0.98*float64(d.Support) || isNominal(d) && first < 1.3*second {
		return 0 // the value that all have, or no clear leader
	}
	return 0.15
}

var derivationWeights = map[string]float64{attribute.Count: 0.65, attribute.Keyword: 0.5, attribute.Lang: 0.7, attribute.Bin: 0.55}

// plainness is 1 for a property of the fact itself, and falls with each thing
// that a reader must have explained.
func plainness(c *attribute.Column) float64 {
	const perStep, fewOwners = 0.85, 15
	p := math.Pow(perStep, float64(len(c.Path)-1))
	if weight, ok := derivationWeights[c.Derivation()]; ok {
		p *= weight
	}
	if c.Classifies {
		p *= math.Pow(0.6, float64(len(c.Path)))
	}
	if label.IsOpaque(c.Leaf(), c.PathLabel) {
		p *= 0.5
	}
	if len(c.Path) > 1 && c.Owners < fewOwners {
		p *= 0.7 // a handful of neighbours under another name
	}
	if c.Dimension != nil && c.Dimension.Fragment.Inexpressible != "" {
		p *= 0.5
	}
	return p
}

// appeal weighs an aggregate by how it reads, whatever its effect.
func (t *trial) appeal() float64 {
	const perAttribute, comfortable = 0.8, 20 // groups
	attributes := t.Attributes()
	weight := t.weight * math.Pow(perAttribute, float64(max(0, len(attributes)-2)))
	weight /= math.Pow(1+surprise.Groups(t.table.Facts)/comfortable, 0.2)
	counts := 0
	for _, c := range attributes {
		weight *= t.plainness[c]
		if isCount(c) {
			counts++
		}
	}
	for _, d := range t.Dimensions {
		named := t.dimensions[d].named
		weight *= 0.3 + 0.7*named*named
		switch {
		case d.Classifies && t.Measure != nil:
			weight *= 0.6 // that mountains are high is why they are called so
		case d.Derivation() == attribute.Keyword && t.Measure == nil:
			weight *= 0.5 // a text mostly repeats what the other properties say
		case d.Dimension.Scale != insight.Ordinal:
		case t.Measure == nil:
			weight *= 0.6 // its average says it better
		case t.isSkewed(t.Measure) && (isCount(d) || t.isSkewed(d)), isCount(t.Measure) && t.isSkewed(d):
			weight *= 0.2 // large things are large in every way
		case !isCount(d) && label.ShareWord(d.PathLabel, t.Measure.PathLabel):
			weight *= 0.2 // two versions or two parts of one quantity
		}
	}
	if counts > 1 {
		weight *= 0.4 // well-described facts have more of everything
	}
	if t.Measure != nil && isCount(t.Measure) && t.Measure.PathRole == attribute.Category {
		weight *= 0.5 // how many tags a fact has says more of its editors than of it
	}
	if t.Measure != nil && t.ranks[t.Measure].mostlyZero {
		weight *= 0.5 // it mainly tells which facts have any
	}
	if t.Measure != nil && t.Measure.Values > 2*t.Measure.Support {
		weight *= 0.8 // likely a series of past values
	}
	if aboutNeighbour(t.Aggregate) {
		weight *= 0.5
	}
	return weight
}

// aboutNeighbour reports whether all attributes lie beyond the same first step.
// The finding is then about those neighbours, and better told of them.
func aboutNeighbour(a aggregate.Aggregate) bool {
	attributes := a.Attributes()
	if len(attributes) == 1 && attributes[0].Sharing < 1.5 {
		return false // each fact has a neighbour of its own, as an event has its date
	}
	return !slices.ContainsFunc(attributes, func(c *attribute.Column) bool {
		return len(c.Path) == 1 || c.Path[0] != attributes[0].Path[0]
	})
}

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
