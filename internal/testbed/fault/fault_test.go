package fault_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/backoff"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
)

func init() { backoff.Default.First, backoff.Default.Attempts = time.Microsecond, 1 }

// What each fault does to a client is tested in package endpoint.

func engine(t *testing.T) string {
	var triples strings.Builder
	for i := range 20 {
		fmt.Fprintf(&triples, "<http://x/%d> <http://x/p> \"%d\" .\n", i, i)
	}
	return testbed.Serve(t, testbed.Oxigraph, strings.NewReader(triples.String())).URL
}

func connect(t *testing.T, p *fault.Proxy) *endpoint.Client {
	c, err := endpoint.New(p.URL, endpoint.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(c.Close)
	return c
}

func TestUnstableOrderSpoilsPaging(t *testing.T) {
	c := connect(t, fault.Serve(t, engine(t), fault.Plan{Faults: []fault.Fault{fault.UnstableOrder}}))
	seen := map[string]bool{}
	for offset := 0; offset < 20; offset += 5 {
		rows, err := c.Select(t.Context(), fmt.Sprint("SELECT ?s { ?s ?p ?o } LIMIT 5 OFFSET ", offset), "s")
		if err != nil || len(rows) != 5 {
			t.Fatalf("got %v, %v", rows, err)
		}
		for _, row := range rows {
			seen[row[0].Value] = true
		}
	}
	if len(seen) == 20 {
		t.Error("the pages held every row")
	}
}

func TestAnytimeAggregatesAreWrong(t *testing.T) {
	p := fault.Serve(t, engine(t), fault.Plan{Faults: []fault.Fault{fault.Anytime}})
	r, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, p.URL+"?query="+url.QueryEscape("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"), nil)
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if body, _ := io.ReadAll(response.Body); !strings.Contains(string(body), `"10"`) {
		t.Errorf("got %s, want half of 20", body)
	}
}

func TestPassingFaultsPassUnlessForever(t *testing.T) {
	address := engine(t)
	for forever, want := range map[bool]int{false: 2, true: 9} {
		p := fault.Serve(t, address, fault.Plan{Faults: []fault.Fault{fault.Timeout504}, Rate: 1, After: 1, Forever: forever})
		c := connect(t, p)
		for range 10 {
			_, _ = c.Ask(t.Context(), "ASK {}")
		}
		if p.Struck() != want || len(p.Requests()) != 10 {
			t.Errorf("forever %v: struck %d of %d", forever, p.Struck(), len(p.Requests()))
		}
	}
}

func TestBudgetsThrottleACarelessClient(t *testing.T) {
	p := fault.Serve(t, engine(t), fault.Plan{Wikidata: true})
	c := connect(t, p)
	for i := 0; p.Throttled() == 0; i++ {
		if _, _ = c.Ask(t.Context(), "not a query"); i > 10*fault.ErrorsBurst {
			t.Fatal("never throttled")
		}
	}
	if n := len(p.Requests()); n <= fault.ErrorsBurst {
		t.Errorf("throttled after %d errors", n)
	}
}

func TestLongestValues(t *testing.T) {
	for query, want := range map[string]int{
		`{ VALUES ?s { <a:a><a:b> wd:Q1 "x } y"@en "1"^^<a:t> } }`:   5,
		`{ VALUES (?s ?o) { (<a:(> 1) (<a:b> 2) } VALUES ?p { a } }`: 2,
		`{ ?s ?p "VALUES ?s { 1 }" }`:                                0,
	} {
		if got := fault.LongestValues(query); got != want {
			t.Errorf("%s: got %d, want %d", query, got, want)
		}
	}
}
