package crawl

import (
	"cmp"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
)

// maxCrawls is how many finished crawls a cache keeps.
const maxCrawls = 16

// holds reports whether a finished crawl has all that a request needs of a set.
func holds(crawl cachedb.Record, r Request, selector graph.Selector) bool {
	switch crawl.Scope.Extent {
	case graph.Whole:
		return selector.Where == ""
	case graph.Scoped:
		i := indexOfSet(crawl.Sets, selector)
		return i >= 0 && deepEnough(crawl, r) && sameSample(crawl, crawl.Sets[i], r) &&
			(sameInference(crawl, r) || selector.Where != "" && !r.Infer) // a pattern's members need no ontology
	default:
		return false
	}
}

// holdsChoice reports whether a finished crawl answers a request without selectors.
func holdsChoice(crawl cachedb.Record, r Request) bool {
	if crawl.Scope.Extent == graph.Whole {
		return true
	}
	return crawl.Scope.Extent == graph.Scoped && holdsSurvey(crawl, r) && sameInference(crawl, r) &&
		!slices.ContainsFunc(crawl.Sets, func(s graph.FactSet) bool { return !holds(crawl, r, s.Selector) })
}

// holdsSurvey reports whether a finished crawl knows as much of the whole graph
// as the request's budget allows.
func holdsSurvey(crawl cachedb.Record, r Request) bool {
	return crawl.Scope.Extent == graph.Whole ||
		crawl.Scope.Chosen && max(crawl.Scope.Budget+1, crawl.Survey.Triples) > r.Budget
}

// holdsPart reports whether a finished crawl has what a quotient summary needs.
func holdsPart(crawl cachedb.Record, r Request) bool {
	s := crawl.Scope
	return s.Extent == graph.Whole || s.Extent == graph.Part && s.Budget == r.Budget && s.Seed == r.Seed ||
		crawl.Survey.Schema.Wikibase != nil && s.Chosen
}

func indexOfSet(sets []graph.FactSet, selector graph.Selector) int {
	id := selector.ID()
	return slices.IndexFunc(sets, func(s graph.FactSet) bool { return s.Selector.ID() == id })
}

func deepEnough(crawl cachedb.Record, r Request) bool {
	schema := crawl.Survey.Schema
	lacksProperty := func(p string) bool { return !readsByDefault(schema, p) && !slices.Contains(crawl.Scope.Properties, p) }
	lacksLanguage := func(tag string) bool { return schema.Wikibase != nil && !slices.Contains(crawl.Scope.Languages, tag) }
	lacksPath := func(path []string) bool {
		begins := func(read []string) bool { return len(read) >= len(path) && slices.Equal(read[:len(path)], path) }
		return !withinRings(path, crawl.Scope.PathLength) && !slices.ContainsFunc(crawl.Scope.Paths, begins)
	}
	return crawl.Scope.PathLength >= r.PathLength && !slices.ContainsFunc(r.Paths, lacksPath) &&
		!slices.ContainsFunc(r.Properties, lacksProperty) && !slices.ContainsFunc(r.Languages, lacksLanguage)
}

// sameSample reports whether a stored set has the members that r would get. A
// sample is the members with the lowest keys, so it contains every smaller one.
func sameSample(crawl cachedb.Record, set graph.FactSet, r Request) bool {
	scope := crawl.Scope
	return !set.Sampled || scope.Seed == r.Seed &&
		(scope.MaxFacts == r.MaxFacts || 0 < r.MaxFacts && r.MaxFacts <= cmp.Or(scope.MaxFacts, suitableFacts(crawl.Survey.Schema)))
}

func sameInference(crawl cachedb.Record, r Request) bool {
	schema := crawl.Survey.Schema
	o := schema.Ontology
	noOntology := len(o.SubClassOf)+len(o.SubPropertyOf)+len(o.Domain)+len(o.Range) == 0
	return crawl.Scope.Infer == r.Infer || schema.Wikibase != nil || crawl.Scope.Infer && noOntology
}

// needless returns those of the older crawls, newest first, that a new one
// covers, and the oldest of the others if they are too many.
func needless(older []cachedb.Crawl, newer cachedb.Record, keep []int64) (drop []int64) {
	room := maxCrawls - 1
	for _, old := range older {
		switch {
		case slices.Contains(keep, old.ID):
		case covers(newer, old.Record) && (newer.Goal == nil || old.Goal != nil), room <= 0:
			drop = append(drop, old.ID)
			continue
		}
		room--
	}
	return drop
}

// covers reports whether newer answers the request that older was made for.
func covers(newer, older cachedb.Record) bool {
	s := older.Scope
	r := Request{
		PathLength: s.PathLength, Infer: s.Infer, MaxFacts: s.MaxFacts, Seed: s.Seed,
		Budget: s.Budget, Languages: s.Languages, Properties: s.Properties, Paths: s.Paths,
	}
	switch {
	case s.Extent == graph.Whole:
		// A graph that has outgrown the budget leaves its last whole crawl behind.
		return newer.Scope.Extent == graph.Whole || newer.Survey.Triples > older.Survey.Triples && newer.Scope.Budget >= older.Survey.Triples
	case s.Extent == graph.Surveyed:
		return holdsSurvey(newer, r)
	case s.Extent == graph.Part:
		return holdsPart(newer, r)
	case s.Chosen:
		return holdsChoice(newer, r)
	default:
		return !slices.ContainsFunc(older.Sets, func(set graph.FactSet) bool { return !holds(newer, r, set.Selector) })
	}
}

// newest returns the ID of the first of crawls that passes a test, or 0.
func newest(crawls []cachedb.Crawl, test func(cachedb.Record) bool) int64 {
	for _, crawl := range crawls {
		if test(crawl.Record) {
			return crawl.ID
		}
	}
	return 0
}
