package endpoint_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/rdf"
)

func numbers(t *testing.T, engine testbed.Engine, n int) *testbed.Dataset {
	var triples strings.Builder
	for i := range n {
		fmt.Fprintf(&triples, "<http://x/%d> <http://x/p> \"né \\\"%d\\\"\"@fr .\n", i, i)
	}
	return testbed.Serve(t, engine, strings.NewReader(triples.String()))
}

func connect(t *testing.T, address string) *endpoint.Client {
	c, err := endpoint.New(address, endpoint.Options{})
	if err != nil {
		t.Fatal(err)
	}
	c.ShortenPauses()
	t.Cleanup(c.Close)
	return c
}

func TestEngines(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		address := numbers(t, engine, 3).URL
		c := connect(t, address)
		xml, err := endpoint.New(address, endpoint.Options{Header: map[string][]string{"Accept": {"application/sparql-results+xml"}}})
		if err != nil {
			t.Fatal(err)
		}
		defer xml.Close()
		const query = "SELECT ?s ?o ?none { ?s ?p ?o OPTIONAL { ?s <http://x/q> ?none } } ORDER BY ?s LIMIT 1"
		want := [][]rdf.Term{{rdf.NewText(`né "0"`, "fr"), {}, rdf.NewIRI("http://x/0")}}
		for _, c := range []*endpoint.Client{c, xml} {
			for _, padding := range []int{0, 5000} {
				got, err := c.Select(t.Context(), strings.Repeat(" ", padding)+query, "o", "none", "s")
				if diff := cmp.Diff(want, got); err != nil || diff != "" {
					t.Errorf("%v\n%s", err, diff)
				}
			}
			for query, want := range map[string]bool{"ASK {}": true, "ASK { ?s <http://x/q> ?o }": false} {
				if got, err := c.Ask(t.Context(), query); err != nil || got != want {
					t.Errorf("%s: got %v, %v", query, got, err)
				}
			}
		}
		if _, err := c.Select(t.Context(), "SELECT ?timeout WHERE", "timeout"); endpoint.CauseOf(err) != endpoint.Rejected {
			t.Errorf("a syntax error gave %v", err)
		}
	})
}

func TestVirtuosoLimits(t *testing.T) {
	c := connect(t, numbers(t, testbed.Virtuoso, testbed.VirtuosoRowCap+1).URL)
	var values strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&values, "<http://x/%d> ", i)
	}
	for query, want := range map[string]endpoint.Cause{
		"SELECT ?s { ?s ?p ?o }":                                     endpoint.Capped,
		"SELECT ?s { ?s ?p ?o } ORDER BY ?s LIMIT 10 OFFSET 10000":   endpoint.OffsetLimit,
		"SELECT ?s { VALUES ?s {" + values.String() + "} ?s ?p ?o }": endpoint.RequestTooLarge,
	} {
		if _, err := c.Select(t.Context(), query, "s"); endpoint.CauseOf(err) != want {
			t.Errorf("%.60s: got %v, want cause %d", query, err, want)
		}
	}
}

func TestFaults(t *testing.T) {
	const query = "SELECT ?s ?o { VALUES ?p { <http://x/p> <http://x/q> } ?s ?p ?o } ORDER BY ?s LIMIT 20 OFFSET 1"
	address := numbers(t, testbed.Oxigraph, 30).URL
	clean, err := connect(t, address).Select(t.Context(), query, "s", "o")
	if err != nil {
		t.Fatal(err)
	}
	causes := map[fault.Fault]endpoint.Cause{
		fault.RowCap: endpoint.Capped, fault.MetaRowCap: endpoint.Capped, fault.Anytime: endpoint.Partial,
		fault.OffsetLimit: endpoint.OffsetLimit, fault.ValuesLimit: endpoint.RequestTooLarge, fault.SizeLimit: endpoint.RequestTooLarge,
		fault.SlowWhenLarge: endpoint.Timeout, fault.TimeoutMidStream: endpoint.Timeout, fault.Timeout429: endpoint.Timeout,
		fault.Timeout500: endpoint.Timeout, fault.Timeout503: endpoint.Timeout, fault.Timeout504: endpoint.Timeout,
		fault.TookTooLong: endpoint.Timeout, fault.OutOfMemory: endpoint.OutOfMemory, fault.Forbidden: endpoint.Forbidden,
	}
	// No client can see these; a crawl finds them by counting.
	unseen := map[fault.Fault]int{fault.SilentRowCap: 5, fault.FalselyEmpty: 0}
	for _, f := range append(fault.All(), fault.Forbidden) {
		t.Run(string(f), func(t *testing.T) {
			proxy := fault.Serve(t, address, fault.Plan{Faults: []fault.Fault{f}, Rate: 1e-9, Rows: 5, Offset: 10, Values: 1, Bytes: 50})
			rows, err := connect(t, proxy.URL).Select(t.Context(), query, "s", "o")
			want := clean
			if n, ok := unseen[f]; ok {
				want = clean[:n]
			}
			if endpoint.CauseOf(err) != causes[f] || err == nil && !slices.EqualFunc(rows, want, slices.Equal) {
				t.Errorf("got %d rows, %v; want cause %d", len(rows), err, causes[f])
			}
			if struck := proxy.Struck(); (struck == 0) != (f == fault.UnstableOrder) {
				t.Errorf("struck %d times", struck)
			}
		})
	}
}
