package cube

import (
	"context"
	"slices"
)

// A Table holds the groups of one node, in the order of their keys. Only groups
// with at least one fact are present.
type Table struct {
	Keys  [][]uint32 // Keys[d][g] is group g's code in the node's d-th dimension
	Facts []uint32   // Facts[g] is the number of facts in group g
	Cells [][]Cell   // Cells[m][g] is measure m in group g; Cells[m] is nil if m was skipped
}

// Group evaluates a lattice and returns a table for each of l.Nodes.
func Group(ctx context.Context, l Lattice, opts Options) ([]Table, error) {
	out := tables{l.Nodes, make([]Table, len(l.Nodes))}
	for i, n := range l.Nodes {
		out.all[i] = Table{Keys: make([][]uint32, n.Dims.Len()), Cells: make([][]Cell, len(l.Measures))}
	}
	if err := evaluate(ctx, l, opts, out); err != nil {
		return nil, err
	}
	return out.all, nil
}

// tables is the sink that keeps everything.
type tables struct {
	nodes []Node
	all   []Table
}

func (t tables) putGroups(node int, keys [][]uint32, facts []uint32) {
	for d := range keys {
		t.all[node].Keys[d] = append(t.all[node].Keys[d], keys[d]...)
	}
	t.all[node].Facts = append(t.all[node].Facts, facts...)
}

func (t tables) putCells(node, measure int, cells []Cell) {
	t.all[node].Cells[measure] = append(t.all[node].Cells[measure], cells...)
}

func (t tables) putVectors(node int, measures []int, facts []uint32, cells []vectorCell) {
	for l, m := range measures {
		if t.nodes[node].Wants(m) == 0 {
			continue
		}
		out := slices.Grow(t.all[node].Cells[m], len(cells))
		for i := range cells {
			c := &cells[i]
			out = append(out, Cell{Facts: facts[i], Count: facts[i], Sum: c.sum[l], Min: c.min[l], Max: c.max[l]})
		}
		t.all[node].Cells[m] = out
	}
}
