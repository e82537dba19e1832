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
	out := make(tables, len(l.Nodes))
	for i, n := range l.Nodes {
		out[i] = Table{Keys: make([][]uint32, n.Dims.Len()), Cells: make([][]Cell, len(l.Measures))}
	}
	if err := evaluate(ctx, l, opts, out); err != nil {
		return nil, err
	}
	return out, nil
}

// tables is the sink that keeps everything.
type tables []Table

func (t tables) putGroups(node int, keys [][]uint32, facts []uint32) {
	for d := range keys {
		t[node].Keys[d] = append(t[node].Keys[d], keys[d]...)
	}
	t[node].Facts = append(t[node].Facts, facts...)
}

func (t tables) putCells(node, measure int, cells []Cell) {
	t[node].Cells[measure] = append(t[node].Cells[measure], cells...)
}

func (t tables) putLane(node, measure int, facts []uint32, cells []twinCell, lane int) {
	out := slices.Grow(t[node].Cells[measure], len(cells))
	for i := range cells {
		c := &cells[i]
		out = append(out, Cell{Facts: facts[i], Count: facts[i], Sum: c.sum[lane], Min: c.min[lane], Max: c.max[lane]})
	}
	t[node].Cells[measure] = out
}
