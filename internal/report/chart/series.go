package chart

import (
	"fmt"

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
	line := timeline(in.Dimensions[0], levelsOf(in, 0), room.Steps)
	if line == nil {
		return nil
	}
	groups := map[string]insight.Group{}
	for _, g := range in.Groups {
		groups[g.Keys[0]] = g
	}
	s := &Series{Totals: totals(in)}
	for i, step := range stepsOf(in.Dimensions[0], line) {
		point := Point{Step: step}
		if g, ok := groups[line[i].key]; ok {
			point.Mark = new(NewMark(in, g))
		}
		s.Points = append(s.Points, point)
	}

	marks := s.marks()
	scale, ticks := scaleOf(in, marks).rounded(in)
	s.Ticks, s.Zero, s.overall = ticks, scale.At(0), overallTick(in, scale)
	for i, p := range s.Points {
		if p.Mark != nil {
			s.Points[i].At = scale.At(p.Mark.Value)
		}
	}
	if hidden := len(in.Groups) - len(marks); hidden > 0 {
		s.cut = fmt.Sprintf("Shows %s; %s outside.", stretch(line), human.Count(hidden, "group lies", "groups lie"))
	}
	return s
}

func stretch(line []level) string { return line[0].label + " to " + line[len(line)-1].label }

// Holes reports whether some step has no group.
func (s *Series) Holes() bool { return len(s.marks()) < len(s.Points) }

func (s *Series) marks() []Mark {
	var marks []Mark
	for _, p := range s.Points {
		if p.Mark != nil {
			marks = append(marks, *p.Mark)
		}
	}
	return marks
}
