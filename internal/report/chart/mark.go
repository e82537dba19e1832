package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A Mark is a group, ready to be drawn.
type Mark struct {
	Keys      []string // nil for a zero that stands in for a group
	Labels    []string // one safe line for each dimension
	Value     float64
	Text      string // the value, rounded
	Facts     int
	StandsOut bool
	// Thin marks an average, minimum or maximum of fewer than [FewFacts] facts.
	Thin bool
	// Incomplete marks a period that the data cover only in part.
	Incomplete bool
}

// FewFacts is the number of facts below which a value says little about its group.
const FewFacts = 5

// A Marker turns the groups of one insight into marks.
type Marker struct {
	in *insight.Insight
	// records is set if each group is a single thing or observation. A group of one fact is then
	// normal, and is not thin.
	records bool
}

// NewMarker returns the marker of an insight.
func NewMarker(in *insight.Insight) Marker {
	singles, aboutMany := 0, false
	for _, g := range in.Groups {
		if g.Facts == 1 {
			singles++
		}
		aboutMany = aboutMany || g.StandsOut && g.Facts >= FewFacts
	}
	// If the finding is about a large group, the groups of one fact are just the long tail.
	records := in.Question == insight.Leader || in.Measure != nil && in.Measure.Plain || 2*singles > len(in.Groups) && !aboutMany
	return Marker{in, records}
}

// Mark returns the mark for one of the insight's groups.
func (m Marker) Mark(g insight.Group) Mark {
	mark := Mark{
		Keys: g.Keys, Value: g.Value, Text: format(m.in, g.Value), Facts: g.Facts,
		StandsOut: g.StandsOut, Thin: m.thin(g), Incomplete: g.Incomplete,
	}
	if m.in.Function == insight.Avg && !years(m.in) && !m.records {
		mark.Text = padded(g.Value)
	}
	for d := range m.in.Dimensions {
		mark.Labels = append(mark.Labels, label(g, d))
	}
	return mark
}

// TableMark is [Marker.Mark] for a table, which has room for every digit of a large number.
func (m Marker) TableMark(g insight.Group) Mark {
	mark := m.Mark(g)
	if abs := math.Abs(g.Value); abs >= 1e6 && abs < 1e15 {
		mark.Text = human.Int(int64(math.Round(g.Value)))
	}
	return mark
}

func (m Marker) thin(g insight.Group) bool {
	return !m.records && !totals(m.in) && g.Facts > 0 && g.Facts < FewFacts
}

// ShowsFacts reports whether the number of facts should be shown beside each value.
func (m Marker) ShowsFacts() bool {
	return m.in.Measure != nil && !m.records && slices.ContainsFunc(m.in.Groups, func(g insight.Group) bool { return g.Facts > 0 })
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

func format(in *insight.Insight, x float64) string {
	if years(in) {
		return human.Year(x)
	}
	return human.Number(x)
}

// padded is [human.Number] with trailing zeros, which align the decimal points of a column:
// 2.41, 1.10, 0.40.
func padded(x float64) string {
	switch abs := math.Abs(x); {
	case abs >= 1 && abs < 99.9:
		return fmt.Sprintf("%#.3g", x)
	case abs >= 0.1 && abs < 1:
		return fmt.Sprintf("%.2f", x)
	}
	return human.Number(x)
}
