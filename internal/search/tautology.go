package search

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/surprise"
)

// novelty returns how much of an association is news, from 0 for a tautology
// to 1. It is none where one dimension fixes the other, as a city does its
// country, or where values merely go with their namesakes.
func (t *trial) novelty() float64 {
	const doubtful, fixed = 0.85, 0.95
	const fewEchoes, mereEchoes = 0.05, 0.35
	x, y := t.Dimensions[0], t.Dimensions[1]
	novelty := fade(dependency(t.Set, x, y, t.table), doubtful, fixed) * fade(surprise.Explained(t.table, t.echoes), fewEchoes, mereEchoes)
	if novelty > 0 && t.entangled(x.Path[0], y.Path[0]) {
		novelty *= 0.2
	}
	return novelty
}

// entangled reports whether two properties lead, at once or a step further, to
// the same things. Who dies in Paris is mostly French, and no reader wonders,
// since the country of the one is the other.
func (p *profile) entangled(x, y string) bool {
	if x == y {
		return false
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	pair := [2]string{min(x, y), max(x, y)}
	if known, ok := p.entanglements[pair]; ok {
		return known
	}
	leadsFrom := func(c *attribute.Column, property string) bool {
		return c.Path[0] == property && isNominal(c) && c.Kind == attribute.Resources && !c.Classifies
	}
	p.entanglements[pair] = slices.ContainsFunc(p.set.Columns, func(a *attribute.Column) bool {
		return leadsFrom(a, x) && slices.ContainsFunc(p.set.Columns, func(b *attribute.Column) bool {
			return leadsFrom(b, y) && sameValues(p.set, a, b)
		})
	})
	return p.entanglements[pair]
}

// echoes reports whether a group of a two-way table pairs a value with itself
// or its namesake.
func (t *trial) echoes(group int) bool {
	x, y := t.Dimensions[0], t.Dimensions[1]
	if !isNominal(x) || !isNominal(y) {
		return false
	}
	i, j := t.table.Keys[0][group], t.table.Keys[1][group]
	same := x.Kind == attribute.Resources && x.Dimension.Keys[i] == y.Dimension.Keys[j]
	return same || t.dimensions[x].stems[i].Echoes(t.dimensions[y].stems[j])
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
	countsThem := func(c *attribute.Column) bool {
		return isNominal(c) && len(c.Derivations) == 0 && slices.Equal(c.Path, a.Measure.Path) && sameValues(a.Set, c, d)
	}
	if isCount(a.Measure) && isNominal(d) && slices.ContainsFunc(a.Set.Columns, countsThem) {
		return true
	}
	// Groups within which the measure never varies, such as the elevation of
	// rivers' mouths by the sea that they flow into.
	const leastGroup = 5
	var constant, all uint32
	for _, cell := range cells {
		if cell.Facts >= leastGroup {
			all += cell.Facts
			if cell.Min == cell.Max {
				constant += cell.Facts
			}
		}
	}
	fewValues := a.Measure.Distinct <= leastGroup || isCount(a.Measure) // they tie by chance
	return constant*10 >= all*9 || !fewValues && constant*10 >= all*3
}
