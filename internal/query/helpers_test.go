package query_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/backoff"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/dirty"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/testbed/tangle"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const ns = tangle.Namespace

var (
	english     = []string{"en"}
	thresholds  = attribute.Thresholds{MaxKeywords: 1000, MaxBins: 4}
	derivations = []string{attribute.Count, attribute.Keyword, attribute.Lang, attribute.Year, attribute.Decade, attribute.Bin}
)

// A question is an aggregate without its fact set.
type question struct {
	by       []attribute.Attribute
	measure  *attribute.Attribute
	function insight.Function
}

func (q question) attributes() []attribute.Attribute {
	if q.measure == nil {
		return q.by
	}
	return append(slices.Clip(q.by), *q.measure)
}

// ask reads a question such as "sum mass by year(launch/date) agency".
func ask(text string) question {
	parse := func(word string) attribute.Attribute {
		a, err := attribute.Parse(word, func(name string) (string, error) {
			if name == "a" {
				return vocab.Type, nil
			}
			return ns + name, nil
		})
		if err != nil {
			panic(err)
		}
		return a
	}
	head, tail, _ := strings.Cut(text, " by ")
	function, measure, _ := strings.Cut(head, " ")
	q := question{function: insight.Function(function)}
	if measure != "" {
		q.measure = new(parse(measure))
	}
	for word := range strings.FieldsSeq(tail) {
		q.by = append(q.by, parse(word))
	}
	return q
}

func drawAttribute(t *rapid.T) attribute.Attribute {
	var a attribute.Attribute
	for range rapid.SampledFrom([]int{0, 0, 0, 1, 1, 2, 3}).Draw(t, "steps") {
		a.Path = append(a.Path, rapid.SampledFrom(dirty.Links).Draw(t, "link"))
	}
	a.Path = append(a.Path, rapid.SampledFrom(slices.Concat(dirty.Fields, dirty.Links[:1], []string{vocab.Type})).Draw(t, "leaf"))
	for range rapid.SampledFrom([]int{0, 1, 0, 1, 2}).Draw(t, "depth") {
		a.Derivations = append(a.Derivations, rapid.SampledFrom(derivations).Draw(t, "derivation"))
	}
	return a
}

func drawQuestion(t *rapid.T) question {
	q := question{function: insight.Count}
	for range rapid.SampledFrom([]int{1, 1, 2, 1, 3}).Draw(t, "dimensions") {
		q.by = append(q.by, drawAttribute(t))
	}
	if rapid.IntRange(0, 3).Draw(t, "measured") < 3 {
		q.measure, q.function = new(drawAttribute(t)), rapid.SampledFrom(aggregate.Functions[:]).Draw(t, "function")
	}
	return q
}

// Facts are a fact set with the graph that it was read from.
type facts struct {
	graph  graph.Graph
	schema graph.Schema
	set    graph.FactSet
}

// inMemory selects facts from triples as they are stated.
func inMemory(t rapid.TB, triples []graph.Triple, sel graph.Selector, infer bool) (facts, error) {
	g := graph.NewMemory(triples)
	survey, err := graph.SurveyOf(g, nil)
	if err != nil {
		t.Fatal(err)
	}
	if !infer {
		survey.Schema = survey.Schema.WithoutInference()
	}
	set, err := factset.NewIndex(g, survey.Schema).Select(sel)
	return facts{g, survey.Schema, set}, err
}

// An engine serves one graph.
type engine struct {
	*testbed.Dataset
	client *endpoint.Client
	store  *cachedb.Cache
}

func serve(t *testing.T, name testbed.Engine, triples []graph.Triple) engine {
	t.Helper()
	return connect(t, testbed.Serve(t, name, gen.Graph(slices.Values(triples)).Reader()))
}

func init() { backoff.Default.First, backoff.Default.Attempts = time.Millisecond, 2 }

func connect(t *testing.T, dataset *testbed.Dataset, graphs ...string) engine {
	t.Helper()
	client, err := endpoint.New(dataset.URL, endpoint.Options{Graphs: graphs, Timeout: 10 * time.Second})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	store, err := cachedb.Open(filepath.Join(t.TempDir(), "cache.db"), cachedb.Options{Endpoint: client.URL(), Graphs: graphs})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return engine{dataset, client, store}
}

