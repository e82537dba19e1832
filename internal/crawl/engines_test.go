package crawl

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func TestEveryEngineYieldsTheLoadedGraph(t *testing.T) {
	f := town(150, true)
	loaded := graph.NewMemory(f)
	people := []graph.Selector{class("Person")}
	requests := map[string]request{
		"whole":         {},
		"stated":        {Selectors: people},
		"inferred":      {Selectors: people, Scope: scope{Infer: true, PathLength: 1}},
		"long paths":    {Selectors: []graph.Selector{class("Mayor")}, Scope: scope{PathLength: 3}},
		"blank facts":   {Selectors: []graph.Selector{class("Visit"), class("City")}, Scope: scope{PathLength: 1}},
		"having":        {Selectors: []graph.Selector{{Having: []string{ex + "age", ex + "home"}}}},
		"sample":        {Selectors: people, Scope: scope{Infer: true, PathLength: 1, MaxFacts: 20, Seed: 7}},
		"blank sample":  {Selectors: []graph.Selector{class("Visit")}, Scope: scope{MaxFacts: 20, Seed: 7}},
		"past a budget": {Scope: scope{Budget: 100, Infer: true}},
	}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url := f.serve(t, engine).URL
		capped := fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.SilentRowCap}, Rows: 120}).URL
		for name, r := range requests {
			t.Run(name, func(t *testing.T) {
				res, _ := facts(t, url, newCache(t), r)
				checkCrawl(t, loaded, r, res)
			})
		}
		for _, name := range []string{"whole", "blank facts"} {
			t.Run(name+" under a row cap", func(t *testing.T) {
				res, _ := facts(t, capped, newCache(t), requests[name])
				checkCrawl(t, loaded, requests[name], res)
			})
		}
	})
}

func TestSharedGraphs(t *testing.T) {
	const space, mondial = "http://purl.org/net/schemas/space/", "http://www.semwebtech.org/mondial/10/meta#"
	classes := map[string][]graph.Selector{
		"nasa":           {{Class: space + "Spacecraft"}},
		"mondial-europe": {{Class: mondial + "Membership"}, {Class: mondial + "City"}},
	}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		for name, selectors := range classes {
			t.Run(name, func(t *testing.T) {
				path, loaded := sharedGraph(t, name)
				if engine == testbed.QLeverLike {
					loaded = inThirteenDigits(t, loaded)
				}
				url := testbed.ServeFile(t, engine, path).URL
				for _, r := range []request{{}, {Selectors: selectors, Scope: scope{PathLength: 1, Infer: true}}} {
					res, requests := facts(t, url, newCache(t), r)
					checkCrawl(t, loaded, r, res)
					t.Logf("%d selectors: %d requests", len(r.Selectors), requests)
					if name == "nasa" && requests > 150 {
						t.Errorf("took %d requests", requests)
					}
				}
			})
		}
	})
}

func TestClassPastVirtuososCap(t *testing.T) {
	g := gen.Flat(gen.Shape{Facts: 5 * testbed.VirtuosoRowCap, Dimensions: 1, Values: 10, Measures: 1}, 1)
	url, loaded := testbed.Serve(t, testbed.Virtuoso, g.Reader()).URL, g.Memory()
	for _, r := range []request{{}, {Selectors: []graph.Selector{{Class: gen.FlatClass}}}} {
		res, requests := facts(t, url, newCache(t), r)
		checkCrawl(t, loaded, r, res)
		t.Logf("%d selectors: %d requests", len(r.Selectors), requests)
	}
}

func TestPagesOfTriplesThatAreInTwoGraphs(t *testing.T) {
	f, d := town(150, false), testbed.Serve(t, testbed.Virtuoso, strings.NewReader(""))
	graphs := []string{ex + "original", ex + "partial-copy"}
	must(0, errors.Join(d.AddNamed(t.Context(), graphs[0], f.reader()), d.AddNamed(t.Context(), graphs[1], f[:len(f)/2].reader())))(t)
	for _, faults := range [][]fault.Fault{{fault.RowCap}, {fault.RowCap, fault.UnstableOrder}} {
		proxy := fault.Serve(t, d.BareURL, fault.Plan{Faults: faults})
		res := must(openOrFill(t.Context(), newClient(t, proxy.URL, endpoint.Options{Graphs: graphs}), newCache(t), request{}))(t)
		checkCrawl(t, graph.NewMemory(f), request{}, res)
		hashed := slices.ContainsFunc(proxy.Requests(), func(r fault.Request) bool { return strings.Contains(r.Query, "MD5(CONCAT") })
		if hashed != (len(faults) > 1) {
			t.Errorf("under %v, division by hash: %v", faults, hashed)
		}
	}
}

