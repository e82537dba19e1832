package main

import (
	"context"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

// bitmaps measures the choice not to keep a Roaring bitmap in every cell, on one core.
func bitmaps(ctx context.Context, b *bench) error {
	b.table("One core", "Lists of facts (Spade)", "A bitmap per cell", "Ratio")
	for _, s := range []struct {
		name  string
		share float64
	}{{"Single-valued", 0}, {"Multi-valued", 0.3}} {
		shape := b.base()
		shape.MultiValued = s.share
		c := shape.generate()
		l, err := c.lattice()
		if err != nil {
			return err
		}
		want, err := mvdcube(l, 0).run(ctx)
		if err != nil {
			return err
		}
		ours, err := mvdcube(l, 1).time(ctx, want)
		if err != nil {
			return err
		}
		theirs, err := bitmapCube(l, c.values).time(ctx, want)
		if err != nil {
			return err
		}
		b.row(s.name, duration(ours), duration(theirs), ratio(theirs, ours))
	}
	return nil
}

// bitmapCube is the paper's Algorithm 1 as printed, for synthetic lattices: a
// child's bitmaps are unions of its parent's, and every node gathers its measures.
func bitmapCube(l cube.Lattice, measures [][]float64) contender {
	var rows []float64 // each fact's measures side by side, which suits gathering
	for fact := range measures[0] {
		for _, values := range measures {
			rows = append(rows, values[fact])
		}
	}
	return contender{"a bitmap per cell", func(ctx context.Context) (variances, error) {
		root := cube.DimSet(1<<len(l.Dimensions) - 1)
		nodes, v := map[cube.DimSet][]*roaring.Bitmap{root: rootBitmaps(l.Dimensions)}, variances{}
		for set := root; set > 0 && ctx.Err() == nil; set-- {
			if parent := set | (set + 1); set != root {
				nodes[set] = project(nodes[parent], (set & (parent&^set - 1)).Len())
			}
			v[set] = variancesOf(gather(nodes[set], rows, len(measures)))
		}
		return v, ctx.Err()
	}}
}

func cellsOf(dimensions int) int { return int(math.Pow(cardinality, float64(dimensions))) }

// rootBitmaps returns a dense array in which the first dimension varies fastest.
func rootBitmaps(dims []*cube.Dimension) []*roaring.Bitmap {
	cells := make([]*roaring.Bitmap, cellsOf(len(dims)))
	var place func(fact, cell uint32, d int)
	place = func(fact, cell uint32, d int) {
		if d >= 0 {
			for _, code := range dims[d].Codes(fact) {
				place(fact, cell*cardinality+code, d-1)
			}
			return
		}
		if cells[cell] == nil {
			cells[cell] = roaring.New()
		}
		cells[cell].Add(fact)
	}
	for fact := range dims[0].Facts() {
		place(uint32(fact), 0, len(dims)-1)
	}
	return cells
}

// project drops an axis of the array.
func project(parent []*roaring.Bitmap, axis int) []*roaring.Bitmap {
	child, stride := make([]*roaring.Bitmap, len(parent)/cardinality), cellsOf(axis)
	var line []*roaring.Bitmap
	for cell := range child {
		line = line[:0]
		for code := range cardinality {
			if facts := parent[(cell/stride*cardinality+code)*stride+cell%stride]; facts != nil {
				line = append(line, facts)
			}
		}
		if len(line) > 0 {
			child[cell] = roaring.FastOr(line...)
		}
	}
	return child
}

func gather(cells []*roaring.Bitmap, rows []float64, measures int) cube.Summary {
	s := cube.Summary{Measures: make([][cube.NumFuncs]stats.Moments, measures)}
	totals := make([]cube.Cell, measures)
	for _, facts := range cells {
		if facts == nil {
			continue
		}
		for m := range totals {
			totals[m] = cube.Cell{Count: uint32(facts.GetCardinality()), Min: math.Inf(1), Max: math.Inf(-1)}
		}
		facts.Iterate(func(fact uint32) bool {
			for m, v := range rows[int(fact)*measures:][:measures] {
				t := &totals[m]
				t.Sum, t.Min, t.Max = t.Sum+v, min(t.Min, v), max(t.Max, v)
			}
			return true
		})
		s.Facts.Add(float64(totals[0].Count))
		for m, t := range totals {
			for f := range cube.Func(cube.NumFuncs) {
				s.Measures[m][f].Add(t.Value(f))
			}
		}
	}
	return s
}
