package cube

// The inner loops, in portable form. Each sends its i-th input to the cell
// cells[groups[i]]. The build tag purego selects them on every processor.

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

func addColumnsGo(cells []twinCell, groups []uint32, a, b []float64, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		v := &twin{a[r], b[r]}
		cells[groups[i]].merge(v, v, v)
	}
}

func addTwinsGo(cells []twinCell, groups []uint32, from []twin, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		v := &from[r]
		cells[groups[i]].merge(v, v, v)
	}
}

func addTwinCellsGo(cells []twinCell, groups []uint32, from []twinCell) {
	for i := range from[:len(groups)] {
		c := &from[i]
		cells[groups[i]].merge(&c.sum, &c.min, &c.max)
	}
}
