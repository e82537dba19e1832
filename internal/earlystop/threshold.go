package earlystop

import (
	"math"
	"slices"
)

// topBounds keeps the k highest bounds, one per aggregate.
type topBounds struct {
	k      int
	bounds []float64 // ascending
}

func (t *topBounds) threshold() float64 {
	if len(t.bounds) < t.k {
		return math.Inf(-1)
	}
	return t.bounds[0]
}

func (t *topBounds) enter(bound float64) {
	if bound > t.threshold() {
		i, _ := slices.BinarySearch(t.bounds, bound)
		t.bounds = slices.Insert(t.bounds, i, bound)
		t.bounds = t.bounds[max(len(t.bounds)-t.k, 0):]
	}
}

// enterKnown enters the aggregates whose scores are settled.
func (t *topBounds) enterKnown(n *node) {
	for _, a := range n.aggregates {
		if a.settled {
			t.enter(a.bounds.Low)
		}
	}
}

// enterSampled enters the others.
func (t *topBounds) enterSampled(n *node) {
	for _, a := range n.aggregates {
		if !a.settled {
			t.enter(a.bounds.Low)
		}
	}
}
