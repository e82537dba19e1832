package spade_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
)

func aggregationOf(in insight.Insight) spade.Aggregation {
	a := spade.Aggregation{Function: in.Function}
	for _, d := range in.Dimensions {
		a.By = append(a.By, d.ID)
	}
	if in.Measure != nil {
		a.Measure = in.Measure.ID
	}
	return a
}

// sameFigures wants the same groups, labels and totals, but for an engine's rounding.
func sameFigures(t *testing.T, want, got insight.Insight) {
	t.Helper()
	type figures struct {
		Groups  []insight.Group
		Facts   int
		Overall *float64
	}
	diff := cmp.Diff(figures{want.Groups, want.Facts, want.Overall}, figures{got.Groups, got.Facts, got.Overall},
		cmpopts.EquateApprox(1e-11, 0), cmpopts.IgnoreFields(insight.Group{}, "StandsOut"),
		cmpopts.SortSlices(func(a, b insight.Group) bool { return slices.Compare(a.Keys, b.Keys) < 0 }))
	if diff != "" {
		t.Errorf("%s (-want +got):\n%.1500s\n%s", got.Title, diff, got.SPARQL)
	}
}

// wantExact holds an insight that was found on a sample against a source that reads every fact.
func wantExact(t *testing.T, unsampled *spade.Source, class string, in insight.Insight) {
	t.Helper()
	if in.Basis != insight.Endpoint || !in.FactSet.Sampled {
		t.Errorf("%s has the basis %q: %q", in.Title, in.Basis, in.Warnings)
	}
	// The sample chooses the edges of bins and the keywords.
	a := aggregationOf(in)
	if by := strings.Join(a.By, " "); strings.Contains(by, "bin(") || strings.Contains(by, "keyword(") {
		return
	}
	o := ofClass(class)
	if rest, ok := strings.CutPrefix(in.FactSet.ID, "statements("); ok {
		o.Statements = strings.Split(rest, ",")[:1]
	}
	want := aggregated(t, unsampled, a, o).Insights[0]
	if in.Limit > 0 {
		want.Groups = want.Groups[:in.Limit]
	}
	sameFigures(t, want, in)
}

func TestAnalyze_FinalistsOfASampleAreExact(t *testing.T) {
	const claim = gen.WikibaseBase + "prop/direct/"
	for name, c := range map[string]struct {
		graph gen.Graph
		class string
		asked []spade.Aggregation // on a sample so small that it lacks most keys
	}{
		"executives": {gen.Demo(1), gen.DemoNamespace + "Company", []spade.Aggregation{
			{By: []string{"industry", "headquarters"}, Measure: "emissions"},
			{By: []string{"decade(founded)"}, Measure: "employees", Function: insight.Sum},
		}},
		"wikibase": {gen.Wikibase(400, 1), gen.WikibaseBase + "entity/Q5", []spade.Aggregation{
			{By: []string{claim + "P106", claim + "P27"}, Measure: claim + "P2048"},
			{By: []string{"decade(" + claim + "P569)"}, Measure: claim + "P2218", Function: insight.Max},
			{By: []string{"count(" + claim + "P27)"}, Measure: claim + "P1971", Function: insight.Sum},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
				url, cache := testbed.Serve(t, engine, c.graph.Reader()).URL, filepath.Join(t.TempDir(), "cache.db")
				source, unsampled := openSource(t, url, spade.Config{Cache: cache}), openSource(t, url, spade.Config{})
				o := ofClass(c.class)
				o.MaxFacts, o.K = 200, 4
				first := analysed(t, source, o)
				for _, in := range first.Insights {
					wantExact(t, unsampled, c.class, in)
				}
				wantOutcome(t, source, first, insight.Agrees)

				again := openSource(t, url, spade.Config{Cache: cache})
				if diff := cmp.Diff(first, analysed(t, again, o)); diff != "" || again.Requests() > 0 {
					t.Errorf("a second run sent %d requests (-first +second):\n%s", again.Requests(), diff)
				}
				o.MaxFacts = 8
				for _, a := range c.asked {
					wantExact(t, unsampled, c.class, aggregated(t, source, a, o).Insights[0])
				}
			})
		})
	}
}

var (
	flatGraph   = gen.Flat(gen.Shape{Facts: 300, Dimensions: 2, Values: 6, Measures: 2}, 1)
	flatAverage = spade.Aggregation{By: []string{gen.FlatNamespace + "dimension1"}, Measure: gen.FlatNamespace + "measure1"}
)

