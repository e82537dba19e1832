package cube

// ragged is the batch of one measure whose facts have any number of values.
type ragged struct {
	index   int // in Lattice.Measures
	measure *Measure
	out     sink

	// While staged, entry i of scan adds from[rows[i]].
	scan *scan
	from []Cell
	rows []uint32
}

func (r *ragged) neededBy(n *node) bool { return n.needs(r.index) }

func (*ragged) empty() Cell { return emptyCell }

func (r *ragged) stage(s *scan) {
	cells, byFact := r.measure.cells, r.measure.rows
	if s.slots == nil {
		rows := borrow[uint32](len(s.sources))
		for i, fact := range s.sources {
			rows[i] = byFact[fact]
		}
		r.scan, r.from, r.rows = s, cells, rows
		return
	}
	scattered := borrow[Cell](len(s.slots))
	for i, slot := range s.slots {
		scattered[slot] = cells[byFact[s.facts[i]]]
	}
	r.scan, r.from, r.rows = s, scattered, s.sources
}

func (r *ragged) add(cells []Cell, p partition) {
	addRows(cells, r.scan.cells[p.firstEntry:p.endEntry], r.from, r.rows[p.firstEntry:p.endEntry])
}

func (r *ragged) unstage() {
	if r.scan.slots == nil {
		recycle(r.rows)
	} else {
		recycle(r.from)
	}
}

func (*ragged) rollUp(cells []Cell, groups []uint32, from []Cell) { addCells(cells, groups, from) }

func (r *ragged) deliver(n *node, _ partition, cells []Cell) {
	if n.Wants(r.index) != 0 {
		r.out.putCells(n.index, r.index, cells)
	}
}
