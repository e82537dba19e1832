package question

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/rdf"
)

// A point is one period of a series.
type point struct {
	group         int     // or -1, if the table has no group for it
	at            float64 // its place in time
	value, median float64
	noise         float64 // the standard error of value, where it is a count or a share
	when          string  // "in the 1960s"
}

// A series is the points of the complete periods, in order.
type series []point

// point returns the period of a group, with no figures yet, and whether it can
// carry a trend.
func (f *Finding) point(key rdf.Term, label string) (point, bool) {
	d := f.Dimensions[0]
	start, _ := model.Span(d, key)
	return point{group: -1, at: float64(start.Unix()), when: period(d, label)}, f.View.Field(d).Timeline.Covers(d, key)
}

// series returns the complete periods of the groups that pass a test.
func (f *Finding) series(test func(g aggregate.Group) bool) series {
	var s series
	for i, g := range f.Groups {
		if !test(g) {
			continue
		}
		if p, holds := f.point(g.Keys[0], g.Labels[0]); holds {
			p.group, p.value, p.median = i, g.Value, g.Median
			s = append(s, p)
		}
	}
	slices.SortStableFunc(s, func(a, b point) int { return -sign(a.at, b.at) })
	return s
}

// Incomplete reports whether a group lies in a period that the data cover in part.
func (f *Finding) Incomplete(g aggregate.Group) bool {
	for d, c := range f.Dimensions {
		if t := f.View.Field(c).Timeline; t != nil && t.Incomplete[g.Keys[d]] != "" {
			return true
		}
	}
	return slices.Contains(f.incomplete, g.Keys[0])
}

// periodNotes name the incomplete periods, which a chart shows all the same.
func (f *Finding) periodNotes() []string {
	var notes []string
	for _, c := range f.Dimensions {
		for code, key := range c.Dimension.Keys {
			if t := f.View.Field(c).Timeline; t != nil && t.Incomplete[key] != "" {
				notes = append(notes, "The period "+quoted(c.Dimension.Labels[code])+" seems incomplete, and makes no rise or fall: "+t.Incomplete[key]+".")
			}
		}
	}
	return notes
}

func (s series) indexes() []int { return sequence(0, len(s)-1) }

func (s series) peak() int { return argmax(s.indexes(), func(i int) float64 { return s[i].value }) }

func (s series) trough() int {
	return argmax(s.indexes(), func(i int) float64 { return -s[i].value })
}

// differs reports whether the step from one point to another is beyond their noise,
// and goes the same way by the medians.
func (s series) differs(from, to int) bool {
	a, b := s[from], s[to]
	direction := sign(a.value, b.value)
	return direction != 0 && direction == sign(a.median, b.median) && math.Abs(b.value-a.value) > 2.5*math.Hypot(a.noise, b.noise)
}

// keyPoints returns the indexes that summarize a series: its ends, and its turning point if it has
// one. It returns none if the series does not change significantly.
func (s series) keyPoints() []int {
	const turn = 0.25 // of the series' range
	if len(s) < 2 {
		return nil
	}
	last, peak, trough := len(s)-1, s.peak(), s.trough()
	above, below := s[peak].value-max(s[0].value, s[last].value), min(s[0].value, s[last].value)-s[trough].value
	least := turn * (s[peak].value - s[trough].value)
	var shapes [][]int
	if above > least && above >= below {
		shapes = append(shapes, []int{0, peak, last})
	}
	if below > least {
		shapes = append(shapes, []int{0, trough, last})
	}
	if math.Abs(s[last].value-s[0].value) > least {
		shapes = append(shapes, []int{0, last})
	}
	for _, points := range shapes {
		if s.differs(points[0], points[1]) && (len(points) == 2 || s.differs(points[1], points[2])) {
			return points
		}
	}
	return nil
}

// fit returns the share of the series' variance that straight lines through the key points explain.
func (s series) fit(points []int) float64 {
	var mean, variation, residue float64
	for _, p := range s {
		mean += p.value / float64(len(s))
	}
	for leg := 1; leg < len(points); leg++ {
		a, b := s[points[leg-1]], s[points[leg]]
		for _, p := range s[points[leg-1]+1 : points[leg]] {
			off := p.value - a.value - (b.value-a.value)*(p.at-a.at)/(b.at-a.at)
			residue += off * off
		}
	}
	var times []float64
	for _, p := range s {
		variation, times = variation+(p.value-mean)*(p.value-mean), append(times, p.at)
	}
	fit := max(0, 1-residue/variation)
	// A straight course may end on an unusual period, which a regression line tolerates.
	if r := stat.Correlation(times, s.values(s.indexes()), nil); len(points) == 2 && r*(s[points[1]].value-s[points[0]].value) > 0 {
		fit = max(fit, r*r)
	}
	return fit
}

