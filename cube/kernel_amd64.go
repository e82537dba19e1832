//go:build !purego

package cube

import "golang.org/x/sys/cpu"

// Go's min and max take nine instructions between them to honour NaN, which no
// measure holds. The assembly takes two, for one measure or for four. It checks
// no bounds: every index comes from the plan.
func init() {
	addRows, addCells = addRowsSSE2, addCellsSSE2
	if cpu.X86.HasAVX2 {
		addColumns, addVectors, addVectorCells = addColumnsAVX2, addVectorsAVX2, addVectorCellsAVX2
		scatter, powerSums = scatterAVX2, powerSumsAVX2
	}
}

func addRowsSSE2(cells []Cell, groups []uint32, from []Cell, rows []uint32)
func addCellsSSE2(cells []Cell, groups []uint32, from []Cell)

func addColumnsAVX2(cells []vectorCell, groups []uint32, from *columns, rows []uint32)
func addVectorsAVX2(cells []vectorCell, groups []uint32, from []vector, rows []uint32)
func addVectorCellsAVX2(cells []vectorCell, groups []uint32, from []vectorCell)
func scatterAVX2(to []vector, slots []uint32, from *columns, rows []uint32)
func powerSumsAVX2(cells []vectorCell, sizes []uint32, f Func, origin vector) (sums [4]vector)
