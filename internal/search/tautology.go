package search

import (
	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/surprise"
)

// novelty returns how much of an association is news, from 0 for a tautology
// to 1. It is none where one dimension fixes the other, as a city does its
// country, or where values merely go with their namesakes.
func (p *profile) novelty(a aggregate.Aggregate, t surprise.Table) float64 {
	if len(a.Dimensions) != 2 {
		return 1
	}
	x, y := a.Dimensions[0], a.Dimensions[1]
	const doubtful, fixed = 0.85, 0.93
	novelty := fade(dependency(a.Set, x, y, t), doubtful, fixed)
	if x.Dimension.Scale == insight.Nominal && y.Dimension.Scale == insight.Nominal {
		echoes := surprise.Explained(t, func(g int) bool {
			i, j := t.Keys[0][g], t.Keys[1][g]
			same := x.Dimension.Keys[i] == y.Dimension.Keys[j] && (x.Kind == attribute.Resources || len(p.dimensions[x].stems[i]) > 0)
			return same || p.dimensions[x].stems[i].Echoes(p.dimensions[y].stems[j])
		})
		novelty *= fade(echoes, 0.05, 0.35)
	}
	return novelty
}

// fade is 1 up to from, and falls evenly to 0 at to.
func fade(x, from, to float64) float64 { return max(0, min(1, (to-x)/(to-from))) }

// dependency returns how nearly one of two dimensions fixes the other, given
// the table of their counts.
func dependency(set *aggregate.FactSet, x, y *attribute.Column, t surprise.Table) float64 {
	xs, ys := make([]float64, len(x.Dimension.Keys)), make([]float64, len(y.Dimension.Keys))
	for fact := range set.Size() {
		if len(x.Dimension.Of(fact)) == 0 || len(y.Dimension.Of(fact)) == 0 {
			continue
		}
		for _, code := range x.Dimension.Of(fact) {
			xs[code]++
		}
		for _, code := range y.Dimension.Of(fact) {
			ys[code]++
		}
	}
	return max(surprise.Dependency(t, 0, xs), surprise.Dependency(t, 1, ys))
}

// restates reports whether a measure only repeats its one dimension: the
// dimension fixes it, or is the same quantity in another guise.
func restates(a aggregate.Aggregate, level surprise.Effect, cells []cube.Cell) bool {
	const nearlyAll = 0.8
	d := a.Dimensions[0]
	if d.Dimension.Scale == insight.Ordinal && (d.Leaf() == a.Measure.Leaf() || level.Size() > nearlyAll) {
		return true
	}
	if level.Size() <= nearlyAll {
		return false
	}
	var constant, all uint32
	for _, cell := range cells {
		all += cell.Facts
		if cell.Min == cell.Max {
			constant += cell.Facts
		}
	}
	return constant*10 >= all*9
}
