package cube

import (
	"fmt"
	"math/bits"
)

// MaxDimensions is the most dimensions that a lattice may have.
const MaxDimensions = 4

// A Lattice is the aggregates to compute over one set of facts. All its columns
// have the same number of facts.
type Lattice struct {
	Dimensions []*Dimension // 1 to MaxDimensions
	Measures   []*Measure
	Nodes      []Node // the nodes to evaluate, each once; see AllNodes
}

// A Node is one GROUP BY: some dimensions, and the aggregates wanted for their
// groups. The count of facts is always among them.
type Node struct {
	Dims DimSet

	// Funcs holds the functions wanted of each of the lattice's measures. An
	// empty set skips the measure; a nil slice asks for everything.
	Funcs []FuncSet
}

// Wants returns the functions wanted of a measure.
func (n Node) Wants(measure int) FuncSet {
	if n.Funcs == nil {
		return AllFuncs
	}
	return n.Funcs[measure]
}

// A DimSet is a set of dimensions: bit i stands for Lattice.Dimensions[i].
type DimSet uint8

// Has reports whether dimension i is in the set.
func (s DimSet) Has(i int) bool { return s&(1<<i) != 0 }

// Len returns the number of dimensions in the set.
func (s DimSet) Len() int { return bits.OnesCount8(uint8(s)) }

// AllNodes returns every node over n dimensions, with every aggregate wanted.
// The node with the dimensions s is at index s-1.
func AllNodes(n int) []Node {
	nodes := make([]Node, 1<<n-1)
	for i := range nodes {
		nodes[i].Dims = DimSet(i + 1)
	}
	return nodes
}

// Options tune an evaluation. The zero value suits a large lattice on its own.
type Options struct {
	// Workers is the most goroutines at work; 0 means GOMAXPROCS. With 1,
	// everything runs on the caller's.
	Workers int

	// Tests set these to make a small lattice take the paths of a large one.
	partitionSize int // groups that are filled at a time, rounded down to a power of two
	maxEntries    int // pairs of fact and group that a node lists at once
}

func (l Lattice) check() error {
	if n := len(l.Dimensions); n < 1 || n > MaxDimensions {
		return fmt.Errorf("cube: a lattice has 1 to %d dimensions, not %d", MaxDimensions, n)
	}
	facts := l.Dimensions[0].Facts()
	for i, d := range l.Dimensions {
		if d.Facts() != facts {
			return fmt.Errorf("cube: dimension %d has %d facts, and dimension 0 has %d", i, d.Facts(), facts)
		}
	}
	for i, m := range l.Measures {
		if m.Facts() != facts {
			return fmt.Errorf("cube: measure %d has %d facts, and the dimensions have %d", i, m.Facts(), facts)
		}
	}
	var seen [1 << MaxDimensions]bool
	for i, n := range l.Nodes {
		switch {
		case n.Dims == 0 || n.Dims>>len(l.Dimensions) != 0:
			return fmt.Errorf("cube: node %d: %#b is no set of the lattice's %d dimensions", i, n.Dims, len(l.Dimensions))
		case seen[n.Dims]:
			return fmt.Errorf("cube: node %d repeats the dimensions %#b", i, n.Dims)
		case n.Funcs != nil && len(n.Funcs) != len(l.Measures):
			return fmt.Errorf("cube: node %d has functions for %d measures, not %d", i, len(n.Funcs), len(l.Measures))
		}
		seen[n.Dims] = true
	}
	return nil
}
