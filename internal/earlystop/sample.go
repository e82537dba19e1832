package earlystop

import (
	"math"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

const confidence = 0.95

// A sample is one measure on one batch of a node's strata.
type sample struct {
	profile *profile
	groups  []group // but for those known to lack the measure
	drawn   int     // facts read in the groups that were not read whole

	// Reused between aggregates.
	cells        []cube.Cell
	sure, unsure []interval
	estimates    []estimate
}

// A group is what a sample has seen of one group.
type group struct {
	cube.Cell
	size, drawn float64

	// The sums of squared deviations of the terms of count, sum and avg.
	squares [cube.NumFuncs]float64
}

func (s *sample) read(p *profile, strata []cube.Stratum, perGroup int) {
	p.moments.Do(p.readMoments)
	s.profile, s.groups, s.drawn = p, s.groups[:0], 0
	for _, stratum := range strata {
		s.cells = s.cells[:0]
		for _, fact := range stratum.Facts[:min(perGroup, len(stratum.Facts))] {
			s.cells = append(s.cells, p.Cell(fact))
		}
		g := newGroup(s.cells, stratum.Size)
		if !g.whole() {
			s.drawn += len(s.cells)
		}
		if g.Facts > 0 || !g.whole() {
			s.groups = append(s.groups, g)
		}
	}
}

func newGroup(cells []cube.Cell, size int) group {
	g := group{Cell: cube.Cell{Min: math.Inf(1), Max: math.Inf(-1)}, size: float64(size), drawn: float64(len(cells))}
	for _, c := range cells {
		g.Facts, g.Count, g.Sum = g.Facts+c.Facts, g.Count+c.Count, g.Sum+c.Sum
		g.Min, g.Max = min(g.Min, c.Min), max(g.Max, c.Max)
	}
	if g.whole() || g.Facts == 0 {
		return g
	}
	count, sum, avg := float64(g.Count)/g.drawn, g.Sum/g.drawn, g.Value(cube.Avg)
	for _, c := range cells {
		n := float64(c.Count)
		g.squares[cube.Count] += (n - count) * (n - count)
		g.squares[cube.Sum] += (c.Sum - sum) * (c.Sum - sum)
		g.squares[cube.Avg] += (c.Sum - avg*n) * (c.Sum - avg*n)
	}
	return g
}

func (g *group) whole() bool { return g.drawn == g.size }

// limits returns the values that fn can have on the whole group.
func (g *group) limits(p *profile, fn cube.Func) interval {
	switch {
	case g.whole():
		return interval{Low: g.Value(fn), High: g.Value(fn)}
	case fn == cube.Count || fn == cube.Sum:
		rest := p.term(fn).total(g.size - g.drawn)
		return interval{Low: g.Value(fn) + rest.Low, High: g.Value(fn) + rest.High}
	case fn == cube.Min:
		return interval{Low: p.values.Low, High: min(g.Min, p.values.High)}
	case fn == cube.Max:
		return interval{Low: max(g.Max, p.values.Low), High: p.values.High}
	default:
		return p.values
	}
}

// estimate returns count, sum or avg on the whole group. An average is a ratio
// of two totals, since a fact may have any number of values.
func (g *group) estimate(p *profile, fn cube.Func) estimate {
	if g.whole() {
		return estimate{Value: g.Value(fn)}
	}
	// The measure's own variance counts as one more observation, so that a sample
	// of equal values does not give a variance of zero.
	perFact := (g.squares[fn] + p.term(fn).Variance()) / g.drawn
	ofMean := perFact / g.drawn * (1 - g.drawn/g.size)
	if fn == cube.Avg {
		values := float64(g.Count) / g.drawn
		return estimate{Value: g.Value(fn), Variance: ofMean / (values * values)}
	}
	return estimate{Value: g.Value(fn) * g.size / g.drawn, Variance: ofMean * g.size * g.size}
}

// bounds returns the interval to prune by: bounds that always hold, narrowed by
// the confidence interval as far as that can be trusted.
func (s *sample) bounds(score stats.Score, fn cube.Func) interval {
	if s.drawn == 0 || len(s.groups) < 2 {
		values := make([]float64, len(s.groups))
		for i := range s.groups {
			values[i] = s.groups[i].Value(fn)
		}
		return exactly(score, values)
	}
	bounds := s.certain(score, fn)
	if s.profile.term(fn) == nil {
		return bounds
	}
	likely, ok := s.likely(score, fn)
	if !ok || likely.Low > bounds.High || likely.High < bounds.Low {
		return bounds
	}
	// A sample that misses a heavy tail gives too low an upper bound, which would
	// prune a winner. One that hits it gives a wide interval. So for the
	// variance, the lower bound is safe to use either way.
	switch {
	case len(s.unsure) == 0 && s.profile.term(fn).normalAt(s.drawn):
		bounds = interval{Low: max(bounds.Low, likely.Low), High: min(bounds.High, likely.High)}
	case score == stats.Variance:
		// Groups not yet seen to have the measure can dilute the variance this much.
		bounds.Low = max(bounds.Low, likely.Low*float64(len(s.sure)-1)/float64(len(s.groups)-1))
	}
	return bounds
}

// certain returns the bounds that hold whatever the unread facts are.
func (s *sample) certain(score stats.Score, fn cube.Func) interval {
	s.sure, s.unsure = s.sure[:0], s.unsure[:0]
	for i := range s.groups {
		if g := &s.groups[i]; g.Facts > 0 {
			s.sure = append(s.sure, g.limits(s.profile, fn))
		} else {
			s.unsure = append(s.unsure, g.limits(s.profile, fn))
		}
	}
	if score == stats.Variance {
		return boundVariance(s.sure, s.unsure)
	}
	return interval{Low: math.Inf(-1), High: scoreRange(score, len(s.groups)).High}
}

// likely returns the confidence interval over the groups seen to have the measure.
func (s *sample) likely(score stats.Score, fn cube.Func) (interval, bool) {
	s.estimates = s.estimates[:0]
	for i := range s.groups {
		if g := &s.groups[i]; g.Facts > 0 {
			s.estimates = append(s.estimates, g.estimate(s.profile, fn))
		}
	}
	return confidenceInterval(score, s.estimates, confidence)
}
