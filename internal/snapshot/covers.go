package snapshot

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/wikibase"
)

// maxCrawls is how many finished crawls a cache keeps.
const maxCrawls = 16

// answers reports whether a finished crawl has all that a request needs.
func answers(crawl cachedb.Record, r Request) bool {
	switch {
	case r.Extent == graph.Surveyed:
		return holdsSurvey(crawl, r)
	case r.Chosen && r.Extent == graph.Part:
		return holdsPart(crawl, r)
	case r.Chosen:
		return holdsChoice(crawl, r)
	default:
		return !slices.ContainsFunc(r.Selectors, func(s graph.Selector) bool { return !holds(crawl, r, s) })
	}
}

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

// holdsChoice reports whether a finished crawl has the sets that r would choose.
func holdsChoice(crawl cachedb.Record, r Request) bool {
	return crawl.Scope.Extent == graph.Whole || crawl.Scope.Extent == graph.Scoped && holdsSurvey(crawl, r) && sameInference(crawl, r) &&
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
		return !withinLength(path, crawl.Scope.PathLength) && !slices.ContainsFunc(crawl.Scope.Paths, begins)
	}
	return crawl.Scope.PathLength >= r.PathLength && !slices.ContainsFunc(r.Paths, lacksPath) &&
		!slices.ContainsFunc(r.Properties, lacksProperty) && !slices.ContainsFunc(r.Languages, lacksLanguage)
}

// withinLength reports whether a crawl of some path length reads a path without being asked to.
func withinLength(path []string, pathLength int) bool {
	return len(path) <= pathLength+1 && !slices.ContainsFunc(path, func(step string) bool { return strings.HasPrefix(step, "^") })
}

// readsByDefault reports whether a crawl under schema has all the triples of a
// property without being asked for it.
func readsByDefault(schema graph.Schema, property string) bool {
	w := schema.Wikibase
	return schema.Skipped[property] == "" && (w == nil || property == wikibase.Sitelinks || property == wikibase.Subject || w.FormOf(property) == wikibase.Direct)
}

// sameSample reports whether a stored set has the members that r would get. A
// sample is the members with the lowest keys, so it contains every smaller one.
func sameSample(crawl cachedb.Record, set graph.FactSet, r Request) bool {
	scope := crawl.Scope
	return !set.Sampled || scope.Seed == r.Seed &&
		(scope.MaxFacts == r.MaxFacts || 0 < r.MaxFacts && r.MaxFacts <= cmp.Or(scope.MaxFacts, factset.SampleSize(crawl.Survey.Schema)))
}

func sameInference(crawl cachedb.Record, r Request) bool {
	schema := crawl.Survey.Schema
	o := schema.Ontology
	noOntology := len(o.SubClassOf)+len(o.SubPropertyOf)+len(o.Domain)+len(o.Range) == 0
	return crawl.Scope.Infer == r.Infer || schema.Wikibase != nil || crawl.Scope.Infer && noOntology
}

// Superseded returns those of the older crawls, newest first, that a new one
// covers, and the oldest of the others if they are too many. It spares keep.
func Superseded(older []cachedb.Crawl, newer cachedb.Record, keep []int64) (drop []int64) {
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
	if older.Scope.Extent == graph.Whole {
		// A graph that has outgrown the budget leaves its last whole crawl behind.
		return newer.Scope.Extent == graph.Whole || newer.Survey.Triples > older.Survey.Triples && newer.Scope.Budget >= older.Survey.Triples
	}
	r := Request{Scope: older.Scope}
	for _, set := range older.Sets {
		r.Selectors = append(r.Selectors, set.Selector)
	}
	return answers(newer, r)
}
