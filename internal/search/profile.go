package search

import (
	"context"
	"runtime"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/surprise"
)

// A profile holds what is computed once for all relations of a scope.
type profile struct {
	Scope
	index      int
	ranks      map[*attribute.Column]*rankedMeasure
	dimensions map[*attribute.Column]*dimensionProfile
}

type rankedMeasure struct {
	surprise.Ranks
	values, squares *cube.Measure
	facts           *roaring.Bitmap
}

type dimensionProfile struct {
	facts  *roaring.Bitmap
	groups float64 // as surprise.EffectiveGroups counts them
}

func newProfiles(ctx context.Context, scopes []Scope, lattices []lattice) (map[*aggregate.FactSet]*profile, error) {
	all := make(map[*aggregate.FactSet]*profile)
	for i, scope := range scopes {
		all[scope.Set] = &profile{
			Scope: scope, index: i,
			ranks: make(map[*attribute.Column]*rankedMeasure), dimensions: make(map[*attribute.Column]*dimensionProfile),
		}
	}
	group, _ := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, l := range lattices {
		p := all[l.set]
		for _, c := range l.measures {
			if p.ranks[c] == nil {
				ranked := new(rankedMeasure)
				p.ranks[c] = ranked
				group.Go(func() error { return ranked.fill(c.Measure, l.set.Size()) })
			}
		}
		for _, c := range l.dimensions {
			if p.dimensions[c] == nil {
				p.dimensions[c] = &dimensionProfile{factsWith(c.Dimension.Offsets, l.set.Size()), surprise.EffectiveGroups(c.Dimension.Frequencies())}
			}
		}
	}
	return all, group.Wait()
}

// ranked returns a lattice with two columns for each measure: its ranks and
// their squares.
func (p *profile) ranked(dimensions, measures []*attribute.Column) cube.Lattice {
	l := p.Set.Lattice(dimensions, nil)
	for _, m := range measures {
		l.Measures = append(l.Measures, p.ranks[m].values, p.ranks[m].squares)
	}
	return l
}

// prior is a candidate's weight in the weighted Bonferroni correction. Simple attributes, which a
// reader would have tried first, get a laxer threshold.
func (p *profile) prior(a aggregate.Aggregate) float64 {
	prior := p.Weight * p.Weight
	for _, c := range a.Attributes() {
		prior *= p.Priors[c] * p.Priors[c] * p.Priors[c]
	}
	return prior
}

// fill ranks each fact by the mean of its values, so that it weighs once.
func (r *rankedMeasure) fill(m *attribute.Measure, facts int) (err error) {
	means, offsets := m.Values, m.Offsets
	if offsets != nil {
		means, offsets = nil, make([]uint32, 1, facts+1)
		for fact := range facts {
			if values := m.Of(fact); len(values) > 0 {
				means = append(means, mean(values))
			}
			offsets = append(offsets, uint32(len(means)))
		}
	}
	r.Ranks, r.facts = surprise.NewRanks(means), factsWith(offsets, facts)
	if r.values, err = cube.NewMeasure(offsets, r.Values); err != nil {
		return err
	}
	r.squares, err = cube.NewMeasure(offsets, r.Squares)
	return err
}

// mean is rounded, so that equal means tie whatever their unit.
func mean(values []float64) float64 {
	var mean float64
	for _, v := range values {
		mean += v / float64(len(values))
	}
	return Round(mean)
}

// covered returns the number of facts that are in some group of a.
func (p *profile) covered(a aggregate.Aggregate) float64 {
	var having []*roaring.Bitmap
	for _, d := range a.Dimensions {
		having = append(having, p.dimensions[d].facts)
	}
	if a.Measure != nil {
		having = append(having, p.ranks[a.Measure].facts)
	}
	return float64(roaring.FastAnd(having...).GetCardinality())
}
