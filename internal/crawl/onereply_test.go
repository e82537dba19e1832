package crawl

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/rdf"
)

func asksForAll(query string) bool { return query == "SELECT ?s ?p ?o WHERE { ?s ?p ?o }" }

func asked(p *fault.Proxy, test func(query string) bool) (n int) {
	for _, r := range p.Requests() {
		if test(r.Query) {
			n++
		}
	}
	return n
}

func sortsBlanks(query string) bool { return strings.Contains(query, "isBlank") }

// rewriting returns a proxy that changes the queries that come by GET.
func rewriting(t *testing.T, upstream string, change func(ctx context.Context, query string) string) string {
	target := must(url.Parse(upstream))(t)
	server := httptest.NewServer(&httputil.ReverseProxy{
		Rewrite: func(r *httputil.ProxyRequest) {
			to := *target
			if query := r.In.URL.Query().Get("query"); query != "" {
				to.RawQuery = url.Values{"query": {change(r.In.Context(), query)}}.Encode()
			}
			r.Out.URL = &to
		},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
	})
	t.Cleanup(server.Close)
	return server.URL
}

// largeTown serves a graph that is just large enough for one reply to be tried.
func largeTown(t *testing.T) (upstream string, check func(*testing.T, *snapshot.Result)) {
	testbed.NeedItself(t, quickEngine) // the stand-in is slow, and takes other requests
	const readings = replyRows + 100
	few := town(10, true)
	f := append(fixture(nil), few...)
	for i := range readings {
		f.add(iri("meter/%d", i/100), fmt.Sprint("reading", i%4), rdf.NewInteger(int64(i)))
	}
	upstream, want := f.serve(t, quickEngine).URL, triplesOf(t, graph.NewMemory(few))
	return upstream, func(t *testing.T, res *snapshot.Result) {
		t.Helper()
		var others []graph.Triple
		got := triplesOf(t, res.Whole)
		for _, triple := range got {
			if !strings.HasPrefix(triple.Property, ex+"reading") {
				others = append(others, triple)
			}
		}
		checkSame(t, "the town", want, others)
		if len(got)-len(others) != readings || res.Survey.Schema.Repeats {
			t.Errorf("%d readings, want %d; repeats: %v", len(got)-len(others), readings, res.Survey.Schema.Repeats)
		}
	}
}

func TestGraphInOneReply(t *testing.T) {
	upstream, check := largeTown(t)
	t.Run("needs no scan for blank nodes, and shows its progress", func(t *testing.T) {
		proxy := fault.Serve(t, upstream, fault.Plan{})
		var shown []Progress
		client := newClient(t, proxy.URL, endpoint.Options{})
		crawler := Crawler{Client: client, Cache: newCache(t), testPace: time.Hour, Progress: func(p Progress) { shown = append(shown, p) }}
		res, requests := must(crawler.Fill(t.Context(), request{}))(t), client.Requests()
		defer res.Close()
		check(t, res)
		if asked(proxy, asksForAll) != 1 || asked(proxy, sortsBlanks) > 0 || proxy.Peak() > 2 {
			t.Errorf("asked %d requests, %d at once", requests, proxy.Peak())
		}
		if last := shown[len(shown)-1]; len(shown) < 5 || last.Done != res.Survey.Triples || last.Total != last.Done {
			t.Errorf("progress: %v", shown)
		}
		if cost := must((&Crawler{Client: newClient(t, upstream, endpoint.Options{})}).Estimate(t.Context(), request{}))(t); cost.Requests != int64(requests) {
			t.Errorf("estimated %d requests of %d", cost.Requests, requests)
		}
	})
	for _, kind := range []fault.Fault{fault.SilentRowCap, fault.CutBody, fault.FalselyEmpty, fault.Timeout503} {
		t.Run("gives way to parts after "+string(kind), func(t *testing.T) {
			proxy := fault.Serve(t, upstream, fault.Plan{Faults: []fault.Fault{kind}, Forever: true, Rows: replyRows, Only: asksForAll})
			res, _ := facts(t, proxy.URL, newCache(t), request{})
			check(t, res)
			if n := asked(proxy, asksForAll); proxy.Struck() == 0 || n > 2 {
				t.Errorf("asked for all %d times, with %d faults", n, proxy.Struck())
			}
		})
	}
	t.Run("is not fooled by a cap that lowers the count too", func(t *testing.T) {
		limit := fmt.Sprint("LIMIT ", replyRows+1)
		res, _ := facts(t, rewriting(t, upstream, func(_ context.Context, query string) string {
			if asksForAll(query) {
				return query + " " + limit
			}
			return strings.Replace(query, "LIMIT 2000001", limit, 1)
		}), newCache(t), request{})
		check(t, res)
	})
}

func TestGraphInOneReplyThatIsStopped(t *testing.T) {
	upstream, check := largeTown(t)
	t.Run("is given up if it stalls", func(t *testing.T) {
		t.Parallel()
		stalling := rewriting(t, upstream, func(ctx context.Context, query string) string {
			if asksForAll(query) {
				<-ctx.Done()
			}
			return query
		})
		crawler := Crawler{Client: newClient(t, stalling, endpoint.Options{}), Cache: newCache(t)}
		res := must(crawler.Fill(t.Context(), request{}))(t)
		defer res.Close()
		check(t, res)
	})
	t.Run("is not tried again after an interruption", func(t *testing.T) {
		t.Parallel()
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		store := newCache(t)
		crawler := Crawler{Client: newClient(t, upstream, endpoint.Options{}), Cache: store, testPace: time.Hour, Progress: func(p Progress) {
			if p.Stage == stageTriples && p.Done > 0 {
				interrupt()
			}
		}}
		if _, err := crawler.Fill(ctx, request{}); err == nil {
			t.Fatal("the crawl was not interrupted")
		}
		proxy := fault.Serve(t, upstream, fault.Plan{})
		res, _ := facts(t, proxy.URL, store, request{})
		check(t, res)
		if asked(proxy, asksForAll) > 0 {
			t.Error("asked for all again")
		}
	})
	t.Run("is kept if the run ends after it", func(t *testing.T) {
		t.Parallel()
		store, proxy := newCache(t), fault.Serve(t, upstream, fault.Plan{})
		cost := must((&Crawler{Client: newClient(t, upstream, endpoint.Options{})}).Estimate(t.Context(), request{}))(t)
		client := newClient(t, proxy.URL, endpoint.Options{MaxRequests: int(cost.Requests) - 1})
		if _, err := openOrFill(t.Context(), client, store, request{}); endpoint.CauseOf(err) != endpoint.BudgetSpent {
			t.Fatalf("got %v", err)
		}
		res, _ := facts(t, proxy.URL, store, request{})
		check(t, res)
		if asked(proxy, asksForAll) != 1 || asked(proxy, sortsBlanks) > 0 {
			t.Error("the triples were read again")
		}
	})
}

func TestGraphInPartsIsCountedInOneScanForBlankNodes(t *testing.T) {
	f := town(10, true)
	proxy := fault.Serve(t, f.serve(t, quickEngine).URL, fault.Plan{})
	res, _ := facts(t, proxy.URL, newCache(t), request{})
	checkCrawl(t, graph.NewMemory(f), request{}, res)
	if n := asked(proxy, func(q string) bool { return sortsBlanks(q) && strings.Contains(q, "COUNT") }); n != 1 {
		t.Errorf("%d scans", n)
	}
}
