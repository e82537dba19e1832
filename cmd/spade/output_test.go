package main

import (
	"encoding/csv"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/summary"
)

func conforms(t *testing.T, text, fragment string) {
	t.Helper()
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile("../../docs/result.schema.json" + fragment)
	check(t, err)
	instance, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	check(t, err)
	check(t, schema.Validate(instance))
}

func csvRows(t *testing.T, text string) int {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	check(t, err)
	return len(rows) - 1
}

func TestAnalyzeFormats(t *testing.T) {
	s := newSite(t)
	got := s.expect(exitDone, "analyze", s.URL, "--format", "json", "--html", "report.html", "--vega-lite", "charts/new")
	conforms(t, got.stdout, "")
	r := decode[*insight.Result](t, got.stdout)
	if len(r.Insights) == 0 || got.stderr != "" {
		t.Fatalf("%d insights, and on standard error %q", len(r.Insights), got.stderr)
	}
	conforms(t, s.run("analyze", s.URL, "--format", "json", "--with", "http://x/none"), "") // an empty list

	text := s.run("analyze", s.URL)
	for _, out := range []string{text, s.run("analyze", s.URL, "--format", "markdown"), s.read("report.html")} {
		contains(t, out, r.Insights[0].Title, "Harbour")
	}
	if strings.Contains(text, "\x1b") {
		t.Error("a pipe got escape sequences")
	}
	groups := 0
	for _, in := range r.Insights {
		groups += len(in.Groups)
	}
	if rows := csvRows(t, s.run("analyze", s.URL, "--format", "csv")); rows != groups {
		t.Errorf("%d rows for %d groups", rows, groups)
	}
	charts := s.files("charts")
	for name, chart := range charts {
		if !json.Valid([]byte(chart)) || len(charts) != len(r.Insights) {
			t.Errorf("%s, one of %d charts for %d insights:\n%s", name, len(charts), len(r.Insights), chart)
		}
	}
	s.run("analyze", s.URL, "-k", "1", "--vega-lite", "charts/new")
	if n := len(s.files("charts")); n != 1 {
		t.Errorf("%d charts after a run with one insight", n)
	}
}

func TestAggregate(t *testing.T) {
	s := newSite(t)
	aggregate := func(flags ...string) string {
		return s.run(append([]string{"aggregate", s.URL, "--class", "Cafe", "--by", "district"}, flags...)...)
	}
	counts := func(flags ...string) map[string]float64 {
		text := aggregate(append(flags, "--format", "json")...)
		conforms(t, text, "#/$defs/insight")
		counts := make(map[string]float64)
		for _, g := range decode[insight.Insight](t, text).Groups {
			counts[g.Labels[0]] = g.Value
		}
		return counts
	}
	const n = cafeCount / 4
	english := map[string]float64{"Harbour": n, "Market": n, "Old Town": n, "Station": n}
	french := map[string]float64{"Port": n, "Marché": n, "Vieille Ville": n, "Gare": n}
	for languages, want := range map[string]map[string]float64{"en": english, "FR": french, "de,fr,en": french} {
		if diff := cmp.Diff(want, counts("--lang", languages)); diff != "" {
			t.Errorf("--lang %s:\n%s", languages, diff)
		}
	}
	if most := counts("--measure", "takings", "--func", "max")["Harbour"]; most < 3300 || most >= 3400 {
		t.Errorf("the highest takings are %v", most)
	}
	contains(t, aggregate(), "Old Town")
	contains(t, aggregate("--format", "markdown", "--html", "one.html"), "| Old Town")
	contains(t, s.read("one.html"), "Old Town")
	if rows := csvRows(t, aggregate("--format", "csv", "--by", "style")); rows != 12 {
		t.Errorf("%d rows for 4 districts and 3 styles", rows)
	}
	if n := rows(t, s.URL, aggregate("--format", "sparql", "--by", "decade(opened)")); n != 20 {
		t.Errorf("%d rows for 4 districts and 5 decades", n)
	}
	s.fails(exitFailed, "run", "sparql", s.URL) // an aggregate is no run
}

// rows returns the number of rows that an endpoint gives for a query.
func rows(t *testing.T, url, query string) int {
	client, err := endpoint.New(url, endpoint.Options{})
	check(t, err)
	defer client.Close()
	table, err := client.Select(t.Context(), query)
	check(t, err)
	return len(table)
}

