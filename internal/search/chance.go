package search

import (
	"context"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/surprise"
)

// Beyond returns the size of the greatest of some effects, less what chance gives
// in a search this wide, and the group that it rests on, or -1. The size is 0 if
// chance could give them all.
func (r *Relation) Beyond(ctx context.Context, effects ...surprise.Effect) (float64, error) {
	chance := r.chance
	chance.Alpha /= float64(len(effects))
	greatest := func() (size float64) {
		for _, e := range effects {
			if adjusted := e.AdjustedSize(chance); adjusted > size {
				size = adjusted
			}
		}
		return size
	}
	if greatest() == 0 {
		return 0, nil
	}
	dispersion, err := r.dispersion(ctx) // costly, and it can only lower the size
	chance.DesignEffect = max(chance.DesignEffect, dispersion)
	return greatest(), err
}

// OwnGroups reports whether one group alone may make an effect. It may not where
// it could be a single neighbour under another name.
func (r *Relation) OwnGroups() bool {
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

// dispersion measures, for each dimension that comes from shared neighbours, how
// far those neighbours differ anyway, and returns the worst case.
func (r *Relation) dispersion(ctx context.Context) (float64, error) {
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
		fine, coarse := countsOf(tables[0]), r.Table
		if r.Measure != nil {
			fine = ranksOf(tables[0], 0)
		} else {
			coarse.Keys = [][]uint32{coarse.Keys[d], coarse.Keys[1-d]}
		}
		worst = max(worst, min(c.Sharing, surprise.Overdispersion(fine, coarse)))
	}
	return worst, nil
}

// sameNeighbour returns how many facts repeat one piece of evidence: two
// attributes belong to one neighbour, or the measure does, and all facts that
// share the neighbour have them alike.
func sameNeighbour(a aggregate.Aggregate) float64 {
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
