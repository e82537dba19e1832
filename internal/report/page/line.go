package page

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/report/chart"
)

// A line is a series placed in a plot. Paths are in a square of side 100 that
// the browser stretches; positions run from 0 to 1, from the left and the top.
type line struct {
	Path, Area string
	Dots       []dot
	Callouts   []dot
	Years      []chart.Tick
	// Crowded is set when only the dots that the line does not show are drawn.
	Crowded bool
}

type dot struct {
	*chart.Mark
	X, Y   float64
	Alone  bool // has no neighbour, and so no line
	Trough bool // lies below its neighbours, so its label goes under it
}

func newLine(s *chart.Series) *line {
	l := &line{Crowded: len(s.Points) > 45}
	var run []dot
	for i, p := range s.Points {
		x := (float64(i) + 0.5) / float64(len(s.Points))
		if p.Major {
			l.Years = append(l.Years, chart.Tick{At: x, Text: p.Label})
		}
		if p.Mark != nil {
			run = append(run, dot{Mark: p.Mark, X: x, Y: 1 - p.At})
		}
		// The line breaks at a hole: joining across it would invent values.
		if len(run) > 0 && (p.Mark == nil || i == len(s.Points)-1) {
			l.draw(run, s)
			run = nil
		}
	}
	l.Callouts = callouts(l.Dots)
	return l
}

// draw adds a run of points without a hole.
func (l *line) draw(run []dot, s *chart.Series) {
	points := make([]string, len(run))
	for i, d := range run {
		points[i] = point(d.X, d.Y)
		before, after := run[max(i-1, 0)], run[min(i+1, len(run)-1)]
		run[i].Trough = 2*d.Y > before.Y+after.Y && d.Y < 0.85
	}
	path := strings.Join(points, " ")
	start, end := point(run[0].X, 1-s.Zero), point(run[len(run)-1].X, 1-s.Zero)
	l.Path += "M" + path
	if s.Totals {
		l.Area += "M" + start + " " + path + " " + end + "Z"
	}
	run[0].Alone = len(run) == 1
	l.Dots = append(l.Dots, run...)
}

func point(x, y float64) string { return coordinate(x*100) + "," + coordinate(y*100) }

// callouts chooses the marked dots that can be labelled without overlap on a
// phone, highest first.
func callouts(dots []dot) []dot {
	var chosen []dot
	for _, d := range slices.SortedStableFunc(slices.Values(dots), func(a, b dot) int { return cmp.Compare(a.Y, b.Y) }) {
		near := func(c dot) bool { return math.Abs(c.X-d.X) < 0.35 && math.Abs(c.Y-d.Y) < 0.09 }
		if d.StandsOut && !slices.ContainsFunc(chosen, near) {
			chosen = append(chosen, d)
		}
	}
	return chosen
}
