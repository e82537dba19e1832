package spade_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
)

// TestLikeWikidata is the benchmark of that name in bench/, on few films.
func TestLikeWikidata(t *testing.T) {
	const films = gen.Films(1300)
	dataset := testbed.ServeJournal(t, films.Graph().Reader())
	t.Run("no query scans the store", func(t *testing.T) { testNoScans(t, dataset) })
	t.Run("cold, then refreshed", func(t *testing.T) { testColdAndRefreshed(t, dataset, films) })
}

func testColdAndRefreshed(t *testing.T, dataset *testbed.Dataset, films gen.Films) {
	proxy := fault.Serve(t, dataset.URL, fault.Plan{Wikidata: true})
	var first []*insight.Result
	config := spade.Config{Cache: filepath.Join(t.TempDir(), "cache.db"), OnFirstList: func(r *insight.Result) { first = append(first, r) }}
	o := ofClass("film")
	o.MaxFacts, o.TimeLimit, o.K = 1100, 24*time.Hour, 5
	source := openSource(t, proxy.URL, config)
	cold := analysed(t, source, o)
	if len(first) != 1 || len(first[0].Insights) == 0 || first[0].FactSets[0].SampleSize != 500 || slices.ContainsFunc(first[0].Insights, isLeader) {
		t.Errorf("the first lists: %+v", first)
	}
	if len(cold.Insights) != o.K || cold.FactSets[0].SampleSize != o.MaxFacts {
		t.Fatalf("%d insights on %+v", len(cold.Insights), cold.FactSets)
	}
	wantOutcome(t, source, cold, insight.Agrees)

	if err := dataset.Update(t.Context(), films.Edit(100)); err != nil {
		t.Fatal(err)
	}
	coldReads := subjectsRead(proxy.Requests())
	o.Refresh, o.TimeLimit = true, 0
	refreshed := analysed(t, openSource(t, proxy.URL, config), o)
	if reads := subjectsRead(proxy.Requests()) - coldReads; reads == 0 || reads > coldReads/10 {
		t.Errorf("the refresh read %d subjects, and the cold run %d", reads, coldReads)
	}
	anew := analysed(t, openSource(t, dataset.URL, spade.Config{}), o)
	anew.Endpoint, anew.CrawledAt = refreshed.Endpoint, refreshed.CrawledAt
	if diff := cmp.Diff(anew, refreshed); diff != "" || cmp.Equal(cold.Insights, refreshed.Insights) {
		t.Errorf("the refresh saw no change, or differs from a new crawl (-new +refreshed):\n%.3000s", diff)
	}
	if proxy.Throttled() > 0 || proxy.Peak() > 1 {
		t.Errorf("%d requests were throttled, and %d ran at once", proxy.Throttled(), proxy.Peak())
	}
	for _, r := range proxy.Requests() {
		if r.Replayed && !strings.Contains(r.Query, "directClaim> ?claim } LIMIT 1") {
			t.Errorf("the cache answered %.300s", r.Query)
		}
	}
}

func TestWatchReadsOnlyWhatHasChanged(t *testing.T) {
	const films = gen.Films(200)
	dataset := testbed.Serve(t, testbed.Oxigraph, films.Graph().Reader())
	proxy, job := fault.Serve(t, dataset.URL, fault.Plan{Wikidata: true}), spade.DefaultJob()
	source := openSource(t, proxy.URL, spade.Config{})
	job.Options = ofClass(gen.FilmClass)
	run := func() (hasNews bool, reads int) {
		before := len(proxy.Requests())
		diff, err := source.WatchOnce(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		return diff.HasNews(), subjectsRead(proxy.Requests()[before:])
	}
	_, cold := run()
	if hasNews, reads := run(); hasNews || reads > cold/10 {
		t.Errorf("with no change: news %v, and %d subjects read of %d", hasNews, reads, cold)
	}
	if err := dataset.Update(t.Context(), films.Edit(5)); err != nil {
		t.Fatal(err)
	}
	if hasNews, reads := run(); !hasNews || reads > cold/2 {
		t.Errorf("with a fifth changed: news %v, and %d subjects read of %d", hasNews, reads, cold)
	}
}

// subjectsRead counts the items whose triples or labels were asked for.
func subjectsRead(requests []fault.Request) (n int) {
	for _, r := range requests {
		if strings.HasPrefix(r.Query, "SELECT ?s ?p ?o") {
			n += strings.Count(r.Query, "/entity/")
		}
	}
	return n
}

// stopsEarly matches a query for one row of one pattern. How much Blazegraph reads
// before it stops is a matter of chance.
var stopsEarly = regexp.MustCompile(`WHERE \{ \?\w+ (a|<[^>]*>) (\?\w+|<[^>]*>) \} LIMIT 1 \}`)

// testNoScans analyses the 65 or so series. A use of an index that reads several times
// as many triples is one whose cost grows with the rest of the store.
func testNoScans(t *testing.T, dataset *testbed.Dataset) {
	const mostPerLookup = 300
	explain := func(query string) []testbed.Operator {
		operators, err := dataset.Explain(t.Context(), query)
		if err != nil {
			t.Fatal(err)
		}
		return operators
	}
	isScan := func(o testbed.Operator) bool { return o.Triples > mostPerLookup*max(1, o.Lookups) }
	if !slices.ContainsFunc(explain("SELECT * { { SELECT ?s { ?s <"+gen.WikibaseBase+"prop/direct/P30> ?c } LIMIT 1 } ?s <http://www.w3.org/2000/01/rdf-schema#label> ?name }"), isScan) {
		t.Fatal("a scan goes unnoticed")
	}

	proxy, o := fault.Serve(t, dataset.URL, fault.Plan{}), ofClass("series")
	o.MaxFacts, o.K = 50, 3
	source := openSource(t, proxy.URL, spade.Config{})
	if _, err := source.Estimate(t.Context(), o); err != nil {
		t.Fatal(err)
	}
	analysed(t, source, o)
	aggregated(t, source, spade.Aggregation{By: []string{"decade(publication date)"}, Measure: "duration"}, o)
	o.Statements = []string{"award received"}
	aggregated(t, source, spade.Aggregation{By: []string{"decade(point in time)"}}, o)

	asked := make(map[string]bool)
	for _, r := range proxy.Requests() {
		if asked[r.Query] || stopsEarly.MatchString(r.Query) {
			continue
		}
		asked[r.Query] = true
		if operators := explain(r.Query); slices.ContainsFunc(operators, isScan) {
			t.Errorf("%+v in %s", operators, listOfItems.ReplaceAllString(r.Query, "…"))
		}
	}
	count := "SELECT (COUNT(*) AS ?n) WHERE { ?fact <" + gen.WikibaseBase + "prop/direct/P31> <" + gen.WikibaseBase + "entity/Q5398426> . }"
	if !asked[count] || slices.ContainsFunc(explain(count), func(o testbed.Operator) bool { return o.Triples > 0 }) {
		t.Error("the class was not counted by the index alone")
	}
}

var listOfItems = regexp.MustCompile(`(<[^>]*/entity/[^>]*> ){3,}`)
