package cube

// The inner loops. A processor with faster versions replaces them as the program starts.
var (
	addRows        = addRowsGo
	addCells       = addCellsGo
	addColumns     = addColumnsGo
	addVectors     = addVectorsGo
	addVectorCells = addVectorCellsGo
	scatter        = scatterGo
	powerSums      = powerSumsGo
)

// Each of the add functions merges its i-th input into cells[groups[i]].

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

func addColumnsGo(cells []vectorCell, groups []uint32, from *columns, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		v := from.of(r)
		cells[groups[i]].merge(&v, &v, &v)
	}
}

func addVectorsGo(cells []vectorCell, groups []uint32, from []vector, rows []uint32) {
	for i, r := range rows[:len(groups)] {
		v := &from[r]
		cells[groups[i]].merge(v, v, v)
	}
}

func addVectorCellsGo(cells []vectorCell, groups []uint32, from []vectorCell) {
	for i := range from[:len(groups)] {
		c := &from[i]
		cells[groups[i]].merge(&c.sum, &c.min, &c.max)
	}
}

// scatterGo copies the values of rows[i] to to[slots[i]].
func scatterGo(to []vector, slots []uint32, from *columns, rows []uint32) {
	for i, r := range rows[:len(slots)] {
		to[slots[i]] = from.of(r)
	}
}

// powerSumsGo sums the first four powers of each cell's f less origin.
func powerSumsGo(cells []vectorCell, sizes []uint32, f Func, origin vector) (sums [4]vector) {
	for i := range cells {
		for l, v := range cells[i].value(f, sizes[i]) {
			d := v - origin[l]
			dd := d * d
			sums[0][l], sums[1][l], sums[2][l], sums[3][l] = sums[0][l]+d, sums[1][l]+dd, sums[2][l]+dd*d, sums[3][l]+dd*dd
		}
	}
	return sums
}
