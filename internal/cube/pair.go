package cube

import (
	"math"
	"slices"
)

// A twin holds a number for each measure of a pair, in lanes 0 and 1.
type twin [2]float64

// A twinCell is a Cell for two regular measures. It needs no counts, which are
// the size of the group.
type twinCell struct{ sum, min, max twin }

func (c *twinCell) merge(sums, minima, maxima *twin) {
	c.sum = twin{c.sum[0] + sums[0], c.sum[1] + sums[1]}
	c.min = twin{min(c.min[0], minima[0]), min(c.min[1], minima[1])}
	c.max = twin{max(c.max[0], maxima[0]), max(c.max[1], maxima[1])}
}

// A pair is the cargo of two regular measures, which cost little more than one.
// A lone measure fills both lanes.
type pair struct {
	indexes []int // in Lattice.Measures, by lane
	a, b    []float64
	out     sink

	scan  *scan  // while staged
	dealt []twin // by slot, if scan has slots
}

func newPair(indexes []int, measures []*Measure, out sink) *pair {
	return &pair{indexes: indexes, a: measures[indexes[0]].values, b: measures[indexes[len(indexes)-1]].values, out: out}
}

func (p *pair) neededBy(n *node) bool { return slices.ContainsFunc(p.indexes, n.needs) }

func (*pair) empty() twinCell {
	inf := math.Inf(1)
	return twinCell{min: twin{inf, inf}, max: twin{-inf, -inf}}
}

func (p *pair) stage(s *scan) {
	a, b := p.a, p.b[:len(p.a)]
	dealt, slots := borrow[twin](len(s.slots)), s.slots
	for i, fact := range s.facts {
		dealt[slots[i]] = twin{a[fact], b[fact]}
	}
	p.scan, p.dealt = s, dealt
}

func (p *pair) add(cells []twinCell, part partition) {
	groups, sources := p.scan.cells[part.firstEntry:part.endEntry], p.scan.sources[part.firstEntry:part.endEntry]
	if p.scan.slots == nil {
		addColumns(cells, groups, p.a, p.b, sources)
	} else {
		addTwins(cells, groups, p.dealt, sources)
	}
}

func (p *pair) unstage() { giveBack(p.dealt) }

func (*pair) rollUp(cells []twinCell, groups []uint32, from []twinCell) {
	addTwinCells(cells, groups, from)
}

func (p *pair) deliver(n *node, part partition, cells []twinCell) {
	for lane, m := range p.indexes {
		if n.Wants(m) != 0 {
			p.out.putLane(n.index, m, n.facts[part.firstGroup:part.endGroup], cells, lane)
		}
	}
}
