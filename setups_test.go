package spade_test

import (
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const example = "http://example.org/"

func warningWith(r *insight.Result, words string) string {
	if i := slices.IndexFunc(r.Warnings, func(w string) bool { return strings.Contains(w, words) }); i >= 0 {
		return r.Warnings[i]
	}
	return ""
}

// meters returns three triples for each of n meters, of which one kind costs more.
func meters(prefix string, n int) io.Reader {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, "<%[1]s%[2]s%[3]d> <%[4]s> <%[1]sMeter> .\n", example, prefix, i, vocab.Type)
		fmt.Fprintf(&b, "<%[1]s%[2]s%[3]d> <%[1]skind> <%[1]s%[4]s> .\n", example, prefix, i, word(i%2))
		fmt.Fprintf(&b, "<%[1]s%[2]s%[3]d> <%[1]scost> %[4]s .\n", example, prefix, i, rdf.NewInteger(int64(10+i%2*70+i%9)))
	}
	return strings.NewReader(b.String())
}

func TestNamedGraphsThatWereNotRead(t *testing.T) {
	engines := append(testbed.Engines(), testbed.FusekiTDB2, testbed.RDF4J)
	testbed.EachOf(t, engines, func(t *testing.T, engine testbed.Engine) {
		d := testbed.Serve(t, engine, meters("own", 30))
		check(t, errors.Join(
			d.AddNamed(t.Context(), example+"copy", meters("own", 30)),
			d.AddNamed(t.Context(), example+"large", meters("large", 600)),
			d.AddNamed(t.Context(), example+"small", meters("small", 40))))
		address, o := d.BareURL, spade.DefaultOptions()
		if engine == testbed.Virtuoso { // its graphs are shared by all tests
			o = ofClass(example + "Meter")
		}
		result := analysed(t, openSource(t, address, spade.Config{}), o)
		wantFacts, want := 670, ""
		if slices.Contains([]testbed.Engine{testbed.Fuseki, testbed.FusekiTDB2, testbed.Oxigraph}, engine) {
			wantFacts, want = 30, "Named graphs with data that the default graph lacks were not read: "+
				"<http://example.org/large> (1,800 triples) and <http://example.org/small> (120 triples). Read them with --all-graphs."
		}
		if got := warningWith(result, "graph"); got != want || result.FactSets[0].Facts != wantFacts {
			t.Errorf("%d facts and the warning %q, want %d and %q", result.FactSets[0].Facts, got, wantFacts, want)
		}

		for _, o := range []spade.Options{o, ofClass(example + "Meter")} {
			result = analysed(t, openSource(t, address, spade.Config{AllGraphs: true}), o)
			if result.FactSets[0].Facts != 670 || warningWith(result, "graph") != "" {
				t.Errorf("all graphs have %d facts, and the warnings %q", result.FactSets[0].Facts, result.Warnings)
			}
			wantOutcome(t, openSource(t, address, spade.Config{}), result, insight.Agrees) // as if pasted
		}
	})
}

func TestAllGraphs_ReadsTheDefaultGraphOrSaysThatItCannot(t *testing.T) {
	testbed.EachOf(t, []testbed.Engine{testbed.Fuseki, testbed.Oxigraph}, func(t *testing.T, engine testbed.Engine) {
		d := testbed.Serve(t, engine, meters("own", 30))
		check(t, d.AddNamed(t.Context(), example+"data", meters("named", 600)))
		source := openSource(t, d.URL, spade.Config{AllGraphs: true})
		result := analysed(t, source, spade.DefaultOptions())
		facts, warned := result.FactSets[0].Facts, warningWith(result, "The default graph") != ""
		if engine == testbed.Fuseki && (facts != 630 || warned) || engine == testbed.Oxigraph && (facts != 600 || !warned) {
			t.Errorf("%d facts, and the warnings %q", facts, result.Warnings)
		}
		wantOutcome(t, openSource(t, d.URL, spade.Config{}), result, insight.Agrees)

		check(t, d.AddNamed(t.Context(), example+"later", meters("later", 10)))
		o := spade.DefaultOptions()
		o.Refresh = true
		if again := analysed(t, source, o).FactSets[0].Facts; again != facts+10 {
			t.Errorf("with a new graph of 10, the facts went from %d to %d", facts, again)
		}
	})
}

