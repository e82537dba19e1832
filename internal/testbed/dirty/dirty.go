// Package dirty draws graphs whose values are as they really come: numbers in
// strings, dates that are none, mixed datatypes and hostile text.
package dirty

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed/tangle"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func typed(datatype string, spellings ...string) []rdf.Term {
	terms := make([]rdf.Term, len(spellings))
	for i, s := range spellings {
		terms[i] = rdf.NewLiteral(s, vocab.XSD+datatype)
	}
	return terms
}

func tagged(language string, texts ...string) []rdf.Term {
	terms := make([]rdf.Term, len(texts))
	for i, s := range texts {
		terms[i] = rdf.NewText(s, language)
	}
	return terms
}

// Hostile texts would end a string, a comment or a group if they were not escaped.
var Hostile = []string{
	`say "cheese" } # {`, "two\nlines\r\tcheese", `back\u0022slash\`, `\\u000A cheese \U0000005C`, `'''?fact $1 %s <x:y>`,
}

// Families are values that one property might hold together.
var Families = [][]rdf.Term{
	typed("integer", "0", "2", "-7", "1969", "250000"),
	typed("decimal", "0.1", "0.3", "-2.5", "1234.5678"),
	typed("double", "1.5e0", "1.2345678901234e0", "-4.25e-3", "6.02e23"),
	slices.Concat(typed("float", "0.7"), typed("int", "12"), typed("nonNegativeInteger", "13"), typed("long", "9007199254740993")),
	slices.Concat(typed("integer", "+14", "015", "123456789012345678901234"), typed("decimal", "16.50", "0.12345678901234567890123")),
	slices.Concat(typed("double", "NaN", "INF", "-INF"), typed("integer", "many", "1.5"), typed("byte", "300"), typed("decimal", "1e3")),
	slices.Concat(typed("string", "2", "+1567", "3.", ".5", "007", "-0.25", "1e3"), tagged("en", "42")),
	typed("string", "", " 5", "12\n", "1,5", "NaN", "0x10", "1e999", "٣"),
	slices.Concat(typed("boolean", "true", "false"), []rdf.Term{rdf.NewLiteral("17", tangle.Namespace+"metre")}),
	slices.Concat(typed("date", "1969-07-20", "1970-01-01"), typed("dateTime", "1999-12-31T23:30:00-05:00"), typed("gYear", "1984")),
	slices.Concat(
		typed("date", "1960-00-00", "-0044-03-15", "12021-01-01"), typed("gYear", "1990+02:00", "0800", "-0500"),
		typed("gYearMonth", "2001-09"), typed("dateTime", "0000-01-01T00:00:00Z"), typed("string", "1955-5-5", "1955-05-05\n", "c. 1900"),
	),
	slices.Concat(tagged("en", "Blue cheese", "cheese, CHEESE and wine", "cheeses"), tagged("en-gb", "blue wine"), tagged("fr", "Fromage bleu")),
	slices.Concat(tagged("fr", "ÉTÉ à Orléans"), tagged("el", "ΟΔΟΣ ΣΟΦΟΣ"), tagged("tr", "İSTANBUL"), tagged("ja", "東京都、日本"), typed("string", "Straße—été😀wine")),
	typed("string",
		"The committee will meet again next week, because there was not enough time to hear all of the witnesses.",
		"Le comité se réunira de nouveau la semaine prochaine, car il n'a pas eu le temps d'entendre tous les témoins.",
	),
	typed("string", Hostile...),
	{rdf.NewIRI(tangle.Namespace + "r1"), rdf.NewIRI(tangle.Namespace + "é(1)"), rdf.NewBlank("a")},
}

// Links lead from resource to resource, and Fields to values.
var (
	Links  = tangle.Properties[:3]
	Fields = tangle.Properties[3:]
)

// Draw returns a tangled graph whose resources also have dirty values. It uses
// only the values that keep accepts.
func Draw(t *rapid.T, keep func(rdf.Term) bool) []graph.Triple {
	triples := tangle.Draw(t)
	resources := []rdf.Term{rdf.NewBlank("a"), rdf.NewBlank("b")}
	for _, name := range []string{"r0", "r1", "r2", "r3", "r4", "r5"} {
		resources = append(resources, rdf.NewIRI(tangle.Namespace+name))
	}
	add := func(property string, objects []rdf.Term) {
		for _, subject := range resources {
			for _, object := range rapid.SliceOfN(rapid.SampledFrom(objects), 0, 3).Draw(t, "objects") {
				if keep(object) {
					triples = append(triples, graph.Triple{Subject: subject, Property: property, Object: object})
				}
			}
		}
	}
	add(vocab.Type, []rdf.Term{rdf.NewIRI(tangle.Classes[0]), rdf.NewIRI(tangle.Classes[1]), rdf.NewIRI(tangle.Classes[2])})
	add(vocab.Label, slices.Concat(tagged("en", Hostile...), tagged("", "plain"), tagged("fr", "nom")))
	for _, property := range Links {
		add(property, resources)
	}
	for _, property := range Fields {
		add(property, slices.Concat(rapid.SliceOfN(rapid.SampledFrom(Families), 1, 3).Draw(t, "families")...))
		triples = append(triples, graph.Triple{
			Subject: rdf.NewIRI(property), Property: vocab.Label,
			Object: rdf.NewText(rapid.SampledFrom(append([]string{"value", "Fact", "facts", "名前"}, Hostile...)).Draw(t, "label"), "en"),
		})
	}
	return triples
}
