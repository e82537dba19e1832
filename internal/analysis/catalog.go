package analysis

import (
	"context"
	"encoding/json"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/RoaringBitmap/roaring/v2"
	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
)

// An openSet is one of the crawl's fact sets. It keeps each column from its first use.
type openSet struct {
	snapshot.Set
	source
	settings Settings
	// reader sorts the members, which takes seconds for a million. It is made only
	// for what the cached columns lack.
	reader func() (*attribute.Reader, error)
	blank  func() bool // most members are blank nodes
	// unsaved holds the tables of a catalog that was just made.
	unsaved atomic.Pointer[[]cachedb.AttributeTable]

	mu      sync.Mutex
	catalog *aggregate.FactSet           // nil until it is needed
	read    map[string]*attribute.Column // by ID, those that the catalog lacks
}

func newOpenSet(set snapshot.Set, from source, settings Settings) *openSet {
	s := &openSet{Set: set, source: from, settings: settings, read: make(map[string]*attribute.Column)}
	s.reader = sync.OnceValues(func() (*attribute.Reader, error) { return from.Reader(set.FactSet, settings.Thresholds) })
	s.blank = sync.OnceValue(func() bool {
		var blank uint64
		for member := range roaring.Values(set.Members) {
			if set.Snapshot.IsBlank(member) {
				blank++
			}
		}
		return 2*blank > set.Members.GetCardinality()
	})
	return s
}

// FactSets returns the fact sets with all their attributes, before any slice.
// The caller must not change them.
func (a *Analysis) FactSets(ctx context.Context) ([]*aggregate.FactSet, error) {
	defer a.saveCatalogs()
	return a.catalogs(ctx)
}

// catalogs is FactSets for a caller that saves the new ones itself.
func (a *Analysis) catalogs(ctx context.Context) ([]*aggregate.FactSet, error) {
	sets := make([]*aggregate.FactSet, len(a.sets))
	var mu sync.Mutex
	done := 0
	a.Progress("attributes", done, len(sets))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, set := range a.sets {
		group.Go(func() (err error) {
			sets[i], err = set.withCatalog(ctx)
			mu.Lock()
			defer mu.Unlock()
			done++
			a.Progress("attributes", done, len(sets))
			return err
		})
	}
	err := group.Wait()
	for _, set := range a.sets {
		if set.unsaved.Load() != nil {
			set.Snapshot.Trim() // the search reads columns, and needs the room
		}
	}
	return sets, err
}

func (a *Analysis) saveCatalogs() {
	for _, set := range a.sets {
		set.saveCatalog()
	}
}

// saveCatalog caches the tables of a new catalog. They only save time, so a full disk,
// or a crawl dropped meanwhile, is no error.
func (s *openSet) saveCatalog() {
	if tables := s.unsaved.Swap(nil); tables != nil {
		if recipe, err := s.recipe(); err == nil {
			_ = s.Snapshot.PutAttributes(s.Selector.ID(), recipe, *tables)
		}
	}
}

func (s *openSet) withCatalog(ctx context.Context) (*aggregate.FactSet, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.catalog != nil {
		return s.catalog, nil
	}
	columns, err := s.cached()
	if err == nil && len(columns) == 0 {
		columns, err = s.makeCatalog(ctx)
	}
	if err == nil {
		s.catalog, err = s.with(columns)
	}
	return s.catalog, err
}

// with returns the set with some columns.
func (s *openSet) with(columns []*attribute.Column) (*aggregate.FactSet, error) {
	name, err := s.labeler.OfSet(s.FactSet)
	if err != nil {
		return nil, err
	}
	facts, err := aggregate.NewFactSet(s.FactSet, s.Schema, name, columns)
	if err != nil {
		return nil, err
	}
	facts.Crawl, facts.Blank = s.Snapshot.ID, s.blank()
	return facts, nil
}

// A form is the form in which a column's values are wanted.
type form int

const (
	asDimension form = iota
	asMeasure
)

// of returns c in that form alone, or nil if it lacks it. So a column is the same
// whether it comes from the catalog or from the triples.
func (as form) of(c *attribute.Column) *attribute.Column {
	out := *c
	if as == asMeasure {
		out.Dimension = nil
	} else {
		out.Measure = nil
	}
	if out.Dimension == nil && out.Measure == nil {
		return nil
	}
	return &out
}

// column returns any attribute: from the catalog, in memory or in the cache, if
// that has it in this form, and else from the triples.
func (s *openSet) column(wanted attribute.Attribute, as form) (c *attribute.Column, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	id := wanted.ID()
	var known []*attribute.Column
	if s.catalog != nil {
		known = s.catalog.Columns
	} else if known, err = s.cached(id); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(known, func(c *attribute.Column) bool { return c.ID() == id }); i >= 0 && as.of(known[i]) != nil {
		return as.of(known[i]), nil
	}
	if c := s.read[id]; c != nil {
		return as.of(c), nil
	}
	reader, err := s.reader()
	if err != nil {
		return nil, err
	}
	if c, err = reader.Column(wanted); err != nil {
		return nil, err
	}
	s.read[id] = c
	return as.of(c), nil
}

// cached returns the columns that the cache has, of all or of some IDs.
func (s *openSet) cached(ids ...string) ([]*attribute.Column, error) {
	recipe, err := s.recipe()
	if err != nil {
		return nil, err
	}
	tables, err := s.Snapshot.Attributes(s.Selector.ID(), recipe, ids...)
	if err != nil && !errors.Is(err, cachedb.ErrDamaged) { // damaged tables are made again
		return nil, err
	}
	return attribute.Load(tables)
}

// makeCatalog reads the attributes from the triples, and leaves them for saveCatalog.
func (s *openSet) makeCatalog(ctx context.Context) ([]*attribute.Column, error) {
	reader, err := s.Reader(s.FactSet, s.settings.Thresholds) // not kept, since it is large
	if err != nil {
		return nil, err
	}
	columns, err := reader.Catalog(ctx)
	if err != nil {
		return nil, err
	}
	tables, err := attribute.Store(columns)
	if err != nil {
		return nil, err
	}
	s.unsaved.Store(&tables)
	return columns, nil
}

// recipe spells all that decides the attribute tables of a set in its crawl.
func (s *openSet) recipe() (string, error) {
	o := s.settings
	recipe, err := json.Marshal(struct {
		Program    string
		Thresholds attribute.Thresholds
		Languages  []string
		Names      []string
		Infer      bool
		Pattern    graph.Pattern
		Facts      uint64
		Seed       uint64
	}{
		attribute.Version, o.Thresholds, o.Languages, o.Names, len(s.Schema.Ontology.SubClassOf)+len(s.Schema.Ontology.SubPropertyOf) > 0,
		s.Pattern, s.Members.GetCardinality(), o.Seed,
	})
	return string(recipe), err
}
