package crawl

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
)

const (
	// Past these numbers of gaps, the endpoint is to blame and not the data.
	maxGaps       = 50
	maxGapsInARow = 3
)

// A crawl is the work of a [Crawler] on one request.
type crawl struct {
	*Crawler
	querier querier
	request snapshot.Request
	sources snapshot.Sources // of the request, as far as they are known

	// What it has learnt of the endpoint.
	dialect     dialect
	schema      graph.Schema
	wiki        wiki
	knownMatch  string // a pattern that is known to bind ?witness
	rowCap      rowCap
	badPages    atomic.Bool // paging by OFFSET has failed
	costs       costTracker
	slowBatches atomic.Bool // a batch larger than the first has timed out
	cannotScan  bool        // it could not even count the triples
	unread      graph.Unread

	// The OWL triples that may make terms equivalent, and the terms whose owl:sameAs are among them.
	equivalences []graph.Triple
	sameAsRead   []string

	// When it began, when a whole crawl must be a third done, and when rounds must end.
	// The last two are zero without a deadline.
	started, wholeCheckpoint, roundsEnd time.Time
	wholeOnTrack                        atomic.Bool // a third of the whole graph is read
	wholeDeferred                       bool        // samples are read in its place, for now

	// Its rounds.
	inRounds, firstRoundShown bool
	round                     int       // the size of the current one, or 0 for the last
	listed                    time.Time // when that one had its members

	// What it can take from other crawls.
	replayable  []replaySource
	superseded  []int64           // unfinished tries and rounds, which the last one makes needless
	versions    map[string]string // by entity
	unversioned bool

	// The crawl that it is writing.
	writer *cachedb.Writer
	extent graph.Extent
	lost   map[string]*roaring.Bitmap // by stage, the items with a gap

	mu         sync.Mutex
	gaps       []graph.Gap
	gapsInARow int
}

func (cr *Crawler) newCrawl(r snapshot.Request) *crawl {
	return &crawl{Crawler: cr, querier: cr.Client, request: r, versions: make(map[string]string)}
}

// scopeOf returns what the request asks of a crawl of some extent.
func (c *crawl) scopeOf(extent graph.Extent) graph.Scope {
	scope := c.request.Scope
	scope.Extent = extent
	return scope
}

// taskOf names a crawl. An interrupted one is resumed only if it has the same scope
// and fingerprint: counts that would differ if the data had changed.
func taskOf(scope graph.Scope, fingerprint ...string) string {
	task, _ := json.Marshal(scope) // it is plain data
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(task, fingerprint)))
}

// begin opens a crawl for writing. It is dated from the earlier rounds that it reuses.
func (c *crawl) begin(scope graph.Scope, task string) (err error) {
	c.extent, c.lost = scope.Extent, make(map[string]*roaring.Bitmap)
	c.gaps, c.gapsInARow = nil, 0
	c.writer, err = c.Cache.Begin(task, c.resumes)
	if err == nil && scope.Extent == graph.Whole {
		c.writer.ExpectWholeGraph()
	}
	for _, d := range c.replayable {
		if d.current && err == nil {
			if err = c.writer.Backdate(d.Started); err != nil {
				c.writer.Close()
			}
		}
	}
	return err
}

// resumes decides whether an interrupted crawl is fresh enough to go on with.
// A refresh wants today's data, so it accepts only work that is both recent and
// too long to repeat. Either way the crawl dates from its first start.
func (c *crawl) resumes(started, stopped time.Time) bool {
	if age := time.Since(started); age < 0 || age > 24*time.Hour {
		return false
	}
	return !c.request.Refresh || c.Resume || stopped.Sub(started) > time.Minute && time.Since(stopped) < time.Hour
}

// finish makes the crawl visible and drops those that it makes needless.
func (c *crawl) finish(ctx context.Context, ending cachedb.Ending) (_ int64, err error) {
	if c.unread.NonTriples, err = c.countNonTriples(); err != nil {
		return 0, err
	}
	if err := c.noteUnreadGraphs(ctx); err != nil {
		return 0, err
	}
	ending.Record.Unread = c.unread
	slices.SortFunc(c.gaps, func(a, b graph.Gap) int { return strings.Compare(a.What, b.What) })
	ending.Record.Gaps, c.gaps = c.gaps, nil
	older, err := c.Cache.Crawls()
	if err != nil {
		return 0, err
	}
	c.noteGoal(&ending.Record)
	ending.Drop, ending.KeepReplies = snapshot.Superseded(older, ending.Record, c.sources), c.versioned() || c.round > 0
	if c.round == 0 {
		ending.Drop = append(ending.Drop, slices.DeleteFunc(c.superseded, func(id int64) bool { return id == c.writer.ID() })...)
	}
	return c.writer.Finish(ending)
}

// addGap notes a gap, and gives up if there are too many. A crawl of the whole
// graph gives up at the first that was too costly, since there is a cheaper one.
func (c *crawl) addGap(what string, missing int64, cause error) error {
	gap := graph.Gap{What: what, Missing: max(0, missing), Cause: cause.Error()}
	if c.extent == graph.Whole && isTooCostly(cause) {
		return c.pastLimits(cause)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.gaps = append(c.gaps, gap)
	if c.gapsInARow++; c.gapsInARow < maxGapsInARow && len(c.gaps) < maxGaps {
		return nil
	}
	return fmt.Errorf("gave up after %d reads that failed at every size (%s); what was read is kept, so run again later", len(c.gaps), gap)
}

// noteSuccess notes a complete answer, which ends a run of gaps.
func (c *crawl) noteSuccess() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.gapsInARow = 0
}

func (c *crawl) report(stage string, done, total int64) {
	if c.extent == graph.Whole && stage == stageTriples {
		c.wholeOnTrack.Store(3*done >= total)
	}
	if c.Progress != nil && stage != "" {
		c.Progress(Progress{Stage: stage, Done: done, Total: total})
	}
}

func sortedSet(items []string) []string { return slices.Compact(slices.Sorted(slices.Values(items))) }

// mapped returns f of each item.
func mapped[A, B any](items []A, f func(A) B) []B {
	results := make([]B, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}
