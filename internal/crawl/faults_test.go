package crawl

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/usage"
)

// hardRequests go through every stage of a crawl between them.
var hardRequests = map[string]request{
	"whole":  {},
	"scoped": {Selectors: []graph.Selector{class("Person"), class("Visit")}, Scope: scope{Infer: true, PathLength: 1}},
	"sample": {Scope: scope{Budget: 100, Infer: true, MaxFacts: 30}},
}

func TestEachFault(t *testing.T) {
	f := town(110, true)
	url, loaded := f.serve(t, quickEngine).URL, graph.NewMemory(f)
	for _, kind := range fault.All() {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			plan := fault.Plan{Faults: []fault.Fault{kind}, Bytes: 3000}
			switch kind {
			case fault.RetryAfter, fault.RetryAfterDate:
				plan.Rate = 0.01
			case fault.OffsetLimit, fault.UnstableOrder: // they matter only where pages are tried
				plan.Faults, plan.Offset = append(plan.Faults, fault.RowCap), 100
			}
			proxy := fault.Serve(t, url, plan)
			for _, r := range hardRequests {
				res, _ := facts(t, proxy.URL, newCache(t), r)
				checkCrawl(t, loaded, r, res)
			}
			if !slices.ContainsFunc(proxy.Requests(), func(r fault.Request) bool { return slices.Contains(r.Faults, kind) }) {
				t.Error("the fault never struck")
			}
		})
	}
}

func TestMixturesOfFaults(t *testing.T) {
	f := town(110, true)
	url, loaded := f.serve(t, quickEngine).URL, graph.NewMemory(f)
	for seed := range uint64(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			proxy := fault.Serve(t, url, fault.Mixture(seed))
			for _, r := range hardRequests {
				res, _ := facts(t, proxy.URL, newCache(t), r)
				checkCrawl(t, loaded, r, res)
			}
		})
	}
}

func TestFaultThatNeverEnds(t *testing.T) {
	f := town(110, true)
	url, loaded := f.serve(t, quickEngine).URL, graph.NewMemory(f)
	for name, r := range hardRequests {
		_, clean := facts(t, url, newCache(t), r)
		for i, kind := range append(fault.Passing(), fault.Forbidden) {
			if kind == fault.RetryAfter || kind == fault.RetryAfterDate {
				continue // the client's own patience, in real seconds
			}
			for _, after := range []int{0, clean/3 + i%4, clean - 2 - i%4} {
				t.Run(fmt.Sprintf("%s/%s after %d", name, kind, after), func(t *testing.T) {
					t.Parallel()
					proxy := fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{kind}, Forever: true, After: after})
					res, err := openOrFill(t.Context(), newClient(t, proxy.URL, endpoint.Options{}), newCache(t), r)
					if err == nil && len(res.Gaps) == 0 {
						t.Error("no error and no gap")
						checkCrawl(t, loaded, r, res)
					}
					if errors.Is(err, usage.Err) || errors.Is(err, snapshot.ErrEmpty) {
						t.Errorf("the request or the graph is blamed: %v", err)
					}
					if n := len(proxy.Requests()) - after; n > 1000 {
						t.Errorf("went on for %d requests", n)
					}
				})
			}
		}
	}
}

func TestOneUnreadableSubjectIsANamedGap(t *testing.T) {
	f := town(60, false)
	bad := iri("person/13").String()
	proxy := fault.Serve(t, f.serve(t, quickEngine).URL, fault.Plan{
		Faults: []fault.Fault{fault.Timeout500}, Forever: true,
		Only: func(query string) bool { return strings.Contains(query, bad) },
	})
	r := request{Selectors: []graph.Selector{class("Person")}, Scope: scope{PathLength: 2}}
	store := newCache(t)
	res := must(openOrFill(t.Context(), newClient(t, proxy.URL, endpoint.Options{}), store, r))(t)
	if len(res.Gaps) != 1 || !strings.Contains(res.Gaps[0].What, bad) {
		t.Fatalf("gaps: %v", res.Gaps)
	}
	var rest fixture
	for _, triple := range f {
		if triple.Subject.String() != bad && triple.Subject != iri("Mayor") { // one step too far
			rest = append(rest, triple)
		}
	}
	checkSame(t, "the rest", rest, triplesOf(t, res.Sets[0].Snapshot))
	r.Offline = true
	if again := must(openOrFill(t.Context(), nil, store, r))(t); len(again.Gaps) != 1 {
		t.Errorf("the cache forgot the gap: %v", again.Gaps)
	}
}

