package cube

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// agree runs an inner loop, as built and in portable form, on empty cells.
func agree[C pointerFree](empty C, built, portable func([]C)) bool {
	got, want := filled(kernelGroups, empty), filled(kernelGroups, empty)
	built(got)
	portable(want)
	return slices.Equal(got, want)
}

const kernelGroups = 50

func TestKernelsEqualTheirPortableForm(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	random := func() vector { return vector{r.NormFloat64(), r.NormFloat64(), r.NormFloat64(), r.NormFloat64()} }
	for _, n := range []uint32{0, 1, 2, 1000} {
		var (
			groups, rows, sizes []uint32
			from                columns
			cells               []Cell
			vectors             []vector
			vectorCells         []vectorCell
		)
		for range n {
			v := random()
			groups, rows, sizes = append(groups, r.Uint32N(kernelGroups)), append(rows, r.Uint32N(n)), append(sizes, max(1, r.Uint32()>>r.IntN(32)))
			cells, vectors = append(cells, cellOf(v[:r.IntN(3)])), append(vectors, v)
			vectorCells = append(vectorCells, vectorCell{random(), random(), random()})
			for l := range lanes {
				from[l] = append(from[l], v[l])
			}
		}
		empty := new(regular).empty()
		for name, ok := range map[string]bool{
			"addRows": agree(emptyCell,
				func(c []Cell) { addRows(c, groups, cells, rows) }, func(c []Cell) { addRowsGo(c, groups, cells, rows) }),
			"addCells": agree(emptyCell,
				func(c []Cell) { addCells(c, groups, cells) }, func(c []Cell) { addCellsGo(c, groups, cells) }),
			"addColumns": agree(empty,
				func(c []vectorCell) { addColumns(c, groups, &from, rows) }, func(c []vectorCell) { addColumnsGo(c, groups, &from, rows) }),
			"addVectors": agree(empty,
				func(c []vectorCell) { addVectors(c, groups, vectors, rows) }, func(c []vectorCell) { addVectorsGo(c, groups, vectors, rows) }),
			"addVectorCells": agree(empty,
				func(c []vectorCell) { addVectorCells(c, groups, vectorCells) }, func(c []vectorCell) { addVectorCellsGo(c, groups, vectorCells) }),
			"scatter": agree(vector{},
				func(v []vector) { scatter(v, groups, &from, rows) }, func(v []vector) { scatterGo(v, groups, &from, rows) }),
		} {
			if !ok {
				t.Errorf("%s differs on %d inputs", name, n)
			}
		}
		for _, f := range []Func{Sum, Avg, Min, Max} {
			origin := random()
			got, want := powerSums(vectorCells, sizes, f, origin), powerSumsGo(vectorCells, sizes, f, origin)
			for power := range got {
				// A compiler may fuse a product and a sum, which changes the last bits.
				if !slices.EqualFunc(got[power][:], want[power][:], func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
					t.Errorf("power %d of %v on %d cells: %v, want %v", power+1, f, n, got[power], want[power])
				}
			}
		}
	}
}
