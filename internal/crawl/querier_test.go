package crawl

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// These helpers stand in for the client, to test what a crawl makes of replies. None
// understands SPARQL: what the queries mean is tested on real engines.

// An answerer is a querier that calls a function.
type answerer func(query string) ([][]rdf.Term, error)

func (a answerer) Concurrency() int { return 1 }

func (a answerer) Select(_ context.Context, query string, _ ...string) ([][]rdf.Term, error) {
	return a(query)
}

func (a answerer) Stream(_ context.Context, query string, _ []string, sink endpoint.Sink) error {
	rows, err := a(query)
	for _, row := range rows {
		if err := sink.Row(row); err != nil {
			return err
		}
	}
	return err
}

func (a answerer) StreamCounted(ctx context.Context, query string, variables []string, sink endpoint.Sink) error {
	return a.Stream(ctx, query, variables, sink)
}

func isCount(query string) bool { return strings.HasPrefix(query, "SELECT (COUNT(") }

func countOf(n int) [][]rdf.Term { return [][]rdf.Term{{rdf.NewInteger(int64(n))}} }

// numbered returns a row for each number, with an IRI that ends in it.
func numbered(numbers ...int) (rows [][]rdf.Term) {
	for _, n := range numbers {
		rows = append(rows, []rdf.Term{iri("%d", n)})
	}
	return rows
}

func interval(from, to int) (numbers []int) {
	for n := from; n < to; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

// inOrder gives one reply to each query, and expects all of them to be asked for.
func inOrder(t *testing.T, replies ...[][]rdf.Term) answerer {
	t.Cleanup(func() {
		if len(replies) > 0 {
			t.Errorf("%d replies were not asked for", len(replies))
		}
	})
	return func(query string) ([][]rdf.Term, error) {
		if len(replies) == 0 {
			return nil, fmt.Errorf("one query too many: %s", query)
		}
		reply := replies[0]
		replies = replies[1:]
		return reply, nil
	}
}

// A question asks for the rows numbered from one number up to another, or for their count.
type question struct {
	from, to     int
	count, paged bool
	offset       int
}

// A rowSource holds numbered rows. A read names them by the pattern of [rowsBetween].
type rowSource struct {
	// fault, if set, may change the rows that are sent or counted.
	fault func(q question, rows []int) ([]int, error)
	asked []question
}

func rowsBetween(from, to int) string { return fmt.Sprintf("rows %d %d", from, to) }

var questionText = regexp.MustCompile(`rows (\d+) (\d+)(?:.* LIMIT (\d+) OFFSET (\d+)$)?`)

func (s *rowSource) answer(query string) (_ [][]rdf.Term, err error) {
	match := questionText.FindStringSubmatch(query)
	number := func(i int) int { n, _ := strconv.Atoi(match[i]); return n }
	q := question{from: number(1), to: number(2), count: isCount(query), paged: match[3] != "", offset: number(4)}
	s.asked = append(s.asked, q)
	rows := interval(q.from, q.to)
	if q.paged {
		rows = rows[min(q.offset, len(rows)):min(q.offset+number(3), len(rows))]
	}
	if s.fault != nil {
		rows, err = s.fault(q, rows)
	}
	switch {
	case !q.count:
		return numbered(rows...), err
	case strings.Contains(query, "UNION"): // with the row that confirms an empty answer
		return countOf(len(rows) + 1), err
	default:
		return countOf(len(rows)), err
	}
}

// reads returns the questions that asked for rows.
func (s *rowSource) reads() []question {
	return slices.DeleteFunc(slices.Clone(s.asked), func(q question) bool { return q.count })
}

// writing returns a crawl that asks a, and has begun or resumed its work in store.
func writing(t *testing.T, store *cachedb.Cache, a answerer) *crawl {
	c := (&Crawler{Cache: store}).newCrawl(must(request{}.Normalize())(t))
	c.querier = a
	must(0, c.begin(scope{Extent: graph.Scoped}, "task"))(t)
	t.Cleanup(c.writer.Close)
	return c
}

const storedRows = cachedb.Scratch + "rows"

// readOfRows returns the read of the rows below n, whose hashes are spread evenly.
func readOfRows(c *crawl, n int) read {
	r := newRead("the rows", "", "fact")
	r.stage, r.open = "rows", c.intoCache(markFacts(storedRows))
	r.pattern = func(h hashRange) string {
		return rowsBetween(int(h.from*uint64(n)/allHashes.to), int(h.to*uint64(n)/allHashes.to))
	}
	return r
}

// checkStored wants the cache to hold exactly some numbered rows.
func checkStored(t *testing.T, c *crawl, want []int) {
	t.Helper()
	var got []int
	for _, name := range must(c.subjectNames(storedRows))(t) {
		got = append(got, must(strconv.Atoi(strings.TrimPrefix(name, ex)))(t))
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("stored %d rows, want %d: %v", len(got), len(want), got[:min(20, len(got))])
	}
}
