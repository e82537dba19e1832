// Package snapshot finds the finished crawls that answer a request, and opens them
// with their fact sets. It reads only the cache: package crawl adds what that lacks.
package snapshot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

// Defaults and bounds of a [Request].
const (
	DefaultBudget = 2_000_000
	MaxPathLength = 3
)

// A Request says what is to be analysed. The zero value of each field is valid.
type Request struct {
	// Scope is what a crawl must have read. Its Extent is the least that will do for a
	// graph past the budget: [graph.Scoped] by default, [graph.Surveyed] for counts
	// alone, or [graph.Part] for one snapshot to summarise.
	graph.Scope
	// Selectors name the fact sets. With none, they are chosen.
	Selectors []graph.Selector
	// Refresh ignores the crawls in the cache.
	Refresh bool
	// Offline says that no crawl will follow, so that the last round of one that ran
	// out of time is better than nothing.
	Offline bool
}

// Normalize checks the request, fills in its defaults and sorts its lists, so that
// requests for the same data have the same scope.
func (r Request) Normalize() (Request, error) {
	r.Chosen = len(r.Selectors) == 0
	switch {
	case r.Extent == "", r.Extent == graph.Surveyed && !r.Chosen:
		r.Extent = graph.Scoped
	case r.Extent == graph.Part && r.Chosen:
		r.PathLength, r.Paths, r.Infer, r.MaxFacts = 0, nil, false, 0
	}
	switch {
	case r.Refresh && r.Offline:
		return r, usage.Errorf("--refresh needs the network, which --offline forbids; drop one of them")
	case r.PathLength < 0 || r.PathLength > MaxPathLength:
		return r, usage.Errorf("--path-length must be from 0 to %d, not %d", MaxPathLength, r.PathLength)
	case r.MaxFacts < 0:
		return r, usage.Errorf("--max-facts must not be negative")
	case r.Budget < 0:
		return r, usage.Errorf("the budget of triples must not be negative")
	}
	r.Budget = cmp.Or(r.Budget, DefaultBudget)
	languages := []string{"en", "mul"}
	for _, tag := range r.Languages {
		if !rdf.ValidLanguage(tag) {
			return r, usage.Errorf("%q is not a language tag such as fr or pt-BR", tag)
		}
		primary, _, _ := strings.Cut(strings.ToLower(tag), "-")
		languages = append(languages, strings.ToLower(tag), primary)
	}
	r.Languages = slices.Compact(slices.Sorted(slices.Values(languages)))
	r.Properties = slices.Compact(slices.Sorted(slices.Values(r.Properties)))
	r.Paths = slices.DeleteFunc(slices.Clone(r.Paths), func(path []string) bool { return withinLength(path, r.PathLength) })
	slices.SortFunc(r.Paths, slices.Compare)
	r.Paths = slices.CompactFunc(r.Paths, slices.Equal)
	r.Selectors = factset.Unique(r.Selectors)
	return r, nil
}

// Interpret returns a survey as the request reads it: without the ontology, unless it infers.
func (r Request) Interpret(s graph.Survey) graph.Survey {
	if !r.Infer {
		s.Schema = s.Schema.WithoutInference()
	}
	s.Schema.Saturated = s.Saturated()
	return s
}
