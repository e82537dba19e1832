// Package analysis holds a finished crawl open, and answers questions about it:
// its best insights, one aggregate, what tells a slice from the rest, and the
// facts themselves. Columns are read once and kept in memory.
package analysis

import (
	"slices"
	"sync"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/sparql"
)

// Settings say how a crawl is read.
type Settings struct {
	Endpoint   string // as it is shown
	Thresholds attribute.Thresholds
	Languages  []string
	Prefixes   sparql.Prefixes
	Seed       uint64
	// Slice narrows every fact set.
	Slice []SliceRequest
	// Totals, Names and Ignore correct the model, as Thresholds.Corrections do: the
	// values that are totals by their property, naming properties, and classes.
	Totals        map[string][]string
	Names, Ignore []string
	// Client evaluates on all the data what was found on a sample. Nil means offline.
	Client *endpoint.Client
	// Progress, if set, is told of each stage. One method never calls it concurrently.
	Progress func(stage string, done, total int)
}

// An Analysis reads one crawl, which must stay open while it is used. It is safe
// for concurrent use.
type Analysis struct {
	Settings
	*shared
	sets          []*openSet
	endpointState endpointState
}

// shared is what an analysis has in common with the parts of it.
type shared struct {
	crawled *snapshot.Result
	sources map[*cachedb.Snapshot]source
	labeler *label.Labeler // of the first snapshot, for classes and properties
	// snapshots finds the crawl behind a fact set, by its ID.
	snapshots map[string]*cachedb.Snapshot
	// asking is held while the endpoint is asked, and guards endpointState.
	asking sync.Mutex
	// overview returns what every result says of the graph.
	overview func() (overview, error)
}

type source struct {
	*attribute.Source
	labeler *label.Labeler
}

// New returns an analysis of what was crawled.
func New(crawled *snapshot.Result, settings Settings) *Analysis {
	a := &Analysis{Settings: settings, shared: &shared{
		crawled: crawled, sources: make(map[*cachedb.Snapshot]source), snapshots: make(map[string]*cachedb.Snapshot),
	}}
	if a.Progress == nil {
		a.Progress = func(string, int, int) {}
	}
	for _, set := range crawled.Sets {
		a.snapshots[set.Selector.ID()] = set.Snapshot
		if _, ok := a.sources[set.Snapshot]; !ok {
			labeler := label.New(set.Snapshot, set.Schema, a.Languages)
			labeler.Prefer(a.Names...)
			a.sources[set.Snapshot] = source{attribute.NewSource(set.Snapshot, set.Schema, labeler), labeler}
		}
		a.sets = append(a.sets, newOpenSet(set, a.sources[set.Snapshot], settings))
	}
	first := crawled.Snapshots[0]
	if a.labeler = a.sources[first].labeler; a.labeler == nil {
		a.labeler = label.New(first, first.Survey.Schema, a.Languages)
	}
	a.overview = sync.OnceValues(a.newOverview)
	return a
}

// Close closes the crawl, for all the parts of a.
func (a *Analysis) Close() { a.crawled.Close() }

// Crawl returns the ID of the crawl in the cache, or of the first of several.
func (a *Analysis) Crawl() int64 { return a.crawled.Snapshots[0].ID }

// FirstSet returns the ID of the first fact set.
func (a *Analysis) FirstSet() string { return a.sets[0].Selector.ID() }

// Part returns the analysis of the fact set with an ID, or of all if that is
// empty, narrowed by some more conditions. It shares its columns with a.
func (a *Analysis) Part(set string, slice ...SliceRequest) *Analysis {
	part := &Analysis{Settings: a.Settings, shared: a.shared, sets: a.sets}
	part.Slice = slices.Concat(a.Slice, slice)
	if set != "" {
		part.sets = slices.DeleteFunc(slices.Clone(a.sets), func(s *openSet) bool { return s.Selector.ID() != set })
	}
	return part
}

// open finds one of the analysed sets by its ID.
func (a *Analysis) open(id string) *openSet {
	return a.sets[slices.IndexFunc(a.sets, func(s *openSet) bool { return s.Selector.ID() == id })]
}
