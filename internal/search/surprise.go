package search

import (
	"context"
	"math"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/surprise"
)

const (
	// falseAlarms is the tolerated chance that a whole run reports noise.
	falseAlarms = 0.01
	// leastEffect is the size below which an effect is real but not worth a look.
	leastEffect = 0.01
	// leastScore keeps a list short rather than pad it.
	leastScore = 0.03
	// maxCandidates bounds what the choice of a diverse list looks at.
	maxCandidates = 5000
)

// surpriseRules leave out the combinations that are dull by their nature.
var surpriseRules = rules{
	dimension: func(set *aggregate.FactSet, c *attribute.Column) bool {
		const manyNumbers = 24 // their bins read better
		if c.Derivation() == attribute.Year {
			return !spansDecades(set, c)
		}
		return c.Role != attribute.Amount || c.Derivation() == attribute.Count || c.Distinct <= manyNumbers
	},
	node: func(dimensions []*attribute.Column) bool {
		const maxCells = 300 // of three dimensions or more
		times, cells := 0, 1
		for _, d := range dimensions {
			if d.Derivation() == attribute.Bin {
				return false // the measure itself says it better
			}
			if d.Dimension.Scale == insight.Time {
				times++
			}
			cells *= d.Distinct
		}
		return times < 2 && (len(dimensions) < 3 || cells <= maxCells)
	},
}

// spansDecades reports whether the decades of a year are enough to show a trend.
func spansDecades(set *aggregate.FactSet, year *attribute.Column) bool {
	const enough = 3
	return slices.ContainsFunc(set.Columns, func(c *attribute.Column) bool {
		return c.Derivation() == attribute.Decade && slices.Equal(c.Path, year.Path) && c.Dimension != nil &&
			surprise.Groups(frequencies(c.Dimension)) >= enough
	})
}

// A judge scores aggregates by their surprise.
type judge struct {
	Options
	sets map[*aggregate.FactSet]*profile
	// levels shares out falseAlarms, by an aggregate's number of attributes: the
	// many elaborate ones must not drown the few simple ones.
	levels [cube.MaxDimensions + 2]float64
}

func bySurprise(ctx context.Context, sets []*aggregate.FactSet, o Options) (Result, error) {
	lattices := enumerate(sets, o, surpriseRules)
	j := &judge{Options: o}
	var err error
	if j.sets, err = profiles(ctx, lattices); err != nil {
		return Result{}, err
	}
	var tests [len(j.levels)]float64
	for _, l := range lattices {
		for _, node := range l.nodes {
			tests[node.Dims.Len()]++
			for m := range l.measures {
				if node.Wants(m) != 0 {
					tests[node.Dims.Len()+1]++
				}
			}
		}
	}
	for n := range tests {
		j.levels[n] = falseAlarms / float64(o.MaxDimensions+1) / max(1, tests[n])
	}
	candidates, err := collect(ctx, lattices, maxCandidates, func(l lattice, options cube.Options) ([]Found, error) {
		return j.lattice(ctx, l, options)
	})
	if err != nil {
		return Result{}, err
	}
	best, err := newChooser(ctx, true).choose(candidates, o.K)
	return Result{Best: best, Enumerated: countAggregates(lattices, o)}, err
}

// lattice evaluates l with each measure replaced by its ranks and their squares.
func (j *judge) lattice(ctx context.Context, l lattice, options cube.Options) ([]Found, error) {
	p := j.sets[l.set]
	ranked := l.set.Lattice(l.dimensions, nil)
	for _, m := range l.measures {
		ranked.Measures = append(ranked.Measures, p.ranks[m].values, p.ranks[m].squares)
	}
	for _, node := range l.nodes {
		funcs := make([]cube.FuncSet, len(ranked.Measures))
		for m := range l.measures {
			if node.Wants(m) != 0 && p.legible(cube.Pick(node.Dims, l.dimensions)) {
				funcs[2*m], funcs[2*m+1] = cube.Funcs(cube.Sum), cube.Funcs(cube.Sum)
			}
		}
		ranked.Nodes = append(ranked.Nodes, cube.Node{Dims: node.Dims, Funcs: funcs})
	}
	tables, err := cube.Group(ctx, ranked, options)
	if err != nil {
		return nil, err
	}
	var found []Found
	for i, t := range tables {
		if a := l.aggregate(l.nodes[i], nil, insight.Count); j.involved(a.Dimensions) {
			found = append(found, j.counts(a, countsOf(t)))
		}
		for m, measure := range l.measures {
			if t.Cells[2*m] == nil {
				continue
			}
			f, err := j.measure(ctx, l.aggregate(l.nodes[i], measure, insight.Avg), ranksOf(t, 2*m))
			if err != nil {
				return nil, err
			}
			found = append(found, f)
		}
	}
	return slices.DeleteFunc(found, func(f Found) bool { return f.Score < leastScore }), nil
}

