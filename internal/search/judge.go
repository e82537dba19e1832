package search

import (
	"context"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/surprise"
)

// A judge scores aggregates by their surprise.
type judge struct {
	Options
	sets map[*aggregate.FactSet]*profile
	// claims adds up the candidates' claims on falseAlarms, by their number of
	// attributes: the many elaborate ones must not drown the few simple ones.
	claims [cube.MaxDimensions + 2]float64
}

func newJudge(ctx context.Context, lattices []lattice, o Options) (*judge, error) {
	sets, err := profiles(ctx, lattices)
	if err != nil {
		return nil, err
	}
	j := &judge{Options: o, sets: sets}
	for _, l := range lattices {
		p := sets[l.set]
		for _, node := range l.nodes {
			dimensions := cube.Pick(node.Dims, l.dimensions)
			claim := p.weight * p.weight * p.claim(dimensions)
			j.claims[len(dimensions)] += claim
			for m := range l.measures {
				if node.Wants(m) != 0 && p.legible(dimensions) {
					j.claims[len(dimensions)+1] += claim * p.claim(l.measures[m:m+1])
				}
			}
		}
	}
	return j, nil
}

// level returns the share of falseAlarms that falls to a.
func (j *judge) level(a aggregate.Aggregate) float64 {
	attributes := a.Attributes()
	share := 1 / float64(int(1)<<max(1, len(attributes)-1)) // a half to relations of two, a quarter to those of three
	if len(attributes) == 1 {
		share = 0.1 // a lone count reports no relation
	}
	p := j.sets[a.Set]
	return falseAlarms * share * p.weight * p.weight * p.claim(attributes) / j.claims[len(attributes)]
}

// lattice evaluates l with each measure replaced by its ranks, and returns the
// aggregates that stand out.
func (j *judge) lattice(ctx context.Context, l lattice, options cube.Options) ([]Found, error) {
	p := j.sets[l.set]
	ranked := p.ranked(l.dimensions, l.measures)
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
	var trials []*trial
	for i, t := range tables {
		if a := l.aggregate(l.nodes[i], nil, insight.Count); j.involved(a.Dimensions) {
			trials = append(trials, j.trial(a, countsOf(t)))
		}
		for m, measure := range l.measures {
			if t.Cells[2*m] != nil {
				trials = append(trials, j.trial(l.aggregate(l.nodes[i], measure, insight.Avg), ranksOf(t, 2*m)))
			}
		}
	}
	var found []Found
	for _, t := range trials {
		f, err := t.verdict(ctx)
		if err != nil {
			return nil, err
		}
		if f.Score >= leastScore {
			found = append(found, f)
		}
	}
	return found, nil
}

// A trial is the scoring of one aggregate.
type trial struct {
	aggregate.Aggregate
	*profile
	table  surprise.Table
	facts  float64 // in some group
	chance surprise.Chance
}

func (j *judge) trial(a aggregate.Aggregate, table surprise.Table) *trial {
	t := &trial{Aggregate: a, profile: j.sets[a.Set], table: table}
	var entries float64
	for _, n := range table.Facts {
		entries += n
	}
	t.facts = t.covered(a)
	t.chance = surprise.Chance{Level: j.level(a), Overlap: entries / t.facts, Clustering: sameNeighbour(a)}
	return t
}

// verdict returns the aggregate with its score, which is 0 if nothing stands out.
func (t *trial) verdict(ctx context.Context) (Found, error) {
	switch {
	case t.facts == 0:
		return Found{}, nil
	case t.Measure != nil:
		return t.average(ctx)
	case len(t.Dimensions) == 1:
		t.chance.Clustering = t.Dimensions[0].Sharing
		return t.weigh(ctx, concentrationWeight(t.Dimensions[0], t.table), surprise.Concentration(t.table))
	case slices.ContainsFunc(t.Dimensions, isCount):
		return Found{}, nil // its average says it better
	case len(t.Dimensions) > 2:
		return t.weigh(ctx, 1, surprise.Association(t.table))
	}
	effects := []surprise.Effect{surprise.Association(t.table)}
	if t.ownGroups() {
		effects = append(effects, surprise.LeadingPair(t.table, t.facts, func(g int) bool { return !t.echoes(g) }))
	}
	f, err := t.weigh(ctx, 1, effects...)
	if f.Score >= leastScore {
		f.Score *= t.novelty()
	}
	return f, err
}

