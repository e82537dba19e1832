package factset_test

import (
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/ntriples"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const ns = "http://test.example/"

// parse reads triples of three words each, in ns but for the standard names.
func parse(lines ...string) []graph.Triple {
	standard := map[string]string{
		"type": vocab.Type, "label": vocab.Label, "value": vocab.RDF + "value", "Class": vocab.OWL + "Class", "Thing": vocab.OWL + "Thing",
		"subClassOf": vocab.SubClassOf, "subPropertyOf": vocab.SubPropertyOf, "domain": vocab.Domain, "range": vocab.Range,
		"sameAs": vocab.SameAs, "equivalentClass": vocab.OWL + "equivalentClass", "equivalentProperty": vocab.OWL + "equivalentProperty",
		"QuadMap": "http://www.openlinksw.com/schemas/virtrdf#QuadMap",
	}
	term := func(word string) rdf.Term {
		if n, err := strconv.ParseInt(word, 10, 64); err == nil {
			return rdf.NewInteger(n)
		}
		if t, err := rdf.ParseTerm(word); err == nil {
			return t
		}
		if iri, ok := standard[word]; ok {
			return rdf.NewIRI(iri)
		}
		return rdf.NewIRI(ns + word)
	}
	var triples []graph.Triple
	for _, line := range lines {
		words := strings.Fields(line)
		triples = append(triples, graph.Triple{Subject: term(words[0]), Property: term(words[1]).Value, Object: term(words[2])})
	}
	return triples
}

// times repeats the triples of text, which commas part, with # as 0 to n-1.
func times(n int, text string) []graph.Triple {
	var triples []graph.Triple
	for i := range n {
		triples = append(triples, parse(strings.Split(strings.ReplaceAll(text, "#", strconv.Itoa(i)), ",")...)...)
	}
	return triples
}

func short(s string) string { return strings.NewReplacer(ns, "", vocab.OWL, "").Replace(s) }

func readShared(t *testing.T, name string) *graph.Memory {
	f, err := os.Open(testbed.SharedGraph(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	r, err := gzip.NewReader(f)
	if err != nil {
		t.Fatal(err)
	}
	g, err := ntriples.ReadGraph(r)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestIndex_Select_SimplestPattern(t *testing.T) {
	for _, tt := range []struct{ triples, want string }{
		{"a type C, a p 1, p domain C, D subClassOf C", "?fact a <C> ."},
		{"a type D, D subClassOf C, C subClassOf D", "?fact a <D> ."},
		{"a type C, b type D, b p 1, p domain C, D subClassOf C", "{ ?fact a <C> }\nUNION { ?fact a <D> }"},
		{"a p b, p range C", "[] <p> ?fact ."},
		{"a p b, a p 1, p range C", "[] <p> ?fact .\nFILTER(!isLiteral(?fact))"},
		{`a type <x:a\u0020b>, <x:a\u0020b> subClassOf C`, `?fact a ?fact_class FILTER(isIRI(?fact_class) && STR(?fact_class) = "x:a b") .`},
	} {
		x, _ := index(t, graph.NewMemory(times(1, tt.triples)))
		if got := short(selectAny(t, x, graph.Selector{Class: ns + "C"}).Pattern.String()); got != tt.want {
			t.Errorf("%s:\n%s\nwant\n%s", tt.triples, got, tt.want)
		}
	}
}

func TestPattern_Where(t *testing.T) {
	const open, notLiteral, end = "{ SELECT DISTINCT ?fact WHERE {\n  ", "\n  FILTER(!isLiteral(?fact))", "\n} }"
	for where, want := range map[string]string{
		`?fact <x:p> <x:o>`:                        `%s .`,
		`?fact a <x:C> ; <x:p> "a", "b" .`:         `%s`,
		`?fact a <x:C> . ?fact <x:p> <x:o>`:        `%s .`,
		`?fact <x:p> ?age FILTER(?age > 3)`:        open + "%s" + end,
		`?fact <x:p> []`:                           open + "%s" + end,
		`?fact <x:p>/<x:q>* <x:o>`:                 open + "%s" + end,
		`?fact <x:p>* ?x`:                          open + "%s" + notLiteral + end,
		`?fact <x:p>/<x:q>|^<x:r> ?x`:              open + "%s" + notLiteral + end,
		`<x:s> <x:p> ?fact`:                        open + "%s" + notLiteral + end,
		`?s <x:p> 1 OPTIONAL { ?fact <x:q> ?s } .`: open + "%s" + notLiteral + end,
	} {
		got, err := factset.Pattern(graph.Selector{Where: where}, graph.Survey{})
		if want = fmt.Sprintf(want, where); err != nil || got.String() != want || got.Repeats {
			t.Errorf("got %+v, %v; want\n%s", got, err, want)
		}
	}
}

func TestIndex_Select_Errors(t *testing.T) {
	g := graph.NewMemory(times(1, "a type Spacecraft, a type Launch, a mass 1, a image b, Probe subClassOf Spacecraft"))
	_, survey := index(t, g)
	survey.Schema.Skipped = map[string]string{ns + "image": "media"}
	x := factset.NewIndex(g, survey.Schema)
	for _, tt := range []struct {
		sel  graph.Selector
		want string
	}{
		{graph.Selector{Class: ns + "Spacecarft"}, "the graph has no class <Spacecarft>; did you mean <Spacecraft>?"},
		{graph.Selector{Class: "x:launch"}, "the graph has no class <x:launch>; did you mean <Launch>?"},
		{graph.Selector{Class: ns + "Zebra\x1b[2J"}, `the graph has no class <Zebra\u001B[2J>; "spade summary" lists those it has`},
		{graph.Selector{Having: []string{ns + "mass", ns + "mas"}}, "the graph has no property <mas>; did you mean <mass>?"},
		{graph.Selector{Node: "ts-0"}, `the graph has no summary node ts-0; "spade summary" lists those it has`},
	} {
		_, err := x.Select(tt.sel)
		if _, ok := errors.AsType[*factset.UnknownError](err); !ok || short(err.Error()) != tt.want {
			t.Errorf("got %v, want %s", err, tt.want)
		}
		if checked := factset.Check(tt.sel, survey); tt.sel.Node == "" && fmt.Sprint(checked) != fmt.Sprint(err) {
			t.Errorf("the survey says %v, the graph %v", checked, err)
		}
	}
	if set, err := x.Select(graph.Selector{Class: ns + "Probe"}); err != nil || set.Total != 0 {
		t.Errorf("a class of the ontology: %d members, error %v; want an empty set", set.Total, err)
	}
	for _, sel := range []graph.Selector{{Where: "?fact ?p ?o"}, {Having: []string{ns + "image"}}} {
		if _, err := x.Select(sel); !errors.Is(err, factset.ErrNeedsEndpoint) {
			t.Errorf("%s: got %v, want ErrNeedsEndpoint", sel.ID(), err)
		}
	}
	survey.Partial = "timed out"
	if err := factset.Check(graph.Selector{Class: ns + "Zebra"}, survey); err != nil {
		t.Errorf("a partial survey cannot tell, but says %v", err)
	}
}

// unreadable is a graph that has lost one property.
type unreadable struct {
	graph.Graph
	property string
}

func (g unreadable) Edges(property string) (*graph.Edges, error) {
	if property == g.property {
		return nil, os.ErrClosed
	}
	return g.Graph.Edges(property)
}

func TestIndex_ReportsAFailedRead(t *testing.T) {
	g := graph.NewMemory(times(30, "a# type C, b# p #, p domain C"))
	_, survey := index(t, g)
	if _, err := factset.NewIndex(unreadable{g, ns + "p"}, survey.Schema).Select(graph.Selector{Class: ns + "C"}); !errors.Is(err, os.ErrClosed) {
		t.Errorf("Select: got %v", err)
	}
	if _, _, err := factset.NewIndex(unreadable{g, ns + "p"}, survey.Schema).Choose(); !errors.Is(err, os.ErrClosed) {
		t.Errorf("Choose: got %v", err)
	}
}

func TestIndex_Select_SaysIfAMemberMatchesTwice(t *testing.T) {
	for triples, want := range map[string]bool{"a p 1, b p 1": false, "a p 1, a p 2": true} {
		x, _ := index(t, graph.NewMemory(times(1, triples)))
		if got := selectAny(t, x, graph.Selector{Having: []string{ns + "p"}}).Pattern.Repeats; got != want {
			t.Errorf("%s: repeats is %v", triples, got)
		}
	}
}

// An endpoint lists the members with the lowest keys, and must get the same sample.
func TestSample_TakesTheLowestKeys(t *testing.T) {
	g := graph.NewMemory(times(30, "a# type A"))
	x, _ := index(t, g)
	all := selectAny(t, x, graph.Selector{Class: ns + "A"})
	sample, err := factset.Sample(g, all, 5, 7)
	keys := func(set graph.FactSet) (keys []string) {
		for _, member := range membersOf(g, set) {
			keys = append(keys, factset.SampleKey(7, member.Value))
		}
		return slices.Sorted(slices.Values(keys))
	}
	if err != nil || !slices.Equal(keys(sample), keys(all)[:5]) {
		t.Errorf("got the keys %q (%v)", keys(sample), err)
	}
}

func TestSample_IgnoresNodeNumbers(t *testing.T) {
	triples := slices.Concat(times(20, "a# type C, a# size #"), times(20, "_:b# type C, _:b# size 10#, owner has _:b#"))
	sizes := func(t rapid.TB, triples []graph.Triple, limit int, seed uint64) []rdf.Term {
		g := graph.NewMemory(triples)
		x, _ := index(t, g)
		set, err := factset.Sample(g, selectAny(t, x, graph.Selector{Class: ns + "C"}), limit, seed)
		if err != nil || set.Total != 40 || set.Sampled != (limit < 40) || int(set.Members.GetCardinality()) != min(limit, 40) {
			t.Fatalf("a sample of %d: %+v, %v", limit, set, err)
		}
		e, _ := g.Edges(ns + "size")
		var sizes []rdf.Term
		for _, n := range set.Members.ToArray() {
			sizes = append(sizes, e.Literals[e.Of(n)[0].Literal()])
		}
		return distinct(sizes)
	}
	rapid.Check(t, func(t *rapid.T) {
		limit, seed := rapid.IntRange(1, 45).Draw(t, "limit"), rapid.Uint64().Draw(t, "seed")
		other := rapid.Permutation(triples).Draw(t, "shuffled")
		for i := range other {
			for _, end := range []*rdf.Term{&other[i].Subject, &other[i].Object} {
				if end.Kind == rdf.Blank {
					end.Value += "relabelled"
				}
			}
		}
		if diff := cmp.Diff(sizes(t, triples, limit, seed), sizes(t, other, limit, seed)); diff != "" {
			t.Error(diff)
		}
	})
	if slices.Equal(sizes(t, triples, 20, 1), sizes(t, triples, 20, 2)) {
		t.Error("the seed makes no difference")
	}
}

func TestSampleKeyExpression_EqualsSampleKey(t *testing.T) {
	const seed = 1<<64 - 1
	triples := parse("a p 1", "Zürich p 1", "東京 p 1")
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		w := newWitness(t, testbed.Serve(t, engine, gen.Graph(slices.Values(triples)).Reader()).URL)
		rows, err := w.client.Select(t.Context(), "SELECT ?fact ("+factset.SampleKeyExpression(seed)+" AS ?key) { ?fact ?p ?o }", "fact", "key")
		if err != nil || len(rows) != len(triples) {
			t.Fatal(rows, err)
		}
		for _, row := range rows {
			if want := factset.SampleKey(seed, row[0].Value); row[1].Value != want {
				t.Errorf("%s: the engine has %s, we have %s", row[0], row[1].Value, want)
			}
		}
	})
}