func TestAllGraphs_ExcludesAChoiceOfGraphs(t *testing.T) {
	_, byFlag := spade.Open("http://localhost/sparql", spade.Config{AllGraphs: true, Graphs: []string{example}})
	_, byURL := spade.Open("http://localhost/sparql?default-graph-uri="+url.QueryEscape(example), spade.Config{AllGraphs: true})
	if !errors.Is(byFlag, spade.ErrUsage) || !errors.Is(byURL, spade.ErrUsage) {
		t.Errorf("got %v and %v", byFlag, byURL)
	}
}

func TestNamedGraphs_AreNamedWhereAClassIsMissing(t *testing.T) {
	testbed.NeedItself(t, testbed.Oxigraph) // QLever's default graph lacks nothing
	d := testbed.Serve(t, testbed.Oxigraph, strings.NewReader("<urn:data> <urn:title> \"Meters\" .\n"))
	check(t, d.AddNamed(t.Context(), example+"data", meters("named", 30)))
	source := openSource(t, d.URL, spade.Config{})
	for range 2 { // from the endpoint, then from the whole graph in the cache
		if _, err := source.Analyze(t.Context(), ofClass(example+"Meter")); err == nil || !strings.Contains(err.Error(), "--all-graphs") {
			t.Errorf("got %v", err)
		}
		result, err := source.Analyze(t.Context(), spade.DefaultOptions())
		check(t, err)
		if warningWith(result, "(90 triples)") == "" {
			t.Errorf("warnings: %q", result.Warnings)
		}
	}
}

func TestNamedGraphs_ThatCannotBeListedFailNoRun(t *testing.T) {
	testbed.NeedItself(t, testbed.Oxigraph) // QLever's default graph lacks nothing
	d := testbed.Serve(t, testbed.Oxigraph, meters("own", 30))
	for _, f := range []fault.Fault{fault.Timeout503, fault.Forbidden} {
		proxy := fault.Serve(t, d.URL, fault.Plan{
			Faults: []fault.Fault{f}, Forever: true, Only: func(query string) bool { return strings.Contains(query, "GRAPH") },
		})
		analysed(t, openSource(t, proxy.URL, spade.Config{}), spade.DefaultOptions())
		if n := proxy.Struck(); n < 1 || n > 3 {
			t.Errorf("%s struck %d requests", f, n)
		}
	}
}

func TestGraphPastTheEndpointsLimitsGivesItsFindings(t *testing.T) {
	address := testbed.Serve(t, testbed.FusekiTDB2, meters("own", 200)).URL
	proxy := fault.Serve(t, address, fault.Plan{
		Faults: []fault.Fault{fault.Timeout503}, Forever: true, Only: func(query string) bool { return strings.Contains(query, "LIMIT 2000001") },
	})
	source := openSource(t, proxy.URL, spade.Config{})
	result := analysed(t, source, spade.DefaultOptions())
	if warningWith(result, "ran out of time or memory") == "" || result.FactSets[0].Facts != 200 {
		t.Errorf("%d facts, and the warnings %q", result.FactSets[0].Facts, result.Warnings)
	}
	wantOutcome(t, source, result, insight.Agrees)
}

