package spade_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
)

// openSource opens an endpoint, with a new cache unless c names one.
func openSource(t *testing.T, url string, c spade.Config) *spade.Source {
	t.Helper()
	if c.Cache == "" {
		c.Cache = filepath.Join(t.TempDir(), "cache.db")
	}
	source, err := spade.Open(url, c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { source.Close() })
	return source
}

func ofClass(class string) spade.Options {
	o := spade.DefaultOptions()
	o.Classes = []string{class}
	return o
}

func aggregated(t *testing.T, source *spade.Source, a spade.Aggregation, o spade.Options) *insight.Result {
	t.Helper()
	result, err := source.Aggregate(t.Context(), a, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func analysed(t *testing.T, source *spade.Source, o spade.Options) *insight.Result {
	t.Helper()
	result, err := source.Analyze(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Insights) == 0 || len(result.Gaps) > 0 {
		t.Fatalf("%d insights, and the gaps %q", len(result.Insights), result.Gaps)
	}
	return result
}

func wantOutcome(t *testing.T, source *spade.Source, result *insight.Result, want insight.Outcome) []insight.Verdict {
	t.Helper()
	verdicts, err := source.Verify(t.Context(), result)
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range verdicts {
		if v.Outcome != want {
			t.Errorf("%s (%s), want %s; %d differences %.200v\n%s", v.Outcome, v.Reason, want, len(v.Differences), v.Differences[:min(3, len(v.Differences))], result.Insights[i].SPARQL)
		}
	}
	return verdicts
}

// The figures were computed by Virtuoso, from queries that Spade did not write.
// The groups are those that section 6.1 of the paper names.
func TestAggregate_NASA(t *testing.T) {
	const space = "http://purl.org/net/schemas/space/"
	source := openSource(t, testbed.ServeFile(t, testbed.Fuseki, testbed.SharedGraph(t, "nasa")).URL, spade.Config{})
	type group struct {
		labels string
		value  float64
		facts  int
	}
	for class, c := range map[string]struct {
		spade.Aggregation
		leading []group
	}{
		"Spacecraft": {
			spade.Aggregation{By: []string{space + "discipline"}, Measure: space + "mass", Function: insight.Avg},
			[]group{{"Human Crew", 12365.1, 210}, {"Microgravity", 9874.0, 52}, {"Life Science", 9860.6, 70}, {"Resupply", 7154.5, 83}, {"Engineering", 3937.7, 298}},
		},
		"Launch": {
			spade.Aggregation{By: []string{space + "launchsite", space + "spacecraft/" + space + "agency"}},
			[]group{{"Plesetsk", 1392, 1392}, {"Baikonur", 937, 937}, {"Cape Canaveral", 677, 677}, {"Vandenberg", 564, 564}},
		},
	} {
		groups := aggregated(t, source, c.Aggregation, ofClass(space+class)).Insights[0].Groups
		for i, want := range c.leading {
			if g := groups[i]; !strings.Contains(g.Labels[0], want.labels) || math.Abs(g.Value-want.value) > 0.05 || g.Facts != want.facts {
				t.Errorf("%s, group %d: got %+v, want %+v", class, i+1, g, want)
			}
		}
	}
}

// topFifty returns the insights with a query that either of two scores ranks so high.
func topFifty(t *testing.T, source *spade.Source, o spade.Options) (insights []insight.Insight) {
	o.K = 50
	for _, o.Score = range []string{"surprise", "variance"} {
		for _, in := range analysed(t, source, o).Insights {
			if in.NoQuery == "" && !slices.ContainsFunc(insights, func(other insight.Insight) bool { return other.ID == in.ID }) {
				insights = append(insights, in)
			}
		}
	}
	return insights
}

func TestAnalyze_TopFiftyOfRealGraphsAgreeWithTheirQueries(t *testing.T) {
	for _, name := range []string{"nasa", "nobel-from-api", "mondial-europe", "dbpedia-musicians", "wikidata-people", "npg-museum"} {
		t.Run(name, func(t *testing.T) {
			path, o := testbed.SharedGraph(t, name), spade.DefaultOptions()
			if name == "wikidata-people" {
				o = ofClass("wd:Q5")
			}
			insights := topFifty(t, openSource(t, testbed.ServeFile(t, testbed.Fuseki, path).URL, spade.Config{}), o)
			for _, engine := range []testbed.Engine{testbed.Fuseki, testbed.Oxigraph} {
				t.Run(string(engine), func(t *testing.T) {
					t.Parallel()
					witness := openSource(t, testbed.ServeFile(t, engine, path).URL, spade.Config{Timeout: time.Minute})
					for _, in := range insights {
						start := time.Now()
						wantOutcome(t, witness, &insight.Result{Insights: []insight.Insight{in}}, insight.Agrees)
						if took := time.Since(start); took > 2*time.Second {
							t.Logf("took %v:\n%s", took, in.SPARQL)
						}
					}
				})
			}
		})
	}
}
