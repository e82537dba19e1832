// Package crawl fills the cache from an endpoint, completely and politely.
//
// Endpoints lose rows under status 200, so no reply is trusted by itself. Every
// read is held against a count that was asked for separately, and a read that
// falls short is split into smaller ones. What still cannot be read is named
// in a [graph.Gap]. Completeness never rests on OFFSET or on the order of rows.
package crawl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

// Defaults and bounds of a Request.
const (
	DefaultBudget = 2_000_000
	MaxPathLength = 3
)

// Kinds of error, for errors.Is. The endpoint's and the cache's own pass through.
var (
	// ErrUsage is a request that is wrong, or too wide for this endpoint.
	ErrUsage = usage.Err
	// ErrEmpty is a graph without triples, or a selector without members.
	ErrEmpty = errors.New("nothing to analyse")
	// ErrNotCached is an offline request that no finished crawl covers.
	ErrNotCached = errors.New("not cached")
	// ErrIncomplete is an endpoint that keeps failing to give whole answers.
	ErrIncomplete = errors.New("incomplete answers")
)

// A kindError is of a kind, without saying so in its text.
type kindError struct {
	error
	kind error
}

func (e kindError) Unwrap() []error { return []error{e.error, e.kind} }

func errorOf(kind error, format string, args ...any) error {
	return kindError{fmt.Errorf(format, args...), kind}
}

// A Request says what is to be analysed. The zero value of each field is valid.
type Request struct {
	// Selectors name the fact sets. With none, they are chosen.
	Selectors []graph.Selector
	// PathLength is the number of steps to neighbours: 1 allows <p>/<q>.
	PathLength int
	// Infer applies the graph's RDFS ontology.
	Infer bool
	// MaxFacts is the size past which a set is sampled, by Seed. The default
	// suits the endpoint.
	MaxFacts int
	Seed     uint64
	// Budget is the size, in triples, up to which a graph is read whole.
	Budget int64
	// Languages are those wanted for a Wikibase's labels, beside mul and en.
	Languages []string
	// Properties are read even where they would be skipped.
	Properties []string
	// Paths are read in full, whatever PathLength says. A step is a property, or
	// "^" and a property for the links to a resource.
	Paths [][]string

	// AllGraphs reads every named graph. The cache must be one that is kept for that.
	AllGraphs bool

	// Refresh crawls anew whatever is cached. With Resume, it goes on with an
	// interrupted crawl as readily as a plain request does.
	Refresh, Resume bool
	// Offline never uses the client, which may then be nil.
	Offline bool
	// Recognition, if set, is shared by the requests of one command.
	Recognition *Recognition
	// FirstRound, if set, is shown the first round of a crawl that has more to come.
	// A crawl goes in rounds if its context is from [endpoint.WithDeadline].
	FirstRound func(*Result)
	// Progress, if set, is called as work is done, never concurrently.
	Progress func(Progress)
}

// Progress says how far one stage of a crawl has come.
type Progress struct {
	Stage       string // "survey", "triples", "members", "facts", "neighbours", "labels"...
	Done, Total int64  // Total is 0 while it is unknown
}

// complete checks the request and fills in its defaults.
func (r Request) complete() (Request, error) {
	switch {
	case r.Refresh && r.Offline:
		return r, errorOf(ErrUsage, "--refresh needs the network, which --offline forbids; drop one of them")
	case r.PathLength < 0 || r.PathLength > MaxPathLength:
		return r, errorOf(ErrUsage, "--path-length must be from 0 to %d, not %d", MaxPathLength, r.PathLength)
	case r.MaxFacts < 0:
		return r, errorOf(ErrUsage, "--max-facts must not be negative")
	case r.Budget < 0:
		return r, errorOf(ErrUsage, "the budget of triples must not be negative")
	}
	r.Budget = cmp.Or(r.Budget, DefaultBudget)
	languages := []string{"en", "mul"}
	for _, tag := range r.Languages {
		if !rdf.ValidLanguage(tag) {
			return r, errorOf(ErrUsage, "%q is not a language tag such as fr or pt-BR", tag)
		}
		primary, _, _ := strings.Cut(strings.ToLower(tag), "-")
		languages = append(languages, strings.ToLower(tag), primary)
	}
	r.Languages, r.Properties = sortedSet(languages), sortedSet(r.Properties)
	r.Paths = slices.DeleteFunc(slices.Clone(r.Paths), func(path []string) bool { return withinRings(path, r.PathLength) })
	slices.SortFunc(r.Paths, slices.Compare)
	r.Paths = slices.CompactFunc(r.Paths, slices.Equal)
	var selectors []graph.Selector
	for _, s := range r.Selectors {
		if !slices.ContainsFunc(selectors, func(t graph.Selector) bool { return s.ID() == t.ID() }) {
			selectors = append(selectors, s)
		}
	}
	r.Selectors = selectors
	return r, nil
}

func (r Request) scope(extent graph.Extent) graph.Scope {
	return graph.Scope{
		Extent: extent, Chosen: len(r.Selectors) == 0, Infer: r.Infer, PathLength: r.PathLength,
		MaxFacts: r.MaxFacts, Seed: r.Seed, Budget: r.Budget, Languages: r.Languages, Properties: r.Properties, Paths: r.Paths,
	}
}

// read returns a survey as this request reads it.
func (r Request) read(s graph.Survey) graph.Survey {
	if !r.Infer {
		s.Schema = s.Schema.WithoutInference()
	}
	s.Schema.Saturated = s.Saturated()
	return s
}

func sortedSet(items []string) []string { return slices.Compact(slices.Sorted(slices.Values(items))) }

// A Result holds open snapshots. Close it when the analysis is done.
type Result struct {
	Sets      []Set
	Omissions []graph.Omission
	// Survey is that of the newest snapshot. Its Schema has the ontology even
	// if the request does not infer.
	Survey graph.Survey
	Gaps   []graph.Gap
	// Whole holds every triple of the graph. It is nil if no snapshot does.
	Whole *cachedb.Snapshot
	// Snapshots are all those in use, Whole included.
	Snapshots []*cachedb.Snapshot
	// Crawled is false if the cache had it all.
	Crawled bool
	// Unfinished is set if the sets are smaller samples than were asked for, since the
	// crawl was stopped. The same request goes on with it.
	Unfinished bool
}

// A Set is a fact set with the triples that describe it.
type Set struct {
	graph.FactSet
	Snapshot *cachedb.Snapshot
	// Schema is the snapshot's, without the ontology unless the request infers.
	Schema graph.Schema
}

// Close closes the snapshots.
func (r *Result) Close() {
	for _, s := range r.Snapshots {
		s.Close()
	}
}

// A Cost is what a request would take. Its figures are estimates.
type Cost struct {
	// Extent is that of the crawl, and empty if the cache has it all.
	Extent   graph.Extent
	Sets     []PlannedSet // none for a whole graph, whose sets are chosen afterwards
	Requests int64
	Triples  int64
}

// A PlannedSet is a fact set that a crawl would read.
type PlannedSet struct {
	Selector graph.Selector
	Total    int64 // members at the endpoint
	Facts    int64 // members to be read
}
