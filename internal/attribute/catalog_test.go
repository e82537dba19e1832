package attribute_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// townCatalog returns, by ID without brackets, the attributes of 400 towns.
// Properties named by a letter can be judged by their values alone.
func townCatalog(t *testing.T) map[string]*attribute.Column {
	t.Helper()
	r := rand.New(rand.NewPCG(1, 1))
	var triples []graph.Triple
	node := func(kind string, i int) rdf.Term { return rdf.NewIRI(fmt.Sprintf("x:%s/%d", kind, i)) }
	text := func(format string, n int) rdf.Term { return rdf.NewText(fmt.Sprintf(format, n), "") }
	number := func(n int) rdf.Term { return rdf.NewInteger(int64(n)) }
	state := func(subject rdf.Term, properties map[string]rdf.Term) {
		for name, object := range properties {
			if !strings.Contains(name, ":") {
				name = "x:" + name
			}
			triples = append(triples, graph.Triple{Subject: subject, Property: name, Object: object})
		}
	}
	for i := range 8 {
		state(node("country", i), map[string]rdf.Term{"ruler": node("person", i), "continent": text("Continent %d", i%2), "income": number(1000 + 37*i)})
	}
	for i := range 400 {
		town := node("town", i)
		state(town, map[string]rdf.Term{
			vocab.Type: rdf.NewIRI("x:Town"), vocab.Label: text("Town %d", i), vocab.DCTerms + "modified": text("202%d-01-01", i%5),
			"a": number(r.IntN(1_000_000)), "b": number(7_000_000*(i%4) + i), "c": text("%05d", 100*r.IntN(9)), "d": number(1850 + r.IntN(150)),
			"e": text("http://example.org/%d.jpg", i), "f": text("19%d-05-01", 10+r.IntN(90)),
			"g":       text("A quiet market town on the river with %d bridges", i),
			"zipCode": number(10115 + r.IntN(6)), "height": number(1800 + r.IntN(200)), "latitude": number(r.IntN(90)),
			"country": node("country", i%8), "itself": town,
		})
		for n := range 1 + i%3 {
			census := node("census", 3*i+n)
			state(town, map[string]rdf.Term{"census": census, "twin": node("town", (i+n+1)%400)})
			state(census, map[string]rdf.Term{"year": number(1990 + 10*n), "value": number(r.IntN(100_000))})
		}
		if i < 9 {
			state(town, map[string]rdf.Term{"motto": text("Motto %d", i%2)})
		}
	}
	g := graph.NewMemory(triples)
	set, err := factset.NewIndex(g, graph.Schema{}).Select(graph.Selector{Class: "x:Town"})
	if err != nil {
		t.Fatal(err)
	}
	thresholds := attribute.Thresholds{PathLength: 1, MinSupport: 0.1, MaxValues: 100, MinKeywordShare: 0.02, MaxKeywords: 30, MaxBins: 8}
	reader, err := attribute.NewSource(g, graph.Schema{}, label.New(g, graph.Schema{}, nil)).Reader(set, thresholds)
	if err != nil {
		t.Fatal(err)
	}
	columns, err := reader.Catalog(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	byID := make(map[string]*attribute.Column)
	for _, c := range columns {
		byID[strings.NewReplacer("<x:", "", "<", "", ">", "").Replace(c.ID())] = c
	}
	return byID
}

func TestCatalog_KnowsWhatAnAttributeIs(t *testing.T) {
	catalog := townCatalog(t)
	for _, test := range []struct {
		id   string
		role attribute.Role
		use  string // "dimension", "measure", or part of the reason for neither
	}{
		{"a", attribute.Amount, "measure"},
		{"bin(a)", attribute.Category, "dimension"},
		{"b", attribute.Identifier, "an identifier"},
		{"c", attribute.Code, "dimension"},
		{"d", attribute.CalendarYear, "a year"},
		{"decade(d)", attribute.CalendarYear, "dimension"},
		{"e", attribute.Link, "a link"},
		{"f", attribute.Date, "a date"},
		{"g", attribute.Text, "prose"},
		{"zipCode", attribute.Code, "dimension"},
		{"height", attribute.Amount, "measure"},
		{"latitude", attribute.Coordinate, "a coordinate"},
		{vocab.Label, attribute.Name, "a name"},
		{vocab.DCTerms + "modified", attribute.Bookkeeping, "about the record"},
		{vocab.Type, attribute.Category, "the same for all"},
		{"motto", attribute.Category, "too rare"},
		{"itself", attribute.Reference, "leads back"},
		{"self", attribute.Reference, "dimension"},
		{"census", attribute.Reference, "a series of dated values"},
		{"count(twin)", attribute.Amount, "dimension measure"},
		{"country/continent", attribute.Category, "dimension"},
		{"country/ruler", attribute.Reference, "stands in for country"},
		{"country/income", attribute.Amount, "stands in for country"},
	} {
		c := catalog[test.id]
		if c == nil {
			t.Errorf("%s is not in the catalog", test.id)
			continue
		}
		var uses []string
		if c.Dimension != nil {
			uses = append(uses, "dimension")
		}
		if c.Measure != nil {
			uses = append(uses, "measure")
		}
		use := strings.Join(uses, " ")
		if c.Role != test.role || use != test.use && (use != "" || !strings.Contains(c.NotDimension, test.use)) {
			t.Errorf("%s is %s, used as %q (%s); want %s, %q", test.id, c.Role, use, c.NotDimension, test.role, test.use)
		}
	}
	for _, id := range []string{"count(census)", "census/value", "itself/a", "bin(b)", "year(" + vocab.DCTerms + "modified)", "bin(country/income)"} {
		if catalog[id] != nil {
			t.Errorf("%s is in the catalog", id)
		}
	}
}
