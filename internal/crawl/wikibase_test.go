package crawl

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

const wd, wdt = gen.WikibaseBase + "entity/", gen.WikibaseBase + "prop/direct/"

// openTriple is a triple pattern with no constant, at the start of a group.
var openTriple = regexp.MustCompile(`WHERE \{ \?\w+ \?\w+ \?\w+`)

// checkPolite holds a proxy's log against what Wikidata asks of its clients.
func checkPolite(t *testing.T, proxy *fault.Proxy) {
	t.Helper()
	if proxy.Throttled() > 0 || proxy.Peak() > 1 {
		t.Errorf("%d requests were throttled, and %d ran at once", proxy.Throttled(), proxy.Peak())
	}
	for _, request := range proxy.Requests() {
		if openTriple.MatchString(request.Query) {
			t.Fatalf("a query scans the graph: %.300s", request.Query)
		}
	}
}

func objectsOf(t *testing.T, g graph.Graph, property string) (triples []graph.Triple) {
	return slices.DeleteFunc(triplesOf(t, g), func(t graph.Triple) bool { return t.Property != property })
}

func TestWikibase(t *testing.T) {
	f := fixture(slices.Collect(iter.Seq[graph.Triple](gen.Wikibase(300, 1))))
	loaded := graph.NewMemory(f)
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url := f.serve(t, engine).URL
		proxy, store := fault.Serve(t, url, fault.Plan{Wikidata: true}), newCache(t)
		r := request{Selectors: []graph.Selector{{Class: wd + "Q5", Subclasses: true}}, Scope: scope{PathLength: 1, Languages: []string{"fr-CA"}}}
		res, requests := facts(t, proxy.URL, store, r)
		checkPolite(t, proxy)
		t.Logf("%d requests", requests)
		set, w := res.Sets[0], res.Sets[0].Schema.Wikibase
		if set.Total != 300 || w.Base != gen.WikibaseBase || w.InstanceOf != wdt+"P31" || w.SubclassOf != wdt+"P279" {
			t.Fatalf("%d members of %+v", set.Total, w)
		}

		want := []string{wdt + "P106", wdt + "P1082", wdt + "P1971", wdt + "P2048", wdt + "P21", wdt + "P2218", wdt + "P27",
			wdt + "P279", wdt + "P30", wdt + "P31", wdt + "P569", wdt + "P166", wdt + "P8687", wdt + "P910", wdt + "P5008", wikibase.Sitelinks, vocab.Label,
			wikibase.Subject, w.As(wikibase.MainValue, wdt+"P166"), w.As(wikibase.Qualifier, wdt+"P585"), w.As(wikibase.Qualifier, wdt+"P1027"), w.As(wikibase.Qualifier, wdt+"P2121")}
		if got := set.Snapshot.Properties(); !slices.Equal(got, sortedSet(want)) {
			t.Errorf("read the properties %v", got)
		}
		for _, skipped := range []string{wdt + "P214", wdt + "P18", wdt + "P856", vocab.Label} {
			if set.Schema.Skipped[skipped] == "" {
				t.Errorf("%s is not marked as skipped", skipped)
			}
		}
		known := slices.DeleteFunc(objectsOf(t, loaded, wdt+"P569"), func(t graph.Triple) bool { return t.Object.Kind != rdf.Literal })
		if got := objectsOf(t, set.Snapshot, wdt+"P569"); len(got) != len(known) {
			t.Errorf("%d dates of birth, want %d", len(got), len(known))
		}

		checkUnits(t, w)
		if upkeep := slices.Sorted(maps.Keys(w.Bookkeeping)); !slices.Equal(upkeep, []string{wdt + "P5008", wdt + "P910"}) {
			t.Errorf("upkeep: %v", upkeep)
		}
		labels := fmt.Sprint(objectsOf(t, set.Snapshot, vocab.Label))
		for _, label := range []string{`"height"@en`, `"crown"@en`, `"human"@en`, `"Continent 1"@en`, `"Pays 1"@fr`, `"@mul`} {
			if !strings.Contains(labels, label) {
				t.Errorf("no label %s", label)
			}
		}

		r.Properties = []string{wdt + "P27"}
		if _, requests := facts(t, url, store, r); requests > 0 {
			t.Errorf("a property that was read took %d requests", requests)
		}
		r.Properties = []string{wdt + "P214", vocab.Schema + "description"}
		res, _ = facts(t, url, store, r)
		for _, property := range r.Properties {
			checkSame(t, property, objectsOf(t, loaded, property), objectsOf(t, res.Sets[0].Snapshot, property))
			if reason := res.Sets[0].Schema.Skipped[property]; reason != "" {
				t.Errorf("%s was asked for, but is skipped as %s", property, reason)
			}
		}
	})
}