// average scores a measure. By one dimension, it may choose another function.
func (t *trial) average(ctx context.Context) (Found, error) {
	ranks := t.ranks[t.Measure]
	level := ranks.Level(t.table)
	if len(t.Dimensions) > 1 {
		return t.weigh(ctx, 1, level)
	}
	effects := []surprise.Effect{level}
	if t.ownGroups() {
		effects = append(effects, ranks.LeadingLevel(t.table, t.facts))
	}
	if !isNominal(t.Dimensions[0]) {
		effects = append(effects, ranks.Trend(t.table))
	}
	f, err := t.weigh(ctx, 1, effects...)
	spread := ranks.Spread(t.table)
	bySpread := err == nil && f.Score < leastScore && spread.Size() > 4*level.Size()
	if bySpread {
		f, err = t.weigh(ctx, spreadWeight, spread)
	}
	if err != nil || f.Score < leastScore {
		return Found{}, err
	}
	// Ranks have done their part: what follows needs the values themselves.
	groups, err := t.Group(ctx, cube.Options{Workers: 1})
	switch {
	case err != nil || restates(t.Aggregate, level, groups.Cells[0]):
		return Found{}, err
	case bySpread:
		f.Function = widerEnd(groups.Cells[0])
	case holdsMostOfTotal(t.Aggregate, groups.Cells[0]):
		f.Function = insight.Sum
	}
	return f, nil
}

// ownGroups reports whether one group alone may earn the score. It may not where
// it could be a single neighbour under another name.
func (t *trial) ownGroups() bool {
	return !slices.ContainsFunc(t.Dimensions, func(c *attribute.Column) bool { return t.neighbourOf(c) != nil })
}

// weigh turns the greatest of some effects into a score. Roots put the effect
// and the coverage on the scale of a correlation.
func (t *trial) weigh(ctx context.Context, weight float64, effects ...surprise.Effect) (Found, error) {
	chance := t.chance
	chance.Level /= float64(len(effects))
	greatest := func() (size float64, focus int) {
		for _, e := range effects {
			if beyond := e.Beyond(chance); beyond > size {
				size, focus = beyond, e.Focus
			}
		}
		return size, focus
	}
	if size, _ := greatest(); size < leastEffect || weight == 0 {
		return Found{}, nil
	}
	dispersion, err := t.dispersion(ctx) // dear, and it can only lower the size
	chance.Clustering = max(chance.Clustering, dispersion)
	size, focus := greatest()
	if err != nil || size < leastEffect {
		return Found{}, err
	}
	coverage := t.facts / float64(t.Set.Size())
	f := Found{Aggregate: t.Aggregate, Score: weight * math.Sqrt(min(size, ampleEffect)/ampleEffect*coverage) * t.appeal()}
	for d := 0; focus >= 0 && len(t.Attributes()) > 2 && d < len(t.Dimensions); d++ {
		f.Focus = append(f.Focus, t.Dimensions[d].Dimension.Keys[t.table.Keys[d][focus]])
	}
	return f, nil
}

// dispersion measures, for each dimension that comes from shared neighbours, how
// far those neighbours differ anyway, and returns the worst case.
func (t *trial) dispersion(ctx context.Context) (float64, error) {
	worst := 1.0
	for d, c := range t.Dimensions {
		neighbour := t.neighbourOf(c)
		if neighbour == nil || len(t.Attributes()) == 1 {
			continue
		}
		if t.Measure == nil && len(t.Dimensions) > 2 {
			worst = max(worst, c.Sharing)
			continue
		}
		dimensions := slices.Concat([]*attribute.Column{neighbour}, t.Dimensions[:d], t.Dimensions[d+1:])
		finer := t.ranked(dimensions, t.Attributes()[len(t.Dimensions):])
		finer.Nodes = []cube.Node{{Dims: 1<<len(dimensions) - 1}}
		tables, err := cube.Group(ctx, finer, cube.Options{Workers: 1})
		if err != nil {
			return 0, err
		}
		fine, coarse := countsOf(tables[0]), t.table
		if t.Measure != nil {
			fine = ranksOf(tables[0], 0)
		} else {
			coarse.Keys = [][]uint32{coarse.Keys[d], coarse.Keys[1-d]}
		}
		worst = max(worst, min(c.Sharing, surprise.Dispersion(fine, coarse)))
	}
	return worst, nil
}

// sameNeighbour returns how many facts repeat one piece of evidence because two
// attributes belong to one neighbour, and go together in all facts that share it.
func sameNeighbour(a aggregate.Aggregate) float64 {
	most := 1.0
	attributes := a.Attributes()
	for i, x := range attributes {
		for _, y := range attributes[:i] {
			if x.Path[0] == y.Path[0] {
				most = max(most, x.Sharing, y.Sharing)
			}
		}
	}
	return most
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
