package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/usage"
)

// selectionVersion sets aside stored selections. Raise it when package factset
// comes to choose or to spell fact sets differently.
const selectionVersion = 4

// A Set is a fact set with the triples that describe it.
type Set struct {
	graph.FactSet
	Snapshot *cachedb.Snapshot
	// Schema is the snapshot's, without the ontology unless the request infers.
	Schema graph.Schema
}

// findSets adds the fact sets of a request, from the snapshots of its sources.
func (res *Result) findSets(r Request, sources Sources) error {
	switch first := res.Snapshots[0]; {
	case r.Extent == graph.Surveyed:
		return nil
	case r.Chosen && r.Extent == graph.Part:
		return res.add(r, first, cachedb.Selection{Sets: first.Sets, Omissions: first.Omissions})
	case r.Chosen:
		return res.addSelection(r, first, nil)
	}
	order := slices.Clone(r.Selectors)
	for _, s := range res.Snapshots {
		var selectors []graph.Selector
		for i, selector := range r.Selectors {
			if sources[i] == s.ID {
				selectors = append(selectors, selector)
			}
		}
		if r.PathLength > 0 {
			selectors = factset.WithOffered(selectors, s.Sets)
		}
		order = append(order, selectors...)
		if err := res.addSelection(r, s, selectors); err != nil {
			return err
		}
	}
	position := func(s Set) int { return slices.IndexFunc(order, factset.SameAs(s.Selector)) }
	slices.SortStableFunc(res.Sets, func(a, b Set) int { return position(a) - position(b) })
	return nil
}

// addSelection adds the samples of the sets that [resolve] gives. They are stored with
// the crawl, so that the next run need not decode a triple to find them again.
func (res *Result) addSelection(r Request, s *cachedb.Snapshot, selectors []graph.Selector) error {
	key := fmt.Sprintf("%d %v %d %d %#v", selectionVersion, r.Infer, r.MaxFacts, r.Seed, selectors)
	selection, found, err := s.Selection(key)
	if err != nil {
		return err
	}
	if !found {
		sets, omitted, err := resolve(r, s, selectors)
		if err != nil {
			return err
		}
		sets, duplicates := factset.Distinct(sets)
		for i, set := range sets {
			if sets[i], err = factset.Sample(s, set, cmp.Or(r.MaxFacts, factset.DefaultSampleSize), r.Seed); err != nil {
				return err
			}
		}
		selection = cachedb.Selection{Sets: sets, Omissions: slices.Concat(omitted, duplicates)}
		_ = s.PutSelection(key, selection) // it only saves time, and the crawl may be gone
	}
	return res.add(r, s, selection)
}

func (res *Result) add(r Request, s *cachedb.Snapshot, selection cachedb.Selection) error {
	reach, err := reachOf(s)
	for _, set := range selection.Sets {
		set.Reach = reach
		res.Sets = append(res.Sets, Set{set, s, r.Interpret(s.Survey).Schema})
	}
	res.Omissions = append(res.Omissions, selection.Omissions...)
	return err
}

// resolve returns the sets that some selectors name in a snapshot. With no selector it
// returns those that are chosen, and those that are left out.
func resolve(r Request, s *cachedb.Snapshot, selectors []graph.Selector) (sets []graph.FactSet, _ []graph.Omission, _ error) {
	if s.Scope.Extent != graph.Whole {
		if len(selectors) == 0 {
			return s.Sets, s.Omissions, nil
		}
		for _, selector := range selectors {
			sets = append(sets, s.Sets[indexOfSet(s.Sets, selector)])
		}
		return sets, nil, nil
	}
	index := factset.NewIndex(s, r.Interpret(s.Survey).Schema)
	if len(selectors) == 0 {
		return index.Choose()
	}
	for _, selector := range selectors {
		set, err := index.Select(selector)
		switch _, unknown := errors.AsType[*factset.UnknownError](err); {
		case unknown:
			return nil, nil, AdviseGraphs(usage.Wrap(err), s.Unread)
		case err != nil:
			return nil, nil, err
		case set.Total == 0:
			return nil, nil, AdviseGraphs(NoMembers(selector), s.Unread)
		}
		sets = append(sets, set)
	}
	return sets, nil, nil
}
