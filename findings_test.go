package spade_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// A finding is an insight that a graph must yield, at any rank and in any words.
type finding struct {
	aggregate string   // as shapeOf spells it
	with      []string // leaves it few rivals
	first     string   // the label of its first group
	value     float64  // of that group, to one decimal
	groups    int      // 0 for a ranking that is cut
	sliced    bool
}

var shortIRIs = strings.NewReplacer("<"+ns, "", "<"+sosa, "", "<http://qudt.org/schema/qudt/", "", ">", "")

// shapeOf spells an aggregate like "sum price by year(date), country".
func shapeOf(in insight.Insight) string {
	a := aggregationOf(in)
	return shortIRIs.Replace(strings.TrimSpace(string(a.Function)+" "+a.Measure) + " by " + strings.Join(a.By, ", "))
}

func (f finding) is(in insight.Insight) bool {
	return shapeOf(in) == f.aggregate && (len(in.Slice) > 0) == f.sliced && (in.Limit > 0) == (f.groups == 0) &&
		len(in.Groups) == f.groups+in.Limit && in.Groups[0].Labels[0] == f.first && math.Abs(in.Groups[0].Value-f.value) < 0.05
}

// find returns a result that holds the finding alone.
func (f finding) find(t *testing.T, source *spade.Source, o spade.Options) *insight.Result {
	t.Helper()
	o.With, o.K = f.with, 20
	result := analysed(t, source, o)
	i := slices.IndexFunc(result.Insights, f.is)
	if i < 0 {
		for _, in := range result.Insights {
			t.Logf("%s: %d groups, limit %d, slice %v, first %v", shapeOf(in), len(in.Groups), in.Limit, in.Slice, in.Groups[0])
		}
		t.Fatalf("nothing is %+v", f)
	}
	result.Insights = result.Insights[i : i+1]
	return result
}

var (
	topScorers = finding{aggregate: "count by scorer", with: []string{"scorer"}, first: "Ada", value: 45}
	allTowns   = finding{aggregate: "sum population by year(year)", first: "2010", value: 21000, groups: 10, sliced: true}
	townShares = finding{aggregate: "sum population by town", with: []string{"town"}, first: "Vaala", value: 21600, groups: 6, sliced: true}
)

// Between them, these graphs need every kind of query that a question can emit.
var subjects = map[string]struct {
	graph    func() *inmemory.Builder
	class    string
	sample   int // 0 where the findings need what a sample lacks: incoming links, or proof that a key has no total
	findings map[string]finding
}{
	"ledger": {ledger, ns + "Line", 300, map[string]finding{
		"a sum of products": {aggregate: "sum product(unitPrice,quantity) by invoice/country", with: []string{"invoice/country"}, first: "Peru", value: 1056, groups: 3},
		"a path of three":   {aggregate: "sum product(unitPrice,quantity) by track/album/artist", with: []string{"track/album/artist"}, first: "Artist Kaa", value: 1265.4, groups: 21},
	}},
	"census": {census, ns + "Record", 180, map[string]finding{
		"a slice of totals": {aggregate: "sum population by year(year)", with: []string{"year"}, first: "2010", value: 63000, groups: 10, sliced: true},
		"a total left out":  townShares,
	}},
	"provinces": {provinces, ns + "Record", 0, map[string]finding{"one level summed": allTowns}},
	"songs": {songs, ns + "Song", 300, map[string]finding{
		"wild values left out": {aggregate: "avg length by year(year)", first: "2010", value: 180, groups: 4},
	}},
	"goals": {goals, ns + "Goal", 300, map[string]finding{"a cut ranking": topScorers}},
	"players": {goals, ns + "Player", 120, map[string]finding{
		"single facts": {aggregate: "max fee by self", with: []string{"fee"}, first: "Bruno", value: 9000},
	}},
	"people": {people, ns + "Person", 300, map[string]finding{
		"values of one class":    {aggregate: "count by origin", with: []string{"origin"}, first: "City Kaa", value: 205, groups: 40},
		"values of one language": {aggregate: "avg income by trade", with: []string{"trade", "income"}, first: "pilot", value: 7239.8, groups: 3},
		"an average year":        {aggregate: "avg year(birthDate) by trade", with: []string{"trade", "birthDate"}, first: "pilot", value: 1968.7, groups: 3},
	}},
	"sensors": {sensors, sosa + "Observation", 300, map[string]finding{
		"a series":               {aggregate: "avg hasResult/numericValue by day(resultTime)", first: "1 March 2024", value: 41, groups: 15, sliced: true},
		"a contrast in a series": {aggregate: "avg hasResult/numericValue by madeBySensor", first: "Attic", value: 24.5, groups: 3, sliced: true},
	}},
	"flights": {flights, ns + "Flight", 200, map[string]finding{
		"two IRIs of one thing":        {aggregate: "count by to", with: []string{"to"}, first: "Oslo", value: 180, groups: 3},
		"several ways to write a name": {aggregate: "count by meal", with: []string{"meal"}, first: "Pasta", value: 172, groups: 3},
	}},
	"library": {library, ns + "Book", 0, map[string]finding{
		"an inverse step": {aggregate: "avg weight by ^holds", with: []string{"weight"}, first: "Atlases", value: 2108, groups: 4},
	}},
}

