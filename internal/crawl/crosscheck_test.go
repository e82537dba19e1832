package crawl

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// misreading returns a proxy that garbles "é" in every query, however it is sent or spelt.
func misreading(t *testing.T, upstream string) string {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		query := strings.NewReplacer("é", "Ã©", `\u00E9`, "Ã©", `\u00e9`, "Ã©").Replace(r.FormValue("query"))
		response, err := http.PostForm(upstream, url.Values{"query": {query}})
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadGateway)
			return
		}
		defer response.Body.Close()
		w.Header().Set("Content-Type", response.Header.Get("Content-Type"))
		w.WriteHeader(response.StatusCode)
		_, _ = io.Copy(w, response.Body)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestMisreadIRIsAreAGap(t *testing.T) {
	people := request{Selectors: []graph.Selector{class("Person")}, Scope: scope{PathLength: 1}}
	for _, c := range []struct {
		name, member, class, property, neighbour string
		r                                        request
	}{
		{"member", "é", "Person", "city", "city", people},
		{"member of a pattern", "é", "Person", "city", "city", request{Selectors: []graph.Selector{{Where: "?fact <" + ex + "city> []"}}}},
		{"neighbour", "e", "Person", "city", "cité", people},
		{"property", "e", "Person", "cité", "city", request{}},
		{"class", "e", "Employé", "city", "city", request{Scope: scope{Budget: 10}}},
	} {
		t.Run(c.name, func(t *testing.T) {
			var f fixture
			for i := range 30 {
				member := iri("%s/%d", c.member, i)
				f.add(member, vocab.Type, iri("%s", c.class))
				f.add(member, c.property, iri("%s", c.neighbour))
			}
			f.add(iri("%s", c.neighbour), "size", rdf.NewInteger(1))
			honest := f.serve(t, quickEngine).URL
			facts(t, honest, newCache(t), c.r)

			res := must(openOrFill(t.Context(), newClient(t, misreading(t, honest), endpoint.Options{}), newCache(t), c.r))(t)
			defer res.Close()
			if len(res.Gaps) != 1 || !strings.Contains(res.Gaps[0].What, "é") {
				t.Errorf("gaps: %v", res.Gaps)
			}
		})
	}
}

func TestAccentedIRIsByPost(t *testing.T) {
	var f fixture
	for i := range 200 { // too many for a GET
		member := iri("élève/Łódź-東京-%d", i)
		f.add(member, vocab.Type, iri("Élève"))
		f.add(member, "école", iri("école/%d", i))
		if i%2 == 0 {
			f.add(iri("école/%d", i), vocab.Label, rdf.NewText("école", "fr"))
		}
	}
	r := request{Selectors: []graph.Selector{class("Élève")}, Scope: scope{PathLength: 1}}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url := f.serve(t, engine).URL
		res, _ := facts(t, url, newCache(t), r)
		checkCrawl(t, graph.NewMemory(f), r, res)

		log := fault.Serve(t, url, fault.Plan{})
		facts(t, log.URL, newCache(t), r)
		posted := func(r fault.Request) bool { return r.Method == http.MethodPost && strings.Contains(r.Query, "東京") }
		if !slices.ContainsFunc(log.Requests(), posted) {
			t.Error("no member was named in a POST")
		}
	})
}
