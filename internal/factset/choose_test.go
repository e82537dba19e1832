package factset_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/tangle"
)

// choose spells the default choice, a line for each set and each omission.
// A summary node goes by its pattern.
func choose(t rapid.TB, triples []graph.Triple) []string {
	x, _ := index(t, graph.NewMemory(triples))
	sets, omitted, err := x.Choose()
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, set := range sets {
		name := set.Selector.ID()
		if set.Selector.Node != "" {
			name = strings.Join(set.Pattern.Lines, " ")
		}
		lines = append(lines, short(fmt.Sprint(set.Total, " ", name)))
	}
	return append(lines, reasons(omitted)...)
}

func reasons(omitted []graph.Omission) []string {
	var lines []string
	for _, o := range omitted {
		lines = append(lines, short("not "+o.Selector.ID()+": "+o.Reason))
	}
	return lines
}

func TestIndex_Choose(t *testing.T) {
	for _, tt := range []struct {
		name    string
		triples [][]graph.Triple
		want    []string
	}{
		{"twins keep the most specific name", [][]graph.Triple{
			times(50, "a# type Dog, a# type Animal, a# type Q144, a# age #, Dog subClassOf Animal, Animal subClassOf Being"),
			times(49, "a# type Pet"),
		}, []string{
			"50 <Dog>", "not <Animal>: the same members as <Dog>", "not <Being>: the same members as <Dog>",
			"not <Q144>: the same members as <Dog>", "not <Pet>: nearly the same members as <Dog>",
		}},
		{"a superclass that lets its parts be compared", [][]graph.Triple{
			times(30, "a# type Cat, a# age #, Cat subClassOf Animal"), times(40, "b# type Dog, b# age #, Dog subClassOf Animal"),
		}, []string{"40 <Dog>", "30 <Cat>", "70 <Animal>"}},
		{"a superclass that does not", [][]graph.Triple{
			times(30, "a# type Car, a# speed #, Car subClassOf Item"), times(40, "b# type Dog, b# age #, Dog subClassOf Item"),
		}, []string{"40 <Dog>", "30 <Car>", "not <Item>: adds nothing to the 2 narrower sets within it"}},
		{"what is not data", [][]graph.Triple{
			times(30, "a# type Dog, a# age #"), times(29, `n# type Name, n# value "n#", n# kind #`), times(28, `t# type Tag, t# label "t#", t# scheme s`),
			times(27, "c# type Class, c# age #"), times(26, "q# type QuadMap, q# age #"), times(5, "f# type Few, f# age #"),
		}, []string{
			"30 <Dog>", "not <Name>: members are names or texts of other things", "not <Tag>: members differ in nothing but their names",
			"not <Class>: terms of an ontology", "not <http://www.openlinksw.com/schemas/virtrdf#QuadMap>: the engine's own data",
			"not <Few>: fewer than 20 members",
		}},
		{"a tiny graph", [][]graph.Triple{times(2, "a# type CEO, a# worth #")}, []string{"2 <CEO>"}},
		{"no types", [][]graph.Triple{
			times(40, `a# label "a#", a# age #, a# employer b#, b# label "b#", b# staff #`),
		}, []string{"40 ?fact <age> [] .", "40 ?fact <staff> [] ."}},
		{"no type worth the name", [][]graph.Triple{times(40, "a# type Thing, a# age #")}, []string{
			"40 ?fact a <Thing> .", "not <Thing>: a class that anything belongs to",
		}},
		{"kinds that share only a label", [][]graph.Triple{
			times(40, `a# label "a#", a# age #`), times(30, `b# label "b#", b# speed #`),
		}, []string{"40 having(<age>)", "30 having(<speed>)"}},
		{"one kind, of which some are pointed to", [][]graph.Triple{
			times(100, "a# age #"), times(30, "a# spouse a5#"),
		}, []string{"100 having(<age>)"}},
		{"a domain's class before a generic one", [][]graph.Triple{
			times(50, "a# type Agent, a# age #"), times(49, "a# type Vet"),
		}, []string{"49 <Vet>", "not <Agent>: nearly the same members as <Vet>"}},
		{"a type property of the graph's own", [][]graph.Triple{
			times(40, `a# kind ship, a# built #, a# tons #, a# port b#`), times(30, `b# kind port, b# built #, b# depth #`),
		}, []string{"40 where(?fact <kind> <ship>)", "30 where(?fact <kind> <port>)"}},
		{"one by any name", [][]graph.Triple{
			times(40, `a# laji "ship", a# tons #, a# crew #`), times(30, `b# laji "port", b# depth #`),
		}, []string{`40 where(?fact <laji> "ship")`, `30 where(?fact <laji> "port")`}},
		{"a category is no type", [][]graph.Triple{
			times(40, `a# kind fire, a# cost #`), times(30, `b# kind flood, b# cost #`),
		}, []string{"70 ?fact <cost> [] ."}},
		{"schema.org under http and https", [][]graph.Triple{
			times(40, `a# type <http://schema.org/Map>, a# scale #`), times(30, `b# type <https://schema.org/Map>, b# scale #`),
		}, []string{"70 <http://schema.org/Map>"}},
		{"an empty graph", nil, nil},
	} {
		t.Run(tt.name, func(t *testing.T) {
			if diff := cmp.Diff(tt.want, choose(t, slices.Concat(tt.triples...))); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestIndex_Choose_IsCapped(t *testing.T) {
	var triples []graph.Triple
	for class := range 25 {
		triples = append(triples, times(20+class, fmt.Sprintf("a%[1]d_# type C%[1]d, a%[1]d_# size #", class))...)
	}
	got := choose(t, triples)
	if len(got) != 25 || got[0] != "44 <C24>" || got[20] != "not <C4>: 20 other sets are more promising" {
		t.Errorf("got %q", got)
	}
}

func TestIndex_Choose_KeepsTheSubject(t *testing.T) {
	triples := times(20, `w# type Work, w# label "work#x", w# size #`)
	for class := range 21 {
		triples = append(triples, times(200, fmt.Sprintf("e%[1]d_# type C%[1]d, e%[1]d_# size #, e%[1]d_# about w1", class))...)
	}
	triples = append(triples, times(900, "l# type EditLog, l# size #, l# user #, l# about w1")...)
	got := choose(t, triples)
	if !slices.Contains(got, "20 <Work>") || !slices.Contains(got, "not <EditLog>: 20 other sets are more promising") {
		t.Errorf("got %q", got)
	}
}

func TestIndex_Choose_IgnoresOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		triples := tangle.Draw(t)
		if diff := cmp.Diff(choose(t, triples), choose(t, rapid.Permutation(triples).Draw(t, "shuffled"))); diff != "" {
			t.Error(diff)
		}
	})
}

func TestChooseFromSurvey(t *testing.T) {
	for _, tt := range []struct {
		name    string
		triples [][]graph.Triple
		want    []string
	}{
		{"classes", [][]graph.Triple{
			times(90, "i# type Identifier"), times(80, "a# type Thing"), times(51, "a# type Animal"),
			times(50, "a# type Dog, Dog subClassOf Animal"), times(30, "c# type Auto, c# type Car, Car subClassOf Auto, Auto subClassOf Car"),
		}, []string{
			"<Dog>", "<Auto>", "not <Identifier>: members seem to be names of other things", "not <Thing>: a class that anything belongs to",
			"not <Animal>: few stated members beyond those of <Dog>", "not <Car>: few stated members beyond those of <Auto>",
		}},
		{"no types", [][]graph.Triple{times(50, `a# label "a#"`), times(40, "a# age #")}, []string{"having(<age>)"}},
	} {
		_, survey := index(t, graph.NewMemory(slices.Concat(tt.triples...)))
		selectors, omitted := factset.ChooseFromSurvey(survey)
		var got []string
		for _, sel := range selectors {
			got = append(got, short(sel.ID()))
		}
		if diff := cmp.Diff(tt.want, append(got, reasons(omitted)...)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", tt.name, diff)
		}
	}
}

func TestDistinct(t *testing.T) {
	x, _ := index(t, graph.NewMemory(times(3, "a# type A, a# type B, c# type C")))
	var sets []graph.FactSet
	for _, class := range []string{"B", "C", "A"} {
		sets = append(sets, selectAny(t, x, graph.Selector{Class: ns + class}))
	}
	kept, omitted := factset.Distinct(sets)
	if got := reasons(omitted); len(kept) != 2 || !slices.Equal(got, []string{"not <A>: the same members as <B>"}) {
		t.Errorf("kept %d, and %q", len(kept), got)
	}
	sets[0].Sampled, sets[0].Total = true, 10
	if _, omitted := factset.Distinct(sets); len(omitted) > 0 {
		t.Errorf("a sample of a larger set passes for the same: %q", reasons(omitted))
	}
}

func BenchmarkIndex_Choose(b *testing.B) {
	g := gen.Demo(1).Memory()
	_, survey := index(b, g)
	for b.Loop() {
		if _, _, err := factset.NewIndex(g, survey.Schema).Choose(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(survey.Triples)*float64(b.N)/b.Elapsed().Seconds(), "triples/s")
}
