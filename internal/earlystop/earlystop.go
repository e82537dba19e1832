// Package earlystop drops the aggregates that are unlikely to be among the k
// best, so that only the others need an exact evaluation.
//
// Every aggregate has an interval for its score. The first comes from exact
// group sizes and the measure's range alone. A few exact scores and batches of a
// stratified sample then narrow it, and an aggregate goes once its upper bound is
// below the k-th highest lower bound in any lattice. See docs/early-stop.md.
package earlystop

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

// Options say what the search is for.
type Options struct {
	K       int // how many aggregates are wanted
	Score   stats.Score
	Seed    uint64 // the same seed gives the same result, whatever Workers is
	Workers int    // 0 means GOMAXPROCS

	// Sure draws no sample, so that none of the K best is ever lost.
	Sure bool
	// NoCounts keeps counts of facts from raising the threshold, since they may be unwanted.
	NoCounts bool
}

// A Result says which aggregates survive.
type Result struct {
	// Lattices are those given, in the same order and with the same columns.
	// Their Nodes name only the survivors, and may be empty.
	Lattices []cube.Lattice

	Aggregates int // how many were given, with one count of facts per node
	Pruned     int // how many of them are gone
}

// roundSize is the number of nodes whose samples are held at once. It is
// fixed so that the result does not depend on the number of workers.
const roundSize = 8

// Prune narrows the lattices to the aggregates that may be among the opts.K best of them all.
func Prune(ctx context.Context, lattices []cube.Lattice, opts Options) (Result, error) {
	if opts.K < 1 {
		return Result{}, fmt.Errorf("early-stop: k is %d, and must be at least 1", opts.K)
	}
	byLattice, err := newNodes(ctx, lattices, opts)
	if err != nil {
		return Result{}, err
	}
	nodes := slices.Concat(byLattice...)
	if opts.Score == stats.Variance {
		if err := scoreHighest(ctx, nodes, opts); err != nil {
			return Result{}, err
		}
	}
	best := topBounds{k: opts.K}
	for _, n := range nodes {
		if best.enterNode(n, true); !opts.NoCounts {
			best.enter(n.count.Low)
		}
	}
	if opts.Sure {
		return survivors(lattices, byLattice, best.threshold()), nil
	}

	// The most promising first: they raise the threshold, which spares the rest a sample.
	slices.SortStableFunc(nodes, func(a, b *node) int { return cmp.Compare(b.highestBound, a.highestBound) })
	seeds := rand.New(rand.NewPCG(opts.Seed, 0))
	for round := range slices.Chunk(nodes, roundSize) {
		for _, n := range round {
			n.seed = seeds.Uint64()
		}
		if best, err = sampleRound(ctx, round, best, opts); err != nil {
			return Result{}, err
		}
	}
	return survivors(lattices, byLattice, best.threshold()), nil
}

// sampleRound takes some nodes through the batches together, each batch against
// the threshold that the last one left. It returns the top bounds with theirs among them.
func sampleRound(ctx context.Context, round []*node, before topBounds, opts Options) (topBounds, error) {
	best := before
	for batch := range batches {
		threshold := best.threshold()
		err := each(ctx, opts.Workers, len(round), func(ctx context.Context, i int) error {
			return round[i].narrow(ctx, opts.Score, batch, threshold)
		})
		if err != nil {
			return topBounds{}, err
		}
		best = topBounds{before.k, slices.Clone(before.bounds)}
		for _, n := range round {
			best.enterNode(n, false)
		}
	}
	return best, nil
}

// newNodes profiles each measure once, and sizes the groups of every node.
func newNodes(ctx context.Context, lattices []cube.Lattice, opts Options) ([][]*node, error) {
	profiles := map[*cube.Measure]*profile{}
	var distinct []*profile
	for _, l := range lattices {
		for _, m := range l.Measures {
			if profiles[m] == nil {
				profiles[m] = &profile{Measure: m}
				distinct = append(distinct, profiles[m])
			}
		}
	}
	err := each(ctx, opts.Workers, len(distinct), func(_ context.Context, i int) error {
		distinct[i].readRanges()
		return nil
	})
	if err != nil {
		return nil, err
	}
	inner := cube.Options{Workers: 1}
	if len(lattices) == 1 {
		inner.Workers = opts.Workers
	}
	nodes := make([][]*node, len(lattices))
	return nodes, each(ctx, opts.Workers, len(lattices), func(ctx context.Context, i int) error {
		l := lattices[i]
		bare := cube.Lattice{Dimensions: l.Dimensions}
		for _, n := range l.Nodes {
			bare.Nodes = append(bare.Nodes, cube.Node{Dims: n.Dims})
		}
		tables, err := cube.Group(ctx, bare, inner)
		for j, t := range tables {
			nodes[i] = append(nodes[i], newNode(l, l.Nodes[j], t.Facts, profiles, opts.Score))
		}
		return err
	})
}

func survivors(lattices []cube.Lattice, nodes [][]*node, threshold float64) Result {
	r := Result{Lattices: slices.Clone(lattices)}
	for i, l := range lattices {
		r.Lattices[i].Nodes = nil
		for _, n := range nodes[i] {
			kept := cube.Node{Dims: n.set, Funcs: make([]cube.FuncSet, len(l.Measures))}
			pruned := 0
			for _, a := range n.aggregates {
				if below(a.bounds, threshold) {
					pruned++
				} else {
					kept.Funcs[a.measure] |= cube.Funcs(a.fn)
				}
			}
			if pruned == len(n.aggregates) && below(n.count, threshold) {
				pruned++
			} else {
				r.Lattices[i].Nodes = append(r.Lattices[i].Nodes, kept)
			}
			r.Aggregates += 1 + len(n.aggregates)
			r.Pruned += pruned
		}
	}
	return r
}

func each(ctx context.Context, workers, n int, task func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(max(workers, 0), runtime.GOMAXPROCS(0)))
	for i := range n {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return task(ctx, i)
		})
	}
	return group.Wait()
}

// Pays reports whether [Options.Sure] is likely to save time on the lattices. It numbers
// all groups once more, which only many measures in a large lattice repay.
func Pays(lattices []cube.Lattice, score stats.Score) bool {
	const leastMeasures, leastFacts = 10, 20_000
	return score == stats.Variance && slices.ContainsFunc(lattices, func(l cube.Lattice) bool {
		return len(l.Dimensions) == cube.MaxDimensions && len(l.Measures) >= leastMeasures && l.Dimensions[0].Facts() >= leastFacts
	})
}
