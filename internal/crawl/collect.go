package crawl

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spade/spade/cache"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
)

// open makes the result of a request from the crawls that meet it.
func open(store *cache.Cache, r Request, n need, sources []int64) (*Result, error) {
	res := new(Result)
	byID := make(map[int64]*cache.Snapshot)
	for _, id := range slices.Backward(slices.Compact(slices.Sorted(slices.Values(sources)))) {
		s, err := store.Snapshot(id)
		if err != nil {
			res.Close()
			return nil, err
		}
		byID[id] = s
		res.Snapshots, res.Gaps = append(res.Snapshots, s), append(res.Gaps, s.Gaps...)
		if s.Scope.Extent == graph.Whole && res.Whole == nil {
			res.Whole = s
		}
	}
	res.Survey = cmp.Or(res.Whole, res.Snapshots[0]).Survey
	snapshots := make([]*cache.Snapshot, len(sources))
	for i, id := range sources {
		snapshots[i] = byID[id]
	}
	if err := n.collect(res, r, snapshots); err != nil {
		res.Close()
		return nil, err
	}
	return res, nil
}

func collectNothing(*Result, Request, []*cache.Snapshot) error { return nil }

// collectStored takes the sets as the crawl left them.
func collectStored(res *Result, r Request, sources []*cache.Snapshot) error {
	s := sources[0]
	res.Omissions = slices.Clone(s.Omissions)
	for _, set := range s.Sets {
		res.Sets = append(res.Sets, Set{set, s, r.read(s.Survey).Schema})
	}
	return nil
}

func collectChosen(res *Result, r Request, sources []*cache.Snapshot) (err error) {
	s := sources[0]
	sets := s.Sets
	res.Omissions = slices.Clone(s.Omissions)
	if s.Scope.Extent == graph.Whole {
		if sets, res.Omissions, err = factset.NewIndex(s, r.read(s.Survey).Schema).Choose(); err != nil {
			return err
		}
	}
	return res.add(r, s, sets)
}

func collectNamed(res *Result, r Request, sources []*cache.Snapshot) error {
	for _, s := range res.Snapshots {
		var sets []graph.FactSet
		index := factset.NewIndex(s, r.read(s.Survey).Schema)
		for i, selector := range r.Selectors {
			if sources[i] != s {
				continue
			}
			set, err := selectSet(s, index, selector)
			if err != nil {
				return err
			}
			sets = append(sets, set)
		}
		if err := res.add(r, s, sets); err != nil {
			return err
		}
	}
	position := func(s Set) int {
		return slices.IndexFunc(r.Selectors, func(t graph.Selector) bool { return t.ID() == s.Selector.ID() })
	}
	slices.SortStableFunc(res.Sets, func(a, b Set) int { return position(a) - position(b) })
	return nil
}

func selectSet(s *cache.Snapshot, index *factset.Index, selector graph.Selector) (graph.FactSet, error) {
	if s.Scope.Extent != graph.Whole {
		return s.Sets[indexOfSet(s.Sets, selector)], nil
	}
	set, err := index.Select(selector)
	if _, isUnknown := errors.AsType[*factset.UnknownError](err); isUnknown {
		return set, errorOf(ErrUsage, "%w", err)
	}
	if err == nil && set.Total == 0 {
		return set, noMembers(selector)
	}
	return set, err
}

// add takes the distinct sets of one snapshot, sampled down to the request's size.
func (res *Result) add(r Request, s *cache.Snapshot, sets []graph.FactSet) error {
	sets, twins := factset.Distinct(sets)
	res.Omissions = append(res.Omissions, twins...)
	for _, set := range sets {
		set, err := factset.Sample(s, set, cmp.Or(r.MaxFacts, maxFactsDefault), r.Seed)
		if err != nil {
			return err
		}
		res.Sets = append(res.Sets, Set{set, s, r.read(s.Survey).Schema})
	}
	return nil
}
