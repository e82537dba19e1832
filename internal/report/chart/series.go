package chart

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A candidate is a series that may be drawn. Its points are made only if it
// is, since thousands of series may each have a zero in every period.
type candidate struct {
	level
	peak   float64
	points func() []Point
}

// series splits the groups in the given periods by the dimension that is not
// time, largest first.
func (p *plotter) series(periods []level, regular bool) []candidate {
	index := map[string]int{}
	for i, period := range periods {
		index[period.key] = i
	}
	levels, by := []level{{}}, 1-p.across
	if len(p.in.Dimensions) == 2 {
		levels = levelsOf(p.in, by)
	}
	points := map[string][]Point{}
	for _, g := range p.in.Groups {
		key := ""
		if len(p.in.Dimensions) == 2 {
			key = g.Keys[by]
		}
		if i, shown := index[g.Keys[p.across]]; shown {
			points[key] = append(points[key], Point{Mark: p.point(g), Period: i})
		}
	}
	var candidates []candidate
	for _, l := range levels {
		own := points[l.key]
		if len(own) == 0 {
			continue
		}
		c := candidate{level: l, points: func() []Point { return p.inOrder(own, periods, regular) }}
		for _, point := range own {
			c.peak = max(c.peak, math.Abs(point.Value))
		}
		candidates = append(candidates, c)
	}
	return candidates
}

func (p *plotter) point(g insight.Group) Mark {
	mark := p.Mark(g)
	if p.shares {
		mark.Value = g.Value / float64(g.Base)
		mark.Text = human.Percent(mark.Value)
	}
	return mark
}

// inOrder sorts a series' points. For counts and shares it adds a zero in each period where
// the series has no facts. Counts at irregular times get none, since series that alternate,
// such as summer and winter games, would zigzag.
func (p *plotter) inOrder(points []Point, periods []level, regular bool) []Point {
	if !p.shares && (p.in.Measure != nil || !regular || p.in.Limit > 0) {
		slices.SortFunc(points, func(a, b Point) int { return a.Period - b.Period })
		return points
	}
	all := make([]Point, len(periods))
	for i, period := range periods {
		zero := Mark{Labels: slices.Clone(points[0].Labels), Text: "0", Incomplete: period.incomplete}
		if zero.Labels[p.across] = period.label; p.shares {
			zero.Text = human.Percent(0)
		}
		all[i] = Point{Mark: zero, Period: i}
	}
	for _, point := range points {
		all[point.Period] = point
	}
	return all
}

// choose keeps all series that stand out, and the largest others up to limit. It skips those
// that are so much larger that they would flatten the ones that stand out.
func (p *plotter) choose(candidates []candidate, limit int) []Series {
	const maxRatio = 10
	var series []Series
	var peak float64
	for _, c := range candidates {
		if c.standsOut {
			series, peak = append(series, Series{c.label, true, c.points()}), max(peak, c.peak)
		}
	}
	others := slices.DeleteFunc(slices.Clone(candidates), func(c candidate) bool { return c.standsOut })
	fitting := slices.DeleteFunc(slices.Clone(others), func(c candidate) bool { return peak > 0 && c.peak > maxRatio*peak })
	for _, c := range pick(fitting, limit-len(series), func(c candidate) priority { return c.priority }) {
		series = append(series, Series{c.label, false, c.points()})
	}

	if len(series) < len(candidates) {
		how := "favouring the large ones"
		if len(fitting) < len(others) {
			how = "without " + human.Int(len(others)-len(fitting)) + " far above these"
		}
		p.note("Shows %s series, %s.", fraction(len(series), len(candidates)), how)
	}
	return series
}

// dropThinOutliers keeps an average of a few facts from setting the scale.
func (p *plotter) dropThinOutliers(series []Series) {
	var supported []*Mark
	for _, mark := range (&Lines{Series: series}).marks() {
		if !mark.Thin || mark.StandsOut {
			supported = append(supported, mark)
		}
	}
	if p.in.Function != insight.Avg || len(supported) < minPeriods {
		return
	}
	bounds, dropped := span(supported), 0
	outlier := func(point Point) bool { return point.Value < bounds.Min || point.Value > bounds.Max }
	for i, s := range series {
		if kept := slices.DeleteFunc(slices.Clone(s.Points), outlier); len(kept) > 0 {
			series[i].Points, dropped = kept, dropped+len(s.Points)-len(kept)
		}
	}
	if dropped > 0 {
		p.note("Leaves out %s of fewer than %d facts.", human.Count(dropped, "outlying average", "outlying averages"), FewFacts)
	}
}
