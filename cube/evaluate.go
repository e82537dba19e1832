package cube

import (
	"cmp"
	"context"
	"math/bits"
	"runtime"
	"slices"
)

// defaultPartitionSize makes a partition's cells 512 KiB.
const defaultPartitionSize = 1 << 14

// A sink receives each node's groups in key order, in one or more runs. The
// slices are lent for the call. Calls for different nodes, and putCells for
// different measures, may be concurrent.
type sink interface {
	putGroups(node int, keys [][]uint32, facts []uint32)
	putCells(node, measure int, cells []Cell)
}

// An evaluation is one lattice on its way into a sink.
type evaluation struct {
	Lattice
	out           sink
	workers       *workers
	partitionBits int
	maxEntries    float64
}

func evaluate(ctx context.Context, l Lattice, opts Options, out sink) error {
	if err := l.check(); err != nil {
		return err
	}
	e := &evaluation{
		Lattice:       l,
		out:           out,
		workers:       newWorkers(cmp.Or(max(opts.Workers, 0), runtime.GOMAXPROCS(0))),
		partitionBits: bits.Len(uint(cmp.Or(max(opts.PartitionSize, 0), defaultPartitionSize))) - 1,
		maxEntries:    float64(cmp.Or(opts.maxEntries, entryBudget(l.Dimensions))),
	}
	families := e.families()
	e.workers.each(ctx, len(families), func(i int) {
		if len(families[i]) > 1 {
			e.run(ctx, families[i])
			return
		}
		for part := range families[i][0].slices(e.maxEntries) {
			if ctx.Err() != nil {
				return
			}
			e.run(ctx, []*node{part})
		}
	})
	return ctx.Err()
}

// families groups the nodes that can be rolled up from one another, which are
// those with the same multi-valued dimensions. Parents come before children.
// A node too large to list at once is a family of its own.
func (e *evaluation) families() [][]*node {
	var multiValued DimSet
	for i, d := range e.Dimensions {
		if d.multiValued {
			multiValued |= 1 << i
		}
	}
	nodes := make([]*node, len(e.Nodes))
	for i, n := range e.Nodes {
		nodes[i] = newNode(i, n, Pick(n.Dims, e.Dimensions))
	}
	slices.SortFunc(nodes, func(a, b *node) int {
		return cmp.Or(cmp.Compare(b.Dims.Len(), a.Dims.Len()), cmp.Compare(a.Dims, b.Dims))
	})
	var families [][]*node
	for _, n := range nodes {
		i := slices.IndexFunc(families, func(f []*node) bool {
			return f[0].Dims&multiValued == n.Dims&multiValued && max(f[0].entries, n.entries) <= e.maxEntries
		})
		if i < 0 {
			i, families = len(families), append(families, nil)
		}
		families[i] = append(families[i], n)
	}
	return families
}

// run plans a family, then sends each measure through its trees.
func (e *evaluation) run(ctx context.Context, family []*node) {
	defer func() {
		for _, n := range family {
			n.release()
		}
	}()
	roots := e.plan(ctx, family)
	e.workers.each(ctx, len(e.Measures), func(m int) {
		for _, root := range roots {
			if root.needs(m) {
				e.flow(root, m, nil)
			}
		}
	})
}

// flow completes measure m in node n and in its descendants. The cells hold
// what n's parent has contributed, and are nil for a root.
func (e *evaluation) flow(n *node, m int, inherited []Cell) {
	var buf [MaxDimensions]rollup
	rollups := buf[:0]
	for _, child := range n.children {
		if child.needs(m) {
			rollups = append(rollups, rollup{child, emptyCells(len(child.facts))})
		}
	}
	input := n.scan.stage(e.Measures[m])
	for p := range n.scan.partitions() {
		var cells []Cell
		if inherited == nil {
			cells = emptyCells(p.endGroup - p.firstGroup)
		} else {
			cells = inherited[p.firstGroup:p.endGroup]
		}
		input.addTo(cells, p)
		if n.Wants(m) != 0 {
			e.out.putCells(n.index, m, cells)
		}
		for _, r := range rollups {
			addCells(r.cells, r.child.fromParent[p.firstGroup:p.endGroup], cells)
		}
		if inherited == nil {
			giveBack(cells)
		}
	}
	input.release()
	for _, r := range rollups {
		e.flow(r.child, m, r.cells)
		giveBack(r.cells)
	}
}

// A rollup is a child's cells while its parent fills them.
type rollup struct {
	child *node
	cells []Cell
}

func emptyCells(n int) []Cell {
	cells := borrow[Cell](n)
	if n > 0 {
		cells[0] = emptyCell
	}
	for done := 1; done < n; done *= 2 {
		copy(cells[done:], cells[:done])
	}
	return cells
}
