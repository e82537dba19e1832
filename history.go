package spade

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/human"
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
		return nil, usageError{err}
	} else if err != nil {
		return nil, err
	}
	if err := watch.Revisit(ctx, before, after, s.offline().evaluateAgain); err != nil {
		return nil, err
	}
	return watch.Compare(before, after, threshold), nil
}

func checkThreshold(threshold float64) error {
	if threshold >= 0 && !math.IsInf(threshold, 1) {
		return nil
	}
	return usagef("--threshold must be a share such as 0.05, not %v", threshold)
}

// offline returns a view of s, whose cache is open, that never uses the network.
func (s *Source) offline() *Source {
	view := *s
	view.config.Offline = true
	return &view
}

// evaluateAgain is a [watch.Evaluator].
func (s *Source) evaluateAgain(ctx context.Context, run *insight.Run, earlier []*insight.Insight) ([]insight.Former, error) {
	p, crawled, err := s.offline().reopen(ctx, run)
	if errors.Is(err, crawl.ErrNotCached) || errors.Is(err, crawl.ErrEmpty) || errors.Is(err, ErrUsage) {
		return nil, nil // the cache has moved on to other data
	} else if err != nil {
		return nil, err
	}
	defer crawled.Close()
	former := make([]insight.Former, len(earlier))
	for i, in := range earlier {
		former[i].ID = in.ID
		if former[i].Insight, err = s.evaluate(ctx, p, crawled, in); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if _, gone := errors.AsType[*factset.UnknownError](err); gone {
			former[i].Failure = "one of its properties is gone"
		} else if errors.Is(err, analysis.ErrNoSlice) {
			former[i].Failure = "no fact is in its slice any more"
		} else if err != nil {
			former[i].Failure = err.Error()
		}
	}
	return former, nil
}

// reopen returns the plan and the crawl of a run.
func (s *Source) reopen(ctx context.Context, run *insight.Run) (*plan, *crawl.Result, error) {
	o := DefaultOptions()
	if err := json.Unmarshal(run.Settings, &o); err != nil {
		return nil, nil, usageError{err}
	}
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return nil, nil, err
	}
	crawled, err := crawl.Facts(ctx, s.client, p.store, p.request)
	if err == nil && crawled.Snapshots[0].ID != run.Crawl {
		crawled.Close()
		return nil, nil, crawl.ErrNotCached
	}
	return p, crawled, err
}

// evaluate computes an insight of another run, within the slice that it had.
func (s *Source) evaluate(ctx context.Context, p *plan, crawled *crawl.Result, in *insight.Insight) (*insight.Insight, error) {
	if !slices.ContainsFunc(crawled.Sets, func(set crawl.Set) bool { return set.Selector.ID() == in.FactSet.ID }) {
		return nil, errors.New(in.FactSet.Label + " is not among the analysed fact sets")
	}
	aggregation := Aggregation{Function: in.Function}
	for _, d := range in.Dimensions {
		aggregation.By = append(aggregation.By, d.ID)
	}
	if in.Measure != nil {
		aggregation.Measure = in.Measure.ID
	}
	request, err := p.names.aggregation(aggregation)
	if err != nil {
		return nil, err
	}
	a, err := s.analysis(p, crawled)
	if err != nil {
		return nil, err
	}
	a.Slice = nil
	for _, c := range in.Slice {
		attributes, err := p.names.attributes("--slice", []string{c.ID})
		if err != nil {
			return nil, err
		}
		a.Slice = append(a.Slice, analysis.SliceRequest{Attribute: attributes[0], Values: c.Keys})
	}
	result, err := a.One(ctx, in.FactSet.ID, request, p.Score)
	if err != nil {
		return nil, err
	}
	again := &result.Insights[0]
	if !slices.EqualFunc(in.Slice, again.Slice, sameCondition) {
		return nil, errors.New("its slice cannot be formed again")
	}
	return again, nil
}

func sameCondition(a, b insight.Condition) bool {
	return a.ID == b.ID && slices.Equal(slices.Sorted(slices.Values(a.Keys)), slices.Sorted(slices.Values(b.Keys)))
}
