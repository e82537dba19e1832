package label_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/testbed/ntriples"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

const triples = `
<x:all> <http://www.w3.org/2000/01/rdf-schema#label> "English"@en .
<x:all> <http://www.w3.org/2000/01/rdf-schema#label> "français"@fr .
<x:all> <http://www.w3.org/2000/01/rdf-schema#label> "português"@pt-BR .
<x:all> <http://xmlns.com/foaf/0.1/name> "a name"@en .
<x:mul> <http://www.w3.org/2000/01/rdf-schema#label> "any"@mul .
<x:mul> <http://www.w3.org/2000/01/rdf-schema#label> "Deutsch"@de .
<x:title> <http://purl.org/dc/terms/title> "A title" .
<x:own> <http://example.org/name> "Its own vocabulary" .
<x:empty> <http://www.w3.org/2000/01/rdf-schema#label> " " .
<http://w.example/entity/P27> <http://www.w3.org/2000/01/rdf-schema#label> "citizenship"@en .
<http://example.org/city/Luxembourg> <http://example.org/name> "Luxembourg" .
<http://example.org/country/Luxembourg> <http://example.org/name> "Luxembourg" .
`

func labeler(t *testing.T, languages ...string) *label.Labeler {
	t.Helper()
	g, err := ntriples.ReadGraph(strings.NewReader(triples))
	if err != nil {
		t.Fatal(err)
	}
	return label.New(g, graph.Schema{Wikibase: &wikibase.Site{Base: "http://w.example/"}}, languages)
}

func TestLabeler_Of(t *testing.T) {
	for _, test := range []struct{ languages, iri, want string }{
		{"en", "x:all", "English"},
		{"nl fr", "x:all", "français"},
		{"pt", "x:all", "português"},
		{"nl", "x:all", "English"},
		{"fr", "x:mul", "any"},
		{"de", "x:mul", "Deutsch"},
		{"en", "x:title", "A title"},
		{"en", "x:own", "Its own vocabulary"},
		{"en", "x:empty", "empty"},
		{"en", "http://w.example/prop/direct/P27", "citizenship"},
		{"en", "http://example.org/terms#birthPlace", "birth place"},
		{"en", "http://example.org/S%C3%A3o_Paulo/", "São Paulo"},
		{"en", "http://www.cidoc-crm.org/cidoc-crm/P45_consists_of", "material"},
		{"en", "http://www.cidoc-crm.org/cidoc-crm/P43_has_dimension", "has dimension"},
	} {
		got, err := labeler(t, strings.Fields(test.languages)...).Of(test.iri)
		if err != nil || got[0] != test.want {
			t.Errorf("%s in %s: %q, %v; want %q", test.iri, test.languages, got, err, test.want)
		}
	}
}

func TestLabeler_OfTerms_TellsKeysApart(t *testing.T) {
	got, err := labeler(t, "en").OfTerms([]rdf.Term{
		rdf.NewIRI("http://example.org/city/Luxembourg"), rdf.NewIRI("http://example.org/country/Luxembourg"),
		rdf.NewText("chat", "en"), rdf.NewText("chat", "fr"), rdf.NewLiteral("+1567.0", vocab.XSDDecimal), rdf.NewText("", ""),
	})
	want := []string{"Luxembourg (city)", "Luxembourg (country)", "chat (en)", "chat (fr)", "1567", "(empty)"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestLabeler_OfSet(t *testing.T) {
	const claim = "http://w.example/prop/direct/P27"
	for want, selector := range map[string]graph.Selector{
		"musical artists":                 {Class: "http://example.org/MusicalArtist"},
		"“spoken by” records":             {Class: "http://example.org/SpokenBy"},
		"members of Q42":                  {Class: "http://w.example/entity/Q42"},
		"items with citizenship and size": {Having: []string{claim, "http://example.org/hasSize"}},
		"items with citizenship “any”":    {Where: "?fact <" + claim + "> <x:mul>"},
		"matching items":                  {Where: "?fact <" + claim + "> ?c . ?c a <x:mul>"},
	} {
		if name, err := labeler(t, "en").OfSet(graph.FactSet{Selector: selector}); err != nil || name.Title != want {
			t.Errorf("got %q, %v; want %q", name.Title, err, want)
		}
	}
}

func TestLabeler_OfSet_NamesAnUntypedSetByItsIRIs(t *testing.T) {
	for folder, want := range map[string]string{
		"id/nobelPrize": "nobel prizes",
		"id/resource":   "year records",
		"nobel":         "year records",
	} {
		var triples []graph.Triple
		for _, id := range []string{"17", "18"} {
			triples = append(triples, graph.Triple{Subject: rdf.NewIRI("http://example.org/" + folder + "/" + id), Property: "x:year", Object: rdf.NewInteger(1)})
		}
		g := graph.NewMemory(triples)
		edges, _ := g.Edges("x:year")
		set := graph.FactSet{Selector: graph.Selector{Node: "n"}, Members: roaring.BitmapOf(edges.Subjects...), Hints: []string{"x:year"}}
		if name, err := label.New(g, graph.Schema{}, nil).OfSet(set); err != nil || name.Title != want {
			t.Errorf("%s: got %q, %v; want %q", folder, name.Title, err, want)
		}
	}
}

func TestStems_Echoes(t *testing.T) {
	for _, test := range []struct {
		a, b string
		want bool
	}{
		{"Guitar", "bass guitarist", true},
		{"Italy", "Italian", true},
		{"Paris, Texas", "Texas Rangers", false},
		{"France", "Spain", false},
	} {
		a, b := label.DistinctiveStems([]string{test.a}), label.DistinctiveStems([]string{test.b})
		if got := a[0].Echoes(b[0]); got != test.want {
			t.Errorf("%q echoes %q: %v", test.a, test.b, got)
		}
	}
	if groups := label.DistinctiveStems([]string{"Group 1", "Group 2"}); groups[0].Echoes(groups[1]) {
		t.Error("a word that all labels have makes an echo")
	}
}
