package earlystop

import (
	"math"
	"slices"
)

// A podium keeps the k highest lower bounds, one per aggregate.
type podium struct {
	k    int
	lows []float64 // ascending
}

func (p *podium) threshold() float64 {
	if len(p.lows) < p.k {
		return math.Inf(-1)
	}
	return p.lows[0]
}

func (p *podium) enter(low float64) {
	if low > p.threshold() {
		i, _ := slices.BinarySearch(p.lows, low)
		p.lows = slices.Insert(p.lows, i, low)
		p.lows = p.lows[max(len(p.lows)-p.k, 0):]
	}
}

// enterKnown enters the aggregates that the group sizes settle.
func (p *podium) enterKnown(n *node) {
	p.enter(n.count.Low)
	for _, a := range n.aggregates {
		if a.settled {
			p.enter(a.bounds.Low)
		}
	}
}

// enterSampled enters the others.
func (p *podium) enterSampled(n *node) {
	for _, a := range n.aggregates {
		if !a.settled {
			p.enter(a.bounds.Low)
		}
	}
}