// counts scores a count of facts.
func (j *judge) counts(a aggregate.Aggregate, t surprise.Table) Found {
	if len(a.Dimensions) == 1 {
		return j.weigh(a, t, surprise.Concentration(t), concentrationWeight(a.Dimensions[0]))
	}
	if slices.ContainsFunc(a.Dimensions, func(d *attribute.Column) bool { return d.Derivation() == attribute.Count }) {
		return Found{} // its average says it better
	}
	f := j.weigh(a, t, surprise.Association(t), 1)
	if f.Score >= leastScore {
		f.Score *= j.sets[a.Set].novelty(a, t)
	}
	return f
}

// measure scores an average. By one dimension, it may choose another function.
func (j *judge) measure(ctx context.Context, a aggregate.Aggregate, t surprise.Table) (Found, error) {
	ranks := j.sets[a.Set].ranks[a.Measure]
	level := ranks.Level(t)
	f := j.weigh(a, t, level, 1)
	if len(a.Dimensions) > 1 {
		return f, nil
	}
	bySpread := f.Score < leastScore
	if bySpread {
		spread := ranks.Spread(t)
		if f = j.weigh(a, t, spread, spreadWeight); f.Score < leastScore || spread.Size() < 4*level.Size() {
			return Found{}, nil
		}
	}
	// Ranks have done their part: what follows needs the values themselves.
	groups, err := a.Group(ctx, cube.Options{Workers: 1})
	switch {
	case err != nil || restates(a, level, groups.Cells[0]):
		return Found{}, err
	case bySpread:
		f.Function = widerEnd(groups.Cells[0])
	case holdsMostOfTotal(a, groups.Cells[0]):
		f.Function = insight.Sum
	}
	return f, nil
}

// weigh turns an effect into a score. Roots put both the effect and the
// coverage on the scale of a correlation.
func (j *judge) weigh(a aggregate.Aggregate, t surprise.Table, e surprise.Effect, weight float64) Found {
	if e.Size() < leastEffect {
		return Found{}
	}
	p := j.sets[a.Set]
	covered := p.covered(a)
	var entries float64
	for _, n := range t.Facts {
		entries += n
	}
	size := e.Beyond(surprise.Chance{Level: j.levels[len(a.Attributes())], Overlap: entries / covered, Clustering: clustering(a)})
	if size < leastEffect {
		return Found{}
	}
	coverage := covered / float64(a.Set.Size())
	f := Found{Aggregate: a, Score: weight * math.Sqrt(size*coverage) * p.weight * readability(a, t) * p.appeal(a)}
	for d := 0; e.Focus >= 0 && len(a.Attributes()) > 2 && d < len(a.Dimensions); d++ {
		f.Focus = append(f.Focus, a.Dimensions[d].Dimension.Keys[t.Keys[d][e.Focus]])
	}
	return f
}

func countsOf(t cube.Table) surprise.Table {
	counts := surprise.Table{Keys: t.Keys, Facts: make([]float64, len(t.Facts))}
	for g, n := range t.Facts {
		counts.Facts[g] = float64(n)
	}
	return counts
}

// ranksOf reads the ranks in column m of t and their squares in the next.
func ranksOf(t cube.Table, m int) surprise.Table {
	n := len(t.Facts)
	ranks := surprise.Table{Keys: t.Keys, Facts: make([]float64, n), Sum: make([]float64, n), Squares: make([]float64, n)}
	for g, cell := range t.Cells[m] {
		ranks.Facts[g], ranks.Sum[g], ranks.Squares[g] = float64(cell.Facts), cell.Sum, t.Cells[m+1][g].Sum
	}
	return ranks
}
