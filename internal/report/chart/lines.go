package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// Lines has time across, and a line for each value of a second dimension.
type Lines struct {
	Across  string   // the name of the time dimension
	Axis    string   // the name of the values, unless the title has said it
	Periods []string // their labels, in order
	Series  []Series // those that stand out come first
	// Times and Ticks label the axes of time and of values.
	Times, Ticks []Tick
	Scale        Scale // of values
	// Shares is set when each value is a share of its period.
	Shares bool
	// Truncated is set when an axis of amounts does not reach zero.
	Truncated bool
	// Holes is set when a line breaks at periods without a group.
	Holes bool
}

// A Series is one line.
type Series struct {
	Label     string // empty where there is no second dimension
	StandsOut bool
	Points    []Point
}

// Solid reports whether there is a point i, and the line leads to it through
// complete periods.
func (s Series) Solid(i int) bool {
	return i < len(s.Points) && s.Points[i].Joined && !s.Points[i].Incomplete && !s.Points[i-1].Incomplete
}

// A Point is a series' value in one period. One without facts is the zero of a
// count or a share, and no group.
type Point struct {
	Mark
	Period int     // an index into Periods
	X, Y   float64 // from 0 to 1
	// Joined is set when the line leads here from the point before.
	Joined bool
}

const (
	minPeriods = 5  // for a line chart that was not asked for
	maxSeries  = 8  // that a reader can tell apart
	minBase    = 10 // facts in a period, for its shares to be more than noise
)

// A plotter lays out lines, and collects notes on what it leaves out.
type plotter struct {
	Marker
	across int // the time dimension
	shares bool
	notes  []string
}

// lines returns nil if the insight is better drawn as bars.
func (m Marker) lines(across, limit int) *Chart {
	in, d := m.in, m.in.Dimensions[across]
	p := plotter{Marker: m, across: across}
	p.shares = in.Chart == insight.Shares && !slices.ContainsFunc(in.Groups, func(g insight.Group) bool { return g.Base <= 0 })
	periods := levelsOf(in, across)
	if !plottable(periods) || len(periods) < minPeriods && len(in.Dimensions) == 1 && !asksForLines(in) {
		return nil
	}
	holes := regular(periods)
	periods = p.withoutOutlyingPeriods(p.withoutSmallBases(periods))
	series := p.choose(p.series(periods, holes), limit)
	if len(series) == 0 || len(series) > maxSeries {
		return nil
	}
	p.dropThinOutliers(series)

	l := &Lines{Across: human.Line(d.Label), Series: series, Shares: p.shares}
	axis := Scale{periods[0].at, periods[len(periods)-1].at}
	l.Times = timeTicks(d, periods, axis)
	for _, period := range periods {
		l.Periods = append(l.Periods, period.label)
	}
	c := m.blank()
	c.Lines, c.Overall, c.Cut = l, p.fitValues(l), strings.Join(p.notes, " ")
	for _, s := range series {
		for i := range s.Points {
			point := &s.Points[i]
			point.X, point.Y = axis.At(periods[point.Period].at), l.Scale.At(point.Value)
			if i > 0 {
				// A gap as short as a weekend in a year is bridged, or the line would be all fragments.
				before := periods[s.Points[i-1].Period]
				point.Joined = !holes || adjacent(before.at, before.length, periods[point.Period].at) || point.X-s.Points[i-1].X < 0.015
				l.Holes = l.Holes || !point.Joined
			}
		}
	}
	if p.shares {
		c.Quantity = caption.Share(in)
	}
	if !strings.Contains(strings.ToLower(in.Title), strings.ToLower(c.Quantity)) {
		l.Axis = c.Quantity
	}
	return new(c.withMarks(l.marks()))
}

// plottable reports whether there are several periods, each with its own place.
func plottable(periods []level) bool {
	for i, p := range periods {
		if math.IsNaN(p.at) || i > 0 && p.at == periods[i-1].at {
			return false
		}
	}
	return len(periods) > 1
}

func (p *plotter) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

// withoutSmallBases drops the periods with so few facts that their shares are noise.
func (p *plotter) withoutSmallBases(periods []level) []level {
	kept := slices.DeleteFunc(slices.Clone(periods), func(l level) bool { return p.shares && l.base < minBase && !l.standsOut })
	if len(kept) < 2 || len(kept) == len(periods) {
		return periods
	}
	p.note("Leaves out %s with fewer than %d facts.", human.Count(len(periods)-len(kept), "period", "periods"), minBase)
	return kept
}

// withoutOutlyingPeriods drops a few periods that lie far from the rest. It names them in a
// note, since they are often errors in the data.
func (p *plotter) withoutOutlyingPeriods(periods []level) []level {
	kept := trimOutlyingPeriods(periods)
	if !temporal(p.in.Dimensions[p.across]) || len(kept) < 2 || len(kept) == len(periods) {
		return periods
	}
	first, last := kept[0], kept[len(kept)-1]
	var names []string
	for _, l := range periods {
		if l.at < first.at || l.at > last.at {
			names = append(names, fmt.Sprintf("%s (%s)", l.label, human.Count(l.facts, "fact", "facts")))
		}
	}
	if len(names) > 3 {
		names = []string{human.Int(len(names)) + " periods with few facts"}
	}
	p.note("Shows %s to %s. Outside that: %s.", first.label, last.label, human.List(names))
	return kept
}

// fitValues sets the axis of values, and returns the tick of the overall average, if any.
// The axis starts at zero unless that would leave the lines in its upper half, where changes
// are hard to see.
func (p *plotter) fitValues(l *Lines) *Tick {
	scale := span(l.marks())
	average, hasAverage := overall(p.in)
	if hasAverage = hasAverage && len(p.in.Dimensions) == 1; hasAverage {
		scale = scale.with(average)
	}
	far := scale.Min > scale.Max*0.6 && scale.Min > 0 || scale.Max < scale.Min*0.6 && scale.Max < 0
	if !years(p.in) && (!far || scale.Min == scale.Max) {
		scale = scale.with(0)
	} else if low := scale.Min - (scale.Max/8 - scale.Min/8); !math.IsInf(low, 0) {
		scale.Min = low // a point on the axis would look like a zero
	}
	if scale.Min == scale.Max {
		scale.Max++
	}
	switch {
	case p.shares:
		l.Scale, l.Ticks = scale.rounded(0, func(x float64) string { return human.Number(100*x) + "%" })
	case years(p.in):
		l.Scale, l.Ticks = scale.rounded(1, human.Year)
	case p.in.Function == insight.Count:
		l.Scale, l.Ticks = scale.rounded(1, scale.tickFormat())
	default:
		l.Scale, l.Ticks = scale.rounded(0, scale.tickFormat())
	}
	l.Truncated = !years(p.in) && (l.Scale.Min > 0 || l.Scale.Max < 0)
	if !hasAverage {
		return nil
	}
	return overallTick(p.in, l.Scale)
}

func (l *Lines) marks() []*Mark {
	var marks []*Mark
	for _, s := range l.Series {
		for i := range s.Points {
			marks = append(marks, &s.Points[i].Mark)
		}
	}
	return marks
}
