package crawl

import (
	"errors"
	"strings"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

type replies = [][][]rdf.Term

func TestRowsAreKeptOnlyIfACountAgrees(t *testing.T) {
	for name, test := range map[string]struct {
		replies  replies
		wikibase bool
		kept     []int
		failure  string
	}{
		"they agree":          {replies: replies{countOf(2), numbered(1, 2)}, kept: []int{1, 2}},
		"a row is lost":       {replies: replies{countOf(3), numbered(1, 2), countOf(3)}, failure: "counts 3 rows but sends 2"},
		"a row too many":      {replies: replies{countOf(1), numbered(1, 2), countOf(1)}, failure: "counts 1 row but sends 2"},
		"the count was wrong": {replies: replies{countOf(5), numbered(1, 2), countOf(2)}, kept: []int{1, 2}},
		"an empty line":       {replies: replies{countOf(2), append(numbered(1), []rdf.Term{{}}), countOf(2)}, failure: "sends 1"},
		"no count":            {replies: replies{nil}, failure: "a count with 0 rows"},
		"a negative count":    {replies: replies{countOf(-1)}, failure: "as a count"},
		"truly empty":         {replies: replies{countOf(0), nil, countOf(1)}},
		"empty to everything": {replies: replies{countOf(0), nil, countOf(0)}, failure: "does not confirm"},
		"empty Wikibase":      {replies: replies{countOf(0), nil, countOf(0)}, wikibase: true},
		"falsely so":          {replies: replies{countOf(0), nil, countOf(4)}, wikibase: true, failure: "does not confirm"},
	} {
		t.Run(name, func(t *testing.T) {
			c := writing(t, newCache(t), inOrder(t, test.replies...))
			if test.wikibase {
				c.schema.Wikibase = wikibase.Wikidata()
			}
			err := c.attempt(t.Context(), new(readOfRows(c, 2)))
			if (err == nil) != (test.failure == "") || err != nil && (isFatal(err) || !strings.Contains(err.Error(), test.failure)) {
				t.Errorf("got %v, want %q", err, test.failure)
			}
			checkStored(t, c, test.kept)
		})
	}
}

func TestGroupsAreHeldAgainstTheirTotal(t *testing.T) {
	group := func(name string, n int64) []rdf.Term { return []rdf.Term{iri("%s", name), rdf.NewInteger(n)} }
	short, whole := [][]rdf.Term{group("a", 2)}, [][]rdf.Term{group("a", 2), group("b", 5)}
	c := writing(t, newCache(t), inOrder(t, countOf(7), short, countOf(7), whole))
	tallies := must(c.tally(t.Context(), "the groups", "", "p", unknown))(t)
	if len(tallies) != 2 || tallies[0] != (graph.Tally{IRI: ex + "b", Count: 5}) {
		t.Errorf("got %v", tallies)
	}
}

func TestCountThatNoReadChecksMustComeTwice(t *testing.T) {
	c := writing(t, newCache(t), inOrder(t, countOf(9000), countOf(400), countOf(400), countOf(9001)))
	if n := must(c.confirm(t.Context(), "s", "", 400))(t); n != 9001 {
		t.Errorf("got %d, want the highest that came twice", n)
	}
}

func TestLargeSetIsCountedTwice(t *testing.T) {
	c := writing(t, newCache(t), inOrder(t, countOf(50), countOf(90), countOf(90)))
	if n := must(c.countAll(t.Context(), &target{maxFacts: 10}))(t); n != 90 {
		t.Errorf("counted %d members", n)
	}
}

func TestMemberThatIsListedTwiceIsAnError(t *testing.T) {
	c := writing(t, newCache(t), inOrder(t, numbered(1, 2, 2)))
	err := c.list(t.Context(), &target{FactSet: graph.FactSet{Total: 3}, maxFacts: 10})
	if err == nil || !strings.Contains(err.Error(), "sends some twice") {
		t.Errorf("got %v", err)
	}
}

func triple(s rdf.Term, property string) []rdf.Term {
	return []rdf.Term{s, iri("%s", property), rdf.NewInteger(1)}
}

// storeTriples reads some rows as the triples of a crawl.
func storeTriples(t *testing.T, rows ...[]rdf.Term) *crawl {
	c := writing(t, newCache(t), inOrder(t, countOf(len(rows)), rows))
	must(c.fetch(t.Context(), c.triples("the triples", anyTriple, addTripleOrMember)))(t)
	return c
}

func TestRepeatedRowIsStoredOnceAndNoted(t *testing.T) {
	for second, repeats := range map[string]bool{"a": true, "b": false} {
		c := storeTriples(t, triple(iri("a"), "p"), triple(iri("%s", second), "p"))
		w := &walk{crawl: c, plan: new(plan), inBlankScope: roaring.New()}
		must(0, w.record())(t)
		if survey := w.ending.Record.Survey; survey.Schema.Repeats != repeats || (survey.Properties[0].Count == 1) != repeats {
			t.Errorf("a and %s: %+v", second, survey)
		}
	}
}

func TestBlankNodesAreHeldAgainstTheirCount(t *testing.T) {
	for counted, gaps := range map[int]int{2: 0, 3: 1} {
		c := storeTriples(t, triple(rdf.NewBlank("x"), "p"), triple(rdf.NewBlank("x"), "q"), triple(rdf.NewBlank("y"), "p"))
		c.querier = answerer(func(string) ([][]rdf.Term, error) { return countOf(counted), nil })
		if must(0, c.checkBlanks(t.Context(), "the blank nodes", blanksSeen, ""))(t); len(c.gaps) != gaps {
			t.Errorf("with %d counted: gaps %v", counted, c.gaps)
		}
	}
}

func TestWhatWasListedButNeverCameIsAGap(t *testing.T) {
	for name, check := range map[string]func(w *walk) error{
		"property": func(w *walk) error {
			return w.checkProperties([]graph.Tally{{IRI: ex + "p", Count: 1}, {IRI: ex + "lost", Count: 4}})
		},
		"member": func(w *walk) error {
			w.visited, w.outer = must(w.intern("members", []string{ex + "a", ex + "lost"}))(t), roaring.New()
			w.targets = []*target{{FactSet: graph.FactSet{Members: w.visited}, allSubjects: true}}
			return w.checkDescribed(t.Context())
		},
		"class": func(w *walk) error {
			w.plan.survey = new(graph.Survey)
			return w.checkChosen([]*target{{FactSet: graph.FactSet{Selector: class("lost"), Members: roaring.New()}}})
		},
	} {
		w := &walk{crawl: storeTriples(t, triple(iri("a"), "p")), plan: new(plan)}
		if err := check(w); err != nil || len(w.gaps) != 1 || !strings.HasSuffix(w.gaps[0].What, iri("lost").String()) {
			t.Errorf("%s: %v, gaps %v", name, err, w.gaps)
		}
	}
}

func TestOneReplyMustAgreeWithBothCounts(t *testing.T) {
	rows := [][]rdf.Term{triple(iri("a"), "p"), triple(iri("b"), "p")}
	for name, test := range map[string]struct {
		total, recounted int64
		want             error
	}{
		"all agree":                     {2, 2, nil},
		"a cap lowered the first count": {2, 3, errNotInOneReply},
	} {
		c := writing(t, newCache(t), func(query string) ([][]rdf.Term, error) {
			if isCount(query) {
				return countOf(int(test.recounted)), nil
			}
			return rows, nil
		})
		if err := c.readInOneReply(t.Context(), test.total); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
	// An earlier run stored the reply, and the graph has three triples now.
	c := writing(t, newCache(t), inOrder(t, countOf(2), rows, countOf(3)))
	r := c.triples("the triples", anyTriple, addTriple)
	r.stage = stageTriples
	must(c.fetch(t.Context(), r))(t)
	if err := c.readInOneReply(t.Context(), 3); !errors.Is(err, errNotInOneReply) {
		t.Errorf("a stored reply that is too short: %v", err)
	}
}

func TestCrawlGivesUpAfterGapsInARow(t *testing.T) {
	c := writing(t, newCache(t), inOrder(t, countOf(1), numbered(0)))
	gap := func() error { return c.addGap("a row", 1, errBadPages) }
	must(0, errors.Join(gap(), gap()))(t)
	must(c.fetch(t.Context(), readOfRows(c, 1)))(t)
	if must(0, errors.Join(gap(), gap()))(t); gap() == nil {
		t.Error("it goes on after three")
	}
	c.AllGraphs = true // so that it does not look for other graphs
	id := must(c.finish(t.Context(), cachedb.Ending{}))(t)
	if crawls := must(c.Cache.Crawls())(t); crawls[0].ID != id || len(crawls[0].Gaps) != 5 {
		t.Errorf("the record has the gaps %v", crawls[0].Gaps)
	}
}

func TestQueryIsTooCostlyAfterThreeTimeoutsInARow(t *testing.T) {
	var costs costTracker
	timeout := &endpoint.Error{Cause: endpoint.Timeout}
	for i, outcome := range []error{timeout, timeout, nil, timeout, timeout, timeout} {
		if err := costs.watch("query", func() error { return outcome }); isTooCostly(err) != (i == 5) {
			t.Errorf("too costly at try %d: %v", i, isTooCostly(err))
		}
	}
}
