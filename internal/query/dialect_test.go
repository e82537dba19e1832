package query_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// onQLever serves triples on its imitation, and crawls their things.
func onQLever(t *testing.T, triples []graph.Triple) (engine, facts) {
	t.Helper()
	e := serve(t, testbed.QLeverLike, triples)
	f, err := e.crawl(t, things, true)
	if err != nil {
		t.Fatal(err)
	}
	return e, f
}

func subproperty(of, name string) graph.Triple {
	return graph.Triple{Subject: iri(name), Property: vocab.SubPropertyOf, Object: iri(of)}
}

func TestQLever_GivesTheGroupsOfAPlainEngine(t *testing.T) {
	triples := slices.Concat(
		column("people", literals(vocab.XSDInteger, "3000000000", "7")...),
		column("dose", literals(vocab.XSDDouble, "1.234e-05", "1e-20", "3e-20")...),
		column("atoms", literals(vocab.XSDDouble, "6e23", "2e23")...),
		column("third", literals(vocab.XSDInteger, "1", "0", "0")...),
		column("built", literals(vocab.XSDDecimal, "1901.0", "1915.0")...),
		column("born", literals(vocab.XSD+"date", "1960-00-00", "1971-02-03")...),
		column("sold", literals(vocab.XSDDecimal, "19690720", "19710203", "19851231")...),
		column("near", iri("a")), column("beside", iri("b")),
		[]graph.Triple{subproperty("near", "beside"), triple("a", "beside", iri("b")), triple("b", "near", iri("a"))},
	)
	e, crawled := onQLever(t, triples)
	stated, _ := inMemory(t, triples, things, true)
	for _, question := range []string{
		"sum people by kind", "max dose by kind", "count by bin(dose)", "count by atoms", "count by bin(atoms)", "avg third by kind",
		"count by decade(born)", "count by sold", "count by near/near/near", "count by count(near/near)",
	} {
		a, plain := crawled.answer(t, ask(question)), stated.answer(t, ask(question))
		e.confirm(t, a)
		if how := e.disagreement(plain, a.query.Text("")); how != "" || len(plain.table.Groups) == 0 {
			t.Errorf("%s: of %d groups, %s", question, len(plain.table.Groups), how)
		}
	}
	decades := crawled.answer(t, ask("count by decade(built)"))
	if e.confirm(t, decades); len(decades.table.Groups) != 2 {
		t.Errorf("the whole decimals give %v", decades.table.Groups)
	}
}

func TestQLever_KeysOfAFinalistHaveOneDatatype(t *testing.T) {
	triples := column("born", literals(vocab.XSD+"date", "1960-01-01", "1971-02-03")...)
	e, _ := onQLever(t, triples)
	sample, _ := inMemory(t, triples[:3], things, true)
	sample.set.Sampled, sample.schema.QLever = true, true
	a := sample.answer(t, ask("count by year(born)"))
	answer, err := a.query.Evaluate(t.Context(), e.client, english)
	if err != nil {
		t.Fatal(err)
	}
	var keys []rdf.Term
	for _, g := range a.query.Table(answer).Groups {
		keys = append(keys, g.Keys...)
	}
	if !slices.Equal(keys, []rdf.Term{rdf.NewInteger(1960), rdf.NewInteger(1971)}) {
		t.Errorf("got %v", keys)
	}
}

func TestQLever_KeysOfOneValueStayApart(t *testing.T) {
	e, f := onQLever(t, slices.Concat(column("size", rdf.NewInteger(1), rdf.NewLiteral("1", vocab.XSDDecimal), rdf.NewInteger(2))))
	e.confirmEachKey(t, f.answer(t, ask("count by size")))
}

