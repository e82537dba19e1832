package label_test

import (
	"testing"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

func TestOfSet_Statements(t *testing.T) {
	const base = "http://wikibase.example/"
	const claim, class = base + "prop/direct/P1", base + "entity/Q5"
	for _, c := range []struct {
		property rdf.Term
		selector graph.Selector
		want     string
	}{
		{rdf.NewText("award received", "en"), graph.Selector{Class: class}, "awards received by humans"},
		{rdf.NewText("position held", "en"), graph.Selector{Having: []string{claim}}, "positions held"},
		{rdf.NewText("employer", "en"), graph.Selector{Class: class}, "employers of humans"},
		{rdf.NewText("educated at", "en"), graph.Selector{Class: class}, "“educated at” entries of humans"},
		{rdf.NewText("distinction reçue", "fr"), graph.Selector{Class: class}, "“distinction reçue” entries of humans"},
	} {
		g := graph.NewMemory([]graph.Triple{
			{Subject: rdf.NewIRI(base + "entity/P1"), Property: vocab.Label, Object: c.property},
			{Subject: rdf.NewIRI(class), Property: vocab.Label, Object: rdf.NewText("human", "en")},
		})
		c.selector.Statements = claim
		name, err := label.New(g, graph.Schema{Wikibase: &wikibase.Site{Base: base}}, []string{"en"}).OfSet(graph.FactSet{Selector: c.selector})
		if name.Title != c.want || err != nil {
			t.Errorf("got %q, %v; want %q", name.Title, err, c.want)
		}
	}
}