func TestSampleFallsBackToTheFirstMembers(t *testing.T) {
	f := town(200, true)
	proxy := fault.Serve(t, f.serve(t, quickEngine).URL, fault.Plan{
		Faults: []fault.Fault{fault.Timeout504}, Forever: true,
		Only: func(query string) bool { return strings.Contains(query, "MD5") },
	})
	res, _ := facts(t, proxy.URL, newCache(t), request{Selectors: []graph.Selector{class("Person")}, Scope: scope{MaxFacts: 10, PathLength: 1}})
	set := res.Sets[0]
	if !set.Sampled || set.Bias == "" || set.Members.GetCardinality() != 10 || set.Total != 171 {
		t.Errorf("got %+v", set.FactSet)
	}
	loaded := graph.NewMemory(f)
	checkSame(t, "the sample", around(t, loaded, membersIn(t, loaded, set), 1), around(t, set.Snapshot, set.Members, 1))
}

func TestEndpointThatCannotGroup(t *testing.T) {
	f := town(60, false)
	url := f.serve(t, quickEngine).URL
	cannot := func(only func(string) bool) string {
		return fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.Timeout429}, Forever: true, Only: only}).URL
	}
	res, _ := facts(t, cannot(func(q string) bool { return strings.Contains(q, "GROUP BY") }), newCache(t), request{})
	checkCrawl(t, graph.NewMemory(f), request{}, res)

	r := request{Scope: scope{Budget: 10}}
	res, _ = facts(t, cannot(func(q string) bool { return strings.Contains(q, "GROUP BY") && !strings.Contains(q, "LIMIT") }), newCache(t), r)
	checkCrawl(t, graph.NewMemory(f), r, res)
	if res.Survey.Partial == "" || res.Survey.Triples != 0 {
		t.Errorf("the survey passes for whole: %+v", res.Survey)
	}
}

func TestInterruptedCrawlResumes(t *testing.T) {
	f := town(110, true)
	url, loaded := f.serve(t, quickEngine).URL, graph.NewMemory(f)
	url = fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.RowCap}}).URL
	for name, r := range hardRequests {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			start := time.Now()
			_, cold := facts(t, url, newCache(t), r)
			took, random := time.Since(start), rand.New(rand.NewPCG(1, uint64(cold)))

			store := newCache(t)
			client := newClient(t, url, endpoint.Options{MaxRequests: cold - 2})
			if _, err := openOrFill(t.Context(), client, store, r); endpoint.CauseOf(err) != endpoint.BudgetSpent {
				t.Skipf("the order of replies saved some requests: %v", err)
			}
			offline := r
			offline.Offline = true
			if _, err := openOrFill(t.Context(), nil, store, offline); !errors.Is(err, snapshot.ErrNotCached) {
				t.Errorf("half a crawl was served: %v", err)
			}
			res, resumed := facts(t, url, store, r)
			checkCrawl(t, loaded, r, res)
			if resumed >= cold {
				t.Errorf("resuming took %d requests, and starting over %d", resumed, cold)
			}

			for range 3 {
				store = newCache(t)
				for range 4 {
					ctx, cancel := context.WithTimeout(t.Context(), time.Duration(random.Int64N(int64(took/2))))
					if _, err := openOrFill(ctx, newClient(t, url, endpoint.Options{}), store, r); err != nil && !errors.Is(err, ctx.Err()) {
						t.Errorf("interrupted: %v", err)
					}
					cancel()
				}
				res, _ = facts(t, url, store, r)
				checkCrawl(t, loaded, r, res)
			}
		})
	}
}

func TestRefreshDoesNotResumeStaleData(t *testing.T) {
	f := town(60, false)
	d := f.serve(t, quickEngine)
	r := request{Selectors: []graph.Selector{class("City")}, Refresh: true}
	_, cold := facts(t, d.URL, newCache(t), r)
	store := newCache(t)
	if _, err := openOrFill(t.Context(), newClient(t, d.URL, endpoint.Options{MaxRequests: cold - 1}), store, r); err == nil {
		t.Fatal("the crawl was not interrupted")
	}
	var news fixture
	news.add(iri("city/2"), "country", iri("elsewhere"))
	if err := d.Add(t.Context(), news.reader()); err != nil {
		t.Fatal(err)
	}
	res, _ := facts(t, d.URL, store, r)
	checkCrawl(t, graph.NewMemory(append(f, news...)), r, res)
}
