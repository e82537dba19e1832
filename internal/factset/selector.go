package factset

import (
	"slices"

	"github.com/spade/spade/internal/graph"
)

// SameAs returns a test for the selectors that name the same set as sel.
func SameAs(sel graph.Selector) func(graph.Selector) bool {
	id := sel.ID()
	return func(other graph.Selector) bool { return other.ID() == id }
}

// Unique returns the first selector of each set.
func Unique(selectors []graph.Selector) (unique []graph.Selector) {
	for _, sel := range selectors {
		if !slices.ContainsFunc(unique, SameAs(sel)) {
			unique = append(unique, sel)
		}
	}
	return unique
}
