package cube

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// agree runs an inner loop, as built and in portable form, on empty cells.
func agree[C plain](empty C, built, portable func([]C)) bool {
	got, want := filled(kernelGroups, empty), filled(kernelGroups, empty)
	built(got)
	portable(want)
	return slices.Equal(got, want)
}

const kernelGroups = 50

func TestKernelsEqualTheirPortableForm(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	random := func() twin { return twin{r.NormFloat64(), r.NormFloat64()} }
	for _, n := range []uint32{0, 1, 2, 1000} {
		var (
			groups, rows []uint32
			a, b         []float64
			cells        []Cell
			twins        []twin
			twinCells    []twinCell
		)
		for range n {
			v := random()
			groups, rows = append(groups, r.Uint32N(kernelGroups)), append(rows, r.Uint32N(n))
			a, b, cells = append(a, v[0]), append(b, v[1]), append(cells, cellOf(v[:r.IntN(3)]))
			twins, twinCells = append(twins, v), append(twinCells, twinCell{random(), random(), random()})
		}
		noTwins := new(pair).empty()
		for name, ok := range map[string]bool{
			"addRows": agree(emptyCell,
				func(c []Cell) { addRows(c, groups, cells, rows) }, func(c []Cell) { addRowsGo(c, groups, cells, rows) }),
			"addCells": agree(emptyCell,
				func(c []Cell) { addCells(c, groups, cells) }, func(c []Cell) { addCellsGo(c, groups, cells) }),
			"addColumns": agree(noTwins,
				func(c []twinCell) { addColumns(c, groups, a, b, rows) }, func(c []twinCell) { addColumnsGo(c, groups, a, b, rows) }),
			"addTwins": agree(noTwins,
				func(c []twinCell) { addTwins(c, groups, twins, rows) }, func(c []twinCell) { addTwinsGo(c, groups, twins, rows) }),
			"addTwinCells": agree(noTwins,
				func(c []twinCell) { addTwinCells(c, groups, twinCells) }, func(c []twinCell) { addTwinCellsGo(c, groups, twinCells) }),
		} {
			if !ok {
				t.Errorf("%s differs on %d inputs", name, n)
			}
		}
	}
}