// rivers has the ontology by which Fuseki infers, and more that RDF4J does.
func rivers() io.Reader {
	var b strings.Builder
	b.WriteString(testbed.FusekiSchema)
	add := func(s, p, o string) { fmt.Fprintf(&b, "<%s%s> <%s> %s .\n", example, s, p, o) }
	ref := func(name string) string { return rdf.Ref(example + name) }
	add("Canal", vocab.SubClassOf, ref("Line"))
	add("Line", vocab.SubClassOf, rdf.Ref(vocab.OWL+"Thing"))
	add("latitude", vocab.Domain, ref("Location"))
	for i := range 100 {
		river, town := "river/"+word(i), "town/"+word(i)
		add(river, vocab.Type, ref("River"))
		add(river, example+"length", rdf.NewInteger(int64(100+i%3*400+i)).String())
		add(river, example+"sea", ref("sea/"+word(i%3)))
		add(river, example+"latitude", rdf.NewInteger(int64(i%50)).String())
		add(town, vocab.Type, ref("Town"))
		add(town, example+"river", ref("river/"+word(i%8*(i%2))))
		add(town, example+"latitude", rdf.NewInteger(int64(i%40)).String())
	}
	return strings.NewReader(b.String())
}

func TestReasonersGiveTheResultOfAPlainEngine(t *testing.T) {
	byClass := spade.DefaultOptions()
	byClass.MaxTriples = 100
	gist := func(r *insight.Result) (lines []string) {
		for _, set := range r.FactSets {
			lines = append(lines, fmt.Sprint(set.Label, " ", set.Facts))
		}
		for _, in := range r.Insights {
			lines = append(lines, in.Finding)
		}
		return lines
	}
	testbed.EachOf(t, []testbed.Engine{testbed.FusekiRDFS, testbed.RDF4JRDFS}, func(t *testing.T, engine testbed.Engine) {
		plain, reasoner := testbed.Serve(t, testbed.Oxigraph, rivers()).URL, testbed.Serve(t, engine, rivers()).URL
		for _, o := range []spade.Options{spade.DefaultOptions(), byClass} {
			source := openSource(t, reasoner, spade.Config{})
			result := analysed(t, source, o)
			if diff := cmp.Diff(gist(analysed(t, openSource(t, plain, spade.Config{}), o)), gist(result)); diff != "" {
				t.Errorf("--max-triples %d (-plain +reasoner):\n%s", o.MaxTriples, diff)
			}
			wantOutcome(t, source, result, insight.Agrees)
			// Jena gives each of the 100 lengths the type that their range names.
			if dropped := warningWith(result, "no triples"); engine == testbed.FusekiRDFS && o.MaxTriples > 100 && !strings.Contains(dropped, " 100 rows") {
				t.Errorf("warnings: %q", result.Warnings)
			}

			o.Classes = []string{example + "River"}
			types := aggregated(t, source, spade.Aggregation{By: []string{"a"}}, o)
			for _, g := range types.Insights[0].Groups {
				if !strings.Contains(g.Keys[0], example) {
					t.Errorf("%s is a group", g.Keys[0])
				}
			}
			wantOutcome(t, source, types, insight.Agrees)
		}
	})
}

func TestValuesThatAreMerelyThingsAreRankedApart(t *testing.T) {
	var b strings.Builder
	for i := range 300 {
		sitter, motif := example+"sitter/"+word(i%20*min(1, i%3)), example+"motif/"+word(30+i%6*min(1, i%4/3))
		fmt.Fprintf(&b, "<%[1]sp%[2]d> <%[3]s> <%[1]sPortrait> .\n", example, i, vocab.Type)
		for iri, class := range map[string]string{sitter: example + "Sitter", motif: vocab.OWL + "Thing"} {
			fmt.Fprintf(&b, "<%[1]sp%[2]d> <%[1]ssubject> <%[3]s> .\n<%[3]s> <%[4]s> <%[5]s> .\n", example, i, iri, vocab.Type, class)
		}
	}
	source := openSource(t, testbed.Serve(t, testbed.Oxigraph, strings.NewReader(b.String())).URL, spade.Config{})
	result := analysed(t, source, ofClass(example+"Portrait"))
	if !slices.ContainsFunc(result.Insights, func(in insight.Insight) bool { return strings.HasSuffix(in.Title, "subject (sitter)") }) {
		t.Errorf("no finding is about the sitters alone; the first is %q", result.Insights[0].Title)
	}
	wantOutcome(t, source, result, insight.Agrees)
}
