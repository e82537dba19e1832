package query_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/dirty"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Each value has a property to itself, so that no other's guard covers for it.
func TestQueries_EachDirtyValue(t *testing.T) {
	values := slices.Concat(dirty.Families...)
	var triples []graph.Triple
	for _, fact := range []string{"x", "y", "z"} {
		triples = append(triples, triple(fact, "a", iri("Thing")), triple(fact, "kind", iri("k")))
	}
	for i, value := range values {
		p := fmt.Sprint("v", i)
		triples = append(triples, triple("x", p, value), triple("y", p, value), triple("y", p, rdf.NewInteger(1815)), triple("z", p, rdf.NewInteger(3)))
	}
	thing := graph.Selector{Class: ns + "Thing"}
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		e := serve(t, name, triples)
		crawled, err := e.crawl(t, thing, true)
		if err != nil {
			t.Fatal(err)
		}
		stated, _ := inMemory(t, triples, thing, true)
		sampled := crawled
		sampled.set.Sampled = true
		for i, value := range values {
			readings := []facts{crawled, sampled}
			if !rewrites(name, value) {
				readings = append(readings, stated)
			}
			if !beyond(name, value) {
				e.confirmEach(t, fmt.Sprint("v", i), readings)
			}
		}
	})
}

// confirmEach uses a property in every way, as each of readings has it.
func (e engine) confirmEach(t *testing.T, property string, readings []facts) {
	asked := make(map[string]bool)
	for _, form := range []string{
		"count by #", "sum # by kind", "min # by kind", "count by decade(#)", "count by bin(#)", "count by keyword(#)", "count by lang(#)",
	} {
		for _, f := range readings {
			a := f.answer(t, ask(strings.ReplaceAll(form, "#", property)))
			text := a.query.Text(a.String())
			if key := fmt.Sprint(text, a.insight()); a.query.Inexpressible == "" && !asked[key] {
				asked[key] = true
				if how := e.disagreement(a, text); how != "" {
					t.Errorf("%s\n%s", how, text)
				}
			}
		}
	}
}

func TestQueries_WhatAnEngineHoldsTwiceCountsOnce(t *testing.T) {
	const x = "<" + ns + "x>"
	plain := x + " <" + vocab.Type + "> <" + ns + "Thing> .\n" + x + " <" + ns + `size> "12" .` + "\n" + x + " <" + ns + `word> "é" .` + "\n"
	typed := strings.ReplaceAll(plain, `" .`, `"^^<`+vocab.XSDString+`> .`)
	other := strings.ReplaceAll(typed, x, "<"+ns+"y>") + "<" + ns + "y> <" + ns + `word> "é"@fr .` + "\n"
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		dataset := testbed.Serve(t, name, strings.NewReader(""))
		graphs := []string{ns + "one", ns + "two"}
		for i, triples := range []string{plain + typed + other, plain} {
			if err := dataset.AddNamed(t.Context(), graphs[i], strings.NewReader(triples)); err != nil {
				t.Fatal(err)
			}
		}
		dataset.URL = dataset.BareURL
		for _, graphs := range [][]string{graphs[:1], graphs} {
			e := connect(t, dataset, graphs...)
			f, err := e.crawl(t, graph.Selector{Class: ns + "Thing"}, true)
			if err != nil {
				t.Fatal(err)
			}
			for text, want := range map[string]float64{
				"count by word": 2, "sum size by word": 24, "count size by word": 2, "sum count(word) by size": 3, "sum size by bin(size)": 24,
			} {
				a := f.answer(t, ask(text))
				if got := a.table.Groups[0].Value; got != want {
					t.Errorf("%s in %v: got %v, want %v", text, graphs, got, want)
				}
				e.confirm(t, a)
			}
		}
	})
}

// A query that was written for a sample must give the groups of all the facts.
func TestQueries_OfASampleCoverWhatItLacks(t *testing.T) {
	subclass := func(below, above string) graph.Triple {
		return graph.Triple{Subject: iri(below), Property: vocab.SubClassOf, Object: iri(above)}
	}
	small := []graph.Triple{
		triple("seen", "a", iri("Thing")), triple("seen", "v", rdf.NewInteger(1815)), triple("seen", "kind", iri("k")),
		triple("other", "a", iri("Thing")), triple("other", "kind", iri("k")), triple("other", "a", iri("Cat")),
		subclass("Cat", "Pet"), subclass("Pet", "Animal"),
		triple("other", "v", rdf.NewBlank("b")), triple("other", "v", iri("k")), triple("other", "v", rdf.NewText("cat", "en")),
		triple("other", "v", rdf.NewText("+1567", "")), triple("other", "v", rdf.NewLiteral("NaN", vocab.XSDDouble)),
		triple("other", "v", rdf.NewLiteral("-0044-03-15", vocab.XSD+"date")), triple("other", "v", rdf.NewLiteral("1984", vocab.XSD+"gYear")),
	}
	large := slices.Clone(small) // its ontology is too large to list
	for i := range 600 {
		large = append(large, subclass(fmt.Sprint("Breed", i), "Cat"))
	}
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		for _, triples := range [][]graph.Triple{small, large} {
			all, _ := inMemory(t, triples, graph.Selector{Class: ns + "Thing"}, true)
			sample := all
			nodes, _ := all.graph.Lookup([]string{ns + "seen"})
			sample.set.Members, sample.set.Sampled = roaring.BitmapOf(nodes[ns+"seen"]), true
			e := serve(t, name, triples)
			for _, text := range []string{"count by a", "count by v", "avg v by kind", "count v by a", "count by decade(v)", "count by lang(v)", "max count(a) by kind"} {
				a := all.answer(t, ask(text))
				a.query = sample.answer(t, ask(text)).query
				e.confirm(t, a)
			}
		}
	})
}

