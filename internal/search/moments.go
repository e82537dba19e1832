package search

import (
	"context"
	"math/bits"
	"slices"
	"sync"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/earlystop"
	"github.com/spade/spade/internal/subset"
	"github.com/spade/spade/stats"
)

// paperRules add nothing to those of the enumeration.
var paperRules = rules{
	prior: func(c *attribute.Column) (float64, bool) { return plainness(c), !c.Extended },
	node:  func([]*attribute.Column) bool { return true },
}

// Run returns the best aggregates of the sets by one of the paper's scores.
func Run(ctx context.Context, sets []*aggregate.FactSet, o Options) (Result, error) {
	score, err := stats.ParseScore(o.Score)
	if err != nil {
		return Result{}, err
	}
	lattices := enumerate(sets, o)
	result := Result{Enumerated: countAggregates(lattices, o)}
	if err := prune(ctx, lattices, score, o); err != nil {
		return Result{}, err
	}
	result.Pruned = result.Enumerated - countAggregates(lattices, o)
	top := leaders{keep: o.K}
	err = each(ctx, lattices, func(l lattice, options cube.Options) error {
		summaries, err := cube.Summarize(ctx, l.cube(), options)
		top.add(scoreMoments(l, summaries, score, o))
		return err
	})
	top.trim()
	result.Best = top.found
	return result, err
}

// Score returns one of the paper's scores of a table, or 0 if it has none.
func Score(t *aggregate.Table, name string) float64 {
	var moments stats.Moments
	for _, g := range t.Groups {
		moments.Add(g.Value)
	}
	score, _ := stats.ParseScore(name) // the name was checked with the other options
	if value, ok := score.Of(moments); ok {
		return value
	}
	return 0
}

func scoreMoments(l lattice, summaries []cube.Summary, score stats.Score, o Options) []Found {
	var found []Found
	for i, summary := range summaries {
		add := func(moments stats.Moments, measure *attribute.Column, f insight.Function) {
			if value, ok := score.Of(moments); ok {
				found = append(found, Found{Aggregate: l.aggregate(l.nodes[i], measure, f), Score: value})
			}
		}
		if o.Involved(subset.Pick(l.nodes[i].Dims, l.dimensions)) {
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

// prune narrows each lattice to the aggregates that may be among the best. Unless
// the user asked for early-stop, it does so only where that pays, and loses none.
func prune(ctx context.Context, lattices []lattice, score stats.Score, o Options) error {
	cubes := make([]cube.Lattice, len(lattices))
	for i, l := range lattices {
		cubes[i] = l.cube()
	}
	if !o.EarlyStop && !earlystop.Pays(cubes, score) {
		return nil
	}
	pruned, err := earlystop.Prune(ctx, cubes, earlystop.Options{K: o.K, Score: score, Seed: o.Seed, Sure: !o.EarlyStop, NoCounts: len(o.With) > 0})
	for i, survivors := range pruned.Lattices {
		lattices[i].nodes = survivors.Nodes
	}
	return err
}

func countAggregates(lattices []lattice, o Options) int {
	n := 0
	for _, l := range lattices {
		for _, node := range l.nodes {
			if o.Involved(subset.Pick(node.Dims, l.dimensions)) {
				n++
			}
			for m := range l.measures {
				n += bits.OnesCount8(uint8(node.Wants(m)))
			}
		}
	}
	return n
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
		if !l.full || Coarse(f.Score) >= l.bar {
			l.found = append(l.found, f)
		}
	}
	if len(l.found) > 2*l.keep {
		l.trim()
	}
}

func (l *leaders) trim() {
	slices.SortFunc(l.found, Compare)
	if len(l.found) >= l.keep && l.keep > 0 {
		l.found = l.found[:l.keep]
		l.full, l.bar = true, Coarse(l.found[l.keep-1].Score)
	}
}
