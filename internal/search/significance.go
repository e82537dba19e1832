package search

import (
	"context"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/surprise"
)

// AdjustedSize returns the greatest size among the effects that are significant after correction
// for all the tests of the search, or 0 if none is.
func (r *Relation) AdjustedSize(ctx context.Context, effects ...surprise.Effect) (float64, error) {
	test := r.test
	test.Alpha /= float64(len(effects))
	greatest := func() (size float64) {
		for _, e := range effects {
			if adjusted := e.AdjustedSize(test); adjusted > size {
				size = adjusted
			}
		}
		return size
	}
	if greatest() == 0 {
		return 0, nil
	}
	dispersion, err := r.overdispersion(ctx) // costly, and it can only lower the size
	test.DesignEffect = max(test.DesignEffect, dispersion)
	return greatest(), err
}

// HasIndependentGroups reports whether a single group may count as an effect. It may not if its
// facts could all share one neighbour, and so be one observation.
func (r *Relation) HasIndependentGroups() bool {
	return !slices.ContainsFunc(r.Dimensions, func(c *attribute.Column) bool { return r.neighbourOf(c) != nil })
}

// neighbourOf returns the dimension of the shared neighbours that c's values
// belong to, or nil.
func (r *Relation) neighbourOf(c *attribute.Column) *attribute.Column {
	if c.Sharing < 2 {
		return nil
	}
	for _, other := range r.Set.Columns {
		if other.Dimension != nil && len(other.Derivations) == 0 && slices.Equal(other.Path, c.Path[:len(c.Path)-1]) {
			return other
		}
	}
	return nil
}

// overdispersion measures how much the neighbours behind each dimension differ among themselves, and
// returns the greatest design effect that this gives.
func (r *Relation) overdispersion(ctx context.Context) (float64, error) {
	worst := 1.0
	for d, c := range r.Dimensions {
		neighbour := r.neighbourOf(c)
		if neighbour == nil {
			continue
		}
		dimensions := slices.Concat([]*attribute.Column{neighbour}, r.Dimensions[:d], r.Dimensions[d+1:])
		finer := r.profile.ranked(dimensions, r.Attributes()[len(r.Dimensions):])
		finer.Nodes = []cube.Node{{Dims: 1<<len(dimensions) - 1}}
		tables, err := cube.Group(ctx, finer, cube.Options{Workers: 1})
		if err != nil {
			return 0, err
		}
		fine, coarse := countsOf(tables[0]), r.Stats
		if r.Measure != nil {
			fine = ranksOf(tables[0], 0)
		} else {
			coarse.Keys = [][]uint32{coarse.Keys[d], coarse.Keys[1-d]}
		}
		worst = max(worst, min(c.Sharing, surprise.Overdispersion(fine, coarse)))
	}
	return worst, nil
}

// designEffect returns how many facts are worth one independent observation. It is above 1 if the
// measure, or two of the attributes, belong to a neighbour that facts share.
func designEffect(a aggregate.Aggregate) float64 {
	most := 1.0
	if a.Measure != nil {
		most = max(most, a.Measure.Sharing)
	}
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
