package search_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/narrate"
	"github.com/spade/spade/internal/search"
)

var (
	thresholds = attribute.Thresholds{PathLength: 1, MinSupport: 0.1, MaxValues: 2000, MinKeywordShare: 0.02, MaxKeywords: 30, MaxBins: 8}
	defaults   = search.Options{K: 10, MaxDimensions: 3, Score: search.Surprise, MinSupport: 0.1}
)

// failer is a testing.T or a rapid.T.
type failer interface {
	Helper()
	Fatal(args ...any)
}

func must[T any](value T, err error) func(failer) T {
	return func(t failer) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// factSets reads g as the command would with no flags.
func factSets(t *testing.T, g graph.Graph) []*aggregate.FactSet {
	t.Helper()
	schema := must(graph.SurveyOf(g, nil))(t).Schema
	chosen, _, err := factset.NewIndex(g, schema).Choose()
	if err != nil {
		t.Fatal(err)
	}
	labeler := label.New(g, schema, []string{"en"})
	source := attribute.NewSource(g, schema, labeler)
	var sets []*aggregate.FactSet
	for _, set := range chosen {
		columns := must(must(source.Reader(set, thresholds))(t).Catalog(t.Context()))(t)
		sets = append(sets, must(aggregate.NewFactSet(set, schema, must(labeler.OfSet(set))(t), columns))(t))
	}
	return sets
}

func top(t *testing.T, sets []*aggregate.FactSet, o search.Options) []search.Found {
	t.Helper()
	return must(search.Run(t.Context(), sets, o))(t).Best
}

func titles(found []search.Found) []string {
	titles := make([]string, len(found))
	for i, f := range found {
		titles[i] = narrate.Title(f.Aggregate)
	}
	return titles
}

// claims returns as much of each insight as a judge of planted effects reads.
func claims(found []search.Found) []insight.Insight {
	insights := make([]insight.Insight, len(found))
	for i, f := range found {
		insights[i].Function = f.Function
		for _, d := range f.Dimensions {
			insights[i].Dimensions = append(insights[i].Dimensions, insight.Dimension{ID: d.ID()})
		}
		if f.Measure != nil {
			insights[i].Measure = &insight.Measure{ID: f.Measure.ID()}
		}
	}
	return insights
}

// seeds returns how many graphs a statistical test draws. SPADE_SEEDS asks for more.
func seeds(usual int) int {
	if n, err := strconv.Atoi(os.Getenv("SPADE_SEEDS")); err == nil {
		return n
	}
	return usual
}

// table makes a graph of one class from rows, which map a property's name to
// its values. Numbers become integers or decimals.
func table(t *testing.T, rows int, row func(i int) map[string][]string) graph.Graph {
	t.Helper()
	var b strings.Builder
	for i := range rows {
		subject := "<http://example.org/thing/" + strconv.Itoa(i) + "> "
		b.WriteString(subject + "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Thing> .\n")
		for name, values := range row(i) {
			for _, value := range values {
				object := strconv.Quote(value)
				if _, err := strconv.ParseFloat(value, 64); err == nil {
					object += "^^<http://www.w3.org/2001/XMLSchema#decimal>"
				}
				b.WriteString(subject + "<http://example.org/" + name + "> " + object + " .\n")
			}
		}
	}
	return must(graph.ReadMemory(strings.NewReader(b.String())))(t)
}

func decimal(x float64) []string { return []string{strconv.FormatFloat(x, 'f', 3, 64)} }
