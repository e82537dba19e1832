package inmemory

import (
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
)

// Store writes the triples into the cache at path, as a crawl of an endpoint's whole graph would.
func (b *Builder) Store(t TB, path, endpoint string) {
	t.Helper()
	check := (&Graph{t: t}).check
	cache, err := cachedb.Open(path, cachedb.Options{Endpoint: endpoint})
	check(err)
	defer cache.Close()
	w, err := cache.Begin("in memory", nil)
	check(err)
	defer w.Close()
	batch := w.NewBatch()
	for _, triple := range b.triples {
		check(batch.Add(triple.Subject, triple.Property, triple.Object))
	}
	check(batch.Commit(cachedb.Step{Name: "triples"}))
	survey, err := graph.SurveyOf(b.Graph(), nil)
	check(err)
	_, err = w.Finish(cachedb.Ending{Record: cachedb.Record{Scope: graph.Scope{Extent: graph.Whole}, Survey: survey}})
	check(err)
}