func TestQueries_WidePathsShedTheirRepeatsFirst(t *testing.T) {
	triples := []graph.Triple{triple("sea", "a", iri("Thing")), triple("pond", "a", iri("Thing")), triple("pond", "in", iri("n0"))}
	for i := range int64(20) {
		n := fmt.Sprint("n", i)
		triples = append(triples, triple("sea", "in", iri(n)), triple(n, "kind", rdf.NewInteger(i%2)), triple(n, "size", rdf.NewInteger(i%7)))
	}
	f, _ := inMemory(t, triples, graph.Selector{Class: ns + "Thing"}, true)
	if text := f.answer(t, ask("count by in/kind")).query.Text(""); strings.Count(text, "SELECT") != 1 {
		t.Errorf("a needless subquery in\n%s", text)
	}
	a := f.answer(t, ask("sum in/size by in/kind bin(in/size)"))
	if text := a.query.Text(""); strings.Count(text, "SELECT DISTINCT") != 3 {
		t.Errorf("want a subquery for each dimension in\n%s", text)
	}
	testbed.Each(t, func(t *testing.T, name testbed.Engine) { serve(t, name, triples).confirm(t, a) })
}

// column returns a graph in which each value belongs to a thing of its own.
func column(property string, values ...rdf.Term) (triples []graph.Triple) {
	for i, value := range values {
		fact := fmt.Sprint(property, i)
		triples = append(triples, triple(fact, "a", iri("Thing")), triple(fact, "kind", iri("k")), triple(fact, property, value))
	}
	return triples
}

func literals(datatype string, spellings ...string) (terms []rdf.Term) {
	for _, s := range spellings {
		terms = append(terms, rdf.NewLiteral(s, datatype))
	}
	return terms
}

var things = graph.Selector{Class: ns + "Thing"}

func TestQueries_GrainsOfTime(t *testing.T) {
	triples := slices.Concat(
		column("when", slices.Concat(
			literals(vocab.XSD+"dateTime", "1969-07-20T20:17:00Z", "2001-12-01T08:00:00Z"), literals(vocab.XSD+"date", "1969-03-09"),
			literals(vocab.XSD+"gYear", "1815"), literals(vocab.XSD+"gYearMonth", "2001-04"), literals("", "1960-00-00", "1990-05:00"),
		)...),
		column("at", literals(vocab.XSD+"time", "09:30:00", "23:00:00")...),
		column("q", slices.Concat(literals("", "Q1 2018", "Total"), slices.Repeat(literals("", "Q4 2017", "Q2 2017", "2017"), 7))...),
		column("y", iri("year/1999"), iri("year/1980")),
		column("item", iri("item/1999"), iri("item/1980")),
	)
	stated, _ := inMemory(t, triples, things, true)
	wants := map[string]string{
		"century(when)":     "time: 1800s, 1900s, 2000s",
		"quarter(when)":     "period: Q1 1969, Q3 1969, Q2 2001, Q4 2001",
		"month(when)":       "period: March 1969, July 1969, April 2001, December 2001",
		"day(when)":         "period: 9 March 1969, 20 July 1969, 1 December 2001",
		"monthOfYear(when)": "ordinal: March, April, July, December",
		"hour(when)":        "ordinal: 08:00, 20:00",
		"hour(at)":          "ordinal: 09:00, 23:00",
		"q":                 "period: 2017, Q2 2017, Q4 2017, Q1 2018",
		"y":                 "period: 1980, 1999",
		"item":              "nominal",
	}
	for by, want := range wants {
		d := stated.answer(t, ask("count by "+by)).Dimensions[0].Dimension
		if got := fmt.Sprint(d.Scale, ": ", strings.Join(d.Labels, ", ")); got != want && string(d.Scale) != want {
			t.Errorf("%s: got %s, want %s", by, got, want)
		}
	}
	sampled := stated
	sampled.set.Sampled = true
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		e := serve(t, name, triples)
		for by := range wants {
			e.confirm(t, stated.answer(t, ask("count by "+by)))
			e.confirm(t, sampled.answer(t, ask("count by "+by)))
		}
	})
}

