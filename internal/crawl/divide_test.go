package crawl

import (
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade/endpoint"
)

type rowFault = func(q question, rows []int) ([]int, error)

// cappedReplies cuts each reply at 100 rows, and says so or not.
func cappedReplies(announced bool) rowFault {
	const most = 100
	return func(q question, rows []int) ([]int, error) {
		switch {
		case q.count || len(rows) <= most:
			return rows, nil
		case announced:
			return rows[:most], &endpoint.Error{Cause: endpoint.Capped}
		default:
			return rows[:most], nil
		}
	}
}

// losing counts some rows, and never sends them.
func losing(lost ...int) rowFault {
	return func(q question, rows []int) ([]int, error) {
		return slices.DeleteFunc(rows, func(row int) bool { return !q.count && slices.Contains(lost, row) }), nil
	}
}

func without(numbers []int, lost ...int) []int {
	return slices.DeleteFunc(numbers, func(n int) bool { return slices.Contains(lost, n) })
}

func isPaged(q question) bool { return q.paged }

func TestReadPastARowCapIsDivided(t *testing.T) {
	// An announced cap is learnt from one short reply, and a silent one from two.
	for announced, wasted := range map[bool]int{true: 1, false: 2} {
		for _, pageable := range []bool{true, false} {
			source := &rowSource{fault: cappedReplies(announced)}
			c := writing(t, newCache(t), source.answer)
			r := readOfRows(c, 450)
			r.pageable = pageable
			n := must(c.fetch(t.Context(), r))(t)
			checkStored(t, c, interval(0, 450))
			cut := slices.DeleteFunc(source.reads(), func(q question) bool { return q.paged || q.to-q.from <= 100 })
			if n != 450 || len(c.gaps) > 0 || len(cut) != wasted || slices.ContainsFunc(source.asked, isPaged) != pageable {
				t.Errorf("announced %v, pageable %v: %d rows and the gaps %v after %v", announced, pageable, n, c.gaps, source.reads())
			}
		}
	}
}

func TestPagesThatDoNotFitTogetherGiveWayToHashes(t *testing.T) {
	for name, test := range map[string]struct {
		repeats bool // rows may come twice, so that only a count of the distinct ones can tell
		spoil   func(page []int) []int
		pages   int // the most that are worth asking for
	}{
		"a page repeats a row":         {false, func(page []int) []int { return append(page[1:], 0) }, 2},
		"it does so where rows repeat": {true, func(page []int) []int { return append(page[1:], 0) }, 5},
		"a page is short":              {true, func(page []int) []int { return page[1:] }, 1 + triesForLast},
	} {
		source := &rowSource{fault: func(q question, rows []int) ([]int, error) {
			if q.offset == 100 {
				rows = test.spoil(rows)
			}
			return cappedReplies(true)(q, rows)
		}}
		c := writing(t, newCache(t), source.answer)
		r := readOfRows(c, 450)
		r.pageable, c.schema.Repeats = true, test.repeats
		must(c.fetch(t.Context(), r))(t)
		checkStored(t, c, interval(0, 450))
		if pages := len(source.asked) - len(slices.DeleteFunc(source.asked, isPaged)); pages != test.pages || !c.badPages.Load() {
			t.Errorf("%s: %d pages, want %d; found to be bad: %v", name, pages, test.pages, c.badPages.Load())
		}
	}
}

func TestRowThatNeverComesIsAGapOfOne(t *testing.T) {
	c := writing(t, newCache(t), (&rowSource{fault: losing(77)}).answer)
	must(c.fetch(t.Context(), readOfRows(c, 256)))(t)
	checkStored(t, c, without(interval(0, 256), 77))
	if len(c.gaps) != 1 || c.gaps[0].Missing != 1 || c.gaps[0].What != "the rows" {
		t.Errorf("gaps: %+v", c.gaps)
	}

	c = writing(t, newCache(t), (&rowSource{fault: losing(77)}).answer)
	r := readOfRows(c, 256)
	r.required = true
	if _, err := c.fetch(t.Context(), r); err == nil || !strings.Contains(err.Error(), "could not read the rows") {
		t.Errorf("a required read gives %v", err)
	}
}

func TestPartsMustAddUpToTheWhole(t *testing.T) {
	// A wrong hash filter hides a row from each part and from its count alike.
	c := writing(t, newCache(t), (&rowSource{fault: func(q question, rows []int) ([]int, error) {
		if q.to-q.from < 450 {
			rows = without(rows, 77)
		}
		return cappedReplies(true)(q, rows)
	}}).answer)
	must(c.fetch(t.Context(), readOfRows(c, 450)))(t)
	if len(c.gaps) != 1 || c.gaps[0].Missing != 1 || !strings.Contains(c.gaps[0].Cause, "449 in parts") {
		t.Errorf("gaps: %+v", c.gaps)
	}
}

// jobOfRows returns a job with one row for each of n items.
func jobOfRows(c *crawl, n int) job {
	return job{stage: "rows", items: upTo(n), read: func(items []uint32) read {
		r := newRead(iri("%d", items[0]).Value, rowsBetween(int(items[0]), int(items[len(items)-1])+1), "fact")
		r.open = c.intoCache(markFacts(storedRows))
		return r
	}}
}

func TestBatchIsHalvedDownToTheItemThatFails(t *testing.T) {
	source := &rowSource{fault: losing(77)}
	c := writing(t, newCache(t), source.answer)
	must(0, c.runJob(t.Context(), jobOfRows(c, 200)))(t)
	checkStored(t, c, without(interval(0, 200), 77))
	before := len(source.asked)
	must(0, c.runJob(t.Context(), jobOfRows(c, 200)))(t)
	if len(c.gaps) != 1 || c.gaps[0].What != ex+"77" || len(source.asked) > before {
		t.Errorf("gaps %+v, and %d requests for the same job again", c.gaps, len(source.asked)-before)
	}
}

func TestResumedCrawlAsksOnlyForWhatItLacks(t *testing.T) {
	for name, work := range map[string]func(c *crawl) error{
		"parts":   func(c *crawl) error { _, err := c.fetch(t.Context(), readOfRows(c, 450)); return err },
		"batches": func(c *crawl) error { return c.runJob(t.Context(), jobOfRows(c, 450)) },
	} {
		store := newCache(t)
		c := writing(t, store, (&rowSource{fault: func(q question, rows []int) ([]int, error) {
			if q.from >= 200 {
				return nil, &endpoint.Error{Cause: endpoint.BudgetSpent}
			}
			return cappedReplies(true)(q, rows)
		}}).answer)
		if err := work(c); endpoint.CauseOf(err) != endpoint.BudgetSpent {
			t.Fatalf("%s: got %v", name, err)
		}
		c.writer.Close()

		source := &rowSource{fault: cappedReplies(true)}
		c = writing(t, store, source.answer)
		must(0, work(c))(t)
		checkStored(t, c, interval(0, 450))
		if slices.ContainsFunc(source.asked, func(q question) bool { return q.to <= 200 }) {
			t.Errorf("%s: asked again for %v", name, source.asked)
		}
	}
}
