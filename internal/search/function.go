package search

import (
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/stats"
)

// holdsMostOfTotal reports whether the sum is the story: one group holds most
// of it, though it has neither most of the facts nor the highest average. Each
// group's greatest value is set aside, so that no single fact decides.
func holdsMostOfTotal(a aggregate.Aggregate, cells []cube.Cell) bool {
	const leastGroup = 5
	d := a.Dimensions[0]
	if d.MultiValued > 0 || d.Dimension.Scale != insight.Nominal || a.Measure.MultiValued > 0 || a.Measure.Sharing > 1 {
		return false // the parts would not add up to a whole
	}
	var total, facts, highestMean float64
	var top cube.Cell
	for _, c := range cells {
		if c.Facts < leastGroup {
			continue
		}
		if c.Min < 0 {
			return false
		}
		total, facts = total+c.Sum-c.Max, facts+float64(c.Facts)
		highestMean = max(highestMean, c.Value(cube.Avg))
		if c.Sum-c.Max > top.Sum-top.Max {
			top = c
		}
	}
	share := (top.Sum - top.Max) / total
	return share > 0.5 && float64(top.Facts)/facts < share/2 && top.Value(cube.Avg) < highestMean
}

// widerEnd returns min or max, whichever differs more between the groups.
func widerEnd(cells []cube.Cell) insight.Function {
	var lows, highs stats.Moments
	for _, c := range cells {
		if c.Facts > 0 {
			lows.Add(c.Min)
			highs.Add(c.Max)
		}
	}
	if lows.Variance() > highs.Variance() {
		return insight.Min
	}
	return insight.Max
}
