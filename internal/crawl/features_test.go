package crawl

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// inThirteenDigits returns g with no more of each fraction than QLever gives out.
func inThirteenDigits(t *testing.T, g graph.Graph) *graph.Memory {
	triples := triplesOf(t, g)
	for i, triple := range triples {
		if n, ok := triple.Object.Number(); ok && triple.Object.IsNumeric() && n != math.Trunc(n) {
			held := math.Float64frombits(math.Float64bits(n) &^ 0xf)
			triples[i].Object = rdf.NewLiteral(strconv.FormatFloat(held, 'g', 13, 64), vocab.XSDDouble)
		}
	}
	return graph.NewMemory(triples)
}

func TestEnginesAreRecognized(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		res, _ := facts(t, town(3, false).serve(t, engine).URL, newCache(t), request{Selectors: []graph.Selector{class("Person")}})
		s, splits := res.Sets[0].Schema, engine == testbed.Virtuoso || engine == testbed.Blazegraph
		if s.NoMD5 || s.NoLetterClass || s.SplitsStrings != splits || s.Virtuoso != (engine == testbed.Virtuoso) || s.QLever != (engine == testbed.QLeverLike) {
			t.Errorf("got %+v", s)
		}
	})
}

func TestWhatAnEngineLacksIsRememberedAndAvoided(t *testing.T) {
	f, store := town(150, false), newCache(t)
	proxy := fault.Serve(t, f.serve(t, quickEngine).URL, fault.Plan{Faults: []fault.Fault{fault.NoMD5, fault.NoLetterClass, fault.RowCap}, Rows: 160, Offset: 2000})
	r := request{Selectors: []graph.Selector{class("Person")}, Scope: scope{MaxFacts: 40, PathLength: 1}}
	res, _ := facts(t, proxy.URL, store, r)
	checkCrawl(t, graph.NewMemory(f), r, res)
	whole, _ := facts(t, proxy.URL, newCache(t), request{})
	checkCrawl(t, graph.NewMemory(f), request{}, whole)
	for _, request := range proxy.Requests() {
		if slices.Contains(request.Faults, fault.NoMD5) && !strings.Contains(request.Query, "?feature") {
			t.Fatalf("sent %s", request.Query)
		}
	}
	r.Offline = true
	cached := must(openOrFill(t.Context(), nil, store, r))(t)
	defer cached.Close()
	if s := cached.Sets[0].Schema; !s.NoMD5 || !s.NoLetterClass {
		t.Errorf("the cache has %+v", s)
	}
}

func TestQuirksLoseNothing(t *testing.T) {
	f := town(150, true)
	url := f.serve(t, quickEngine).URL
	for _, quirk := range []fault.Fault{fault.QLever, fault.Latin1Form, fault.Latin1Post, fault.ExactAccept} {
		t.Run(string(quirk), func(t *testing.T) {
			proxy := fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{quirk}})
			r := request{Selectors: []graph.Selector{class("Mayor"), class("Person")}, Scope: scope{PathLength: 1}}
			res, _ := facts(t, proxy.URL+"?key=1", newCache(t), r)
			checkCrawl(t, graph.NewMemory(f), r, res)
		})
	}
}
