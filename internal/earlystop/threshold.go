package earlystop

import (
	"context"
	"math"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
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

// enterNode enters the lower bounds of either the exact or the estimated scores of n.
func (t *topBounds) enterNode(n *node, exact bool) {
	for _, a := range n.aggregates {
		if a.exact == exact {
			t.enter(a.bounds.Low)
		}
	}
}

// scoreHighest evaluates exactly the k aggregates with the highest upper bounds on their variance,
// to set a threshold. They are mostly sums by one dimension, which are cheap and score high.
func scoreHighest(ctx context.Context, nodes []*node, opts Options) error {
	highest := topBounds{k: opts.K}
	for _, n := range nodes {
		for _, a := range n.aggregates {
			highest.enter(a.bounds.High)
		}
	}
	return each(ctx, opts.Workers, len(nodes), func(ctx context.Context, i int) error {
		n := nodes[i]
		l := cube.Lattice{Dimensions: n.dims, Nodes: []cube.Node{{Dims: 1<<len(n.dims) - 1}}}
		var chosen []*aggregate
		for j := range n.aggregates {
			if a := &n.aggregates[j]; !a.exact && a.bounds.High >= highest.threshold() {
				chosen, l.Measures = append(chosen, a), append(l.Measures, a.profile.Measure)
			}
		}
		if len(chosen) == 0 {
			return nil
		}
		summaries, err := cube.Summarize(ctx, l, cube.Options{Workers: 1})
		for m := 0; err == nil && m < len(chosen); m++ {
			chosen[m].bounds, chosen[m].exact = scoreOf(stats.Variance, summaries[0].Measures[m][chosen[m].fn]), true
		}
		return err
	})
}

// below reports whether a score within bounds misses the threshold by more than rounding.
func below(bounds interval, threshold float64) bool {
	return bounds == noScore || bounds.High < threshold-1e-6*math.Abs(threshold)
}
