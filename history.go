package spade

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"iter"
	"math"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/watch"
)

// DefaultThreshold is the share by which a value must change to be news.
const DefaultThreshold = watch.DefaultThreshold

// History yields the stored runs, oldest first. An error ends it.
func (s *Source) History() iter.Seq2[*insight.Run, error] {
	return func(yield func(*insight.Run, error) bool) {
		ids, err := s.runIDs()
		if err != nil {
			yield(nil, err)
			return
		}
		for _, id := range ids {
			run, err := s.cache.Run(id)
			if errors.Is(err, cachedb.ErrNoRun) {
				continue // a watcher dropped it meanwhile
			}
			if !yield(run, err) || err != nil {
				return
			}
		}
	}
}

func (s *Source) runIDs() ([]int64, error) {
	store, err := s.store(false)
	if err != nil {
		return nil, err
	}
	return store.RunIDs()
}

// Diff says what changed between two runs of the history, or with from and to
// both 0, between the last two. It lists the groups whose value changed by more
// than the share threshold. It never uses the network.
func (s *Source) Diff(ctx context.Context, from, to int64, threshold float64) (*insight.Diff, error) {
	if err := checkThreshold(threshold); err != nil {
		return nil, err
	}
	ids, err := s.runIDs()
	if err != nil {
		return nil, err
	}
	if n := len(ids); from == 0 && to == 0 {
		if n < 2 {
			return nil, errors.New("a diff needs two runs, and the history has " + human.Int(n) + "; spade watch --once adds one")
		}
		from, to = ids[n-2], ids[n-1]
	}
	before, errBefore := s.cache.Run(from)
	after, errAfter := s.cache.Run(to)
	if err := cmp.Or(errBefore, errAfter); errors.Is(err, cachedb.ErrNoRun) {
		return nil, usage.Wrap(err)
	} else if err != nil {
		return nil, err
	}
	if err := watch.EvaluateDeparted(ctx, before, after, s.offline().evaluateAgain); err != nil {
		return nil, err
	}
	return watch.Compare(before, after, threshold), nil
}

func checkThreshold(threshold float64) error {
	if threshold >= 0 && !math.IsInf(threshold, 1) {
		return nil
	}
	return usage.Errorf("--threshold must be a share such as 0.05, not %v", threshold)
}

// offline returns a view of s, whose cache is open, that never uses the network.
func (s *Source) offline() *Source {
	view := *s
	view.config.Offline = true
	return &view
}

// evaluateAgain is a [watch.Evaluator].
func (s *Source) evaluateAgain(ctx context.Context, run *insight.Run, earlier []*insight.Insight) ([]insight.Former, error) {
	o := DefaultOptions()
	if json.Unmarshal(run.Settings, &o) != nil {
		return nil, nil // settings that this release cannot read leave nothing to compare
	}
	p, err := s.offline().plan(ctx, o, false)
	var a *analysis.Analysis
	if err == nil {
		a, err = p.open(ctx)
	}
	if errors.Is(err, snapshot.ErrNotCached) || errors.Is(err, snapshot.ErrEmpty) || errors.Is(err, ErrUsage) {
		return nil, nil // the cache has moved on to other data
	} else if err != nil {
		return nil, err
	}
	defer a.Close()
	if a.Crawl() != run.Crawl {
		return nil, nil
	}
	return a.Again(ctx, earlier, o.Score)
}
