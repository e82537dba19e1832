package quotient_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/tangle"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
	"github.com/spade/spade/summary"
)

// parse reads "subject property object, ...". Numbers are literals, and "is" is rdf:type.
func parse(text string) *graph.Memory {
	var triples []graph.Triple
	for line := range strings.SplitSeq(text, ",") {
		words := strings.Fields(line)
		t := graph.Triple{Subject: rdf.NewIRI("x:" + words[0]), Property: "x:" + words[1], Object: rdf.NewIRI("x:" + words[2])}
		if words[1] == "is" {
			t.Property = vocab.Type
		}
		if words[2][0] <= '9' {
			t.Object = rdf.NewText(words[2], "")
		}
		triples = append(triples, t)
	}
	return graph.NewMemory(triples)
}

// members spells the resources of n, then a # for each literal.
func members(g graph.Graph, n *quotient.Node) string {
	terms, _ := g.Terms(n.Resources.ToArray())
	return spell(terms, n.Literals)
}

func spell(resources []rdf.Term, literals int) string {
	var names []string
	for _, t := range resources {
		names = append(names, vocab.LocalName(t.Value))
	}
	slices.Sort(names)
	return strings.Join(names, " ") + strings.Repeat("#", literals)
}

func summarise(t rapid.TB, g graph.Graph, kind summary.Kind) *quotient.Summary {
	s, err := quotient.Of(g, kind, vocab.Type)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func edges(g graph.Graph, s *quotient.Summary) []string {
	var edges []string
	for _, e := range s.Edges {
		edges = append(edges, fmt.Sprintf("{%s} %s {%s} ×%d", members(g, e.From), vocab.LocalName(e.Property), members(g, e.To), e.Triples))
	}
	slices.Sort(edges)
	return edges
}

func dataNodes(g graph.Graph, s *quotient.Summary) []string {
	var nodes []string
	for _, n := range s.Nodes {
		if !n.Ontology {
			nodes = append(nodes, members(g, n))
		}
	}
	slices.Sort(nodes)
	return nodes
}

func TestOf_PublishedStrongSummary(t *testing.T) {
	g := parse("n1 is C, n1 a 1, n1 a 2, n2 a 3, n2 b 4, n2 c 5, n3 b 6")
	s := summarise(t, g, summary.Strong)
	want := []string{"{n1 n2 n3} a {###} ×3", "{n1 n2 n3} b {##} ×2", "{n1 n2 n3} c {#} ×1"}
	if diff := cmp.Diff(want, edges(g, s)); diff != "" {
		t.Errorf("edges (-want +got):\n%s", diff)
	}
	if got := s.Edges[0].From.Classes; !slices.Equal(got, []graph.Tally{{IRI: "x:C", Count: 1}}) {
		t.Errorf("classes = %v, want C once", got)
	}
}

func TestOf_JournalExample(t *testing.T) {
	g := parse(`p1 is Professor, p2 is GradStudent, p1 wrote a1, p1 wrote a2, p2 wrote a1, p2 wrote a2, p5 wrote a2,
		p1 advises p2, p4 advises p5, p2 teaches c1, p3 teaches c2, p3 teaches c3, p4 teaches c2, p2 takes c2,
		c1 coursedescr d1, c2 coursedescr d2`)
	for _, tt := range []struct {
		kind  summary.Kind
		nodes string
		edges int
	}{
		{summary.Weak, "a1 a2|c1 c2 c3|d1 d2|p1 p2 p3 p4 p5", 5},
		{summary.Strong, "a1 a2|c1 c2|c3|d1 d2|p1 p3 p4|p2 p5", 8},
		{summary.TypedWeak, "a1 a2|c1 c2 c3|d1 d2|p1|p2|p3 p4|p5", 9},
		{summary.TypedStrong, "a1 a2|c1 c2|c3|d1 d2|p1|p2|p3 p4|p5", 10},
	} {
		s := summarise(t, g, tt.kind)
		if got := strings.Join(dataNodes(g, s), "|"); got != tt.nodes || len(s.Edges) != tt.edges {
			t.Errorf("%s: %s with %d edges, want %s with %d", tt.kind, got, len(s.Edges), tt.nodes, tt.edges)
		}
	}
}

// A definition is a kind of summary as the paper states it.
type definition struct {
	kind    summary.Kind
	data    []graph.Triple
	nodes   []rdf.Term
	terms   map[rdf.Term]bool
	classes map[rdf.Term]map[rdf.Term]bool
}

func define(triples []graph.Triple, kind summary.Kind) definition {
	d := definition{kind: kind, terms: map[rdf.Term]bool{}, classes: map[rdf.Term]map[rdf.Term]bool{}}
	for _, t := range triples {
		d.terms[rdf.NewIRI(t.Property)] = true
		switch t.Property {
		case vocab.SubClassOf, vocab.SubPropertyOf, vocab.Domain, vocab.Range:
			d.terms[t.Subject], d.terms[t.Object] = true, true
		case vocab.Type:
			d.nodes, d.terms[t.Object] = append(d.nodes, t.Subject), true
			if t.Object.Kind == rdf.IRI && quotient.IsTyped(kind) {
				if d.classes[t.Subject] == nil {
					d.classes[t.Subject] = map[rdf.Term]bool{}
				}
				d.classes[t.Subject][t.Object] = true
			}
		default:
			if !slices.Contains(d.data, t) {
				d.data, d.nodes = append(d.data, t), append(d.nodes, t.Subject, t.Object)
			}
		}
	}
	slices.SortFunc(d.nodes, rdf.Compare)
	d.nodes = slices.Compact(d.nodes)
	return d
}

func (d definition) byCliques(n rdf.Term) bool { return !d.terms[n] && d.classes[n] == nil }

// clique returns the properties related to those that have n at the given end.
func (d definition) clique(n rdf.Term, end func(graph.Triple) rdf.Term) map[string]bool {
	clique, reached := map[string]bool{}, map[rdf.Term]bool{n: true}
	for size := -1; size < len(clique)+len(reached); {
		size = len(clique) + len(reached)
		for _, t := range d.data {
			if d.byCliques(end(t)) && (reached[end(t)] || clique[t.Property]) {
				reached[end(t)], clique[t.Property] = true, true
			}
		}
	}
	return clique
}

func (d definition) related(a, b rdf.Term) bool {
	switch {
	case d.terms[a] || d.terms[b]:
		return a == b
	case !d.byCliques(a) || !d.byCliques(b):
		return maps.Equal(d.classes[a], d.classes[b])
	}
	subject, object := func(t graph.Triple) rdf.Term { return t.Subject }, func(t graph.Triple) rdf.Term { return t.Object }
	source, target := d.clique(a, subject), d.clique(a, object)
	sameSource, sameTarget := maps.Equal(source, d.clique(b, subject)), maps.Equal(target, d.clique(b, object))
	return sameSource && sameTarget || quotient.IsWeak(d.kind) && (sameSource && len(source) > 0 || sameTarget && len(target) > 0)
}

// quotient closes related under transitivity and carries the edges over.
func (d definition) quotient() (nodes, edges []string) {
	classOf := make(map[rdf.Term]rdf.Term)
	spelled := make(map[rdf.Term]string)
	for _, first := range d.nodes {
		if _, placed := classOf[first]; placed {
			continue
		}
		class := []rdf.Term{first}
		for i := 0; i < len(class); i++ {
			classOf[class[i]] = first
			for _, n := range d.nodes {
				if !slices.Contains(class, n) && d.related(class[i], n) {
					class = append(class, n)
				}
			}
		}
		size := len(class)
		class = slices.DeleteFunc(class, func(n rdf.Term) bool { return n.Kind == rdf.Literal })
		if spelled[first] = spell(class, size-len(class)); !d.terms[first] {
			nodes = append(nodes, spelled[first])
		}
	}
	triples := make(map[graph.Triple]int)
	for _, t := range d.data {
		triples[graph.Triple{Subject: classOf[t.Subject], Property: t.Property, Object: classOf[t.Object]}]++
	}
	for t, n := range triples {
		edges = append(edges, fmt.Sprintf("{%s} %s {%s} ×%d", spelled[t.Subject], vocab.LocalName(t.Property), spelled[t.Object], n))
	}
	slices.Sort(nodes)
	slices.Sort(edges)
	return nodes, edges
}

func TestOf_MeetsTheDefinition(t *testing.T) {
	for _, kind := range quotient.Kinds {
		t.Run(string(kind), rapid.MakeCheck(func(t *rapid.T) {
			triples := tangle.Draw(t)
			g := graph.NewMemory(triples)
			s := summarise(t, g, kind)
			wantNodes, wantEdges := define(triples, kind).quotient()
			if diff := cmp.Diff(wantNodes, dataNodes(g, s)); diff != "" {
				t.Errorf("nodes (-want +got):\n%s", diff)
			}
			if diff := cmp.Diff(wantEdges, edges(g, s)); diff != "" {
				t.Errorf("edges (-want +got):\n%s", diff)
			}
		}))
	}
}

func TestOf_IDsAreUniqueAndStable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		kind := rapid.SampledFrom(quotient.Kinds).Draw(t, "kind")
		list := func(triples []graph.Triple) []string {
			g := graph.NewMemory(triples)
			var list []string
			seen := make(map[string]bool)
			for _, n := range summarise(t, g, kind).Nodes {
				if got, _ := quotient.KindOf(n.ID); got != kind || seen[n.ID] {
					t.Errorf("%s is repeated, or not of kind %s", n.ID, kind)
				}
				list, seen[n.ID] = append(list, n.ID+" "+members(g, n)), true
			}
			return list
		}
		triples := tangle.Draw(t)
		if diff := cmp.Diff(list(triples), list(rapid.Permutation(triples).Draw(t, "shuffled"))); diff != "" {
			t.Errorf("nodes depend on the order of triples:\n%s", diff)
		}
	})
}

func BenchmarkOf(b *testing.B) {
	g := gen.Flat(gen.Shape{Facts: 100_000, Dimensions: 4, Values: 100, Measures: 5}, 1).Memory()
	survey, _ := graph.SurveyOf(g, nil)
	for _, kind := range quotient.Kinds {
		b.Run(string(kind), func(b *testing.B) {
			for b.Loop() {
				summarise(b, g, kind)
			}
			b.ReportMetric(float64(survey.Triples)*float64(b.N)/b.Elapsed().Seconds(), "triples/s")
		})
	}
}
