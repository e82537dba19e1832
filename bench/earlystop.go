package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/earlystop"
	"github.com/spade/spade/stats"
)

// earlyStop measures what pruning gains and loses: on synthetic and on real graphs.
func earlyStop(ctx context.Context, b *bench) error {
	if err := b.surePruning(ctx); err != nil {
		return err
	}
	b.table("Input", "Score", "Aggregates", "Pruned", "Top 3 kept", "Top 5", "Top 10", "Exact", "With early-stop", "Gain")
	facts := b.base().Facts
	for _, s := range []struct {
		name string
		shape
	}{
		{"base", b.base()},
		{"uneven", shape{Facts: facts, Dimensions: 3, Measures: 15, Uneven: true}},
		{"uneven, 4 dimensions, 40 measures", shape{Facts: facts, Dimensions: 4, Measures: 40, Uneven: true}},
		{"uneven, multi-valued", shape{Facts: facts, Dimensions: 3, Measures: 15, Uneven: true, MultiValued: 0.3}},
	} {
		l, err := s.generate().lattice()
		if err != nil {
			return err
		}
		if err := b.earlyStopRow(ctx, s.name, []cube.Lattice{l}, stats.Variance); err != nil {
			return err
		}
	}
	graphs, err := b.realGraphs(ctx)
	if err != nil {
		return err
	}
	for _, g := range graphs {
		lattices, err := g.lattices(ctx)
		if err != nil {
			return err
		}
		for _, score := range []stats.Score{stats.Variance, stats.Skewness, stats.Kurtosis} {
			if err := b.earlyStopRow(ctx, g.name, lattices, score); err != nil {
				return err
			}
		}
	}
	return nil
}

// surePruning measures the pruning without samples, on both sides of where a search turns it on.
func (b *bench) surePruning(ctx context.Context) error {
	b.table("Facts", "Dimensions", "Measures", "Groups", "On by itself", "Pruned", "Exact", "Pruned first", "Gain")
	facts := b.base().Facts
	for _, s := range []shape{
		b.base(),
		{Facts: facts, Dimensions: 3, Measures: 40, Uneven: true},
		{Facts: facts / 50, Dimensions: 4, Measures: 10, Uneven: true},
		{Facts: facts, Dimensions: 4, Measures: 15},
		{Facts: facts, Dimensions: 4, Measures: 40, Uneven: true},
		{Facts: facts * 10, Dimensions: 4, Measures: 40, Uneven: true},
	} {
		l, err := s.generate().lattice()
		if err != nil {
			return err
		}
		var want, got []float64
		var result earlystop.Result
		lattices := []cube.Lattice{l}
		exact, err := fastest(func() (err error) {
			want, err = rankedScores(ctx, lattices, stats.Variance)
			return err
		})
		if err != nil {
			return err
		}
		pruned, err := fastest(func() (err error) {
			if result, err = earlystop.Prune(ctx, lattices, earlystop.Options{K: 10, Sure: true}); err == nil {
				got, err = rankedScores(ctx, result.Lattices, stats.Variance)
			}
			return err
		})
		if err != nil {
			return err
		}
		if common(want, got) != len(want) {
			return fmt.Errorf("%+v: the best scores are %v, and %v after pruning", s, want, got)
		}
		b.row(count(s.Facts), count(s.Dimensions), count(s.Measures), map[bool]string{false: "even", true: "uneven"}[s.Uneven],
			map[bool]string{false: "no", true: "yes"}[earlystop.Pays(lattices, stats.Variance)],
			percent(result.Pruned, result.Aggregates), duration(exact), duration(pruned), ratio(exact, pruned))
	}
	return nil
}

// earlyStopRow averages pruning and accuracy over three seeds. Its times are for the top 10.
func (b *bench) earlyStopRow(ctx context.Context, name string, lattices []cube.Lattice, score stats.Score) error {
	var (
		want               []float64
		exact, stopped     = time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
		kept, wanted       [3]int
		pruned, aggregates int
		result             earlystop.Result
	)
	for seed := range uint64(3) {
		took, err := timed(func() (err error) {
			want, err = rankedScores(ctx, lattices, score)
			return err
		})
		if err != nil {
			return err
		}
		exact = min(exact, took)
		for i, k := range []int{3, 5, 10} {
			var got []float64
			took, err = timed(func() (err error) {
				if result, err = earlystop.Prune(ctx, lattices, earlystop.Options{K: k, Score: score, Seed: seed}); err == nil {
					got, err = rankedScores(ctx, result.Lattices, score)
				}
				return err
			})
			if err != nil {
				return err
			}
			top := want[:min(k, len(want))]
			kept[i], wanted[i] = kept[i]+common(top, got), wanted[i]+len(top)
			pruned, aggregates = pruned+result.Pruned, aggregates+result.Aggregates
		}
		stopped = min(stopped, took)
	}
	b.row(name, score.String(), count(result.Aggregates), percent(pruned, aggregates),
		percent(kept[0], wanted[0]), percent(kept[1], wanted[1]), percent(kept[2], wanted[2]),
		duration(exact), duration(stopped), ratio(exact, stopped))
	return nil
}

// common counts the scores of want that got has too. Both descend. Comparing
// scores lets one of two tied aggregates stand for the other.
func common(want, got []float64) (n int) {
	for _, w := range want {
		if n < len(got) && got[n] >= w-1e-9*math.Abs(w) {
			n++
		}
	}
	return n
}

// rankedScores evaluates lattices exactly on all cores, and returns their scores, best first.
func rankedScores(ctx context.Context, lattices []cube.Lattice, score stats.Score) ([]float64, error) {
	opts := cube.Options{Workers: 1}
	if len(lattices) == 1 {
		opts.Workers = 0
	}
	scores := make([][]float64, len(lattices))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, l := range lattices {
		group.Go(func() error {
			summaries, err := cube.Summarize(ctx, l, opts)
			scores[i] = bestScores(summaries, score)
			return err
		})
	}
	err := group.Wait()
	return descending(slices.Concat(scores...)), err
}

// bestScores returns the ten best scores of a lattice.
func bestScores(summaries []cube.Summary, score stats.Score) (best []float64) {
	add := func(m stats.Moments) {
		if v, ok := score.Of(m); ok && (len(best) < 10 || v > best[9]) {
			best = descending(append(best[:min(len(best), 9)], v))
		}
	}
	for _, s := range summaries {
		add(s.Facts)
		for _, measure := range s.Measures {
			for _, m := range measure {
				add(m)
			}
		}
	}
	return best
}

func descending(scores []float64) []float64 {
	slices.SortFunc(scores, func(a, b float64) int { return cmp.Compare(b, a) })
	return scores
}
