//go:build !purego

package cube

// Go's min and max take nine instructions between them to honour NaN, which no
// measure holds. These take two, for one measure or for a pair, in the SSE2 that
// every amd64 has. They check no bounds: every index comes from the plan.

//go:noescape
func addRows(cells []Cell, groups []uint32, from []Cell, rows []uint32)

//go:noescape
func addCells(cells []Cell, groups []uint32, from []Cell)

//go:noescape
func addColumns(cells []twinCell, groups []uint32, a, b []float64, rows []uint32)

//go:noescape
func addTwins(cells []twinCell, groups []uint32, from []twin, rows []uint32)

//go:noescape
func addTwinCells(cells []twinCell, groups []uint32, from []twinCell)
