package factset_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/tangle"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// saturate applies the six rules of RDFS until they add nothing.
func saturate(stated []graph.Triple) []graph.Triple {
	all := make(map[graph.Triple]bool)
	for _, t := range stated {
		all[t] = true
	}
	for size := -1; size < len(all); {
		size = len(all)
		for _, t := range slices.Collect(maps.Keys(all)) {
			for _, axiom := range stated {
				about := axiom.Subject == rdf.NewIRI(t.Property)
				switch {
				case about && axiom.Property == vocab.SubPropertyOf:
					all[graph.Triple{Subject: t.Subject, Property: axiom.Object.Value, Object: t.Object}] = true
				case about && axiom.Property == vocab.Domain,
					t.Property == vocab.Type && axiom.Property == vocab.SubClassOf && axiom.Subject == t.Object:
					all[graph.Triple{Subject: t.Subject, Property: vocab.Type, Object: axiom.Object}] = true
				case about && axiom.Property == vocab.Range && t.Object.Kind != rdf.Literal:
					all[graph.Triple{Subject: t.Object, Property: vocab.Type, Object: axiom.Object}] = true
				}
			}
		}
	}
	return slices.Collect(maps.Keys(all))
}

// naive returns the members of a Class or Having selector among triples.
func naive(sel graph.Selector, triples []graph.Triple) []rdf.Term {
	var members []rdf.Term
	for _, t := range triples {
		lacks := func(property string) bool {
			return !slices.ContainsFunc(triples, func(u graph.Triple) bool { return u.Subject == t.Subject && u.Property == property })
		}
		isMember := t.Property == vocab.Type && t.Object == rdf.NewIRI(sel.Class)
		if sel.Class == "" {
			isMember = !slices.ContainsFunc(sel.Having, lacks)
		}
		if isMember {
			members = append(members, t.Subject)
		}
	}
	return distinct(members)
}

func distinct(terms []rdf.Term) []rdf.Term {
	return slices.Compact(slices.SortedFunc(slices.Values(terms), rdf.Compare))
}

func membersOf(g graph.Graph, set graph.FactSet) []rdf.Term {
	if set.Members == nil {
		return nil
	}
	terms, _ := g.Terms(set.Members.ToArray())
	return distinct(terms)
}

func drawSelector(t *rapid.T) graph.Selector {
	if rapid.IntRange(0, 2).Draw(t, "having") == 0 {
		return graph.Selector{Having: rapid.SliceOfN(rapid.SampledFrom(tangle.Properties), 1, 3).Draw(t, "properties")}
	}
	return graph.Selector{Class: rapid.SampledFrom(tangle.Classes).Draw(t, "class")}
}

func index(t rapid.TB, g graph.Graph) (*factset.Index, graph.Survey) {
	survey, err := graph.SurveyOf(g, nil)
	if err != nil {
		t.Fatal(err)
	}
	return factset.NewIndex(g, survey.Schema), survey
}

// selectAny is Select, but takes a name that the graph lacks for an empty set.
func selectAny(t rapid.TB, x *factset.Index, sel graph.Selector) graph.FactSet {
	set, err := x.Select(sel)
	if _, unknown := errors.AsType[*factset.UnknownError](err); err != nil && !unknown {
		t.Fatal(err)
	}
	return set
}

func TestIndex_Select_EqualsSaturation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		triples := tangle.Draw(t)
		g, saturated := graph.NewMemory(triples), saturate(triples)
		x, _ := index(t, g)
		for range 5 {
			sel := drawSelector(t)
			if diff := cmp.Diff(naive(sel, saturated), membersOf(g, selectAny(t, x, sel))); diff != "" {
				t.Errorf("%s (-want +got):\n%s", sel.ID(), diff)
			}
		}
	})
}

// A witness holds patterns against an engine.
type witness struct {
	rapid.TB
	client *endpoint.Client
}

