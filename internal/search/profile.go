package search

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/rdf"
	"github.com/spade/spade/internal/surprise"
)

// A profile holds what the judge computes once for a fact set.
type profile struct {
	set        *aggregate.FactSet
	weight     float64 // up to 1
	plainness  map[*attribute.Column]float64
	ranks      map[*attribute.Column]*rankedMeasure
	dimensions map[*attribute.Column]*dimensionProfile

	mu            sync.Mutex
	entanglements map[[2]string]bool
}

type rankedMeasure struct {
	surprise.Ranks
	values, squares *cube.Measure
	facts           *roaring.Bitmap
	skewed          bool // a few facts have most of it, as with sizes
	mostlyZero      bool
}

type dimensionProfile struct {
	facts  *roaring.Bitmap
	groups float64 // as surprise.Groups counts them
	named  float64 // share of the values with a label that means something
	stems  []label.Stems
}

func profiles(ctx context.Context, lattices []lattice) (map[*aggregate.FactSet]*profile, error) {
	var sets []*aggregate.FactSet
	for _, l := range lattices {
		sets = append(sets, l.set)
	}
	sets = slices.Compact(sets)
	all := make(map[*aggregate.FactSet]*profile)
	weights := make([]float64, len(sets))
	for i, set := range sets {
		weights[i] = setWeight(set, sets)
	}
	for i, set := range sets {
		all[set] = &profile{
			set: set, weight: weights[i] / slices.Max(weights),
			entanglements: make(map[[2]string]bool),
			plainness:     make(map[*attribute.Column]float64),
			ranks:         make(map[*attribute.Column]*rankedMeasure),
			dimensions:    make(map[*attribute.Column]*dimensionProfile),
		}
	}
	group, _ := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, l := range lattices {
		p := all[l.set]
		for _, c := range l.measures {
			if p.ranks[c] == nil {
				ranked := new(rankedMeasure)
				p.ranks[c], p.plainness[c] = ranked, plainness(c)
				group.Go(func() error { return ranked.fill(c.Measure, l.set.Size()) })
			}
		}
		for _, c := range l.dimensions {
			if p.dimensions[c] == nil {
				p.dimensions[c], p.plainness[c] = profileDimension(c.Dimension, l.set.Size()), plainness(c)
			}
		}
	}
	return all, group.Wait()
}

// ranked returns a lattice with two columns for each measure: its ranks and
// their squares.
func (p *profile) ranked(dimensions, measures []*attribute.Column) cube.Lattice {
	l := p.set.Lattice(dimensions, nil)
	for _, m := range measures {
		l.Measures = append(l.Measures, p.ranks[m].values, p.ranks[m].squares)
	}
	return l
}

// claim weighs a candidate's share of the tolerated false alarms. Plain
// attributes, which a reader would have tried first, get the benefit of the doubt.
func (p *profile) claim(attributes []*attribute.Column) float64 {
	claim := 1.0
	for _, c := range attributes {
		claim *= p.plainness[c] * p.plainness[c] * p.plainness[c]
	}
	return claim
}

// isSkewed reports whether the amount behind an attribute is a size.
func (p *profile) isSkewed(d *attribute.Column) bool {
	for c, ranks := range p.ranks {
		if sameSource(c, d) {
			return ranks.skewed
		}
	}
	return false
}

// neighbourOf returns the dimension of the shared neighbours that c's values
// belong to, or nil.
func (p *profile) neighbourOf(c *attribute.Column) *attribute.Column {
	if c.Sharing < 2 {
		return nil
	}
	for _, other := range p.set.Columns {
		if other.Dimension != nil && len(other.Derivations) == 0 && slices.Equal(other.Path, c.Path[:len(c.Path)-1]) {
			return other
		}
	}
	return nil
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
	average, above, zero := mean(means), 0, 0
	for _, v := range means {
		if v > average {
			above++
		} else if v == 0 {
			zero++
		}
	}
	r.skewed, r.mostlyZero = above*3 < len(means), zero*3 > len(means)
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
