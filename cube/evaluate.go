package cube

import (
	"cmp"
	"context"
	"math/bits"
	"runtime"
	"slices"

	"github.com/spade/spade/internal/subset"
)

// defaultPartitionSize keeps a partition's cells within 768 KiB.
const defaultPartitionSize = 1 << 13

// A sink receives each node's groups in key order, in one or more runs. The
// slices are lent for the call. Calls for different nodes, and for different
// measures, may be concurrent.
type sink interface {
	putGroups(node int, keys [][]uint32, facts []uint32)
	putCells(node, measure int, cells []Cell)
	putVectors(node int, measures []int, facts []uint32, cells []vectorCell) // wanted or not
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
		partitionBits: bits.Len(uint(cmp.Or(opts.partitionSize, defaultPartitionSize))) - 1,
		maxEntries:    float64(cmp.Or(opts.maxEntries, entryBudget(l.Dimensions))),
	}
	families := e.families()
	e.workers.each(ctx, len(families), func(i int) {
		if len(families[i]) > 1 {
			e.run(ctx, families[i])
			return
		}
		for part := range families[i][0].parts(e.maxEntries) {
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
		nodes[i] = newNode(i, n, subset.Pick(n.Dims, e.Dimensions))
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
	flows := e.flows(roots)
	e.workers.each(ctx, len(flows), func(i int) {
		for _, root := range roots {
			flows[i](root)
		}
	})
}

// flows returns a task for each measure that the trees need. Regular measures go four at a time.
func (e *evaluation) flows(roots []*node) (flows []func(root *node)) {
	var regulars []int
	for m, measure := range e.Measures {
		switch {
		case !slices.ContainsFunc(roots, func(n *node) bool { return n.needs(m) }):
		case measure.Regular():
			regulars = append(regulars, m)
		default:
			flows = append(flows, func(root *node) { flow(root, &ragged{index: m, measure: measure, out: e.out}, nil) })
		}
	}
	for some := range slices.Chunk(regulars, lanes) {
		flows = append(flows, func(root *node) { flow(root, newRegular(some, e.Measures, e.out), nil) })
	}
	return flows
}
