// Package inmemory analyses a graph as the command would with no flags, but with
// no engine and no cache, for tests of what is found and how it is told.
package inmemory

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/rank"
	"github.com/spade/spade/internal/search"
)

// TB is a testing.TB or a rapid.T.
type TB interface {
	Helper()
	Fatal(args ...any)
}

// Now is when every graph is taken to have been crawled.
var Now = time.Date(2026, time.June, 15, 0, 0, 0, 0, time.UTC)

// Defaults returns the options of a search with no flags.
func Defaults() search.Options { return search.Options{K: 10, MaxDimensions: 3, MinSupport: 0.1} }

// A Graph is a graph with its fact sets read.
type Graph struct {
	// Options are those of the model. A test may change them.
	Options model.Options

	t       TB
	graph   graph.Graph
	labeler *label.Labeler
	sets    []*aggregate.FactSet
	source  *attribute.Source
}

var thresholds = attribute.Thresholds{PathLength: 1, MinSupport: 0.1, MaxValues: 2000, MinKeywordShare: 0.02, MaxKeywords: 30, MaxBins: 8}

// Read chooses the fact sets of g, and reads their attributes with the user's corrections.
func Read(t TB, g graph.Graph, corrections map[string]attribute.Correction) *Graph {
	t.Helper()
	languages := []string{"en"}
	read := &Graph{t: t, Options: model.Options{Corrections: corrections, Languages: languages, Now: Now}}
	survey, err := graph.SurveyOf(g, nil)
	read.check(err)
	chosen, _, err := factset.NewIndex(g, survey.Schema).Choose()
	read.check(err)
	labeler := label.New(g, survey.Schema, languages)
	read.graph, read.labeler = g, labeler
	read.source = attribute.NewSource(g, survey.Schema, labeler)
	corrected := thresholds
	corrected.Corrections = corrections
	for _, set := range chosen {
		reader, err := read.source.Reader(set, corrected)
		read.check(err)
		columns, err := reader.Catalog(context.Background())
		read.check(err)
		name, err := labeler.OfSet(set)
		read.check(err)
		facts, err := aggregate.NewFactSet(set, survey.Schema, name, columns)
		read.check(err)
		read.sets = append(read.sets, facts)
	}
	return read
}

func (g *Graph) check(err error) {
	g.t.Helper()
	if err != nil {
		g.t.Fatal(err)
	}
}

// FactSets returns the graph's fact sets.
func (g *Graph) FactSets() []*aggregate.FactSet { return g.sets }

func (g *Graph) graphOf(*aggregate.FactSet) (graph.Graph, *label.Labeler) { return g.graph, g.labeler }

// Model returns the graph's model.
func (g *Graph) Model() *model.Model {
	g.t.Helper()
	m, err := model.New(g.sets, g.graphOf, g.Options)
	g.check(err)
	return m
}

// Choose asks the questions, all if none is named, and chooses among the findings.
func (g *Graph) Choose(o search.Options, questions ...insight.Question) *rank.Choice {
	g.t.Helper()
	g.Options.Exclude, g.Options.Keep = o.Exclude, o.With
	similarity := new(model.Similarity)
	candidates, _, err := question.Ask(context.Background(), g.Model().Views(), question.Options{Options: o, Questions: questions, Similarity: similarity})
	g.check(err)
	choice, err := rank.Choose(context.Background(), candidates, o.K, similarity)
	g.check(err)
	return choice
}

// Top returns the findings of a run with no flags but for the questions.
func (g *Graph) Top(questions ...insight.Question) []*question.Finding {
	g.t.Helper()
	var findings []*question.Finding
	for _, e := range g.Choose(Defaults(), questions...).Chosen {
		findings = append(findings, e.Finding)
	}
	return findings
}

// Describe tells one aggregate of the first fact set, as "spade aggregate" does. Its
// attributes are named by the ends of their IRIs, as in "year(built)". The last is
// the measure, unless the function is a count.
func (g *Graph) Describe(function insight.Function, attributes ...string) *question.Finding {
	g.t.Helper()
	set := g.sets[0]
	reader, err := g.source.Reader(set.FactSet, thresholds)
	g.check(err)
	var columns []*attribute.Column
	for _, text := range attributes {
		wanted, err := attribute.Parse(text, g.resolve)
		g.check(err)
		c, err := reader.Column(wanted)
		g.check(err)
		columns = append(columns, c)
	}
	a := aggregate.Aggregate{Dimensions: columns, Function: function}
	if function != insight.Count {
		a.Dimensions, a.Measure = columns[:len(columns)-1], columns[len(columns)-1]
	}
	for _, d := range a.Dimensions {
		for _, finer := range attribute.FinerGrains([]attribute.Attribute{d.Attribute}) {
			c, err := reader.Column(finer)
			g.check(err)
			columns = append(columns, c)
		}
	}
	a.Set, err = aggregate.NewFactSet(set.FactSet, set.Schema, set.Name, columns)
	g.check(err)
	table, err := a.Evaluate(context.Background())
	g.check(err)
	f, err := question.Describe(context.Background(), model.RawView(a, g.graphOf, g.Options), a, table, insight.AllFacts)
	g.check(err)
	return f
}

func (g *Graph) resolve(name string) (string, error) {
	for _, property := range g.graph.Properties() {
		if strings.HasSuffix(property, "/"+name) || strings.HasSuffix(property, "#"+name) {
			return property, nil
		}
	}
	return "", fmt.Errorf("no property %q", name)
}
