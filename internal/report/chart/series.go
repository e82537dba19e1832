package chart

import (
	"fmt"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A Series is a value over evenly spaced years or decades.
type Series struct {
	Points []Point
	Ticks  []Tick // of the value axis, from 0 to 1
	// Totals is set for counts and sums, which rise from Zero.
	Totals bool
	Zero   float64

	overall *Tick
	cut     string
}

// A Point is one step of a [Series].
type Point struct {
	Step
	Mark *Mark // nil where there is no group, which is not a zero
	At   float64
}

// newSeries returns nil if the insight is better drawn as bars.
func newSeries(in *insight.Insight, room Room) *Series {
	if len(in.Groups) < room.MinSeries {
		return nil
	}
	levels := levelsOf(in, 0)
	line := timeline(in.Dimensions[0], levels, room.Steps)
	if line == nil {
		return nil
	}
	groups := map[string]insight.Group{}
	for _, g := range in.Groups {
		groups[g.Keys[0]] = g
	}
	s := &Series{Totals: totals(in)}
	for i, step := range stepsOf(in.Dimensions[0], line, seriesLabels) {
		point := Point{Step: step}
		if g, ok := groups[line[i].key]; ok {
			point.Mark = new(NewMark(in, g))
		}
		s.Points = append(s.Points, point)
	}

	scale, ticks := scaleOf(in, s.marks()).rounded(in)
	s.Ticks, s.Zero, s.overall = ticks, scale.At(0), overallTick(in, scale)
	for i, p := range s.Points {
		if p.Mark != nil {
			s.Points[i].At = scale.At(p.Mark.Value)
		}
	}
	if strays := outside(levels, line); len(strays) > 0 {
		s.cut = "Shows " + stretch(line) + ". Outside that: " + describe(in, strays, groups) + "."
	}
	return s
}

// outside returns the levels that lie beyond the ends of a timeline.
func outside(levels, line []level) []level {
	return slices.DeleteFunc(slices.Clone(levels), func(l level) bool {
		return l.number >= line[0].number && l.number <= line[len(line)-1].number
	})
}

// describe names a few stray years, which are often mistakes worth mending.
func describe(in *insight.Insight, strays []level, groups map[string]insight.Group) string {
	if len(strays) > 3 {
		return human.Int(len(strays)) + " groups"
	}
	names := make([]string, len(strays))
	for i, l := range strays {
		names[i] = fmt.Sprintf("%s (%s)", l.label, NewMark(in, groups[l.key]).Text)
	}
	return human.List(names)
}

func stretch(line []level) string { return line[0].label + " to " + line[len(line)-1].label }

// Holes reports whether some step has no group.
func (s *Series) Holes() bool { return len(s.marks()) < len(s.Points) }

func (s *Series) marks() []*Mark {
	var marks []*Mark
	for _, p := range s.Points {
		if p.Mark != nil {
			marks = append(marks, p.Mark)
		}
	}
	return marks
}
