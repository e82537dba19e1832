package crawl

import (
	"context"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/vocab"
)

// checkEqual wants two crawls to hold the same, whatever the numbers of their nodes.
func checkEqual(t *testing.T, want, got *snapshot.Result) {
	t.Helper()
	a, b := want.Snapshots[0], got.Snapshots[0]
	checkSame(t, "the triples", triplesOf(t, a), triplesOf(t, b))
	if diff := cmp.Diff(a.Record, b.Record, cmpopts.IgnoreFields(graph.FactSet{}, "Members"), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got):\n%.3000s", diff)
	}
	for i, set := range want.Sets {
		if !slices.Equal(memberIRIs(t, set), memberIRIs(t, got.Sets[i])) {
			t.Errorf("%s has other members", set.Selector.ID())
		}
	}
}

func memberIRIs(t *testing.T, set snapshot.Set) []string {
	return sortedSet(valuesOf(must(set.Snapshot.Terms(set.Members.ToArray()))(t)))
}

var readOfSubjects = regexp.MustCompile(`^SELECT \?s \?p \?o .*?VALUES \?(?:s|item) \{ ([^}]*) \}(.{0,40})`)

// subjectsAsked counts, for each subject, the most reads of one kind that named it.
func subjectsAsked(requests []fault.Request) map[string]int {
	times, most := make(map[[2]string]int), make(map[string]int)
	for _, r := range requests {
		if match := readOfSubjects.FindStringSubmatch(r.Query); match != nil && r.Status == 200 {
			for ref := range strings.FieldsSeq(strings.TrimSuffix(match[1], "<urn:spade:nothing>")) {
				subject := strings.Trim(ref, "<>")
				times[[2]string{subject, match[2]}]++
				most[subject] = max(most[subject], times[[2]string{subject, match[2]}])
			}
		}
	}
	return most
}

// inTime crawls under a deadline that only a long pause can pass.
func inTime(t *testing.T, url string, store *cachedb.Cache, r request) (*snapshot.Result, error) {
	res, err := openOrFill(withLongDeadline(t), newClient(t, url, endpoint.Options{}), store, r)
	if err == nil {
		t.Cleanup(res.Close)
	}
	return res, err
}

func withLongDeadline(t *testing.T) context.Context {
	return endpoint.WithDeadline(t.Context(), time.Now().Add(12*time.Hour))
}

func pausing(after int) fault.Plan {
	return fault.Plan{Faults: []fault.Fault{fault.RetryAfter}, Wait: 86400, Forever: true, After: after}
}

func TestRounds(t *testing.T) {
	for name, c := range map[string]struct {
		triples fixture
		r       request
	}{
		"town":     {town(1150, true), request{Selectors: []graph.Selector{class("Person"), class("City")}, Scope: scope{PathLength: 1, Infer: true}}},
		"wikibase": {slices.Collect(iter.Seq[graph.Triple](gen.Wikibase(1400, 1))), request{Selectors: []graph.Selector{{Class: wd + "Q5"}}, Scope: scope{PathLength: 1, MaxFacts: 1050}}},
	} {
		t.Run(name, func(t *testing.T) {
			url, r := c.triples.serve(t, quickEngine).URL, c.r
			atOnce, _ := facts(t, url, newCache(t), r)
			small := r
			small.MaxFacts = firstRound
			sample, _ := facts(t, url, newCache(t), small)

			proxy, store := fault.Serve(t, url, pausing(20)), newCache(t)
			if _, err := inTime(t, proxy.URL, store, r); err == nil {
				t.Fatal("a result before the first round has ended")
			}

			proxy.SetPlan(fault.Plan{})
			crawler := Crawler{Client: newClient(t, proxy.URL, endpoint.Options{}), Cache: store, FirstRound: func(*snapshot.Result) { proxy.SetPlan(pausing(4)) }}
			cut := must(crawler.Fill(withLongDeadline(t), r))(t)
			defer cut.Close()
			if got, want := cut.Sets[0], sample.Sets[0]; !cut.Unfinished || !got.Sampled || got.Total != want.Total || !slices.Equal(memberIRIs(t, got), memberIRIs(t, want)) {
				t.Fatalf("the first round has %d members of %+v", got.Members.GetCardinality(), got.FactSet)
			}
			checkSame(t, "the first round", around(t, sample.Snapshots[0], sample.Sets[0].Members, 1), around(t, cut.Snapshots[0], cut.Sets[0].Members, 1))
			r.Offline = true
			if offline := must(inTime(t, proxy.URL, store, r))(t); !offline.Unfinished || offline.Snapshots[0].ID != cut.Snapshots[0].ID {
				t.Error("offline, that round does not stand in")
			}

			proxy.SetPlan(fault.Plan{})
			r.Offline = false
			done := must(inTime(t, proxy.URL, store, r))(t)
			if checkEqual(t, atOnce, done); done.Unfinished || !done.Snapshots[0].Started.Equal(cut.Snapshots[0].Started) {
				t.Errorf("unfinished: %v; dated %v, and its first round %v", done.Unfinished, done.Snapshots[0].Started, cut.Snapshots[0].Started)
			}
			asked := subjectsAsked(proxy.Requests())
			for _, member := range memberIRIs(t, done.Sets[0]) {
				if asked[member] != 1 {
					t.Fatalf("%s was asked for %d times", member, asked[member])
				}
			}
			if crawls, replayable := must(store.Crawls())(t), must(store.Replayable())(t); len(crawls) != 1 || len(replayable) > 1 {
				t.Errorf("%d crawls are left, and %d replayable", len(crawls), len(replayable))
			}
		})
	}
}