func newWitness(t rapid.TB, url string) witness {
	client, err := endpoint.New(url, endpoint.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return witness{t, client}
}

// confirm checks that pattern matches want, and once each unless it says otherwise.
func (w witness) confirm(pattern graph.Pattern, want []rdf.Term) {
	w.Helper()
	rows, err := w.client.Select(context.Background(), "SELECT ?fact WHERE {\n"+pattern.String()+"\n}", "fact")
	if err != nil {
		w.Fatalf("%s\n%v", pattern, err)
	}
	got := distinct(slices.Concat(rows...))
	if !pattern.Repeats && len(got) < len(rows) {
		w.Errorf("%s\nrepeats a fact, and does not say so", pattern)
	}
	sameButForLabel := cmp.Comparer(func(a, b rdf.Term) bool { return a == b || a.Kind == rdf.Blank && b.Kind == rdf.Blank })
	if diff := cmp.Diff(want, got, sameButForLabel); diff != "" {
		w.Errorf("%s\n(-want +got):\n%s", pattern, diff)
	}
}

func (w witness) confirmSelector(sel graph.Selector, survey graph.Survey, want []rdf.Term) {
	w.Helper()
	pattern, err := factset.Pattern(sel, survey)
	if err != nil {
		w.Fatal(err)
	}
	w.confirm(pattern, want)
}

// onEngines checks a property of drawn graphs, each served by each engine.
func onEngines(t *testing.T, check func(t *rapid.T, w witness, triples []graph.Triple)) {
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		server := testbed.Need(t, engine)
		rapid.Check(t, func(t *rapid.T) {
			triples := tangle.Draw(t)
			dataset, err := server.Load(t.Context(), gen.Graph(slices.Values(triples)).Reader())
			if err != nil {
				t.Fatal(err)
			}
			defer dataset.Close()
			w := newWitness(t, dataset.URL)
			defer w.client.Close()
			check(t, w, triples)
		})
	})
}

func TestPatterns_SelectExactlyTheMembers(t *testing.T) {
	onEngines(t, func(t *rapid.T, w witness, triples []graph.Triple) {
		g := graph.NewMemory(triples)
		x, survey := index(t, g)

		sel := drawSelector(t)
		want := naive(sel, saturate(triples))
		w.confirm(selectAny(t, x, sel).Pattern, want)
		w.confirmSelector(sel, survey, want)
		w.confirmSelector(sel, graph.Survey{Schema: survey.Schema}, want)
		stated, _ := factset.StatedPattern(sel, survey.Schema)
		w.confirm(stated, naive(sel, triples))

		for _, kind := range quotient.Kinds {
			s, _ := quotient.Of(g, kind, vocab.Type)
			nodes := slices.DeleteFunc(s.Nodes, func(n *quotient.Node) bool { return n.Ontology || n.Resources.IsEmpty() })
			if len(nodes) > 0 {
				n := nodes[rapid.IntRange(0, len(nodes)-1).Draw(t, "node")]
				w.confirm(selectAny(t, x, graph.Selector{Node: n.ID}).Pattern, membersOf(g, graph.FactSet{Members: n.Resources}))
			}
		}

		p := rapid.SampledFrom(tangle.Properties).Draw(t, "p")
		var subjects, objects []rdf.Term
		for _, triple := range triples {
			if triple.Property == p {
				subjects, objects = append(subjects, triple.Subject), append(objects, triple.Object)
			}
		}
		objects = slices.DeleteFunc(objects, func(o rdf.Term) bool { return o.Kind == rdf.Literal })
		w.confirmSelector(graph.Selector{Where: "?fact <" + p + "> ?x"}, survey, distinct(subjects))
		w.confirmSelector(graph.Selector{Where: "?x <" + p + "> ?fact"}, survey, distinct(objects))
	})
}

func TestIndex_Select_EveryNodeHasAPattern(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := graph.NewMemory(tangle.Draw(t))
		x, _ := index(t, g)
		s, _ := quotient.Of(g, rapid.SampledFrom(quotient.Kinds).Draw(t, "kind"), vocab.Type)
		for _, n := range s.Nodes {
			_, err := x.Select(graph.Selector{Node: n.ID})
			if holdsFacts := !n.Ontology && !n.Resources.IsEmpty(); holdsFacts != (err == nil) {
				t.Errorf("%+v: error %v", n, err)
			}
		}
	})
}

