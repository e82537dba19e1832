package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spade/spade/internal/report/chart"
)

// A plot is a line chart placed on the page. Paths are in a square of side 100 that the
// browser stretches. Positions run from 0 to 1, from the left and the top.
type plot struct {
	Curves   []curve // in the order of drawing, so what stands out comes last
	Callouts []dot
	Names    []endLabel
	// Crowded hides the dots that lie on a line, since there are too many.
	Crowded bool
	// Fine is set when periods are so close that thick lines would run together.
	Fine bool
}

// A curve is one series. Dashed is the part that touches incomplete periods.
type curve struct {
	Class              string
	Path, Dashed, Area string
	Dots               []dot
}

type dot struct {
	chart.Point
	Class string // of its callout
	Alone bool   // has no neighbour, and so no line
	Under bool   // lies below its neighbours, so its callout goes under it
}

// Top returns the dot's distance from the top.
func (d dot) Top() float64 { return 1 - d.Y }

// Name returns the labels of the dot's group.
func (d dot) Name() string { return strings.Join(d.Labels, ", ") }

// An endLabel names a series beside its last point.
type endLabel struct {
	Text, Class string
	Top         float64
}

// The numbers of hues in the style sheet, and of dots that get a tooltip. More
// dots would be too close to point at, and make the page heavy.
const (
	warmHues, coolHues = 3, 5
	maxDots            = 300
)

// newPlot keeps all dots if there are no more than most.
func newPlot(c chart.Chart, most int) *plot {
	l := c.Lines
	p := &plot{Crowded: len(l.Periods) > 45 || len(l.Periods)*len(l.Series) > 60, Fine: len(l.Periods) > maxDots}
	var marked []dot
	for i, s := range l.Series {
		curve := newCurve(s, seriesClass(l, i))
		if len(l.Series) == 1 && !l.Truncated && !c.Years {
			curve.Area = area(s, l.Scale.At(0))
		}
		if len(l.Periods)*len(l.Series) > most {
			curve.Dots = slices.DeleteFunc(curve.Dots, func(d dot) bool { return !d.StandsOut && !d.Alone && !d.Incomplete })
		}
		for _, d := range curve.Dots {
			if d.Class = curve.Class; s.Label == "" {
				d.Class = "warm0"
			}
			if d.StandsOut {
				marked = append(marked, d)
			}
		}
		p.Curves = slices.Insert(p.Curves, 0, curve)
	}
	const onPhone = 11 // letters
	p.Callouts, p.Names = callouts(marked), endLabels(l, onPhone)
	return p
}

// seriesClass returns the CSS classes for the colour and the weight of series i.
func seriesClass(l *chart.Lines, i int) string {
	switch others := slices.IndexFunc(l.Series, func(s chart.Series) bool { return !s.StandsOut }); {
	case l.Series[i].StandsOut:
		return fmt.Sprint("ahead warm", i%warmHues)
	case others > 0:
		return fmt.Sprint("behind cool", (i-others)%coolHues)
	}
	return fmt.Sprint("cool", i%coolHues)
}

func newCurve(s chart.Series, class string) curve {
	c, points := curve{Class: class}, s.Points
	var path strings.Builder
	for i, p := range points {
		before, after := points[max(i-1, 0)], points[min(i+1, len(points)-1)]
		if s.Solid(i) {
			path.WriteString(" " + vertex(p.X, p.Y))
		} else {
			path.WriteString("M" + vertex(p.X, p.Y))
		}
		if p.Joined && !s.Solid(i) {
			c.Dashed += "M" + vertex(before.X, before.Y) + " " + vertex(p.X, p.Y)
		}
		c.Dots = append(c.Dots, dot{
			Point: p, Alone: !p.Joined && (i == len(points)-1 || !after.Joined), Under: 2*p.Y < before.Y+after.Y && p.Y > 0.09,
		})
	}
	c.Path = path.String()
	return c
}

// area fills the space between the solid parts of a line and zero.
func area(s chart.Series, zero float64) string {
	var path strings.Builder
	for i, p := range s.Points {
		if !s.Solid(i) {
			path.WriteString("M" + vertex(p.X, zero))
		}
		path.WriteString(" " + vertex(p.X, p.Y))
		if !s.Solid(i + 1) {
			path.WriteString(" " + vertex(p.X, zero) + "Z")
		}
	}
	return path.String()
}

func vertex(x, y float64) string { return coordinate(x*100) + "," + coordinate((1-y)*100) }

// callouts chooses the dots that can be labelled without overlap on a phone,
// highest first.
func callouts(dots []dot) []dot {
	middle := func(d dot) float64 {
		if d.Under {
			return d.Y - 0.07
		}
		return d.Y + 0.07
	}
	var chosen []dot
	for _, d := range slices.SortedStableFunc(slices.Values(dots), func(a, b dot) int { return cmp.Compare(b.Y, a.Y) }) {
		near := func(c dot) bool { return math.Abs(c.X-d.X) < 0.45 && math.Abs(middle(c)-middle(d)) < 0.07 }
		if slices.ContainsFunc(chosen, near) && d.Y > 0.1 {
			d.Under = !d.Under
		}
		if !slices.ContainsFunc(chosen, near) {
			chosen = append(chosen, d)
		}
	}
	return chosen
}

// endLabels names the series, with so many characters to a line. It moves the labels apart
// until none overlap: down first, and then back up if they leave the plot.
func endLabels(l *chart.Lines, letters int) (labels []endLabel) {
	const line = 0.06 // its height
	for i, s := range l.Series {
		if s.Label != "" {
			labels = append(labels, endLabel{s.Label, seriesClass(l, i), 1 - s.Points[len(s.Points)-1].Y})
		}
	}
	height := func(t endLabel) float64 {
		if utf8.RuneCountInString(t.Text) > letters {
			return 2 * line
		}
		return line
	}
	slices.SortStableFunc(labels, func(a, b endLabel) int { return cmp.Compare(a.Top, b.Top) })
	for i := 1; i < len(labels); i++ {
		labels[i].Top = max(labels[i].Top, labels[i-1].Top+(height(labels[i-1])+height(labels[i]))/2)
	}
	bottom := 1 + line/2
	for i := range slices.Backward(labels) {
		labels[i].Top = min(labels[i].Top, bottom-height(labels[i])/2)
		bottom = labels[i].Top - height(labels[i])/2
	}
	return labels
}