func TestNextRound(t *testing.T) {
	for _, c := range []struct {
		before, size int
		took, left   time.Duration
		want         int
	}{
		{0, 500, time.Second, time.Hour, 2500},
		{500, 2500, time.Minute, 3 * time.Minute, 6500},
		{500, 2500, time.Minute, 20 * time.Second, 0},
		{0, 500, time.Minute, -time.Second, 0},
	} {
		if got := nextRound(c.before, c.size, c.took, c.left); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestSamplesStandInForASlowWholeGraph(t *testing.T) {
	f, store := town(60, false), newCache(t)
	url, r := f.serve(t, quickEngine).URL, must(request{Scope: scope{PathLength: 1}}.Normalize())(t)
	c := (&Crawler{Client: newClient(t, url, endpoint.Options{}), Cache: store}).newCrawl(r)
	c.divideTime(withLongDeadline(t))
	c.wholeCheckpoint = c.started
	res := must(c.fill(t.Context()))(t)
	defer res.Close()
	if !res.Unfinished || res.Whole != nil {
		t.Fatalf("got %+v", res)
	}
	checkCrawl(t, graph.NewMemory(f), r, res)
	if res = must(inTime(t, url, store, r))(t); res.Unfinished || res.Whole == nil {
		t.Errorf("the next run gives %+v", res)
	}
}

func TestRefreshReadsWhatHasChanged(t *testing.T) {
	const films, every = gen.Films(150), 10
	r := request{Selectors: []graph.Selector{{Class: gen.FilmClass}, {Class: gen.FilmClass, Statements: wdt + "P166"}}, Scope: scope{PathLength: 1, MaxFacts: 100}}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		dataset, store := testbed.Serve(t, engine, films.Graph().Reader()), newCache(t)
		proxy := fault.Serve(t, dataset.URL, fault.Plan{Wikidata: true})
		old, _ := facts(t, proxy.URL, store, r)
		known := subjectsAsked(proxy.Requests())

		// Either of the two marks is enough, and an item that is deleted has neither.
		members := slices.DeleteFunc(memberIRIs(t, old.Sets[0]), func(iri string) bool { return strings.HasSuffix(iri, "0") })
		byVersion, byDate, deleted := members[0], members[1], wd+"Q20001"
		must(0, dataset.Update(t.Context(), films.Edit(every)+fmt.Sprintf(` ;
			DELETE WHERE { <%[1]s> <http://schema.org/version> ?v } ; DELETE WHERE { <%[2]s> <http://schema.org/dateModified> ?d } ;
			DELETE WHERE { <%[3]s> ?p ?o } ;
			INSERT DATA { <%[1]s> <http://schema.org/version> 7 ; <%[4]sP57> <%[5]sQ5> . <%[2]s> <http://schema.org/dateModified> "today" ; <%[4]sP57> <%[5]sQ5> }`,
			byVersion, byDate, deleted, wdt, wd)))(t)
		before, again := len(proxy.Requests()), r
		again.Refresh = true
		refreshed, _ := facts(t, proxy.URL, store, again)
		requests := proxy.Requests()[before:]
		anew, _ := facts(t, proxy.URL, newCache(t), r)
		if checkEqual(t, anew, refreshed); !strings.Contains(fmt.Sprint(objectsOf(t, anew.Snapshots[0], vocab.Label)), "revised") {
			t.Error("the edits were not made")
		}
		checkPolite(t, proxy)

		var needless []string
		for subject := range subjectsAsked(requests) {
			versioned := strings.Contains(subject, "/Q") && len(subject) > len(wd+"Q99999")
			if versioned && known[subject] > 0 && !strings.HasSuffix(subject, "0") && subject != byVersion && subject != byDate && !strings.Contains(subject, "statement") {
				needless = append(needless, subject)
			}
		}
		if len(needless) > 0 {
			t.Errorf("read again, though unchanged: %v", needless)
		}
	})
}