func checkUnits(t *testing.T, w *wikibase.Site) {
	height, worth, followers := w.Units[wdt+"P2048"], w.Units[wdt+"P2218"], w.Units[wdt+"P8687"]
	if height.IRI != wd+"Q174728" || height.Others != 0 || height.Conversion.Factor != 0.01 || worth.IRI != wd+"Q4917" || worth.Others == 0 ||
		followers.Earlier == 0 || w.Units[wdt+"P1971"] != (wikibase.Unit{}) {
		t.Errorf("units: %+v", w.Units)
	}
}

func TestWikibaseUnderFaults(t *testing.T) {
	url := testbed.Serve(t, quickEngine, gen.Wikibase(200, 1).Reader()).URL
	r := request{Selectors: []graph.Selector{{Class: wd + "Q5"}}, Scope: scope{PathLength: 1, MaxFacts: 120}}
	clean, _ := facts(t, url, newCache(t), r)
	for seed := range uint64(3) {
		// Few enough errors that the client need not wait for its budget.
		plan := fault.Plan{Seed: seed, Faults: []fault.Fault{fault.SilentRowCap, fault.FalselyEmpty, fault.Anytime, fault.CutBody}, Rate: 0.1}
		res, _ := facts(t, fault.Serve(t, url, plan).URL, newCache(t), r)
		checkSame(t, fmt.Sprint("seed ", seed), triplesOf(t, clean.Sets[0].Snapshot), triplesOf(t, res.Sets[0].Snapshot))
	}
}

func TestLargeWikibaseNeedsAScope(t *testing.T) {
	proxy := fault.Serve(t, testbed.Serve(t, quickEngine, gen.Wikibase(10, 1).Reader()).URL, fault.Plan{Wikidata: true})
	client := newClient(t, proxy.URL, endpoint.Options{})
	r := request{Scope: scope{Budget: 100}}
	_, analysis := openOrFill(t.Context(), client, newCache(t), r)
	_, summary := openOrFill(t.Context(), client, newCache(t), withExtent(r, graph.Surveyed))
	_, estimate := (&Crawler{Client: client}).Estimate(t.Context(), r)
	for _, err := range []error{analysis, summary, estimate} {
		if !errors.Is(err, usage.Err) || !strings.Contains(err.Error(), "too large to survey; say what to analyse, such as --class") {
			t.Errorf("got %v", err)
		}
	}
	if w := must((&Crawler{Client: client}).Wikibase(t.Context()))(t); w.Base != gen.WikibaseBase {
		t.Errorf("recognised %+v", w)
	}
	checkPolite(t, proxy)
}

func TestWikidataPeople(t *testing.T) {
	path, loaded := sharedGraph(t, "wikidata-people")
	proxy := fault.Serve(t, testbed.ServeFile(t, quickEngine, path).URL, fault.Plan{Wikidata: true})
	res, requests := facts(t, proxy.URL, newCache(t), request{Selectors: []graph.Selector{{Class: wikibase.WikidataBase + "entity/Q5"}}, Scope: scope{PathLength: 1}})
	checkPolite(t, proxy)
	t.Logf("%d requests", requests)
	set := res.Sets[0]
	claims := func(triples []graph.Triple) []graph.Triple {
		return slices.DeleteFunc(triples, func(t graph.Triple) bool {
			isClaim := set.Schema.Wikibase.FormOf(t.Property) == wikibase.Direct || t.Property == wikibase.Sitelinks || t.Property == wikibase.Subject
			return !isClaim || set.Schema.Skipped[t.Property] != ""
		})
	}
	if set.Schema.QLever {
		loaded = inThirteenDigits(t, loaded)
	}
	if set.Total != 1488 {
		t.Errorf("%d people", set.Total)
	}
	checkSame(t, "the claims", claims(around(t, loaded, membersIn(t, loaded, set), 1)), claims(around(t, set.Snapshot, set.Members, 1)))
}

