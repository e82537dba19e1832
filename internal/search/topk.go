package search

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/earlystop"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/subset"
	"github.com/spade/spade/stats"
)

// paperRules add nothing to those of the enumeration.
var paperRules = rules{
	prior: func(c *attribute.Column) (float64, bool) { return priorWeight(c), !c.Extended },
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
	top := topK{k: o.K, threshold: math.Inf(-1)}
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

// topK keeps the best aggregates seen so far, whatever order they come in.
type topK struct {
	mu        sync.Mutex
	k         int
	found     []Found
	threshold float64 // the k-th score so far, or -Inf
}

func (l *topK) add(found []Found) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, f := range found {
		if Round(f.Score) >= l.threshold {
			l.found = append(l.found, f)
		}
	}
	if len(l.found) > 2*l.k {
		l.trim()
	}
}

func (l *topK) trim() {
	slices.SortFunc(l.found, compare)
	if len(l.found) >= l.k && l.k > 0 {
		l.found = l.found[:l.k]
		l.threshold = Round(l.found[l.k-1].Score)
	}
}

var derivationWeights = map[string]float64{attribute.Count: 0.65, attribute.Keyword: 0.5, attribute.Lang: 0.7, attribute.Bin: 0.55}

// priorWeight decides which attributes enter combinations under the paper's scores. It is 1 for a
// property of the fact itself, and lower for those that are harder to explain.
func priorWeight(c *attribute.Column) float64 {
	const perStep, fewOwners = 0.85, 15
	p := math.Pow(perStep, float64(len(c.Path)-1))
	if weight, ok := derivationWeights[c.Derivation()]; ok {
		p *= weight
	}
	if c.Classifies {
		p *= math.Pow(0.6, float64(len(c.Path)*len(c.Path)))
	}
	if label.IsOpaque(c.Leaf(), c.PathLabel) {
		p *= 0.5
	}
	if len(c.Path) > 1 && c.Owners < fewOwners {
		p *= 0.7 // it mostly identifies a few neighbours
	}
	if c.Dimension != nil && c.Dimension.Fragment.Inexpressible != "" {
		p *= 0.5
	}
	return p
}

// A Result is the outcome of a search.
type Result struct {
	Best       []Found // at most K, best first
	Enumerated int
	Pruned     int
}

// A Found aggregate has a score.
type Found struct {
	aggregate.Aggregate
	Score float64
}

// compare orders by falling score. Scores that differ by rounding alone tie, and
// then the simpler aggregate wins, so that every engine gives the same list.
func compare(a, b Found) int {
	if order := cmp.Or(cmp.Compare(Round(b.Score), Round(a.Score)), cmp.Compare(complexity(a), complexity(b))); order != 0 {
		return order
	}
	return strings.Compare(a.String(), b.String())
}

func complexity(f Found) int {
	n := 0
	for _, c := range f.Attributes() {
		n += len(c.Path) + len(c.Derivations)
	}
	return n
}
