// Package chart lays out an insight: which kind of chart, which groups, and on what scale.
// It draws nothing itself, so every output format shows the same picture. If it must cut
// groups, it keeps those that stand out and says what is missing.
package chart

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// A Size is how much an output format can show. With only Rows set, every chart is a bar chart.
type Size struct {
	Rows    int // of bars or of a grid
	Columns int // of a grid
	Series  int // of lines
}

// A Chart is one of Bars, Lines and Grid, or none if there are no groups.
type Chart struct {
	Quantity   string
	Dimensions []string
	// Years is set when values are years, which have a position but no length.
	Years bool
	// Facts is set if the number of facts should be shown beside each value.
	Facts bool

	Bars  *Bars
	Lines *Lines
	Grid  *Grid
	// Overall is the average over all groups, on bars or a line of averages.
	Overall *Tick

	// Cut says which groups are not shown, or is empty.
	Cut string
	// These are set if any mark has that property, so that the legend must explain it.
	StandsOut, Thin, Incomplete bool
}

// New lays out an insight as the chart that it asks for, or else as suits its dimensions. It
// falls back on bars, which suit any number of dimensions and can hold every group that
// stands out.
func New(in *insight.Insight, size Size) Chart {
	m := NewMarker(in)
	if len(in.Groups) == 0 {
		return m.blank()
	}
	var c *Chart
	switch across := timeDimension(in); {
	case in.Chart == insight.Ranking:
		return m.ranking(size.Rows)
	case in.Chart == insight.Bars, len(in.Dimensions) > 2:
	case across >= 0 && size.Series > 0:
		c = m.lines(across, size.Series)
	case across < 0 && len(in.Dimensions) == 2 && size.Columns > 1:
		c = m.grid(size)
	}
	if c == nil {
		return m.mainBars(size.Rows)
	}
	return *c
}

// Whole lays out every group of an insight as a bar, in the insight's order.
func Whole(in *insight.Insight) Chart {
	m := NewMarker(in)
	if len(in.Groups) == 0 {
		return m.blank()
	}
	return m.bars(indices(len(in.Groups)), m.skips)
}

func (m Marker) blank() Chart {
	return Chart{Quantity: caption.Quantity(m.in), Dimensions: caption.Dimensions(m.in), Years: years(m.in), Facts: m.ShowsFacts()}
}

// withMarks records which legends the marks need, and gives large values a common format.
func (c Chart) withMarks(shown []*Mark) Chart {
	millions := slices.ContainsFunc(shown, func(m *Mark) bool { return math.Abs(m.Value) >= 1e6 })
	for _, m := range shown {
		c.StandsOut, c.Thin, c.Incomplete = c.StandsOut || m.StandsOut, c.Thin || m.Thin, c.Incomplete || m.Incomplete
		if millions && !c.Years && c.Lines == nil {
			m.Text = human.Thousands(m.Value)
		}
	}
	return c
}

func fraction(shown, all int) string { return human.Int(shown) + " of " + human.Int(all) }

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
