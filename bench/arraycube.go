package main

import (
	"iter"
	"math"

	"github.com/spade/spade/cube"
)

// null is the code of a missing value in a join, and of a dimension that is rolled away.
const null = -1

type key [cube.MaxDimensions]int32

// totals are one group's results in a method that may be wrong.
type totals struct {
	facts float64
	cells []cube.Cell
}

// results hold such groups for every node.
type results map[cube.DimSet]map[key]*totals

// join yields the outer join of the facts with their dimensions: the rows that a
// relational cube starts from.
func join(dims []*cube.Dimension) iter.Seq2[uint32, key] {
	return func(yield func(uint32, key) bool) {
		var extend func(fact uint32, k key, d int) bool
		extend = func(fact uint32, k key, d int) bool {
			if d == len(dims) {
				return yield(fact, k)
			}
			codes := dims[d].Codes(fact)
			for _, code := range codes {
				if k[d] = int32(code); !extend(fact, k, d+1) {
					return false
				}
			}
			return len(codes) > 0 || extend(fact, k, d+1)
		}
		for fact := range uint32(dims[0].Facts()) {
			if !extend(fact, key{null, null, null, null}, 0) {
				return
			}
		}
	}
}

// arrayCube rolls every node up from a parent, as ArrayCube does. It is here for
// its errors, which depend on neither its arrays nor its tree, so it has maps.
func arrayCube(l cube.Lattice) results {
	root := cube.DimSet(1<<len(l.Dimensions) - 1)
	r := results{}
	row := &totals{facts: 1, cells: make([]cube.Cell, len(l.Measures))}
	for fact, k := range join(l.Dimensions) {
		for m, measure := range l.Measures {
			row.cells[m] = measure.Cell(fact)
		}
		r.add(root, k, row)
	}
	for set := root - 1; set > 0; set-- {
		for k, t := range r[set|(set+1)] {
			for d := range k {
				if !set.Has(d) {
					k[d] = null
				}
			}
			r.add(set, k, t)
		}
	}
	return r
}

func (r results) add(set cube.DimSet, k key, from *totals) {
	if r[set] == nil {
		r[set] = map[key]*totals{}
	}
	t := r[set][k]
	if t == nil {
		t = &totals{cells: make([]cube.Cell, len(from.cells))}
		for m := range t.cells {
			t.cells[m] = cube.Cell{Min: math.Inf(1), Max: math.Inf(-1)}
		}
		r[set][k] = t
	}
	t.facts += from.facts
	for m, c := range from.cells {
		to := &t.cells[m]
		to.Count, to.Sum, to.Min, to.Max = to.Count+c.Count, to.Sum+c.Sum, min(to.Min, c.Min), max(to.Max, c.Max)
	}
}