func TestQueries_FindAKeyOfThirteenDigits(t *testing.T) {
	triples := column("share", literals(vocab.XSDDouble, "0.3333333333333", "-6.666666666667e-9", "123456.7890123", "0.5")...)
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		e := serve(t, name, triples)
		f, _ := inMemory(t, triples, things, true)
		a := f.answer(t, ask("count by share"))
		e.confirmEachKey(t, a)
	})
	e, f := onQLever(t, column("share", literals(vocab.XSDDouble, "0.333333333333333", "-6.66666666666667e-9", "0.5")...))
	e.confirmEachKey(t, f.answer(t, ask("count by share")))
}

// confirmEachKey narrows a to each key of its one dimension in turn.
func (e engine) confirmEachKey(t *testing.T, a answer) {
	t.Helper()
	for _, key := range a.Dimensions[0].Dimension.Keys {
		only := a
		only.Dimensions = []*attribute.Column{a.Dimensions[0].Only([]rdf.Term{key})}
		only.table, _ = only.Evaluate(t.Context())
		only.query = query.New(only.Aggregate, sparql.Standard())
		e.confirm(t, only)
	}
}

func TestKeywordsNeedNoLetterClass(t *testing.T) {
	texts := literals("", "Crème brûlée, «café»", "café—crème×2", "Река и café", "река…日本語", "日本語 brûlée")
	url := serve(t, testbed.Oxigraph, column("note", texts...)).URL
	e := connect(t, &testbed.Dataset{URL: fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.NoLetterClass}}).URL})
	f, err := e.crawl(t, things, true)
	if err != nil {
		t.Fatal(err)
	}
	a := f.answer(t, ask("count by keyword(note)"))
	if e.confirm(t, a); len(a.table.Groups) != 5 {
		t.Errorf("got %v", a.table.Groups)
	}
}

func TestQueries_LongNumbersInANotation(t *testing.T) {
	triples := column("mass", literals("", "602,000,000,000,000,000,000,000 kg", "1,500 kg", "2,250,000 kg")...)
	f, _ := inMemory(t, triples, things, true)
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		serve(t, name, triples).confirm(t, f.answer(t, ask("sum mass by kind")))
	})
}

func TestQueries_EquivalentsAmongManyClasses(t *testing.T) {
	below := func(class, super string) graph.Triple {
		return graph.Triple{Subject: iri(class), Property: vocab.SubClassOf, Object: iri(super)}
	}
	triples := []graph.Triple{
		{Subject: iri("Ship"), Property: vocab.OWL + "equivalentClass", Object: iri("Vessel")},
		below("Vessel", "Vehicle"), triple("ark", "a", iri("Vessel")), triple("argo", "a", iri("Ship")),
	}
	for i := range 130 {
		class, fact := fmt.Sprint("Ship", i), fmt.Sprint("ship", i)
		triples = append(triples, below(class, "Ship"), triple(fact, "a", iri(class)), triple(fact, "a", iri("Thing")))
	}
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		e := serve(t, name, triples)
		f, err := e.crawlWhole(t, things, true)
		if err != nil {
			t.Fatal(err)
		}
		a := f.answer(t, ask("count by a"))
		if e.confirm(t, a); !strings.Contains(a.query.Text(""), "subClassOf*") || len(a.table.Groups) != 134 {
			t.Errorf("%d groups from\n%s", len(a.table.Groups), a.query.Text(""))
		}
	})
}

func TestLabelled_FindsALanguageInAnyLetterCase(t *testing.T) {
	triples := append(column("near", iri("a")), graph.Triple{Subject: iri("a"), Property: vocab.Label, Object: rdf.NewText("ônibus", "pt-BR")})
	f, _ := inMemory(t, triples, things, true)
	text := f.answer(t, ask("count by near")).query.Labelled("", []string{"pt-br"})
	testbed.Each(t, func(t *testing.T, name testbed.Engine) {
		rows, err := serve(t, name, triples).client.Select(t.Context(), text, "nearLabel")
		if err != nil || len(rows) != 1 || rows[0][0].Value != "ônibus" {
			t.Errorf("got %v, %v from\n%s", rows, err, text)
		}
	})
}
