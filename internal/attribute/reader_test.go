package attribute_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// readerOf reads the facts of g that have a property. It reads them through another graph.
func readerOf(t *testing.T, g, through graph.Graph, schema graph.Schema, property string) *attribute.Reader {
	t.Helper()
	set, err := factset.NewIndex(g, schema).Select(graph.Selector{Having: []string{property}})
	if err != nil {
		t.Fatal(err)
	}
	thresholds := attribute.Thresholds{PathLength: 1, MinSupport: 0.1, MaxValues: 100, MaxBins: 4}
	r, err := attribute.NewSource(through, schema, label.New(through, schema, nil)).Reader(set, thresholds)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func columnOf(t *testing.T, r *attribute.Reader, id string) *attribute.Column {
	t.Helper()
	a, err := attribute.ParseID(id)
	if err != nil {
		t.Fatal(err)
	}
	c, err := r.Column(a)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// films has twelve films. Film i has 1 + i%3 actors, who are all 30 and live in one town.
func films() *graph.Memory {
	var triples []graph.Triple
	add := func(subject rdf.Term, property string, object rdf.Term) {
		triples = append(triples, graph.Triple{Subject: subject, Property: property, Object: object})
	}
	for i := range 12 {
		film := rdf.NewIRI(fmt.Sprintf("x:film%02d", i))
		add(film, vocab.Type, rdf.NewIRI("x:Film"))
		add(film, vocab.Label, rdf.NewText(fmt.Sprint("Film ", i), "en"))
		add(film, "x:length", rdf.NewInteger(int64(90+i)))
		for n := range 1 + i%3 {
			actor := rdf.NewIRI(fmt.Sprint("x:actor", n))
			add(film, "x:actor", actor)
			add(actor, "x:age", rdf.NewInteger(30))
			add(actor, "x:town", rdf.NewIRI("x:Rome"))
		}
	}
	return graph.NewMemory(triples)
}

func filmReader(t *testing.T) *attribute.Reader {
	t.Helper()
	g := films()
	return readerOf(t, g, g, graph.Schema{}, "x:length")
}

func TestColumn_HasAKeyOnceAndANumberForEachHolder(t *testing.T) {
	c := columnOf(t, filmReader(t), "<x:actor>/<x:age>")
	if keys, numbers := c.Dimension.Of(2), c.Measure.Of(2); len(keys) != 1 || !slices.Equal(numbers, []float64{30, 30, 30}) {
		t.Errorf("a film with three actors of 30 has the keys %v and the numbers %v", keys, numbers)
	}
}

func TestCount_CountsDistinctValues(t *testing.T) {
	r := filmReader(t)
	for id, want := range map[string][]string{"count(<x:actor>)": {"1", "2", "3"}, "count(<x:actor>/<x:town>)": {"1", "1", "1"}} {
		c := columnOf(t, r, id)
		query := strings.Join(c.Dimension.Fragment.Lines(), "\n")
		if got := keysOf(c, 3); !slices.Equal(got, want) || !strings.Contains(query, "COUNT(DISTINCT ") {
			t.Errorf("%s is %v, want %v, by\n%s", id, got, want, query)
		}
	}
}

func TestDecade_RoundsDown(t *testing.T) {
	dates := []rdf.Term{rdf.NewLiteral("1969-07-20", vocab.XSD+"date"), rdf.NewLiteral("-0044-03-15", vocab.XSD+"date")}
	c := readWritten(t, "date", dates, attribute.Correction{}, attribute.Decade)
	if got := keysOf(c, 2); !slices.Equal(got, []string{"1960", "-50"}) {
		t.Errorf("got %v", got)
	}
}

func TestColumn_Within_IncludesItsBounds(t *testing.T) {
	c := columnOf(t, filmReader(t), "<x:length>").Within(91, 93)
	filters := []string{"FILTER(?length >= 91)", "FILTER(?length <= 93)"}
	if m := c.Measure; !slices.Equal(m.Values, []float64{91, 92, 93}) || c.Support != 3 || !slices.Equal(m.Fragment.Filter, filters) {
		t.Errorf("%d facts have %v, by %q", c.Support, m.Values, m.Fragment.Filter)
	}
}

func TestColumn_RestrictsItsKeys(t *testing.T) {
	c := columnOf(t, filmReader(t), "<x:actor>")
	keys := c.Dimension.Keys
	for name, test := range map[string]struct {
		column                    *attribute.Column
		support, values, distinct int
	}{
		"without": {c.Without(keys[:1]), 8, 12, 2},
		"merged":  {c.Merged([][]rdf.Term{keys[1:]}), 12, 20, 2},
		"gather":  {c.Gather([]uint32{4, 0}), 2, 3, 2},
		"whole":   {c, 12, 24, 3},
	} {
		if got := test.column; got.Support != test.support || got.Values != test.values || got.Distinct != test.distinct {
			t.Errorf("%s: %+v", name, got.Statistics)
		}
	}
}

func TestColumn_DerivesAPeriodOnlyFromDatesKnownToIt(t *testing.T) {
	site := wikibase.Wikidata()
	born := site.IRI(wikibase.Direct, "P569")
	site.Dates = map[string]bool{born: true}
	var triples []graph.Triple
	for i, p := range []wikibase.Precision{wikibase.ToCentury, wikibase.ToDecade, wikibase.ToYear, wikibase.ToDay} {
		date := wikibase.WithPrecision(rdf.NewLiteral("2000-01-01T00:00:00Z", vocab.XSD+"dateTime"), p)
		triples = append(triples, graph.Triple{Subject: rdf.NewIRI(fmt.Sprint("x:", i)), Property: born, Object: date})
	}
	g := graph.NewMemory(triples)
	r := readerOf(t, g, g, graph.Schema{Wikibase: site}, born)
	for derivation, want := range map[string]string{
		attribute.Century: "1900 2000 2000 2000",
		attribute.Decade:  "_ 2000 2000 2000",
		attribute.Year:    "_ _ 2000 2000",
		attribute.Month:   "_ _ _ 2000-01",
	} {
		c := columnOf(t, r, derivation+"(<"+born+">)")
		lost := 0
		for _, loss := range c.Dimension.LeftOut {
			lost += loss.Values
		}
		if got := strings.Join(keysOf(c, 4), " "); got != want || lost != strings.Count(want, "_") {
			t.Errorf("%s is %s with %d left out, want %s", derivation, got, lost, want)
		}
	}
}

var errDisk = errors.New("the disk failed")

// A failing graph fails the one read that brings its countdown to 0.
type failing struct {
	graph.Graph
	countdown atomic.Int64
}

func (g *failing) Edges(property string) (*graph.Edges, error) {
	if g.countdown.Add(-1) == 0 {
		return nil, errDisk
	}
	return g.Graph.Edges(property)
}

func (g *failing) Terms(nodes []graph.Node) ([]rdf.Term, error) {
	if g.countdown.Add(-1) == 0 {
		return nil, errDisk
	}
	return g.Graph.Terms(nodes)
}

func (g *failing) Lookup(iris []string) (map[string]graph.Node, error) {
	if g.countdown.Add(-1) == 0 {
		return nil, errDisk
	}
	return g.Graph.Lookup(iris)
}

func TestReader_ReportsEveryFailedRead(t *testing.T) {
	g := films()
	for name, read := range map[string]func(*attribute.Reader) error{
		"Catalog": func(r *attribute.Reader) error {
			_, err := r.Catalog(t.Context())
			return err
		},
		"Column": func(r *attribute.Reader) error {
			_, err := r.Column(attribute.Attribute{Path: []string{"x:actor", "^x:actor"}})
			return err
		},
	} {
		for n, failed := int64(1), true; failed; n++ {
			faulty := &failing{Graph: g}
			r := readerOf(t, g, faulty, graph.Schema{}, "x:length")
			faulty.countdown.Store(n)
			err := read(r)
			if failed = faulty.countdown.Load() <= 0; failed != errors.Is(err, errDisk) {
				t.Fatalf("%s with a fault in read %d: %v", name, n, err)
			}
		}
	}
}
