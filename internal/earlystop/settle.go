package earlystop

import (
	"context"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

// settle evaluates exactly the k aggregates with the highest upper bounds on their
// variance. They are mostly sums by one dimension, which are cheap, and among the best.
func settle(ctx context.Context, nodes []*node, opts Options) error {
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
			if a := &n.aggregates[j]; !a.settled && a.bounds.High >= highest.threshold() {
				chosen, l.Measures = append(chosen, a), append(l.Measures, a.profile.Measure)
			}
		}
		if len(chosen) == 0 {
			return nil
		}
		summaries, err := cube.Summarize(ctx, l, cube.Options{Workers: 1})
		for m := 0; err == nil && m < len(chosen); m++ {
			chosen[m].bounds, chosen[m].settled = scoreOf(stats.Variance, summaries[0].Measures[m][chosen[m].fn]), true
		}
		return err
	})
}

// Pays reports whether [Options.Sure] is likely to save time on the lattices. It numbers
// all groups once more, which only many measures in a large lattice repay.
func Pays(lattices []cube.Lattice, score stats.Score) bool {
	const leastMeasures, leastFacts = 10, 20_000
	return score == stats.Variance && slices.ContainsFunc(lattices, func(l cube.Lattice) bool {
		return len(l.Dimensions) == cube.MaxDimensions && len(l.Measures) >= leastMeasures && l.Dimensions[0].Facts() >= leastFacts
	})
}
