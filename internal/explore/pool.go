package explore

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
)

// maxCrawls limits memory use, since an open crawl holds all its columns.
const maxCrawls = 3

// An openCrawl is a crawl that is loaded into memory under one set of corrections.
type openCrawl struct {
	// whole has no client, so a page never waits for the endpoint. For a sampled set it gives
	// the exact figures if a job has cached them, and else those of the sample.
	whole     *analysis.Analysis
	options   analysis.Options
	crawled   *snapshot.Result
	crawledAt time.Time
	sets      []*analysis.ModelledSet // the most central first
	findings  *boundedMap[*analysis.Findings]
}

// A poolEntry is a crawl that is open or being opened, with a count of its users.
type poolEntry struct {
	*task[*openCrawl]
	key   string
	users sync.WaitGroup
}

// acquire returns the entry for the crawl that c needs, and starts to open it if it is new.
// The caller must call users.Done.
func (s *server) acquire(c choices) *poolEntry {
	key := view{selection: selection{choices: choices{Class: c.Class, Corrections: c.Corrections}}}.At("")
	s.poolMu.Lock()
	defer s.poolMu.Unlock()
	var found *poolEntry
	if i := slices.IndexFunc(s.pool, func(other *poolEntry) bool { return other.key == key }); i >= 0 {
		found = s.pool[i]
		s.pool = slices.Delete(s.pool, i, i+1)
	} else {
		found = &poolEntry{key: key, task: start(s, func(ctx context.Context, progress func(crawl.Progress)) (*openCrawl, error) {
			return s.open(ctx, c, progress)
		})}
	}
	if len(s.pool) == maxCrawls {
		s.background.Go(s.pool[0].close)
		s.pool = slices.Delete(s.pool, 0, 1)
	}
	s.pool = append(s.pool, found)
	found.users.Add(1)
	return found
}

// close waits for the entry's users, and then closes its crawl.
func (e *poolEntry) close() {
	e.users.Wait()
	e.stop()
	if <-e.done; e.err == nil {
		e.value.crawled.Close()
	}
}

// dropCrawls removes the entries that pass test, and closes each once its users are done.
func (s *server) dropCrawls(test func(*poolEntry) bool) {
	s.poolMu.Lock()
	defer s.poolMu.Unlock()
	s.pool = slices.DeleteFunc(s.pool, func(each *poolEntry) bool {
		drop := test(each)
		if drop {
			s.background.Go(each.close)
		}
		return drop
	})
}

// requestFor returns the crawl request for a class, or that of the command line if class is empty.
func (s *server) requestFor(class string) snapshot.Request {
	r := s.Request
	r.Refresh = false
	if class != "" {
		r.Selectors = []graph.Selector{{Class: class, Subclasses: s.Subclasses}}
	}
	return r
}

func (s *server) open(ctx context.Context, chosen choices, progress func(crawl.Progress)) (_ *openCrawl, err error) {
	r := s.requestFor(chosen.Class)
	r.Offline = true
	c := &openCrawl{findings: newBoundedMap[*analysis.Findings](32)}
	if c.crawled, err = snapshot.Open(s.Cache, r); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			c.crawled.Close()
		}
	}()
	settings, options, err := s.Settings(ctx, c.crawled, chosen.Corrections)
	if err != nil {
		return nil, err
	}
	settings.Client, settings.Progress = nil, nil
	c.whole, c.options = analysis.New(c.crawled, settings), options
	oldest := slices.MinFunc(c.crawled.Snapshots, func(a, b *cachedb.Snapshot) int { return a.Started.Compare(b.Started) })
	c.crawledAt = oldest.Started
	c.sets, err = withProgress(c.whole, progress).ModelledSets(ctx)
	return c, err
}

// withProgress returns a copy of a that reports to progress.
func withProgress(a *analysis.Analysis, progress func(crawl.Progress)) *analysis.Analysis {
	a = a.Part("")
	a.Progress = func(stage string, done, total int) {
		progress(crawl.Progress{Stage: stage, Done: int64(done), Total: int64(total)})
	}
	return a
}

// followCache drops the open crawls that another process, such as spade watch, has replaced.
// The next page then shows the new data, and SQLite can truncate its log.
func (s *server) followCache() {
	for tick := time.Tick(2 * time.Second); ; {
		select {
		case <-tick:
			s.dropReplaced()
		case <-s.ctx.Done():
			return
		}
	}
}

func (s *server) dropReplaced() {
	kept, err := s.Cache.CrawlIDs()
	if err != nil {
		return // the next page that needs the cache will say so
	}
	gone := func(snapshot *cachedb.Snapshot) bool { return !slices.Contains(kept, snapshot.ID) }
	s.dropCrawls(func(each *poolEntry) bool {
		return each.ended() && each.err == nil && slices.ContainsFunc(each.value.crawled.Snapshots, gone)
	})
}
