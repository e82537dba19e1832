//go:build !purego

package cube

// Go's min and max take nine instructions between them to honour NaN, which no
// measure holds. These take two. They check no bounds: every index comes from
// the plan, none from the caller.

//go:noescape
func addValues(cells []Cell, groups []uint32, from []float64, rows []uint32)

//go:noescape
func addRows(cells []Cell, groups []uint32, from []Cell, rows []uint32)

//go:noescape
func addCells(cells []Cell, groups []uint32, from []Cell)
