package earlystop

import (
	"math"
	"slices"
	"sync"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

// chunkSize values stay in the first-level cache while they are read several times.
const chunkSize = 512

// A profile holds the ranges and moments of a whole measure. They bound what a sample has not seen.
type profile struct {
	*cube.Measure
	values interval
	sum    term // each fact's sum, 0 if it has no value
	count  term // each fact's number of values
	excess term // each fact's sum less its count times the mean: its pull on an average

	moments sync.Once // only a sample needs the terms' moments
}

// A term is what each fact adds to a group's total.
type term struct {
	interval
	stats.Moments
}

// total returns the bounds on a sum of n terms.
func (t *term) total(n float64) interval {
	return interval{Low: n * t.Low, High: n * t.High}
}

// normalAt reports whether the mean of n terms is near normal, by Cochran's rule.
func (t *term) normalAt(n int) bool {
	return !t.Varies() || float64(n) > 25*t.Skewness()*t.Skewness()+t.Kurtosis()
}

func (p *profile) readRanges() {
	none := interval{Low: math.Inf(1), High: math.Inf(-1)}
	values, sum, count := none, none, none
	if p.Regular() {
		for _, v := range p.Values() {
			values = including(values, v, v)
		}
		p.values, p.sum.interval, p.count.interval = values, values, interval{Low: 1, High: 1}
		return
	}
	for fact := range uint32(p.Facts()) {
		c := p.Cell(fact)
		values, sum, count = including(values, c.Min, c.Max), including(sum, c.Sum, c.Sum), including(count, float64(c.Count), float64(c.Count))
	}
	p.values, p.sum.interval, p.count.interval = values, sum, count
}

// including widens i. Its branches are seldom taken, and so beat min and max.
func including(i interval, low, high float64) interval {
	if low < i.Low {
		i.Low = low
	}
	if high > i.High {
		i.High = high
	}
	return i
}

func (p *profile) readMoments() {
	if p.Regular() {
		for chunk := range slices.Chunk(p.Values(), chunkSize) {
			p.sum.Add(chunk...)
		}
		p.excess.Moments = p.sum.Moments
		p.count.Add(1, 1)
		return
	}
	p.stream(&p.sum, 1, 0)
	p.stream(&p.count, 0, 1)
	p.stream(&p.excess, 1, -p.sum.Mean()/p.count.Mean())
}

// stream adds to t a weighted sum of each fact's Sum and Count.
func (p *profile) stream(t *term, ofSum, ofCount float64) {
	var chunk [chunkSize]float64
	for first, facts := 0, p.Facts(); first < facts; first += len(chunk) {
		values := chunk[:min(len(chunk), facts-first)]
		for i := range values {
			c := p.Cell(uint32(first + i))
			values[i] = ofSum*c.Sum + ofCount*float64(c.Count)
		}
		t.Add(values...)
	}
}

// term returns the term behind fn, or nil for min and max, which have none.
func (p *profile) term(fn cube.Func) *term {
	return [cube.NumFuncs]*term{cube.Count: &p.count, cube.Sum: &p.sum, cube.Avg: &p.excess}[fn]
}

// prior bounds the score of an aggregate from the sizes of its groups alone.
func (p *profile) prior(score stats.Score, fn cube.Func, s sizes) interval {
	if s.groups < 2 || p.count.High == 0 {
		return noScore
	}
	bounds := interval{Low: math.Inf(-1), High: scoreRange(score, s.groups).High}
	if score != stats.Variance {
		return bounds
	}
	groups := 2.0 // the fewest that have the measure and give a score
	if p.count.Low > 0 {
		groups = float64(s.groups)
	}
	width, squares := p.values.High-p.values.Low, math.Inf(1)
	if fn == cube.Count || fn == cube.Sum {
		t := p.term(fn)
		width = s.largest * (max(t.High, 0) - min(t.Low, 0))
		squares = s.squares * max(t.High*t.High, t.Low*t.Low)
	}
	bounds.High = min(squares, groups*width*width/4) / (groups - 1) // the second is Popoviciu's
	return bounds
}
