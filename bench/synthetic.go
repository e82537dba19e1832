package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spade/spade/cube"
)

// cardinality is the number of values of every synthetic dimension.
const cardinality = 100

// A shape describes a synthetic fact set. Values are uniform and independent, and
// measures have two decimals.
type shape struct {
	Facts, Dimensions, Measures int

	MultiValued float64 // the share of facts with 2 to 4 values in every dimension

	// Uneven makes it more like a real graph: low codes are the more common, and
	// the scales of the measures span six powers of ten.
	Uneven bool
}

// base returns the shape of the paper's benchmark.
func (b *bench) base() shape { return shape{Facts: b.scaled(1_000_000), Dimensions: 3, Measures: 15} }

// columns are a synthetic fact set as plain slices.
type columns struct {
	offsets, codes [][]uint32 // by dimension
	values         [][]float64
}

func (s shape) generate() columns {
	c := columns{offsets: make([][]uint32, s.Dimensions)}
	for d := range s.Dimensions {
		random, sameFacts := rand.New(rand.NewPCG(1, uint64(d))), rand.New(rand.NewPCG(2, 0))
		codes := make([]uint32, 0, s.Facts)
		if s.MultiValued > 0 {
			c.offsets[d] = make([]uint32, s.Facts+1)
		}
		for fact := range s.Facts {
			start, n := len(codes), 1
			if sameFacts.Float64() < s.MultiValued {
				n = 2 + random.IntN(3)
			}
			for len(codes) < start+n {
				if code := s.code(random); !slices.Contains(codes[start:], code) {
					codes = append(codes, code)
				}
			}
			if s.MultiValued > 0 {
				slices.Sort(codes[start:])
				c.offsets[d][fact+1] = uint32(len(codes))
			}
		}
		c.codes = append(c.codes, codes)
	}
	for m := range s.Measures {
		random, values := rand.New(rand.NewPCG(3, uint64(m))), make([]float64, s.Facts)
		scale := 1000.0
		if s.Uneven {
			scale *= math.Pow(10, 6*float64(m)/float64(s.Measures))
		}
		for fact := range values {
			values[fact] = math.Round(100*scale*random.Float64()) / 100
		}
		c.values = append(c.values, values)
	}
	return c
}

func (s shape) code(random *rand.Rand) uint32 {
	if s.Uneven {
		return random.Uint32N(1 + random.Uint32N(cardinality))
	}
	return random.Uint32N(cardinality)
}

func (c columns) bytes() (n int) {
	for d := range c.codes {
		n += 4 * (len(c.offsets[d]) + len(c.codes[d]))
	}
	for _, values := range c.values {
		n += 8 * len(values)
	}
	return n
}

// lattice returns the whole lattice over the columns.
func (c columns) lattice() (cube.Lattice, error) {
	l := cube.Lattice{Nodes: cube.AllNodes(len(c.codes))}
	for d, codes := range c.codes {
		dim, err := cube.NewDimension(cardinality, c.offsets[d], codes)
		if err != nil {
			return l, err
		}
		l.Dimensions = append(l.Dimensions, dim)
	}
	for _, values := range c.values {
		measure, err := cube.NewMeasure(nil, values)
		if err != nil {
			return l, err
		}
		l.Measures = append(l.Measures, measure)
	}
	return l, nil
}

// cost times the cube on the shape.
func (s shape) cost(ctx context.Context) (cost, error) {
	idle, err := peakMemory() // mostly DuckDB's library
	if err != nil {
		return cost{}, err
	}
	c := s.generate()
	l, err := c.lattice()
	if err != nil {
		return cost{}, err
	}
	took, err := fastest(func() error {
		_, err := cube.Summarize(ctx, l, cube.Options{})
		return err
	})
	if err != nil {
		return cost{}, err
	}
	peak, err := peakMemory()
	return cost{Time: took, Columns: c.bytes(), Peak: peak - idle}, err
}