// crawl selects facts from the triples as the engine returns them.
func (e engine) crawl(t *testing.T, sel graph.Selector, infer bool) (facts, error) {
	crawled, err := (&crawl.Crawler{Client: e.client, Cache: e.store}).Fill(t.Context(), snapshot.Request{
		Selectors: []graph.Selector{sel}, Scope: graph.Scope{Infer: infer, PathLength: attribute.MaxPath - 1, Languages: english},
	})
	if err != nil {
		return facts{}, err
	}
	t.Cleanup(func() { crawled.Close() })
	if len(crawled.Gaps) > 0 {
		t.Fatalf("the crawl has gaps: %v", crawled.Gaps)
	}
	set := crawled.Sets[0]
	return facts{set.Snapshot, set.Schema, set.FactSet}, nil
}

// crawlWhole is crawl for paths in any direction.
func (e engine) crawlWhole(t *testing.T, sel graph.Selector, infer bool) (facts, error) {
	whole, err := (&crawl.Crawler{Client: e.client, Cache: e.store}).Fill(t.Context(), snapshot.Request{Scope: graph.Scope{Extent: graph.Surveyed}})
	if err != nil {
		return facts{}, err
	}
	whole.Close()
	return e.crawl(t, sel, infer)
}

// An answer is what we make of a question.
type answer struct {
	aggregate.Aggregate
	table *aggregate.Table
	query *query.Query
}

func (f facts) answer(t rapid.TB, q question) answer {
	t.Helper()
	reader, err := attribute.NewSource(f.graph, f.schema, label.New(f.graph, f.schema, english)).Reader(f.set, thresholds)
	if err != nil {
		t.Fatal(err)
	}
	var columns []*attribute.Column
	for _, a := range q.attributes() {
		c, err := reader.Column(a)
		if err != nil {
			t.Fatal(err)
		}
		columns = append(columns, c)
	}
	a := answer{Aggregate: aggregate.Aggregate{Dimensions: columns[:len(q.by)], Function: q.function}}
	if q.measure != nil {
		a.Measure = columns[len(q.by)]
	}
	if a.Set, err = aggregate.NewFactSet(f.set, f.schema, label.SetName{}, columns); err != nil {
		t.Fatal(err)
	}
	if a.table, err = a.Evaluate(context.Background()); err != nil {
		t.Fatal(err)
	}
	a.query = query.New(a.Aggregate, sparql.Standard())
	return a
}

func (a answer) insight() insight.Insight {
	in := insight.Insight{Function: a.Function, Limit: a.Limit}
	for _, variable := range a.query.Variables {
		in.Dimensions = append(in.Dimensions, insight.Dimension{Variable: variable})
	}
	for _, g := range a.table.Groups {
		group := insight.Group{Value: g.Value}
		for _, key := range g.Keys {
			group.Keys = append(group.Keys, key.String())
		}
		in.Groups = append(in.Groups, group)
	}
	return in
}

// hostileTitle heads every query that is run.
var hostileTitle = strings.Join(dirty.Hostile, " ")

// disagreement runs a query and says how its groups differ from a's, if they do.
func (e engine) disagreement(a answer, text string) string {
	differences, err := query.Check(context.Background(), e.client, a.insight(), text)
	if err != nil {
		return err.Error()
	}
	show := func(value *float64) string {
		if value == nil {
			return "none"
		}
		return fmt.Sprint(*value)
	}
	var lines []string
	for _, d := range differences[:min(4, len(differences))] {
		lines = append(lines, fmt.Sprintf("%v: ours %s, theirs %s", d.Keys, show(d.Ours), show(d.Theirs)))
	}
	return strings.Join(lines, "; ")
}

// confirm holds both of a's queries against the engine.
func (e engine) confirm(t *testing.T, a answer) {
	t.Helper()
	for _, text := range []string{a.query.Text(hostileTitle), a.query.Labelled(hostileTitle, english)} {
		if how := e.disagreement(a, text); how != "" {
			t.Errorf("%s\n%s", how, text)
			return
		}
	}
}

func triple(subject, property string, object rdf.Term) graph.Triple {
	if property == "a" {
		return graph.Triple{Subject: iri(subject), Property: vocab.Type, Object: object}
	}
	return graph.Triple{Subject: iri(subject), Property: ns + property, Object: object}
}

func iri(name string) rdf.Term { return rdf.NewIRI(ns + name) }
