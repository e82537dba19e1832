package cube

// The inner loops. Each sends its i-th input to the cell cells[groups[i]].

func addValues(cells []Cell, groups []uint32, values []float64) {
	for i, v := range values[:len(groups)] {
		c := &cells[groups[i]]
		c.Facts++
		c.Count++
		c.Sum += v
		c.Min = min(c.Min, v)
		c.Max = max(c.Max, v)
	}
}

func addRows(cells []Cell, groups []uint32, from []Cell, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		cells[groups[i]].merge(&from[r])
	}
}

func addCells(cells []Cell, groups []uint32, from []Cell) {
	from = from[:len(groups)]
	for i, g := range groups {
		cells[g].merge(&from[i])
	}
}
