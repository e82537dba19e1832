package snapshot

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
)

// A Result holds open snapshots. Close it when the analysis is done.
type Result struct {
	Sets      []Set
	Omissions []graph.Omission
	// Survey is that of the newest snapshot. Its Schema has the ontology even
	// if the request does not infer.
	Survey graph.Survey
	Gaps   []graph.Gap
	// Whole holds every triple of the graph. It is nil if no snapshot does.
	Whole *cachedb.Snapshot
	// Snapshots are all those in use, Whole included.
	Snapshots []*cachedb.Snapshot
	// Crawled is false if the cache had it all.
	Crawled bool
	// Unfinished is set if the sets are smaller samples than were asked for, since the
	// crawl was stopped. The same request goes on with it.
	Unfinished bool
}

// Open returns what the cache holds for a request, or else [ErrNotCached].
func Open(store *cachedb.Cache, r Request) (*Result, error) {
	r, err := r.Normalize()
	if err != nil {
		return nil, err
	}
	// Another process may drop a crawl between its being found and opened. It
	// does so for a newer one, which the next look finds.
	for tries := 3; ; tries-- {
		sources, err := Find(store, r)
		if errors.Is(err, ErrNotCached) && r.Offline {
			return OpenUnfinished(store, r, sources, func(cachedb.Crawl) bool { return true }, err)
		} else if err != nil {
			return nil, err
		}
		if res, err := sources.Open(store, r); tries == 0 || !errors.Is(err, cachedb.ErrMissing) {
			return res, err
		}
	}
}

// OpenUnfinished opens the crawls of [FindUnfinished]. If one is still missing, it
// returns failure, the reason why r has no answer.
func OpenUnfinished(store *cachedb.Cache, r Request, sources Sources, accept func(cachedb.Crawl) bool, failure error) (*Result, error) {
	sources, err := FindUnfinished(store, r, sources, accept)
	if err != nil || !sources.Complete() {
		return nil, cmp.Or(err, failure)
	}
	res, err := sources.Open(store, r)
	if err == nil {
		res.Crawled, res.Unfinished = !r.Offline, true
	}
	return res, err
}

// Open opens the sources of a normalized request, which must be complete.
func (s Sources) Open(store *cachedb.Cache, r Request) (*Result, error) {
	res := new(Result)
	err := res.openAll(store, s)
	if err == nil {
		err = res.findSets(r, s)
	}
	if err != nil {
		res.Close()
		return nil, err
	}
	return res, nil
}

// openAll opens each source once, the newest first.
func (res *Result) openAll(store *cachedb.Cache, sources Sources) error {
	for _, id := range slices.Backward(slices.Compact(slices.Sorted(slices.Values(sources)))) {
		s, err := store.Snapshot(id)
		if err != nil {
			return err
		}
		res.Snapshots, res.Gaps = append(res.Snapshots, s), append(res.Gaps, s.Gaps...)
		if s.Scope.Extent == graph.Whole {
			res.Whole = cmp.Or(res.Whole, s)
			// Earlier releases did not store which terms are equivalent.
			if s.Survey, err = s.Survey.WithEquivalents(s); err != nil {
				return err
			}
		}
	}
	res.Survey = cmp.Or(res.Whole, res.Snapshots[0]).Survey
	return nil
}

// Close closes the snapshots.
func (res *Result) Close() {
	for _, s := range res.Snapshots {
		s.Close()
	}
}

// Coverage says what part of the graph the snapshots hold, or "" if one holds all.
func (res *Result) Coverage() string {
	if res.Whole != nil {
		return ""
	}
	if len(res.Sets) == 0 {
		return "counts only: no resource was read"
	}
	var read, total uint64
	for _, set := range res.Sets {
		read, total = read+set.Members.GetCardinality(), total+uint64(set.Total)
	}
	members := "all " + human.Count(total, "member", "members")
	if read < total {
		members = fmt.Sprintf("a sample of %s of the %s members", human.Int(read), human.Int(total))
	}
	if s := res.Snapshots[0]; s.Scope.Extent == graph.Part {
		reason := "the graph is past the budget"
		if s.Unread.TooCostly {
			reason = "the endpoint cannot send the whole graph within its limits"
		}
		return fmt.Sprintf("%s of the largest %s, since %s", members, human.Count(len(res.Sets), "fact set", "fact sets"), reason)
	}
	return fmt.Sprintf("%s of %s, and their neighbours", members, human.Count(len(res.Sets), "fact set", "fact sets"))
}