// breakPoint returns the index after a step that is much larger than every other, or 0. Such a
// break is often a change of method.
func (s series) breakPoint() int {
	const leastPoints, factor = 8, 3
	if len(s) < leastPoints {
		return 0
	}
	step := func(i int) float64 { return math.Abs(s[i].value-s[i-1].value) / (s[i].at - s[i-1].at) }
	at := argmax(s.indexes()[1:], step)
	for i := 1; i < len(s); i++ {
		if i != at && step(i)*factor > step(at) {
			return 0
		}
	}
	if math.Abs(s[at].value-s[at-1].value) < (s[s.peak()].value-s[s.trough()].value)/3 || !s.differs(at-1, at) {
		return 0
	}
	return at
}

// isRunningTotal reports whether a long series starts near zero and almost never falls.
func (s series) isRunningTotal() bool {
	const long = 20
	falls := 0
	for i := 1; i < len(s); i++ {
		if s[i].value < s[i-1].value {
			falls++
		}
	}
	return len(s) >= long && falls*50 < len(s) && s[0].value*manyTimes < s[len(s)-1].value
}

// hasGaps reports whether some period within the series is missing from it. For a
// count or a sum, that is a zero which the points do not show.
func (s series) hasGaps() bool {
	least, most := math.Inf(1), 0.0
	for i := 1; i < len(s); i++ {
		least, most = min(least, s[i].at-s[i-1].at), max(most, s[i].at-s[i-1].at)
	}
	return most > 1.5*least
}

// relativeRange is the range of a series over its largest magnitude, from 0 to 2.
func (s series) relativeRange() float64 {
	high, low := s[s.peak()].value, s[s.trough()].value
	return (high - low) / max(math.Abs(high), math.Abs(low))
}

func (s series) values(points []int) []float64 {
	values := make([]float64, len(points))
	for i, index := range points {
		values[i] = s[index].value
	}
	return values
}

func (s series) groups(points []int) []int {
	groups := make([]int, len(points))
	for i, index := range points {
		groups[i] = s[index].group
	}
	return groups
}

// verb is "rose" or "fell", for the step between two points.
func (s series) verb(from, to int) string {
	if s[to].value > s[from].value {
		return "rose"
	}
	return "fell"
}

// course words the points with their formatted figures: "rose from A in 1950 to B in 1970, then fell
// to C in 2000".
func (s series) course(points []int, figures []string) string {
	legs := []string{s.verb(points[0], points[1]) + " from " + figures[0] + " " + s[points[0]].when + " to " + figures[1] + " " + s[points[1]].when}
	for i := 2; i < len(points); i++ {
		legs = append(legs, s.verb(points[i-1], points[i])+" to "+figures[i]+" "+s[points[i]].when)
	}
	return strings.Join(legs, ", then ")
}

// summary is the course in a few words: "rose from 17 to 64", "peaked in the 1970s".
func (s series) summary(points []int, figures []string) string {
	switch {
	case len(points) == 2:
		return s.verb(points[0], points[1]) + " from " + figures[0] + " to " + figures[1]
	case s[points[1]].value > s[points[0]].value:
		return "peaked " + s[points[1]].when
	default: // not "was lowest": a period with no facts is lower still
		return "fell until " + withoutPreposition(s[points[1]].when) + ", then rose"
	}
}

// withoutPreposition drops the preposition of a period.
func withoutPreposition(when string) string { return when[len("in "):] }

// seriesKeys lists the values of the second dimension, each with its label, the
// largest first.
func (f *Finding) seriesKeys() (keys []rdf.Term, labels map[rdf.Term]string) {
	labels = make(map[rdf.Term]string)
	for _, i := range f.byValue() {
		g := f.Groups[i]
		key := g.Keys[len(g.Keys)-1]
		if _, seen := labels[key]; !seen {
			keys, labels[key] = append(keys, key), g.Labels[len(g.Keys)-1]
		}
	}
	return keys, labels
}
