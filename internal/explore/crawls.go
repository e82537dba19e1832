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
)

// maxCrawls bounds the memory: each has all its columns there.
const maxCrawls = 3

// An openCrawl is a crawl in memory, as some corrections have it read.
type openCrawl struct {
	// whole never asks the endpoint: a page of a sample shows the exact figures
	// that a job has cached, or else the sample's.
	whole     *analysis.Analysis
	options   analysis.Options
	crawled   *crawl.Result
	crawledAt time.Time
	sets      []*analysis.Meaning // the most central first
	findings  *recent[*analysis.Findings]
}

// A slot holds a crawl from when it is first wanted until its last user is done.
type slot struct {
	*task[*openCrawl]
	key   string
	users sync.WaitGroup
}

type crawls struct {
	mu    sync.Mutex
	slots []*slot // the one that was used last comes last
}

// lease returns the slot of the crawl that some choices need, and starts to open
// that if need be. The caller must call users.Done.
func (s *server) lease(c choices) *slot {
	key := view{place: place{choices: choices{Class: c.Class, Corrections: c.Corrections}}}.At("")
	s.crawls.mu.Lock()
	defer s.crawls.mu.Unlock()
	slots := s.crawls.slots
	var found *slot
	if i := slices.IndexFunc(slots, func(other *slot) bool { return other.key == key }); i >= 0 {
		found = slots[i]
		slots = slices.Delete(slots, i, i+1)
	} else {
		found = &slot{key: key, task: start(s, func(ctx context.Context, progress func(crawl.Progress)) (*openCrawl, error) {
			return s.open(ctx, c, progress)
		})}
	}
	if len(slots) == maxCrawls {
		s.background.Go(slots[0].close)
		slots = slices.Delete(slots, 0, 1)
	}
	slots = append(slots, found)
	s.crawls.slots = slots
	found.users.Add(1)
	return found
}

func (s *slot) close() {
	s.users.Wait()
	s.stop()
	if <-s.done; s.err == nil {
		s.value.crawled.Close()
	}
}

// dropCrawls closes the slots that pass a test, each once nobody uses it.
func (s *server) dropCrawls(test func(*slot) bool) {
	s.crawls.mu.Lock()
	defer s.crawls.mu.Unlock()
	s.crawls.slots = slices.DeleteFunc(s.crawls.slots, func(each *slot) bool {
		drop := test(each)
		if drop {
			s.background.Go(each.close)
		}
		return drop
	})
}

// requestFor returns the request for a class, or the first one if that is empty.
func (s *server) requestFor(class string) crawl.Request {
	r := s.Request
	r.Refresh, r.Progress = false, nil
	if class != "" {
		r.Selectors = []graph.Selector{{Class: class, Subclasses: s.Subclasses}}
	}
	return r
}

func (s *server) open(ctx context.Context, chosen choices, progress func(crawl.Progress)) (_ *openCrawl, err error) {
	r := s.requestFor(chosen.Class)
	r.Offline = true
	c := &openCrawl{findings: newRecent[*analysis.Findings](32)}
	if c.crawled, err = crawl.Facts(ctx, nil, s.Cache, r); err != nil {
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
	c.sets, err = reporting(c.whole, progress).Meanings(ctx)
	return c, err
}

// reporting returns a copy of an analysis that tells its progress.
func reporting(a *analysis.Analysis, progress func(crawl.Progress)) *analysis.Analysis {
	a = a.Part("")
	a.Progress = func(stage string, done, total int) {
		progress(crawl.Progress{Stage: stage, Done: int64(done), Total: int64(total)})
	}
	return a
}

// followCache lets go of the crawls that newer ones have replaced, as a watch's do.
// The next page then shows the new data, and the cache's log can shrink.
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
	s.dropCrawls(func(each *slot) bool {
		return each.ended() && each.err == nil && slices.ContainsFunc(each.value.crawled.Snapshots, gone)
	})
}
