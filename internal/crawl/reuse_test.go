package crawl

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
)

func named(names ...string) (selectors []graph.Selector) {
	for _, name := range names {
		selectors = append(selectors, class(name))
	}
	return selectors
}

func TestOnlyWhatIsLackingIsCrawled(t *testing.T) {
	f := town(60, false)
	url, loaded, store := f.serve(t, quickEngine).URL, graph.NewMemory(f), newCache(t)
	for i, step := range []struct {
		why     string
		r       request
		network bool
		crawls  int // in the cache afterwards
	}{
		{"cold", request{Selectors: named("Person"), Scope: scope{PathLength: 1, MaxFacts: 20}}, true, 1},
		{"the same", request{Selectors: named("Person"), Scope: scope{PathLength: 1, MaxFacts: 20}}, false, 1},
		{"less", request{Selectors: named("Person"), Scope: scope{MaxFacts: 10}}, false, 1},
		{"another seed", request{Selectors: named("Person"), Scope: scope{MaxFacts: 10, Seed: 1}}, true, 2},
		{"all members", request{Selectors: named("Person"), Scope: scope{PathLength: 1}}, true, 1},
		{"any sample of those", request{Selectors: named("Person"), Scope: scope{MaxFacts: 30, Seed: 9}}, false, 1},
		{"longer paths", request{Selectors: named("Person"), Scope: scope{PathLength: 2}}, true, 1},
		{"one more class", request{Selectors: named("City", "Person")}, true, 2},
		{"inference", request{Selectors: named("Person"), Scope: scope{Infer: true}}, true, 3},
		{"a refresh", request{Selectors: named("Person"), Refresh: true, Scope: scope{Infer: true}}, true, 3},
		{"past the budget", request{Scope: scope{Budget: 50}}, true, 4},
		{"past it again", request{Scope: scope{Budget: 100}}, false, 4},
		{"whole", request{}, true, 1},
		{"any class of that", request{Selectors: named("Mayor", "City"), Scope: scope{PathLength: 3, Infer: true}}, false, 1},
		{"a refresh of that", request{Refresh: true}, true, 1},
	} {
		res, requests := facts(t, url, store, step.r)
		checkCrawl(t, loaded, step.r, res)
		res.Close()
		crawls := len(must(store.Crawls())(t))
		if requests > 0 != step.network || res.Crawled != step.network || crawls != step.crawls {
			t.Errorf("step %d, %s: %d requests and %d crawls", i, step.why, requests, crawls)
		}
	}
}

func TestNewerScopedCrawlWinsOverOlderWhole(t *testing.T) {
	d, store := town(20, false).serve(t, quickEngine), newCache(t)
	facts(t, d.URL, store, request{})
	must(0, d.Update(t.Context(), fmt.Sprintf("INSERT DATA { %s a %s }", iri("city/new"), iri("City"))))(t)
	facts(t, d.URL, store, request{Selectors: named("City"), Refresh: true})
	res, requests := facts(t, d.URL, store, request{Selectors: named("City", "Person")})
	if requests > 0 || res.Sets[0].Total != 9 || res.Sets[1].Snapshot != res.Whole || len(res.Snapshots) != 2 {
		t.Errorf("%d requests, sets %+v", requests, res.Sets)
	}
}

func TestWhere(t *testing.T) {
	f := town(60, true)
	loaded := graph.NewMemory(f)
	// The user's variables are named like the crawl's own.
	where := graph.Selector{Where: fmt.Sprintf("?fact %s ?s . ?s ?p ?o . ?fact %s ?n FILTER(?n >= 0)", iri("home"), iri("age"))}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		res, _ := facts(t, f.serve(t, engine).URL, newCache(t), request{Selectors: []graph.Selector{where}, Scope: scope{PathLength: 1}})
		set := res.Sets[0]
		if set.Total != 60 {
			t.Errorf("%d members", set.Total)
		}
		checkSame(t, "the set", around(t, loaded, membersIn(t, loaded, set), 1), around(t, set.Snapshot, set.Members, 1))
	})
}

func TestNumberOfCrawlsIsBounded(t *testing.T) {
	const maxCrawls = 16
	url, store := town(10, false).serve(t, quickEngine).URL, newCache(t)
	for i := range maxCrawls + 3 {
		res, _ := facts(t, url, store, request{Selectors: []graph.Selector{{Where: fmt.Sprintf("?fact %s ?a FILTER(?a > -%d)", iri("age"), i)}}})
		res.Close()
	}
	if n := len(must(store.Crawls())(t)); n != maxCrawls {
		t.Errorf("%d crawls are kept", n)
	}
}