func asksForFigures(query string) bool { return strings.Contains(query, " AS ?value)") }

// lossy are the ways for an endpoint to give less than a whole answer.
var lossy = []fault.Fault{fault.Timeout503, fault.TimeoutMidStream, fault.SilentRowCap, fault.RowCap, fault.Anytime, fault.FalselyEmpty}

func losing(f fault.Fault) fault.Plan {
	return fault.Plan{Faults: []fault.Fault{f}, Forever: true, Rows: 4, Only: asksForFigures}
}

func TestAggregate_KeepsTheSampleWhereTheEndpointFails(t *testing.T) {
	dataset := testbed.Serve(t, testbed.Oxigraph, flatGraph.Reader())
	o := ofClass(gen.FlatClass)
	o.MaxFacts = 100
	for _, f := range lossy {
		t.Run(string(f), func(t *testing.T) {
			source := openSource(t, fault.Serve(t, dataset.URL, losing(f)).URL, spade.Config{})
			result := aggregated(t, source, flatAverage, o)
			in := result.Insights[0]
			if in.Basis != insight.Sample || in.Facts != 100 || !strings.Contains(strings.Join(in.Warnings, " "), "those of the sample") {
				t.Errorf("basis %q, %d facts, warnings %q", in.Basis, in.Facts, in.Warnings)
			}
			before := source.Requests()
			sameFigures(t, in, aggregated(t, source, flatAverage, o).Insights[0])
			wantOutcome(t, source, result, insight.Skipped)
			if sent := source.Requests() - before; sent > 0 {
				t.Errorf("the endpoint was asked %d more times", sent)
			}
		})
	}
}

func TestAggregate_DistrustsAnAnswerThatLacksTheSample(t *testing.T) {
	dataset := testbed.Serve(t, testbed.Oxigraph, flatGraph.Reader())
	source, o := openSource(t, dataset.URL, spade.Config{}), ofClass(gen.FlatClass)
	o.MaxFacts = 100
	key := aggregated(t, source, flatAverage, o).Insights[0].Groups[0].Keys[0]
	if err := dataset.Update(t.Context(), "DELETE WHERE { ?fact <"+flatAverage.By[0]+"> "+key+" }"); err != nil {
		t.Fatal(err)
	}
	total := flatAverage
	total.Function = insight.Sum
	if in := aggregated(t, source, total, o).Insights[0]; in.Basis != insight.Sample {
		t.Errorf("basis %q, warnings %q", in.Basis, in.Warnings)
	}
}

func TestVerify_TellsALostAnswerFromAnotherOne(t *testing.T) {
	proxy := fault.Serve(t, testbed.Serve(t, testbed.Oxigraph, flatGraph.Reader()).URL, fault.Plan{})
	source := openSource(t, proxy.URL, spade.Config{})
	result := aggregated(t, source, flatAverage, ofClass(gen.FlatClass))
	wantOutcome(t, source, result, insight.Agrees)
	for _, f := range lossy {
		t.Run(string(f), func(t *testing.T) {
			proxy.SetPlan(losing(f))
			wantOutcome(t, source, result, insight.Unchecked)
		})
	}
}

func TestVerify_FindsTheGroupThatChanged(t *testing.T) {
	const graph = "http://flat.example/graph"
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		dataset := testbed.Serve(t, engine, strings.NewReader(""))
		if err := dataset.AddNamed(t.Context(), graph, flatGraph.Reader()); err != nil {
			t.Fatal(err)
		}
		source := openSource(t, dataset.BareURL, spade.Config{Graphs: []string{graph}})
		result := aggregated(t, source, flatAverage, ofClass(gen.FlatClass))
		key := result.Insights[0].Groups[2].Keys[0]
		insertInto := func(graph string) {
			fact := "<x:new> a <" + gen.FlatClass + "> ; <" + flatAverage.By[0] + "> " + key + " ; <" + flatAverage.Measure + "> 0 ."
			if err := dataset.Update(t.Context(), "INSERT DATA { GRAPH <"+graph+"> { "+fact+" } }"); err != nil {
				t.Fatal(err)
			}
		}
		insertInto(graph + "/other")
		wantOutcome(t, source, result, insight.Agrees)
		insertInto(graph)
		differences := wantOutcome(t, source, result, insight.Differs)[0].Differences
		if len(differences) != 1 || differences[0].Keys[0] != key || *differences[0].Theirs >= *differences[0].Ours {
			t.Errorf("got %+v, want a lower average for %s alone", differences, key)
		}
	})
}