// A wide ontology is written with VALUES, which drawn graphs seldom reach.
func TestPatterns_WideOntology(t *testing.T) {
	var lines []string
	for i := range 8 {
		for _, line := range []string{
			"C# subClassOf Top", "i# type C#", "d# domain C#", "s# d# o", "r# range Top", "s r# o#", `s r# "text"`,
			"h# subPropertyOf has", "x# h# 1",
		} {
			lines = append(lines, strings.ReplaceAll(line, "#", fmt.Sprint(i)))
		}
	}
	triples := parse(lines...)
	g := graph.NewMemory(triples)
	x, survey := index(t, g)
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		w := newWitness(t, testbed.Serve(t, engine, gen.Graph(slices.Values(triples)).Reader()).URL)
		for _, sel := range []graph.Selector{{Class: ns + "Top"}, {Having: []string{ns + "has"}}} {
			want, pattern := naive(sel, saturate(triples)), selectAny(t, x, sel).Pattern
			if !strings.Contains(pattern.String(), "VALUES") {
				t.Errorf("no VALUES in\n%s", pattern)
			}
			w.confirm(pattern, want)
			w.confirmSelector(sel, survey, want)
		}
	})
}

func TestPatterns_EquivalentsAndOwnTypes(t *testing.T) {
	triples := times(20, `a# type <http://schema.org/Map>, b# type <https://schema.org/Map>, c# type Chart, a# scale #, b# ratio #, c# scale #,
		Chart equivalentClass <http://schema.org/Map>, ratio sameAs scale, s# kind "ship", s# tons #, p# kind port, p# depth #`)
	g := graph.NewMemory(triples)
	x, _ := index(t, g)
	sets, _, err := x.Choose()
	if sets = append(sets, selectAny(t, x, graph.Selector{Having: []string{ns + "ratio"}})); err != nil {
		t.Fatal(err)
	}
	var sizes []int
	for _, set := range sets {
		sizes = append(sizes, set.Total)
	}
	if !slices.Equal(sizes, []int{60, 20, 20, 60}) {
		t.Errorf("got sets of %v", sizes)
	}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		w := newWitness(t, testbed.Serve(t, engine, gen.Graph(slices.Values(triples)).Reader()).URL)
		for _, set := range sets {
			w.confirm(set.Pattern, membersOf(g, set))
		}
	})
}

func TestPatterns_Wikibase(t *testing.T) {
	const direct = gen.WikibaseBase + "prop/direct/"
	const people = 60
	triples := gen.Wikibase(people, 1)
	g := triples.Memory()
	survey := graph.Survey{Schema: graph.Schema{
		Wikibase: &wikibase.Site{Base: gen.WikibaseBase, InstanceOf: direct + "P31", SubclassOf: direct + "P279"},
	}}
	x := factset.NewIndex(g, survey.Schema)
	stated := selectAny(t, x, graph.Selector{Class: gen.WikibaseBase + "entity/Q5"})
	all := selectAny(t, x, graph.Selector{Class: gen.WikibaseBase + "entity/Q5", Subclasses: true})
	if stated.Total == 0 || stated.Total >= people || all.Total != people {
		t.Errorf("%d humans and %d with subclasses, want some and %d", stated.Total, all.Total, people)
	}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		w := newWitness(t, testbed.Serve(t, engine, triples.Reader()).URL)
		for _, set := range []graph.FactSet{stated, all} {
			w.confirm(set.Pattern, membersOf(g, set))
			w.confirmSelector(set.Selector, survey, membersOf(g, set))
		}
	})
}

func TestIndex_Choose_PatternsOnRealGraphs(t *testing.T) {
	for _, name := range []string{"mondial-europe", "nobel-from-api"} {
		t.Run(name, func(t *testing.T) {
			g := readShared(t, name)
			x, survey := index(t, g)
			sets, _, err := x.Choose()
			if err != nil || len(sets) < 5 {
				t.Fatalf("%d sets, error %v", len(sets), err)
			}
			w := newWitness(t, testbed.ServeFile(t, testbed.Oxigraph, testbed.SharedGraph(t, name)).URL)
			for _, set := range sets {
				w.confirm(set.Pattern, membersOf(g, set))
				w.confirmSelector(set.Selector, survey, membersOf(g, set))
			}
		})
	}
}
