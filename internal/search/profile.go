package search

import (
	"context"
	"math"
	"runtime"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

// A profile holds what the judge computes once for a fact set.
type profile struct {
	weight     float64 // 1 for the largest set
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
	groups float64 // as surprise.Groups counts them
	named  float64 // share of the values with a label that means something
	stems  []label.Stems
}

func profiles(ctx context.Context, lattices []lattice) (map[*aggregate.FactSet]*profile, error) {
	largest := 0
	for _, l := range lattices {
		largest = max(largest, l.set.Total)
	}
	all := make(map[*aggregate.FactSet]*profile)
	group, _ := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, l := range lattices {
		p := all[l.set]
		if p == nil {
			p = &profile{
				weight:     math.Log(float64(l.set.Total)) / math.Log(float64(largest)),
				ranks:      make(map[*attribute.Column]*rankedMeasure),
				dimensions: make(map[*attribute.Column]*dimensionProfile),
			}
			all[l.set] = p
			for _, c := range l.measures {
				ranked := new(rankedMeasure)
				p.ranks[c] = ranked
				group.Go(func() error { return ranked.fill(c.Measure, l.set.Size()) })
			}
		}
		for _, c := range l.dimensions {
			if p.dimensions[c] == nil {
				p.dimensions[c] = profileDimension(c.Dimension, l.set.Size())
			}
		}
	}
	return all, group.Wait()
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

// mean is coarse, so that equal means tie whatever their unit.
func mean(values []float64) float64 {
	var mean float64
	for _, v := range values {
		mean += v / float64(len(values))
	}
	return coarse(mean)
}

func profileDimension(d *attribute.Dimension, facts int) *dimensionProfile {
	counts := frequencies(d)
	p := &dimensionProfile{facts: factsWith(d.Offsets, facts), groups: surprise.Groups(counts), stems: label.DistinctiveStems(d.Labels)}
	for code, key := range d.Keys {
		if key.Kind != rdf.IRI || !label.IsOpaque(key.Value, d.Labels[code]) {
			p.named += counts[code] / float64(len(d.Codes))
		}
	}
	return p
}

// frequencies returns the number of facts with each key.
func frequencies(d *attribute.Dimension) []float64 {
	counts := make([]float64, len(d.Keys))
	for _, code := range d.Codes {
		counts[code]++
	}
	return counts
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

// legible reports whether a measure by these dimensions could be read at all.
func (p *profile) legible(dimensions []*attribute.Column) bool {
	const maxCells = 400
	cells := 1.0
	for _, d := range dimensions {
		cells *= p.dimensions[d].groups
	}
	return len(dimensions) == 1 || cells <= maxCells
}
