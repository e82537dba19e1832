// Package chart decides what to draw for an insight: which form, which groups
// and on what scale. It draws nothing itself, so the terminal and the page
// show the same picture. Whatever it cuts, it keeps the groups that stand out
// and says what is missing.
package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// Room is how much a medium can show. With Rows alone, it shows only bars.
type Room struct {
	Rows    int // of bars or of a grid
	Columns int // of a grid whose cells hold figures
	Steps   int // years or decades side by side, without figures
	// MinSeries is the fewest groups worth a time axis; fewer are drawn as bars.
	MinSeries int
}

// A Chart is one of Bars, Series and Grid, or none if there are no groups.
type Chart struct {
	Quantity   string
	Dimensions []string
	// Years is set when values are years, which have a position but no length.
	Years bool
	// Facts is set when a group's number of facts tells more than its value.
	Facts bool

	Bars   *Bars
	Series *Series
	Grid   *Grid
	// Overall is the average over all groups, on bars or a series of averages.
	Overall *Tick

	// Cut says which groups are not shown, or is empty.
	Cut string
	// StandsOut and Thin report whether any mark is so, and needs a legend.
	StandsOut, Thin bool
}

// A Mark is a group, ready to be drawn.
type Mark struct {
	Labels    []string // one safe line for each dimension
	Value     float64
	Text      string // the value, rounded
	Facts     int
	StandsOut bool
	// Thin marks an average or an extreme of fewer than [Few] facts.
	Thin bool
}

// Few is the number of facts below which a value says little about its group.
const Few = 5

// New lays out an insight. Bars are the form of last resort: they suit any
// number of dimensions, and grow to hold every group that stands out.
func New(in *insight.Insight, room Room) Chart {
	c := Chart{Quantity: caption.Quantity(in), Dimensions: caption.Dimensions(in), Years: years(in), Facts: ShowsFacts(in)}
	switch dims := len(in.Dimensions); {
	case len(in.Groups) == 0:
		return c
	case dims == 1 && room.Steps > 1:
		c.Series = newSeries(in, room)
	case dims == 2 && room.Columns > 1:
		c.Grid = newGrid(in, room)
	}
	var shown []*Mark
	switch {
	case c.Series != nil:
		shown, c.Cut, c.Overall = c.Series.marks(), c.Series.cut, c.Series.overall
	case c.Grid != nil:
		shown, c.Cut = c.Grid.marks(), c.Grid.cut
	default:
		c.Bars = newBars(in, room.Rows)
		shown, c.Cut, c.Overall = c.Bars.marks(), c.Bars.cut, c.Bars.overall
	}
	millions := slices.ContainsFunc(shown, func(m *Mark) bool { return math.Abs(m.Value) >= 1e6 })
	for _, m := range shown {
		c.StandsOut, c.Thin = c.StandsOut || m.StandsOut, c.Thin || m.Thin
		if millions && !c.Years {
			m.Text = human.Thousands(m.Value)
		}
	}
	return c
}

// NewMark readies one of an insight's groups.
func NewMark(in *insight.Insight, g insight.Group) Mark {
	m := Mark{
		Value: g.Value, Text: spell(in, g.Value), Facts: g.Facts, StandsOut: g.StandsOut,
		Thin: !totals(in) && g.Facts > 0 && g.Facts < Few,
	}
	if in.Function == insight.Avg && !years(in) {
		m.Text = padded(g.Value)
	}
	for d := range in.Dimensions {
		m.Labels = append(m.Labels, label(g, d))
	}
	return m
}

// ShowsFacts reports whether the number of facts tells more than the value.
func ShowsFacts(in *insight.Insight) bool {
	return in.Measure != nil && slices.ContainsFunc(in.Groups, func(g insight.Group) bool { return g.Facts > 0 })
}

func label(g insight.Group, d int) string {
	return cmp.Or(human.Line(g.Labels[d]), human.Line(g.Keys[d]))
}

// totals reports whether values grow with the size of their group.
func totals(in *insight.Insight) bool {
	return in.Function == insight.Count || in.Function == insight.Sum
}

// years reports whether values are points in time, for which zero means nothing.
func years(in *insight.Insight) bool { return in.Measure != nil && in.Measure.Year && !totals(in) }

func spell(in *insight.Insight, x float64) string {
	if years(in) {
		return human.Year(x)
	}
	return human.Number(x)
}

// padded is [human.Number] with the trailing zeros that keep the points of a
// column in line: 2.41, 1.10, 0.40.
func padded(x float64) string {
	switch abs := math.Abs(x); {
	case abs >= 1 && abs < 99.9:
		return fmt.Sprintf("%#.3g", x)
	case abs >= 0.1 && abs < 1:
		return fmt.Sprintf("%.2f", x)
	}
	return human.Number(x)
}

func fraction(shown, all int) string {
	return fmt.Sprintf("%s of %s", human.Int(shown), human.Int(all))
}