func TestSummaryFormats(t *testing.T) {
	s := newSite(t)
	got := decode[summary.Summary](t, s.run("summary", s.URL, "--format", "json", "--kind", "strong"))
	if len(got.Classes) != 1 || got.Classes[0].Members != cafeCount || len(got.Properties) != 8 || len(got.FactSets) == 0 || got.Quotient == nil {
		t.Fatalf("got %+v", got)
	}
	contains(t, s.run("summary", s.URL), "1,688 triples", cafeClass, cafeTerms+"seats")
	contains(t, s.run("summary", s.URL, "--class", "Cafe"), "decade(<"+cafeTerms+"opened>)")
	contains(t, s.run("summary", s.URL, "--format", "dot"), "digraph", "district")
	contains(t, s.run("summary", s.URL, "--format", "void"), "void:triples 1688")
	if strings.Contains(s.run("summary", s.URL, "--limit", "2"), "rdf-schema#label") {
		t.Error("--limit 2 shows the rarest of eight properties")
	}
}

func TestSPARQL(t *testing.T) {
	s := newSite(t)
	ins := s.analyze(s.URL, "--score", "variance", "-k", "3").Insights
	for want, args := range map[string][]string{
		ins[0].SPARQL + "\n" + ins[1].SPARQL + "\n" + ins[2].SPARQL: nil,
		ins[2].SPARQL + "\n" + ins[0].SPARQL:                        {"3", "1"},
		ins[1].LabelledSPARQL:                                       {"2", "--labels"},
	} {
		if got := s.run(append([]string{"sparql", s.URL}, args...)...); got != want {
			t.Errorf("%q:\n%s", args, cmp.Diff(want, got))
		}
	}
	s.fails(exitUsage, "the last run has 3 insights", "sparql", s.URL, "4")
	s.fails(exitUsage, "the last run has 3 insights", "verify", s.URL, "4")
	for i, q := range decode[queryListing](t, s.run("sparql", s.URL, "--labels", "--out", "q", "--format", "json")).Queries {
		if n := rows(t, s.URL, s.read(q.File)); n != len(ins[i].Groups) || q.ID != ins[i].ID {
			t.Errorf("%s: %d rows for %d groups", q.File, n, len(ins[i].Groups))
		}
	}
}

func TestSPARQLClearsAwayEarlierRunsOnly(t *testing.T) {
	s := newSite(t)
	out := func(args ...string) []string {
		return strings.Fields(s.run(append([]string{"sparql", s.URL, "--out", "q"}, args...)...))
	}
	holds := func(want ...string) {
		t.Helper()
		if diff := cmp.Diff(slices.Sorted(slices.Values(want)), slices.Sorted(maps.Keys(s.files("q")))); diff != "" {
			t.Errorf("files (-want +got):\n%s", diff)
		}
	}
	s.analyze(s.URL, "--score", "variance", "-k", "5")
	old := out()
	out("2", "--labels")
	holds(old...)

	edited := old[4]
	s.write(edited, s.read(edited)+"LIMIT 5\n")
	s.write("q/mine.rq", "ASK {}")
	s.analyze(s.URL, "--score", "variance", "-k", "2", "--exclude", "takings")
	holds(append(out(), edited, "q/mine.rq")...)
	if warnings := s.expect(exitDone, "sparql", s.URL, "--out", "q").stderr; !strings.Contains(warnings, edited) || strings.Contains(warnings, "mine") {
		t.Errorf("warnings: %s", warnings)
	}
}

func TestVersionHelpAndCompletion(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.leavesAlone()
	contains(t, u.run("--version"), "spade version ")
	for _, cmd := range endpointCommands() {
		contains(t, u.run(), cmd.Name())
		contains(t, u.run("help", cmd.Name()), "Examples:", "--cache", "130  interrupted")
		if cmd.Name() != "explore" && cmd.Name() != "export" { // they print no result
			contains(t, u.run("help", cmd.Name()), "--format")
		}
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		contains(t, u.run("completion", shell), "__complete")
	}
	contains(t, u.run("__complete", "an"), "analyze")
	contains(t, u.run("__complete", "analyze", ""), "wikidata")
	contains(t, u.run("__complete", "analyze", "x", "--sc"), "--score")
	contains(t, u.run("__complete", "summary", "x", "--format", ""), "void")
}
