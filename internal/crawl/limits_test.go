package crawl

import (
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// failing returns a proxy at which the queries that pass a test always run out of time.
func failing(t *testing.T, url string, only func(query string) bool) *fault.Proxy {
	return fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.Timeout503}, Forever: true, Only: only})
}

func hashesRows(r fault.Request) bool { return strings.Contains(r.Query, "MD5(CONCAT(COALESCE") }

func TestGraphPastTheEndpointsLimitsIsReadClassByClass(t *testing.T) {
	f := town(150, false)
	url, loaded := f.serve(t, quickEngine).URL, graph.NewMemory(f)
	byProperty := func(q string) bool { return strings.Contains(q, "VALUES ?p") && strings.Contains(q, rdf.Ref(ex+"age")) }
	for name, c := range map[string]struct {
		only     func(query string) bool
		failures int
	}{
		"no count":    {func(q string) bool { return strings.Contains(q, "LIMIT 2000001") }, 3},
		"no scan":     {func(q string) bool { return strings.Contains(q, "WHERE { ?s ?") && strings.Contains(q, "isBlank(?s)") }, 6},
		"no property": {byProperty, 16},
	} {
		t.Run(name, func(t *testing.T) {
			proxy, store, r := failing(t, url, c.only), newCache(t), request{Scope: scope{Infer: true, PathLength: 1}}
			res, _ := facts(t, proxy.URL, store, r)
			if res.Whole != nil || !res.Snapshots[0].Unread.TooCostly {
				t.Fatalf("the crawl has the scope %+v and left %+v", res.Snapshots[0].Scope, res.Snapshots[0].Unread)
			}
			checkCrawl(t, loaded, r, res)
			if n := proxy.Struck(); n > c.failures || slices.ContainsFunc(proxy.Requests(), hashesRows) {
				t.Errorf("%d requests failed, want at most %d and no division by hash", n, c.failures)
			}
			if _, requests := facts(t, proxy.URL, store, r); requests > 0 {
				t.Errorf("a second run took %d requests", requests)
			}
		})
	}
}

func TestEstimateOfAGraphThatCannotBeCounted(t *testing.T) {
	proxy := failing(t, town(150, false).serve(t, quickEngine).URL, func(q string) bool { return strings.Contains(q, "LIMIT 2000001") })
	cost := must((&Crawler{Client: newClient(t, proxy.URL, endpoint.Options{})}).Estimate(t.Context(), request{}))(t)
	if cost.Whole || len(cost.FactSets) == 0 {
		t.Errorf("got %+v", cost)
	}
}

func TestRowsThatTakeTooLongComeInPages(t *testing.T) {
	f := town(150, false)
	proxy := fault.Serve(t, f.serve(t, quickEngine).URL, fault.Plan{Faults: []fault.Fault{fault.SlowWhenLarge}})
	res, _ := facts(t, proxy.URL, newCache(t), request{})
	if res.Whole == nil || slices.ContainsFunc(proxy.Requests(), hashesRows) {
		t.Fatal("want the whole graph, with no division by hash")
	}
	checkCrawl(t, graph.NewMemory(f), request{}, res)
}

func TestClassPastTheEndpointsLimitsIsCutDown(t *testing.T) {
	var f fixture
	for i := range 1500 {
		f.add(iri("ant/%d", i), vocab.Type, iri("Ant"))
		f.add(iri("ant/%d", i), "legs", rdf.NewInteger(int64(i%7)))
	}
	url, loaded := f.serve(t, quickEngine).URL, graph.NewMemory(f)
	whole := func(q string) bool {
		return strings.Contains(q, "DISTINCT ?fact") && !strings.Contains(q, "LIMIT 1001 ")
	}
	for name, only := range map[string]func(string) bool{
		"no count":   whole,
		"no listing": func(q string) bool { return whole(q) && strings.HasPrefix(q, "SELECT ?fact") },
	} {
		t.Run(name, func(t *testing.T) {
			proxy := failing(t, url, only)
			res, _ := facts(t, proxy.URL, newCache(t), request{Scope: scope{Budget: 100}})
			set := res.Sets[0]
			if !set.Sampled || set.Bias == "" || set.Total != 1500 || set.Members.GetCardinality() != minSampleSize || proxy.Struck() > 6 {
				t.Errorf("%d of %d members with the bias %q, after %d failures", set.Members.GetCardinality(), set.Total, set.Bias, proxy.Struck())
			}
			checkSame(t, "the sample", around(t, loaded, membersIn(t, loaded, set), 0), around(t, set.Snapshot, set.Members, 0))
		})
	}
}

func TestGraphPastTheEndpointsMemoryIsReadClassByClass(t *testing.T) {
	f := town(150, false)
	proxy := fault.Serve(t, f.serve(t, quickEngine).URL, fault.Plan{
		Faults: []fault.Fault{fault.OutOfMemory}, Forever: true, Only: func(q string) bool { return strings.Contains(q, "LIMIT 2000001") },
	})
	res, _ := facts(t, proxy.URL, newCache(t), request{})
	checkCrawl(t, graph.NewMemory(f), request{}, res)
	if !res.Snapshots[0].Unread.TooCostly || proxy.Struck() != quickFailures {
		t.Errorf("left %+v after %d failures", res.Snapshots[0].Unread, proxy.Struck())
	}
}
