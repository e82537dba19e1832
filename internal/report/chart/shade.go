package chart

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
)

// MaxShade is the darkest shade of a cell.
const MaxShade = 4

// A Legend explains the shades of a [Grid].
type Legend struct {
	// MinShade is 0, or below it where shades diverge from an expectation.
	MinShade  int
	Low, High string // what the two ends mean
	Note      string
	Hole      string // what a cell without a group means
}

func (m Marker) shading(shown []insight.Group) (Legend, func(insight.Group) int) {
	if m.in.Measure != nil {
		return m.byValue(shown)
	}
	return byAssociation(m.in, shown)
}

// byAssociation shades a count by its Pearson residual, as a mosaic plot does. Shading by
// the count would only repeat the row and column totals, and by the ratio would favour tiny
// cells.
func byAssociation(in *insight.Insight, shown []insight.Group) (Legend, func(insight.Group) int) {
	rows, columns := map[string]float64{}, map[string]float64{}
	var total float64
	for _, g := range in.Groups {
		rows[g.Keys[0]] += g.Value
		columns[g.Keys[1]] += g.Value
		total += g.Value
	}
	residual := func(g insight.Group) float64 {
		expected := rows[g.Keys[0]] * columns[g.Keys[1]] / total
		return (g.Value - expected) / math.Sqrt(expected)
	}
	// The minimum keeps a table pale if chance alone could explain its residuals.
	largest := 10.0
	for _, g := range shown {
		largest = max(largest, math.Abs(residual(g)))
	}
	bounds := []float64{-0.4, -0.15, 0.15, 0.3, 0.5, 0.75}
	legend := Legend{MinShade: MaxShade - len(bounds), Low: "fewer", High: "more", Note: "than the row and column totals suggest", Hole: "none"}
	return legend, func(g insight.Group) int {
		i, _ := slices.BinarySearch(bounds, residual(g)/largest)
		return legend.MinShade + i
	}
}

// byValue spreads the shades over the well-supported values, so that one thin
// outlier does not wash out the rest.
func (m Marker) byValue(shown []insight.Group) (Legend, func(insight.Group) int) {
	in := m.in
	all := Scale{math.Inf(1), math.Inf(-1)}
	supported := all
	for _, g := range shown {
		all = all.with(g.Value)
		if !m.thin(g) || g.StandsOut {
			supported = supported.with(g.Value)
		}
	}
	if supported.Min >= supported.Max {
		supported = all
	}
	legend := Legend{Low: format(in, supported.Min), High: format(in, supported.Max), Hole: "no data"}
	if all.Min < supported.Min {
		legend.Low = "≤ " + legend.Low
	}
	if all.Max > supported.Max {
		legend.High = "≥ " + legend.High
	}
	at := supported.At
	if !years(in) && supported.Min > 0 && supported.Max > 100*supported.Min {
		legend.Note = "(log scale)"
		logs := Scale{math.Log(supported.Min), math.Log(supported.Max)}
		at = func(x float64) float64 { return logs.At(math.Log(max(x, supported.Min))) }
	}
	return legend, func(g insight.Group) int { return min(int(at(g.Value)*(MaxShade+1)), MaxShade) }
}
