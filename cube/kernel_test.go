package cube

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// kernels returns each inner loop, as built and in portable form, bound to n random inputs.
func kernels(n, cells int) map[string][2]func([]Cell) {
	r := rand.New(rand.NewPCG(1, 1))
	groups, rows, values, from := make([]uint32, n), make([]uint32, n), make([]float64, n), make([]Cell, n)
	for i := range n {
		groups[i], rows[i], values[i], from[i] = r.Uint32N(uint32(cells)), r.Uint32N(uint32(n)), r.NormFloat64(), emptyCell
		if r.IntN(3) > 0 {
			from[i] = cellOf([]float64{r.NormFloat64(), r.NormFloat64()})
		}
	}
	return map[string][2]func([]Cell){
		"values": {func(c []Cell) { addValues(c, groups, values, rows) }, func(c []Cell) { addValuesGo(c, groups, values, rows) }},
		"rows":   {func(c []Cell) { addRows(c, groups, from, rows) }, func(c []Cell) { addRowsGo(c, groups, from, rows) }},
		"cells":  {func(c []Cell) { addCells(c, groups, from) }, func(c []Cell) { addCellsGo(c, groups, from) }},
	}
}

func TestKernelsEqualTheirPortableForm(t *testing.T) {
	for _, n := range []int{0, 1, 2, 1000} {
		for name, pair := range kernels(n, 50) {
			got, want := emptyCells(50), emptyCells(50)
			pair[0](got)
			pair[1](want)
			if !slices.Equal(got, want) {
				t.Errorf("%s differs on %d inputs", name, n)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	const n, groups = 10_000, 1000
	for name, pair := range kernels(n, groups) {
		for i, form := range []string{"built", "portable"} {
			b.Run(name+"/"+form, func(b *testing.B) {
				cells := emptyCells(groups)
				for b.Loop() {
					pair[i](cells)
				}
				b.ReportMetric(float64(b.Elapsed())/n/float64(b.N), "ns/entry")
			})
		}
	}
}