func TestVirtuososOwnDataIsLeftOut(t *testing.T) {
	server := must(testbed.Start(t.Context(), needed(t, testbed.Virtuoso)))(t)
	defer server.Close()
	f := town(20, true)
	d := must(server.Load(t.Context(), strings.NewReader("")))(t)
	client := newClient(t, d.BareURL, endpoint.Options{})
	if _, err := openOrFill(t.Context(), client, newCache(t), request{}); !errors.Is(err, snapshot.ErrEmpty) {
		t.Errorf("with only its own data: %v", err)
	}
	ground := town(20, false)
	if err := errors.Join(d.Add(t.Context(), f.reader()), d.AddNamed(t.Context(), ex+"copy", ground.reader())); err != nil {
		t.Fatal(err)
	}
	res, _ := facts(t, d.BareURL, newCache(t), request{})
	checkCrawl(t, graph.NewMemory(f), request{}, res)
	if !res.Survey.Schema.Repeats {
		t.Error("the schema does not say that triples repeat")
	}
}

// needed skips the test unless the engine is wanted.
func needed(t *testing.T, engine testbed.Engine) testbed.Engine {
	testbed.Need(t, engine)
	return engine
}

func TestNamedGraphs(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		f, d := town(20, false), testbed.Serve(t, engine, strings.NewReader(""))
		graphs := []string{ex + "first", ex + "second"}
		for i, name := range graphs {
			if err := d.AddNamed(t.Context(), name, f[i*20:len(f)-20+i*20].reader()); err != nil {
				t.Fatal(err)
			}
		}
		if engine == testbed.Fuseki || engine == testbed.Oxigraph { // the others show the union
			_, err := openOrFill(t.Context(), newClient(t, d.URL, endpoint.Options{}), newCache(t), request{})
			if !errors.Is(err, snapshot.ErrEmpty) || !strings.Contains(err.Error(), "--graph "+graphs[0]) {
				t.Errorf("empty default graph: %v", err)
			}
		}
		for _, r := range []request{{}, {Selectors: []graph.Selector{class("Person")}, Scope: scope{PathLength: 1}}} {
			res := must(openOrFill(t.Context(), newClient(t, d.BareURL, endpoint.Options{Graphs: graphs}), newCache(t), r))(t)
			checkCrawl(t, graph.NewMemory(f), r, res)
			if schema := res.Survey.Schema; !schema.Repeats || len(schema.Graphs) != 2 {
				t.Errorf("schema: %+v", schema)
			}
		}
	})
}

func TestIRIsThatNoQueryCanSpell(t *testing.T) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		names := []string{"a/../b", "c/./é"}
		if engine == testbed.Virtuoso || engine == testbed.Fuseki { // the others refuse to load these
			names = append(names, "with space", "brace}é")
		}
		f := town(10, false)
		for i, name := range names {
			f.add(iri("%s", name), vocab.Type, iri("Person"))
			f.add(iri("%s", name), ex+"property/"+name, iri("far/%s", name))
			f.add(iri("far/%s", name), "beyond", iri("last/%s", name))
			f.add(iri("last/%s", name), vocab.Label, rdf.NewText(fmt.Sprint(i), "en"))
		}
		url := f.serve(t, engine).URL
		// An engine may resolve such IRIs as it loads them, so it is asked what it holds.
		var held fixture
		for _, row := range must(newClient(t, url, endpoint.Options{}).Select(t.Context(), "SELECT * { ?s ?p ?o }", "s", "p", "o"))(t) {
			if row[2].Kind == rdf.IRI || row[1].Value == vocab.Label {
				held.add(row[0], row[1].Value, row[2])
			}
		}
		for _, triple := range f {
			if triple.Object.Kind == rdf.Literal && triple.Property != vocab.Label {
				held = append(held, triple)
			}
		}
		for _, r := range []request{{}, {Selectors: []graph.Selector{class("Person")}, Scope: scope{PathLength: 1}}} {
			res, _ := facts(t, url, newCache(t), r)
			checkCrawl(t, graph.NewMemory(held), r, res)
		}
	})
}
