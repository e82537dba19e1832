package snapshot

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const ex = "http://example.org/"

func classes(names ...string) (selectors []graph.Selector) {
	for _, name := range names {
		selectors = append(selectors, graph.Selector{Class: ex + name})
	}
	return selectors
}

// scoped returns the record of a crawl of one class.
func scoped(class string, scope graph.Scope) cachedb.Record {
	scope.Extent = graph.Scoped
	set := graph.FactSet{Selector: classes(class)[0], Members: roaring.BitmapOf(0), Total: 30, Sampled: scope.MaxFacts > 0}
	return cachedb.Record{Scope: scope, Sets: []graph.FactSet{set}}
}

var whole = cachedb.Record{Scope: graph.Scope{Extent: graph.Whole}}

func TestWhichCrawlsAnswerARequest(t *testing.T) {
	type scope = graph.Scope
	inverse := [][]string{{"^" + ex + "p"}}
	for name, test := range map[string]struct {
		crawled, asked scope
		want           bool
	}{
		"shorter paths":       {scope{PathLength: 2}, scope{PathLength: 1}, true},
		"longer paths":        {scope{PathLength: 1}, scope{PathLength: 2}, false},
		"an inverse path":     {scope{PathLength: 2}, scope{Paths: inverse}, false},
		"one that was read":   {scope{Paths: inverse}, scope{Paths: inverse}, true},
		"inference":           {scope{}, scope{Infer: true}, false},
		"a sample of all":     {scope{}, scope{MaxFacts: 5, Seed: 3}, true},
		"a smaller sample":    {scope{MaxFacts: 10}, scope{MaxFacts: 5}, true},
		"a larger sample":     {scope{MaxFacts: 10}, scope{MaxFacts: 11}, false},
		"all, after a sample": {scope{MaxFacts: 10}, scope{}, false},
		"another seed":        {scope{MaxFacts: 10}, scope{MaxFacts: 10, Seed: 3}, false},
	} {
		r, err := Request{Scope: test.asked, Selectors: classes("A")}.Normalize()
		if err != nil || answers(scoped("A", test.crawled), r) != test.want {
			t.Errorf("%s: want %v (%v)", name, test.want, err)
		}
		if !answers(whole, r) || answers(scoped("B", test.crawled), r) {
			t.Errorf("%s: the whole graph must answer, and another class must not", name)
		}
	}
	if answers(whole, Request{Selectors: []graph.Selector{{Where: "?fact ?p 1"}}}) {
		t.Error("a pattern is matched without the endpoint")
	}
}

func TestSuperseded(t *testing.T) {
	older := []cachedb.Crawl{
		{ID: 1, Record: scoped("A", graph.Scope{})}, {ID: 2, Record: scoped("A", graph.Scope{PathLength: 2})},
		{ID: 3, Record: scoped("B", graph.Scope{})}, {ID: 4, Record: whole},
	}
	if got := Superseded(older, scoped("A", graph.Scope{PathLength: 1}), nil); !slices.Equal(got, []int64{1}) {
		t.Errorf("a crawl of A supersedes %v", got)
	}
	if got := Superseded(older, whole, []int64{3}); !slices.Equal(got, []int64{1, 2, 4}) {
		t.Errorf("the whole graph supersedes %v", got)
	}
}

// cacheOf returns a cache with a crawl for each record. Each holds 30 members of class A.
func cacheOf(t *testing.T, records ...cachedb.Record) *cachedb.Cache {
	store, err := cachedb.Open(filepath.Join(t.TempDir(), "cache.db"), cachedb.Options{Endpoint: "test"})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	for i, record := range records {
		w, err := store.Begin(fmt.Sprint(i), nil)
		if err != nil {
			t.Fatal(err)
		}
		batch := w.NewBatch()
		for n := range 30 {
			err = errors.Join(err, batch.Add(rdf.NewIRI(fmt.Sprint(ex, n)), vocab.Type, rdf.NewIRI(ex+"A")))
		}
		errCommit := batch.Commit(cachedb.Step{Name: "triples"})
		_, errFinish := w.Finish(cachedb.Ending{Record: record})
		w.Close()
		if err := errors.Join(err, errCommit, errFinish); err != nil {
			t.Fatal(err)
		}
	}
	return store
}

func TestOpenTakesEachSetFromTheNewestCrawl(t *testing.T) {
	store := cacheOf(t, whole, scoped("B", graph.Scope{}))
	for range 2 { // worked out, and then stored
		res, err := Open(store, Request{Selectors: classes("A", "B"), Scope: graph.Scope{MaxFacts: 7}})
		if err != nil {
			t.Fatal(err)
		}
		a, b := res.Sets[0], res.Sets[1]
		if a.Snapshot != res.Whole || a.Total != 30 || a.Members.GetCardinality() != 7 || b.Snapshot == res.Whole || res.Crawled {
			t.Errorf("got %+v", res)
		}
		res.Close()
	}
	if _, err := Open(store, Request{Selectors: classes("C")}); !errors.Is(err, usage.Err) {
		t.Errorf("an unknown class: %v", err)
	}
	if _, err := Open(store, Request{Refresh: true}); !errors.Is(err, ErrNotCached) {
		t.Errorf("a refresh: %v", err)
	}
}

func TestUnfinishedCrawlAnswersOnlyOffline(t *testing.T) {
	round := scoped("A", graph.Scope{MaxFacts: 10})
	round.Goal = &graph.Scope{Extent: graph.Scoped, MaxFacts: 20}
	store, r := cacheOf(t, round), Request{Selectors: classes("A"), Scope: graph.Scope{MaxFacts: 10}}
	if _, err := Open(store, r); !errors.Is(err, ErrNotCached) {
		t.Errorf("online: %v", err)
	}
	r.Offline, r.MaxFacts = true, 20
	res, err := Open(store, r)
	if err != nil || !res.Unfinished || res.Crawled {
		t.Fatalf("offline: %+v, %v", res, err)
	}
	res.Close()
}
