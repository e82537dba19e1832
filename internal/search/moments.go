package search

import (
	"context"
	"math/bits"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/earlystop"
	"github.com/spade/spade/internal/stats"
)

// paperRules add nothing to those of the enumeration.
var paperRules = rules{
	dimension: func(*aggregate.FactSet, *attribute.Column) bool { return true },
	node:      func([]*attribute.Column) bool { return true },
}

// twinsPerInsight is how far down the plain list a diverse one looks.
const twinsPerInsight = 200

// byMoments ranks by one of the paper's scores.
func byMoments(ctx context.Context, sets []*aggregate.FactSet, score stats.Score, o Options) (Result, error) {
	lattices := enumerate(sets, o, paperRules)
	result := Result{Enumerated: countAggregates(lattices, o)}
	keep := o.K
	if o.Diverse {
		keep *= twinsPerInsight
	}
	if o.EarlyStop {
		if err := prune(ctx, lattices, earlystop.Options{K: keep, Score: score, Seed: o.Seed}); err != nil {
			return Result{}, err
		}
		result.Pruned = result.Enumerated - countAggregates(lattices, o)
	}
	best, err := collect(ctx, lattices, keep, func(l lattice, options cube.Options) ([]Found, error) {
		summaries, err := cube.Summarize(ctx, l.cube(), options)
		return scoreMoments(l, summaries, score, o), err
	})
	if err != nil {
		return Result{}, err
	}
	if o.Diverse {
		best, err = newChooser(ctx, o).choose(best, o.K)
	}
	result.Best = best
	return result, err
}

func scoreMoments(l lattice, summaries []cube.Summary, score stats.Score, o Options) []Found {
	var found []Found
	for i, summary := range summaries {
		add := func(moments stats.Moments, measure *attribute.Column, f insight.Function) {
			if value, ok := score.Of(moments); ok {
				found = append(found, Found{Aggregate: l.aggregate(l.nodes[i], measure, f), Score: value})
			}
		}
		if o.involved(cube.Pick(l.nodes[i].Dims, l.dimensions)) {
			add(summary.Facts, nil, insight.Count)
		}
		for m, measure := range l.measures {
			for f, function := range aggregate.Functions {
				if l.nodes[i].Wants(m).Has(cube.Func(f)) {
					add(summary.Measures[m][f], measure, function)
				}
			}
		}
	}
	return found
}

// prune narrows each lattice to the aggregates that may be among the best.
func prune(ctx context.Context, lattices []lattice, o earlystop.Options) error {
	cubes := make([]cube.Lattice, len(lattices))
	for i, l := range lattices {
		cubes[i] = l.cube()
	}
	pruned, err := earlystop.Prune(ctx, cubes, o)
	for i, survivors := range pruned.Lattices {
		lattices[i].nodes = survivors.Nodes
	}
	return err
}

func countAggregates(lattices []lattice, o Options) int {
	n := 0
	for _, l := range lattices {
		for _, node := range l.nodes {
			if o.involved(cube.Pick(node.Dims, l.dimensions)) {
				n++
			}
			for m := range l.measures {
				n += bits.OnesCount8(uint8(node.Wants(m)))
			}
		}
	}
	return n
}

// collect scores the lattices on all cores and keeps the best, in order. Small
// lattices run side by side; a large one takes all cores and has the memory to itself.
func collect(ctx context.Context, lattices []lattice, keep int, score func(lattice, cube.Options) ([]Found, error)) ([]Found, error) {
	const largeSet = 200_000
	options, workers := cube.Options{Workers: 1}, runtime.GOMAXPROCS(0)
	if slices.ContainsFunc(lattices, func(l lattice) bool { return l.set.Size() >= largeSet }) {
		options, workers = cube.Options{}, 1
	}
	top := leaders{keep: keep}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, l := range lattices {
		group.Go(func() error {
			if len(l.nodes) == 0 || ctx.Err() != nil {
				return ctx.Err()
			}
			found, err := score(l, options)
			top.add(found)
			return err
		})
	}
	err := group.Wait()
	top.trim()
	return top.found, err
}

// leaders keeps the best aggregates seen so far, whatever order they come in.
type leaders struct {
	mu    sync.Mutex
	keep  int
	found []Found
	full  bool
	bar   float64 // the score of the last that was kept, once full
}

func (l *leaders) add(found []Found) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range found {
		if !l.full || coarse(f.Score) >= l.bar {
			l.found = append(l.found, f)
		}
	}
	if len(l.found) > 2*l.keep {
		l.trim()
	}
}

func (l *leaders) trim() {
	rank(l.found)
	if len(l.found) >= l.keep && l.keep > 0 {
		l.found = l.found[:l.keep]
		l.full, l.bar = true, coarse(l.found[l.keep-1].Score)
	}
}