// items returns a Wikibase whose every third item is an instance of Q1.
func items(n int) (f fixture) {
	f.add(rdf.NewIRI(wikibase.WikidataBase+"entity/P31"), wikibase.Ontology+"directClaim", rdf.NewIRI(wikibase.WikidataBase+"prop/direct/P31"))
	for i := 1; i <= n; i++ {
		f.add(rdf.NewIRI(fmt.Sprint(wikibase.WikidataBase, "entity/Q", i)), wikibase.WikidataBase+"prop/direct/P31", rdf.NewIRI(fmt.Sprint(wikibase.WikidataBase, "entity/Q", 1+i%3)))
	}
	return f
}

func TestWikibaseSampleByItemNumbers(t *testing.T) {
	const n = 12000
	url := items(n).serve(t, quickEngine).URL
	sample := func(seed uint64, fails func(string) bool) (snapshot.Set, []string) {
		proxy := fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.Anytime}, Forever: true, Only: fails, Wikidata: true})
		res, _ := facts(t, proxy.URL, newCache(t), request{Selectors: []graph.Selector{{Class: wikibase.WikidataBase + "entity/Q1"}}, Scope: scope{MaxFacts: 600, Seed: seed}})
		checkPolite(t, proxy)
		set := res.Sets[0]
		return set, sortedSet(valuesOf(must(set.Snapshot.Terms(set.Members.ToArray()))(t)))
	}
	hashes := func(query string) bool { return strings.Contains(query, "MD5") }
	set, members := sample(1, hashes)
	if set.Total != n/3 || !set.Sampled || set.Bias != "" || len(members) != 600 {
		t.Fatalf("%d members of %+v", len(members), set.FactSet)
	}
	var byQuarter [4]int
	for _, member := range members {
		var number int
		must(fmt.Sscanf(member, wikibase.WikidataBase+"entity/Q%d", &number))(t)
		byQuarter[(number-1)*4/n]++
	}
	if slices.Min(byQuarter[:]) < 110 {
		t.Errorf("the sample is uneven: %v", byQuarter)
	}
	if _, again := sample(1, hashes); !slices.Equal(members, again) {
		t.Error("one seed gives two samples")
	}
	if _, other := sample(2, hashes); slices.Equal(members, other) {
		t.Error("two seeds give one sample")
	}

	set, _ = sample(1, func(query string) bool {
		return strings.Contains(query, "entity/Q1>") && !strings.Contains(query, "VALUES") && !strings.Contains(query, "LIMIT")
	})
	if set.Total < n/4 || set.Total > n/2 || !strings.Contains(set.Bias, "estimate") {
		t.Errorf("without a count: %+v", set.FactSet)
	}
}

func TestPropertyWithTooManyNeighboursIsSkipped(t *testing.T) {
	f, links := items(3), wikibase.WikidataBase+"prop/direct/P2"
	for i := range neighboursPerFact*factset.SampleSize(graph.Schema{Wikibase: wikibase.Wikidata()}) + 1 {
		f.add(rdf.NewIRI(wikibase.WikidataBase+"entity/Q3"), links, rdf.NewIRI(fmt.Sprint(wikibase.WikidataBase, "entity/Q", 10+i)))
	}
	r := request{Selectors: []graph.Selector{{Class: wikibase.WikidataBase + "entity/Q1"}}, Scope: scope{PathLength: 1}}
	res, requests := facts(t, f.serve(t, quickEngine).URL, newCache(t), r)
	if reason := res.Sets[0].Schema.Skipped[links]; !strings.Contains(reason, "too many neighbours") || requests > 40 {
		t.Errorf("%d requests, and skipped as %q", requests, reason)
	}
}