// correct applies corrections until the test ends.
func correct(t *testing.T, corrections map[string]attribute.Correction) {
	thresholds.Corrections = corrections
	t.Cleanup(func() { thresholds.Corrections = nil })
}

func TestQueries_ValuesAsPeopleWriteThem(t *testing.T) {
	corrections := make(map[string]attribute.Correction)
	var triples []graph.Triple
	for _, c := range dirty.Columns {
		corrections[ns+c.Property] = attribute.Correction{Missing: c.Missing}
		triples = append(triples, column(c.Property, c.Values...)...)
	}
	correct(t, corrections)
	stated, _ := inMemory(t, triples, things, true)
	testbed.EachOf(t, withRDF4J, func(t *testing.T, name testbed.Engine) {
		t.Parallel()
		e := serve(t, name, triples)
		crawled, err := e.crawl(t, things, true)
		if err != nil {
			t.Fatal(err)
		}
		sampled := crawled
		sampled.set.Sampled = true
		for _, c := range dirty.Columns {
			forms := []string{"count by #", "sum # by kind", "count by bin(#)"}
			switch stated.answer(t, ask("count by "+c.Property)).Dimensions[0].Kind {
			case attribute.Dates:
				forms = []string{"count by #", "count by decade(#)", "count by quarter(#)", "count by hour(#)"}
			case attribute.Strings, attribute.Resources:
				forms = forms[:1]
			}
			asked := make(map[string]bool)
			for _, form := range forms {
				for reading, f := range map[string]facts{"stated": stated, "crawled": crawled, "sampled": sampled} {
					a := f.answer(t, ask(strings.ReplaceAll(form, "#", c.Property)))
					text := a.query.Text("")
					if key := fmt.Sprint(text, a.insight()); !asked[key] {
						asked[key] = true
						if how := e.disagreement(a, text); how != "" {
							t.Errorf("%s, %s, %s: %s\n%s", c.Property, form, reading, how, text)
						}
					}
				}
			}
		}
	})
}

func TestQueries_TwoSpellingsAreTwoValuesWithOneKey(t *testing.T) {
	triples := []graph.Triple{triple("x", "a", iri("Thing")), triple("x", "kind", iri("k")), triple("x", "part", iri("x")), triple("x", "part", iri("y"))}
	for _, holder := range []string{"x", "y"} {
		for property, values := range map[string][]rdf.Term{
			"size": literals("", "1,0", "1,00", "2,5"), "made": literals("", "20/7/1969", "21/07/1969"), "won": literals("", " 1969 ", "1969,0", "1970,5"),
		} {
			for _, value := range values {
				triples = append(triples, triple(holder, property, value))
			}
		}
	}
	f, _ := inMemory(t, triples, things, true)
	wants := map[string]float64{
		"sum size by kind": 4.5, "sum part/size by kind": 9, "count by size": 1, "sum count(size) by kind": 2, "sum year(made) by kind": 1969,
		"sum year(won) by kind": 1969,
	}
	for text, want := range wants {
		if got := f.answer(t, ask(text)).table.Groups[0].Value; got != want {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
	testbed.EachOf(t, withRDF4J, func(t *testing.T, name testbed.Engine) {
		e := serve(t, name, triples)
		for text := range wants {
			e.confirm(t, f.answer(t, ask(text)))
		}
	})
}

// The query of a sample meets spellings and units that the sample lacks.
func TestQueries_OfASampleGuardTheirNotation(t *testing.T) {
	triples := slices.Concat(
		column("mass", append(literals("", "1,5 kg", "12 kg", "−1.200,5 kg", "7 kg", "8 kg", "9 kg", "3 lb", "n/a"), rdf.NewLiteral("4 kg", ns+"other"))...),
		column("wait", literals("", "PT5M", "PT9M", "P1W", "-PT3M", "PT4M", "soon")...),
		column("made", literals("", "20/07/1969", "21/07/1969", "1970/1/2 8:05", "3/4/1971", "5/4/1971", "1/13/1969")...),
	)
	all, _ := inMemory(t, triples, things, true)
	sample := all
	nodes, _ := all.graph.Lookup([]string{ns + "mass0", ns + "wait0", ns + "made0"})
	sample.set.Members, sample.set.Sampled = roaring.BitmapOf(slices.Collect(maps.Values(nodes))...), true
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		e := serve(t, name, triples)
		for _, text := range []string{"sum mass by kind", "sum wait by kind", "count by made"} {
			a := all.answer(t, ask(text))
			a.query = sample.answer(t, ask(text)).query
			e.confirm(t, a)
		}
	})
}
