package search

import (
	"math"
	"slices"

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
func concentrationWeight(d *attribute.Column) float64 {
	switch {
	case d.Dimension.Scale == insight.Time:
		return 0.35
	case d.Dimension.Scale == insight.Ordinal || d.Derivation() == attribute.Keyword:
		return 0
	default:
		return 0.25
	}
}

var derivationWeights = map[string]float64{attribute.Count: 0.75, attribute.Keyword: 0.5, attribute.Lang: 0.7, attribute.Bin: 0.6}

// plainness is 1 for a property of the fact itself, and falls with each thing
// that a reader must have explained.
func plainness(c *attribute.Column) float64 {
	const perStep, fewOwners = 0.85, 15
	p := math.Pow(perStep, float64(len(c.Path)-1))
	if weight, ok := derivationWeights[c.Derivation()]; ok {
		p *= weight
	}
	if c.Classifies {
		p *= 0.6
	}
	if len(c.Path) > 1 && c.Owners < fewOwners {
		p *= 0.7 // a handful of neighbours under another name
	}
	if c.Dimension != nil && c.Dimension.Fragment.Inexpressible != "" {
		p *= 0.5
	}
	return p
}

// readability falls with the number of groups and of dimensions.
func readability(a aggregate.Aggregate, t surprise.Table) float64 {
	const comfortable = 60 // groups
	return math.Pow(0.8, float64(len(a.Attributes())-2)) / math.Sqrt(1+surprise.Groups(t.Facts)/comfortable)
}

// appeal weighs an aggregate by what its attributes are.
func (p *profile) appeal(a aggregate.Aggregate) float64 {
	weight, counts := 1.0, 0
	for _, c := range a.Attributes() {
		weight *= plainness(c)
		if label.IsOpaque(c.Leaf(), c.PathLabel) {
			weight *= 0.5
		}
		if c.Derivation() == attribute.Count {
			counts++
		}
	}
	for _, d := range a.Dimensions {
		weight *= 0.3 + 0.7*p.dimensions[d].named*p.dimensions[d].named
		if a.Measure == nil && d.Dimension.Scale == insight.Ordinal {
			weight *= 0.6 // its average says it better
		}
	}
	if counts > 1 {
		weight *= 0.4 // well-described facts have more of everything
	}
	if a.Measure != nil && a.Measure.Values > 2*a.Measure.Support {
		weight *= 0.8 // likely a series of past values
	}
	if aboutNeighbour(a) {
		weight *= 0.5
	}
	return weight
}

// aboutNeighbour reports whether all attributes lie beyond the same first step.
// The finding is then about those neighbours, and better told of them.
func aboutNeighbour(a aggregate.Aggregate) bool {
	attributes := a.Attributes()
	return !slices.ContainsFunc(attributes, func(c *attribute.Column) bool {
		return len(c.Path) == 1 || c.Path[0] != attributes[0].Path[0]
	})
}

// clustering returns how many facts repeat one piece of evidence: two
// attributes of one neighbour go together in all the facts that share it.
func clustering(a aggregate.Aggregate) float64 {
	most := 1.0
	attributes := a.Attributes()
	for i, x := range attributes {
		for _, y := range attributes[:i] {
			if x.Path[0] == y.Path[0] {
				most = max(most, x.Sharing, y.Sharing)
			}
		}
	}
	return most
}
