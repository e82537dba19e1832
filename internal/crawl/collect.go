package crawl

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
)

// selectionVersion sets aside stored selections. Raise it when package factset
// comes to choose or to spell fact sets differently.
const selectionVersion = 4

// open makes the result of a request from the crawls that meet it.
func open(store *cachedb.Cache, r Request, n need, sources []int64) (*Result, error) {
	res := new(Result)
	byID := make(map[int64]*cachedb.Snapshot)
	for _, id := range slices.Backward(slices.Compact(slices.Sorted(slices.Values(sources)))) {
		s, err := snapshot(store, id)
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
	snapshots := make([]*cachedb.Snapshot, len(sources))
	for i, id := range sources {
		snapshots[i] = byID[id]
	}
	if err := n.collect(res, r, snapshots); err != nil {
		res.Close()
		return nil, err
	}
	return res, nil
}

// snapshot opens a crawl. A whole one gains the equivalent terms, which earlier
// releases did not store.
func snapshot(store *cachedb.Cache, id int64) (*cachedb.Snapshot, error) {
	s, err := store.Snapshot(id)
	if err != nil || s.Scope.Extent != graph.Whole {
		return s, err
	}
	if s.Survey, err = s.Survey.WithEquivalents(s); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func collectNothing(*Result, Request, []*cachedb.Snapshot) error { return nil }

// collectStored takes the sets as the crawl left them.
func collectStored(res *Result, r Request, sources []*cachedb.Snapshot) error {
	s := sources[0]
	res.Omissions = slices.Clone(s.Omissions)
	return res.addSets(r, s, s.Sets)
}

func (res *Result) addSets(r Request, s *cachedb.Snapshot, sets []graph.FactSet) error {
	reach, err := reachOf(s)
	for _, set := range sets {
		set.Reach = reach
		res.Sets = append(res.Sets, Set{set, s, r.read(s.Survey).Schema})
	}
	return err
}

func collectChosen(res *Result, r Request, sources []*cachedb.Snapshot) error {
	s := sources[0]
	return res.add(r, s, nil, func(index *factset.Index) ([]graph.FactSet, []graph.Omission, error) {
		if s.Scope.Extent == graph.Whole {
			return index.Choose()
		}
		return s.Sets, s.Omissions, nil
	})
}

func collectNamed(res *Result, r Request, sources []*cachedb.Snapshot) error {
	order := slices.Clone(r.Selectors)
	for _, s := range res.Snapshots {
		var selectors []graph.Selector
		for i, selector := range r.Selectors {
			if sources[i] == s {
				selectors = append(selectors, selector)
			}
		}
		selectors = withOffered(s, r, selectors)
		order = append(order, selectors...)
		err := res.add(r, s, selectors, func(index *factset.Index) (sets []graph.FactSet, _ []graph.Omission, err error) {
			sets = make([]graph.FactSet, len(selectors))
			for i := 0; i < len(sets) && err == nil; i++ {
				sets[i], err = selectSet(s, index, selectors[i])
			}
			return sets, nil, err
		})
		if err != nil {
			return err
		}
	}
	position := func(s Set) int {
		return slices.IndexFunc(order, func(t graph.Selector) bool { return t.ID() == s.Selector.ID() })
	}
	slices.SortStableFunc(res.Sets, func(a, b Set) int { return position(a) - position(b) })
	return nil
}

func selectSet(s *cachedb.Snapshot, index *factset.Index, selector graph.Selector) (graph.FactSet, error) {
	if s.Scope.Extent != graph.Whole {
		return s.Sets[indexOfSet(s.Sets, selector)], nil
	}
	set, err := index.Select(selector)
	if _, isUnknown := errors.AsType[*factset.UnknownError](err); isUnknown {
		return set, adviseGraphs(errorOf(ErrUsage, "%w", err), s.Unread)
	}
	if err == nil && set.Total == 0 {
		return set, adviseGraphs(noMembers(selector), s.Unread)
	}
	return set, err
}

// A finder returns fact sets of a snapshot, and those that it left out.
type finder func(*factset.Index) ([]graph.FactSet, []graph.Omission, error)

// add takes the sets that find gives for some selectors. They are kept with the
// crawl, so that the next run need not decode a triple to find them again.
func (res *Result) add(r Request, s *cachedb.Snapshot, selectors []graph.Selector, find finder) error {
	key := fmt.Sprintf("%d %v %d %d %#v", selectionVersion, r.Infer, r.MaxFacts, r.Seed, selectors)
	selection, found, err := s.Selection(key)
	if err == nil && !found {
		if selection, err = selectAnew(r, s, find); err == nil {
			_ = s.PutSelection(key, selection) // it only saves time, and the crawl may be gone
		}
	}
	if err != nil {
		return err
	}
	res.Omissions = append(res.Omissions, selection.Omissions...)
	return res.addSets(r, s, selection.Sets)
}

// selectAnew returns the distinct sets of find, sampled down to the request's size.
func selectAnew(r Request, s *cachedb.Snapshot, find finder) (cachedb.Selection, error) {
	sets, omissions, err := find(factset.NewIndex(s, r.read(s.Survey).Schema))
	if err != nil {
		return cachedb.Selection{}, err
	}
	sets, twins := factset.Distinct(sets)
	for i := 0; i < len(sets) && err == nil; i++ {
		sets[i], err = factset.Sample(s, sets[i], cmp.Or(r.MaxFacts, maxFactsDefault), r.Seed)
	}
	return cachedb.Selection{Sets: sets, Omissions: slices.Concat(omissions, twins)}, err
}