// sameInsights allows only for the order in which numbers were added up, and for
// queries that name another graph.
func sameInsights(t *testing.T, what string, want, got *insight.Result) {
	t.Helper()
	sentences := func(r *insight.Result) (all []string) {
		for _, in := range r.Insights {
			all = append(all, in.Finding)
		}
		return all
	}
	diff := cmp.Diff(sentences(want), sentences(got))
	if diff == "" {
		diff = cmp.Diff(want.Insights, got.Insights, cmpopts.EquateApprox(1e-9, 0), cmpopts.IgnoreFields(insight.Insight{}, "SPARQL", "LabelledSPARQL"))
	}
	if diff != "" {
		t.Errorf("%s gives other insights (-want +got):\n%.3000s", what, diff)
	}
}

func TestAnalyze_EveryKindOfFindingAgreesWithItsQuery(t *testing.T) {
	for name, s := range subjects {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var first *insight.Result
			testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
				url := testbed.Serve(t, engine, triplesOf(t, s.graph())).URL
				whole := openSource(t, url, spade.Config{})
				top := analysed(t, whole, spade.DefaultOptions())
				if first == nil {
					first = top
				}
				sameInsights(t, "this engine", first, top)
				wantOutcome(t, whole, top, insight.Agrees)
				for kind, f := range s.findings {
					t.Run(kind, func(t *testing.T) { wantOutcome(t, whole, f.find(t, whole, ofClass(s.class)), insight.Agrees) })
				}

				scoped := ofClass(s.class)
				scoped.MaxTriples = 1
				t.Run("scoped", func(t *testing.T) {
					sameInsights(t, "a scoped crawl", analysed(t, whole, ofClass(s.class)), analysed(t, openSource(t, url, spade.Config{}), scoped))
				})
				if scoped.MaxFacts = s.sample; s.sample > 0 {
					t.Run("sample", func(t *testing.T) { testSample(t, url, scoped, s.findings) })
				}
			})
		})
	}
}

// testSample wants the endpoint's own figures for what is found on a sample, and
// the same again offline.
func testSample(t *testing.T, url string, o spade.Options, findings map[string]finding) {
	cache := filepath.Join(t.TempDir(), "cache.db")
	source := openSource(t, url, spade.Config{Cache: cache})
	result := analysed(t, source, o)
	for _, in := range result.Insights {
		if !in.FactSet.Sampled || in.Basis != insight.Endpoint {
			t.Errorf("%s has the basis %q: %q", in.Title, in.Basis, in.Warnings)
		}
	}
	wantOutcome(t, source, result, insight.Agrees)
	for _, f := range findings {
		wantOutcome(t, source, f.find(t, source, o), insight.Agrees)
	}
	sameInsights(t, "an offline run", result, analysed(t, openSource(t, url, spade.Config{Cache: cache, Offline: true}), o))
}
