package cube

import (
	"math"
	"slices"
)

// lanes is the number of regular measures that are evaluated at once.
const lanes = 4

// A vector holds a number for each of those measures.
type vector [lanes]float64

// A vectorCell is a Cell for those measures. It needs no counts, which are the
// size of the group.
type vectorCell struct{ sum, min, max vector }

func (c *vectorCell) merge(sums, minima, maxima *vector) {
	for l := range lanes {
		c.sum[l], c.min[l], c.max[l] = c.sum[l]+sums[l], min(c.min[l], minima[l]), max(c.max[l], maxima[l])
	}
}

// value returns the result of f, which is not Count, in a group of the given size.
func (c *vectorCell) value(f Func, size uint32) vector {
	switch f {
	case Min:
		return c.min
	case Max:
		return c.max
	case Avg:
		n := float64(size)
		return vector{c.sum[0] / n, c.sum[1] / n, c.sum[2] / n, c.sum[3] / n}
	default:
		return c.sum
	}
}

// columns holds the values of each lane's measure, by fact.
type columns [lanes][]float64

func (c *columns) of(fact uint32) vector {
	return vector{c[0][fact], c[1][fact], c[2][fact], c[3][fact]}
}

// regular is the batch of up to four measures with one value per fact, which
// cost little more than one. The last of them fills any spare lane.
type regular struct {
	indexes []int // in Lattice.Measures, by lane
	columns columns
	out     sink

	scan      *scan    // while staged
	scattered []vector // by slot, if scan has slots
}

func newRegular(indexes []int, measures []*Measure, out sink) *regular {
	r := &regular{indexes: indexes, out: out}
	for l := range lanes {
		r.columns[l] = measures[indexes[min(l, len(indexes)-1)]].values
	}
	return r
}

func (r *regular) neededBy(n *node) bool { return slices.ContainsFunc(r.indexes, n.needs) }

func (*regular) empty() vectorCell {
	inf := math.Inf(1)
	return vectorCell{min: vector{inf, inf, inf, inf}, max: vector{-inf, -inf, -inf, -inf}}
}

func (r *regular) stage(s *scan) {
	r.scan, r.scattered = s, borrow[vector](len(s.slots))
	scatter(r.scattered, s.slots, &r.columns, s.facts)
}

func (r *regular) add(cells []vectorCell, p partition) {
	groups, sources := r.scan.cells[p.firstEntry:p.endEntry], r.scan.sources[p.firstEntry:p.endEntry]
	if r.scan.slots == nil {
		addColumns(cells, groups, &r.columns, sources)
	} else {
		addVectors(cells, groups, r.scattered, sources)
	}
}

func (r *regular) unstage() { recycle(r.scattered) }

func (*regular) rollUp(cells []vectorCell, groups []uint32, from []vectorCell) {
	addVectorCells(cells, groups, from)
}

func (r *regular) deliver(n *node, p partition, cells []vectorCell) {
	r.out.putVectors(n.index, r.indexes, n.facts[p.firstGroup:p.endGroup], cells)
}
