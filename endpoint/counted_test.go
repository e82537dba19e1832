package endpoint_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/rdf"
)

type rows [][]rdf.Term

func (r *rows) Row(row []rdf.Term) error {
	*r = append(*r, slices.Clone(row))
	return nil
}

func (r *rows) Reset() { *r = nil }

const awkward = `<http://x/1> <http://x/p> "+1567"^^<http://www.w3.org/2001/XMLSchema#decimal> .
<http://x/2> <http://x/p> "1.50"^^<http://www.w3.org/2001/XMLSchema#double> .
<http://x/3> <http://x/p> "tab\t, line\n, quote\", \\u0041, \u0001, \u2028, \U0001F600"@EN-gb .
<http://x/4> <http://x/p> "" .
<http://x/5> <http://x/p> "1960-00-00"^^<http://www.w3.org/2001/XMLSchema#date> .
<http://x/6> <http://x/p> "1.5"^^<http://www.w3.org/2001/XMLSchema#integer> .
<http://x/7> <http://x/p> "1"^^<http://www.w3.org/2001/XMLSchema#boolean> .
<http://x/8> <http://x/p> "NaN"^^<http://www.w3.org/2001/XMLSchema#double> .
<http://x/9> <http://x/p> <http://x/K\u00E4rnten%20> .
`

func TestStreamCountedAgreesWithJSON(t *testing.T) {
	const query = "SELECT ?s ?o { ?s <http://x/p> ?o } ORDER BY STR(?s)"
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		proxy := fault.Serve(t, testbed.Serve(t, engine, strings.NewReader(awkward)).URL, fault.Plan{})
		c := connect(t, proxy.URL)
		want, err := c.Select(t.Context(), query, "s", "o")
		if err != nil || len(want) != strings.Count(awkward, " .\n") {
			t.Fatalf("%d rows, %v", len(want), err)
		}
		var got rows
		if err := c.StreamCounted(t.Context(), query, []string{"s", "o"}, &got); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(rows(want), got); diff != "" {
			t.Errorf("-JSON +counted:\n%s", diff)
		}
		log := proxy.Requests()
		tabs := strings.HasPrefix(log[len(log)-1].Header.Get("Accept"), "text/tab")
		if faithful := engine == testbed.Fuseki || engine == testbed.Oxigraph; tabs != faithful {
			t.Errorf("tab-separated results: %v, want %v", tabs, faithful)
		}

		// A reply that breaks off is asked for again, in the format with an end.
		proxy.SetPlan(fault.Plan{Faults: []fault.Fault{fault.TimeoutMidStream, fault.DroppedMidStream}, Rate: 0.001, Only: func(q string) bool { return q == query }})
		got = nil
		if err := c.StreamCounted(t.Context(), query, []string{"s", "o"}, &got); proxy.Struck() != 1 || err == nil && len(got) != len(want) {
			t.Errorf("after %d faults: %d rows, %v", proxy.Struck(), len(got), err)
		}
	})
}
