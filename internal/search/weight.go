package search

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/surprise"
)

// This file holds judgement rather than statistics: how much a reader cares
// for an effect of a given size. docs/scores.md sums them up.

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
		p *= math.Pow(0.6, float64(len(c.Path)*len(c.Path)))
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
	for _, c := range attributes {
		weight *= t.plainness[c]
	}
	for _, d := range t.Dimensions {
		named := t.dimensions[d].named
		weight *= (0.3 + 0.7*named*named) * t.pairing(d)
	}
	if t.Measure != nil {
		weight *= t.measureWeight()
	}
	if aboutNeighbour(attributes) {
		weight *= 0.5
	}
	return weight
}

// pairing marks down a dimension that a reader expects to go with the measure.
func (t *trial) pairing(d *attribute.Column) float64 {
	m, ordinal := t.Measure, d.Dimension.Scale == insight.Ordinal
	switch {
	case m == nil && d.Derivation() == attribute.Keyword:
		return 0.5 // a text mostly repeats what the other properties say
	case m == nil && ordinal:
		return 0.6 // its average says it better
	case m == nil:
		return 1
	case d.Classifies:
		return 0.6 // that mountains are high is why they are called so
	case !ordinal:
		return 1
	case isCount(d) && (isCount(m) || t.isSkewed(m)):
		return 0.4 // large or well-described facts have more of everything
	case isCount(d):
		return 1
	case t.isSkewed(d) && (isCount(m) || t.isSkewed(m)):
		return 0.2 // large things are large in every way
	case label.ShareWord(d.PathLabel, m.PathLabel):
		return 0.2 // two versions or two parts of one quantity
	default:
		return 1
	}
}

func (t *trial) measureWeight() float64 {
	switch m := t.Measure; {
	case isCount(m) && m.PathRole == attribute.Category:
		return 0.5 // how many tags a fact has says more of its editors than of it
	case t.ranks[m].mostlyZero:
		return 0.5 // it mainly tells which facts have any
	case m.Values > 2*m.Support:
		return 0.8 // likely a series of past values
	default:
		return 1
	}
}

// aboutNeighbour reports whether all attributes lie beyond the same first step.
// The finding is then about those neighbours, and better told of them.
func aboutNeighbour(attributes []*attribute.Column) bool {
	if len(attributes) == 1 && attributes[0].Sharing < 1.5 {
		return false // each fact has a neighbour of its own, as an event has its date
	}
	return !slices.ContainsFunc(attributes, func(c *attribute.Column) bool {
		return len(c.Path) == 1 || c.Path[0] != attributes[0].Path[0]
	})
}
