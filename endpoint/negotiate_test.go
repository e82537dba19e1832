package endpoint_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/rdf"
)

const accented = `<http://x/Besançon> <http://x/name> "«BESANÇON»" .` + "\n"

var long = strings.Repeat(" ", 3000)

func findsAccents(t *testing.T, c *endpoint.Client) {
	t.Helper()
	want := []rdf.Term{rdf.NewIRI("http://x/Besançon"), rdf.NewText("«BESANÇON»", "")}
	for _, query := range []string{
		"SELECT ?s ?o { ?s <http://x/name> ?o }" + long,
		"SELECT ?s ?o { VALUES ?s { <http://x/Besançon> } ?s ?p ?o }" + long,
		"SELECT ?s ?o { VALUES ?s { <http://x/Besançon> } ?s ?p ?o }",
	} {
		if rows, err := c.Select(t.Context(), query, "s", "o"); err != nil || len(rows) != 1 || !slices.Equal(rows[0], want) {
			t.Errorf("%.70s: got %v, %v", query, rows, err)
		}
	}
}

func TestAccentsSurviveAPost(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		c := connect(t, testbed.Serve(t, engine, strings.NewReader(accented)).URL)
		if findsAccents(t, c); c.Requests() != 4 {
			t.Errorf("sent %d requests, want three and one trial", c.Requests())
		}
	})
}

func TestMannersAreLearntOnce(t *testing.T) {
	address := testbed.Serve(t, testbed.Oxigraph, strings.NewReader(accented)).URL
	for _, quirks := range [][]fault.Fault{
		{fault.Latin1Form}, {fault.Latin1Post}, {fault.Latin1Get}, {fault.Latin1Get, fault.Latin1Post}, {fault.Latin1Reply},
		{fault.BareFormOnly}, {fault.BareFormOnly, fault.Latin1Form}, {fault.ExactAccept}, {fault.QLever},
	} {
		t.Run(fmt.Sprint(quirks), func(t *testing.T) {
			c := connect(t, fault.Serve(t, address, fault.Plan{Faults: quirks}).URL+"?key=1")
			findsAccents(t, c)
			before := c.Requests()
			if findsAccents(t, c); c.Requests() != before+3 {
				t.Errorf("three more queries took %d requests", c.Requests()-before)
			}
		})
	}
}
