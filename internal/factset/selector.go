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

// WithOffered adds to selectors the sets of statements that a crawl offers about them.
func WithOffered(selectors []graph.Selector, crawled []graph.FactSet) []graph.Selector {
	all := slices.Clone(selectors)
	for _, set := range crawled {
		if set.Offered && slices.ContainsFunc(selectors, SameAs(set.Selector.Subjects())) {
			all = append(all, set.Selector)
		}
	}
	return Unique(all)
}