func TestErrorsSayWhatToDo(t *testing.T) {
	url, whole := town(30, false).serve(t, quickEngine).URL, newCache(t)
	empty := testbed.Serve(t, quickEngine, strings.NewReader("")).URL
	facts(t, url, whole, request{})
	locked := newCache(t)
	other := must(cachedb.Open(locked.Path(), cachedb.Options{Endpoint: "test"}))(t)
	defer other.Close()
	defer must(other.Lock())(t)()

	one := func(s graph.Selector) request { return request{Selectors: []graph.Selector{s}} }
	both := graph.Selector{Having: []string{ex + "age", ex + "country"}}
	for name, test := range map[string]struct {
		url   string
		store *cachedb.Cache
		r     request
		kind  error
		says  string
	}{
		"unknown class":           {url, newCache(t), one(class("Persn")), usage.Err, ex + "Person"},
		"unknown class, cached":   {url, whole, one(class("Persn")), usage.Err, ex + "Person"},
		"no member":               {url, newCache(t), one(both), snapshot.ErrEmpty, "fewer properties"},
		"no member, cached":       {url, whole, one(both), snapshot.ErrEmpty, "fewer properties"},
		"no match":                {url, newCache(t), one(graph.Selector{Where: "?fact <urn:p> 1"}), snapshot.ErrEmpty, "check the pattern"},
		"bad pattern":             {url, newCache(t), one(graph.Selector{Where: "?fact ?fact"}), usage.Err, "--where"},
		"node of a large graph":   {url, newCache(t), request{Selectors: []graph.Selector{{Node: "weak:1"}}, Scope: scope{Budget: 5}}, usage.Err, "read whole"},
		"empty graph":             {empty, newCache(t), request{}, snapshot.ErrEmpty, "is empty"},
		"class of an empty graph": {empty, newCache(t), one(class("Person")), snapshot.ErrEmpty, "is empty"},
		"offline":                 {url, newCache(t), request{Offline: true}, snapshot.ErrNotCached, "without --offline"},
		"offline refresh":         {url, whole, request{Offline: true, Refresh: true}, usage.Err, "--refresh"},
		"path length":             {url, whole, request{Scope: scope{PathLength: 4}}, usage.Err, "0 to 3"},
		"language":                {url, whole, request{Scope: scope{Languages: []string{`en") }`}}}, usage.Err, "language tag"},
		"second writer":           {url, locked, request{}, cachedb.ErrLocked, "--offline"},
	} {
		_, err := openOrFill(t.Context(), newClient(t, test.url, endpoint.Options{}), test.store, test.r)
		if !errors.Is(err, test.kind) || !strings.Contains(err.Error(), test.says) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: %v", name, err)
		}
		if _, ok := errors.AsType[*factset.UnknownError](err); ok != strings.HasPrefix(name, "unknown class") {
			t.Errorf("%s: %T", name, err)
		}
	}
}

func TestOverviewAndPartOfALargeGraph(t *testing.T) {
	f := town(200, false)
	url, want, store := f.serve(t, quickEngine).URL, must(graph.SurveyOf(graph.NewMemory(f), nil))(t), newCache(t)
	r := request{Scope: scope{Budget: 300}}
	for _, client := range []*endpoint.Client{newClient(t, url, endpoint.Options{}), nil} {
		r.Offline = client == nil
		res := must(openOrFill(t.Context(), client, store, withExtent(r, graph.Surveyed)))(t)
		want.Schema.QLever = res.Survey.Schema.QLever // where its imitation stands in
		if res.Whole != nil || fmt.Sprint(res.Survey) != fmt.Sprint(want) {
			t.Errorf("got the survey %v, want %v", res.Survey, want)
		}
		if labels := must(res.Snapshots[0].Edges(vocab.Label))(t); len(labels.Subjects) != 2 {
			t.Errorf("%d classes and properties have a label", len(labels.Subjects))
		}
		res = must(openOrFill(t.Context(), client, store, withExtent(r, graph.Part)))(t)
		if n := len(triplesOf(t, res.Snapshots[0])); len(res.Sets) != 3 || n < 100 || n > 600 || !strings.Contains(res.Coverage(), "a sample of") {
			t.Errorf("%d triples in %d sets: %s", n, len(res.Sets), res.Coverage())
		}
	}
	res := must(openOrFill(t.Context(), newClient(t, url, endpoint.Options{}), store, withExtent(request{}, graph.Part)))(t)
	if res.Whole == nil || res.Coverage() != "" {
		t.Errorf("within the budget: %s", res.Coverage())
	}
}

func TestEstimateIsNearTheCost(t *testing.T) {
	url := town(3000, false).serve(t, quickEngine).URL
	for _, r := range []request{{}, {Selectors: named("Person")}, {Selectors: named("Mayor"), Scope: scope{PathLength: 1}}, {Scope: scope{Budget: 100, MaxFacts: 500}}} {
		store := newCache(t)
		cost := must((&Crawler{Client: newClient(t, url, endpoint.Options{})}).Estimate(t.Context(), r))(t)
		res, requests := facts(t, url, store, r)
		near := func(estimate int64, actual int) bool { return estimate < 3*int64(actual) && 3*estimate > int64(actual) }
		if triples := len(triplesOf(t, res.Snapshots[0])); !near(cost.Triples, triples) || !near(cost.Requests, requests) {
			t.Errorf("estimated %+v for %d requests and %d triples", cost, requests, triples)
		}
		if cost := must((&Crawler{Cache: store}).Estimate(t.Context(), r))(t); !cost.Cached || cost.Requests > 0 {
			t.Errorf("a cached crawl costs %+v", cost)
		}
	}
}

func TestProgressEndsAtItsTotal(t *testing.T) {
	last := make(map[string]Progress)
	client := newClient(t, town(1500, false).serve(t, quickEngine).URL, endpoint.Options{})
	crawler := Crawler{Client: client, Cache: newCache(t), Progress: func(p Progress) {
		if p.Done < last[p.Stage].Done || p.Total > 0 && p.Done > p.Total {
			t.Errorf("%+v after %+v", p, last[p.Stage])
		}
		last[p.Stage] = p
	}}
	must(crawler.Fill(t.Context(), request{Selectors: named("Person"), Scope: scope{PathLength: 1}}))(t).Close()
	for _, stage := range []string{"members", "facts", "neighbours", "labels"} {
		if p := last[stage]; p.Total == 0 || p.Done != p.Total {
			t.Errorf("%s ended at %+v", stage, p)
		}
	}
}
