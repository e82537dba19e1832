package spade_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
)

func countRequests(proxy *fault.Proxy, matches func(query string) bool) int {
	return len(slices.DeleteFunc(proxy.Requests(), func(r fault.Request) bool { return !matches(r.Query) }))
}

func isLeader(in insight.Insight) bool { return in.Question == insight.Leader }

func sampledFilms() spade.Options {
	o := ofClass(gen.FilmClass)
	o.MaxFacts, o.K = 200, 20
	return o
}

func TestFinalists(t *testing.T) {
	url := testbed.Serve(t, testbed.Oxigraph, gen.Films(400).Graph().Reader()).URL

	t.Run("cost a query each", func(t *testing.T) {
		proxy, o := fault.Serve(t, url, fault.Plan{Wikidata: true}), sampledFilms()
		o.K = 5
		result := analysed(t, openSource(t, proxy.URL, spade.Config{}), o)
		if n := countRequests(proxy, asksForFigures); len(result.Insights) != o.K || n < o.K || n > o.K+3 {
			t.Errorf("%d queries for %d insights", n, len(result.Insights))
		}
	})

	t.Run("are asked apart once that is too much", func(t *testing.T) {
		atOnce := func(query string) bool { return strings.Contains(query, "?grouping_") }
		proxy, o := fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.Timeout500}, Forever: true, Only: atOnce}), sampledFilms()
		o.K = 3
		source := openSource(t, proxy.URL, spade.Config{})
		wantOutcome(t, source, analysed(t, source, o), insight.Agrees)
		if n := countRequests(proxy, atOnce); n != 1 {
			t.Errorf("%d queries timed out", n)
		}
	})

	t.Run("show the sample after a 429, but no leader", func(t *testing.T) {
		proxy := fault.Serve(t, url, fault.Plan{Faults: []fault.Fault{fault.RetryAfter}, Wait: 86400, Forever: true, Only: asksForFigures})
		config := spade.Config{Cache: filepath.Join(t.TempDir(), "cache.db")}
		result := analysed(t, openSource(t, proxy.URL, config), sampledFilms())
		for _, in := range result.Insights {
			if in.Basis != insight.Sample || isLeader(in) || !strings.HasPrefix(in.Finding, "In a sample of ") ||
				!strings.HasSuffix(in.Headline, "in a sample") ||
				!strings.Contains(strings.Join(in.Warnings, " "), "takes no more requests") {
				t.Errorf("%s, %s: %s %q", in.Basis, in.Question, in.Finding, in.Warnings)
			}
		}
		if len(result.Insights) == 0 || proxy.Struck() != 1 || !strings.Contains(strings.Join(result.Warnings, " "), "cannot tell who leads") {
			t.Errorf("%d insights after %d refusals, and the warnings %q", len(result.Insights), proxy.Struck(), result.Warnings)
		}

		proxy.SetPlan(fault.Plan{})
		source := openSource(t, proxy.URL, config)
		result = analysed(t, source, sampledFilms())
		if wantOutcome(t, source, result, insight.Agrees); !slices.ContainsFunc(result.Insights, isLeader) {
			t.Error("the next run confirms no leader")
		}
	})
}
