package cube

// The inner loops, in portable form. Each sends its i-th input to the cell
// cells[groups[i]]. The build tag purego selects them on every processor.

func addValuesGo(cells []Cell, groups []uint32, from []float64, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		v := from[r]
		cells[groups[i]].merge(&Cell{Facts: 1, Count: 1, Sum: v, Min: v, Max: v})
	}
}

func addRowsGo(cells []Cell, groups []uint32, from []Cell, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		cells[groups[i]].merge(&from[r])
	}
}

func addCellsGo(cells []Cell, groups []uint32, from []Cell) {
	for i := range from[:len(groups)] {
		cells[groups[i]].merge(&from[i])
	}
}
