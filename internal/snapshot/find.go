package snapshot

import (
	"cmp"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/wikibase"
)

// Sources are the IDs of the crawls that answer a request: one for each selector, or
// just one if there is no selector. An ID is 0 where the cache has no such crawl.
type Sources []int64

// Complete reports whether no crawl is missing.
func (s Sources) Complete() bool { return !slices.Contains(s, 0) }

// Missing returns the selectors of r that have no source.
func (s Sources) Missing(r Request) (selectors []graph.Selector) {
	for i, selector := range r.Selectors {
		if s[i] == 0 {
			selectors = append(selectors, selector)
		}
	}
	return selectors
}

// Find returns the newest crawls that answer a normalized request. If one is missing,
// it returns the others with [ErrNotCached]. A nil store is an empty one.
func Find(store *cachedb.Cache, r Request) (Sources, error) {
	crawls, err := finished(store)
	if err != nil {
		return nil, err
	}
	crawls = slices.DeleteFunc(crawls, func(c cachedb.Crawl) bool { return r.Refresh || c.Goal != nil })
	sources := r.sourcesAmong(crawls)
	switch {
	case sources.Complete():
		return sources, nil
	case len(crawls) == 0:
		return sources, errNothingCached(store)
	}
	what := "the whole graph"
	if missing := sources.Missing(r); len(missing) > 0 {
		what = human.Line(missing[0].ID())
	}
	return sources, ErrNotCached.Errorf("%s holds no crawl of %s with these settings; run once without --offline", store.Path(), what)
}

// FindUnfinished fills in the missing sources with crawls that set out to answer r and
// ran out of time. It takes only those that accept passes.
func FindUnfinished(store *cachedb.Cache, r Request, sources Sources, accept func(cachedb.Crawl) bool) (Sources, error) {
	crawls, err := finished(store)
	crawls = slices.DeleteFunc(crawls, func(c cachedb.Crawl) bool { return c.Goal == nil || !accept(c) })
	for i := range crawls {
		crawls[i].Scope = *crawls[i].Goal
	}
	found := r.sourcesAmong(crawls)
	for i, id := range sources {
		found[i] = cmp.Or(id, found[i])
	}
	return found, err
}

// Wikibase returns the Wikibase that the newest crawl found, or nil if the endpoint is
// none. With no crawl to tell, the error is [ErrNotCached].
func Wikibase(store *cachedb.Cache) (*wikibase.Site, error) {
	crawls, err := finished(store)
	if len(crawls) == 0 || err != nil {
		return nil, cmp.Or(err, errNothingCached(store))
	}
	return crawls[0].Survey.Schema.Wikibase, nil
}

func finished(store *cachedb.Cache) ([]cachedb.Crawl, error) {
	if store == nil {
		return nil, nil
	}
	return store.Crawls()
}

// sourcesAmong picks from crawls, which are newest first.
func (r Request) sourcesAmong(crawls []cachedb.Crawl) Sources {
	newest := func(r Request) int64 {
		if i := slices.IndexFunc(crawls, func(c cachedb.Crawl) bool { return answers(c.Record, r) }); i >= 0 {
			return crawls[i].ID
		}
		return 0
	}
	sources := make(Sources, max(1, len(r.Selectors)))
	for i := range sources {
		each := r
		if !r.Chosen && r.Extent != graph.Part { // a summary needs all its sets in one snapshot
			each.Selectors = r.Selectors[i : i+1]
		}
		sources[i] = newest(each)
	}
	return sources
}

func errNothingCached(store *cachedb.Cache) error {
	where := "the cache"
	if store != nil {
		where = store.Path()
	}
	return ErrNotCached.Errorf("%s holds no finished crawl; run once without --offline", where)
}
