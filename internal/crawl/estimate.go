package crawl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/rdf"
)

const (
	// probeFacts is how many members of a set stand for the others.
	probeFacts = 100
	// followedOneIn is a guess: a longer path goes through one in so many outermost values.
	followedOneIn = 4
	// virtuosoRows is what fits comfortably under Virtuoso's stock cap.
	virtuosoRows = 8000
)

// A Cost is what a crawl would take.
type Cost struct {
	Cached, Whole     bool
	FactSets          []PlannedSet // none for a whole graph, whose sets are chosen afterwards
	Requests, Triples int64
}

// A PlannedSet has so many facts at the endpoint, of which so many would be read.
type PlannedSet struct {
	ID          string
	Facts, Read int64
}

// Estimate returns what [Crawler.Fill] would cost, by counts and probes. It writes nothing.
func (cr *Crawler) Estimate(ctx context.Context, r snapshot.Request) (Cost, error) {
	r, err := r.Normalize()
	if err != nil {
		return Cost{}, err
	}
	sources, err := snapshot.Find(cr.Cache, r)
	if !errors.Is(err, snapshot.ErrNotCached) || r.Offline {
		return Cost{Cached: err == nil}, err
	}
	before := cr.Client.Requests()
	c := cr.newCrawl(r)
	defer c.releaseGraphs()
	if err := c.prepare(ctx); err != nil {
		return Cost{}, err
	}
	selectors := sources.Missing(r)
	var p *plan
	if len(selectors) > 0 && !slices.ContainsFunc(selectors, isNode) {
		p, err = c.planNamed(ctx, selectors)
	} else if total, sizeErr := c.size(ctx); tooLarge(sizeErr) {
		p, err = c.planChosen(ctx)
	} else {
		return c.costOfWhole(total, int64(cr.Client.Requests()-before)), sizeErr
	}
	if err != nil {
		return Cost{}, err
	}
	cost := Cost{Requests: int64(cr.Client.Requests() - before)}
	if err := c.addCostOfSets(ctx, &cost, p); err != nil {
		return Cost{}, err
	}
	return cost, c.addCostOfRoutes(ctx, &cost, p)
}

// replies returns the number of batches for some items with some rows in all.
func (c *crawl) replies(items, rows int64) int64 {
	perReply := c.rowCap.targetRows()
	if c.dialect.virtuoso {
		perReply = min(perReply, virtuosoRows)
	}
	return max(items/maxBatch, rows/perReply) + 1
}

func (c *crawl) costOfWhole(total, spent int64) Cost {
	const tallying = 2
	if c.suitsOneReply(total, 0) {
		const atOnce = 5 // a trial of the format in two, the reply, a count and the named graphs
		return Cost{Whole: true, Triples: total, Requests: spent + atOnce}
	}
	return Cost{Whole: true, Triples: total, Requests: spent + tallying + c.replies(0, total)}
}

// addCostOfSets scales up from the first members of each set.
func (c *crawl) addCostOfSets(ctx context.Context, cost *Cost, p *plan) error {
	for _, t := range p.targets {
		facts := int64(min(t.Total, t.maxFacts))
		cost.FactSets = append(cost.FactSets, PlannedSet{ID: t.Selector.ID(), Facts: int64(t.Total), Read: facts})
		cost.Requests += 2 * c.replies(0, facts)
		// Only the crawl can tell which longer paths it reads. A part of one more
		// step stands for them.
		last := p.scope.PathLength
		if c.readsLongerPaths(p) {
			last = min(last+1, snapshot.MaxPathLength)
		}
		if err := c.addCostOfLevels(ctx, cost, t, p.scope.PathLength, last); err != nil {
			return err
		}
	}
	return nil
}

// addCostOfLevels adds the levels of t to the last depth, and the labels beyond the path
// length. Neighbours are shared, so it compares two probes to see how fast a level grows.
func (c *crawl) addCostOfLevels(ctx context.Context, cost *Cost, t *target, pathLength, last int) (err error) {
	facts := int64(min(t.Total, t.maxFacts))
	probes := make([]probe, 2)
	for i := 0; i < len(probes) && err == nil; i++ {
		probes[i], err = c.probeMembers(ctx, t, probeFacts>>i)
	}
	for depth, resources := 0, facts; resources > 0 && err == nil; depth++ {
		if depth > pathLength {
			c.addCost(cost, resources, resources) // a label each
			resources = min(resources/followedOneIn, extraLimit(int(facts)))
		}
		if depth > last {
			break
		}
		var each float64
		each, err = c.triplesEach(ctx, probes[0])
		for i := 0; i < len(probes) && err == nil; i++ {
			probes[i], err = c.probeOn(ctx, probes[i], c.describe("from", "via", "fact"))
		}
		if err != nil && depth > pathLength {
			return onlyFatal(err)
		}
		c.addCost(cost, resources, int64(each*float64(resources)))
		next := probes[0].size
		if facts > probeFacts {
			// Each doubling of the facts is taken to grow the level as the last one did.
			next *= math.Pow(min(2, max(1, next/max(1, probes[1].size))), math.Log2(float64(facts)/probeFacts))
		}
		resources = min(int64(next), neighboursPerFact*max(int64(factset.SampleSize(c.schema)), facts))
		if depth > pathLength {
			resources = min(resources, extraLimit(int(facts)))
		}
	}
	return err
}

// addCost adds the read of some resources, with a count for each reply.
func (c *crawl) addCost(cost *Cost, resources, triples int64) {
	cost.Triples += triples
	cost.Requests += 2 * c.replies(resources, triples)
	if c.versioned() { // their versions, and a read of their value nodes or their labels
		cost.Requests += 3 * c.replies(resources, 0)
	}
}

// addCostOfRoutes adds each hop, as a triple and a label for each resource that it
// leads to. Those of a path that was asked for are scaled up from the first members.
func (c *crawl) addCostOfRoutes(ctx context.Context, cost *Cost, p *plan) error {
	var facts int64
	for _, set := range cost.FactSets {
		facts += set.Read
	}
	if c.readsLongerPaths(p) {
		c.addCost(cost, 1, 0) // the shapes
	}
	if len(p.incoming) > 0 {
		c.addCost(cost, facts, p.incomingLinks)
		c.addCost(cost, 1, min(p.incomingLinks, maxBatch))
	}
	for _, r := range p.asked {
		ends := make([]int64, len(r.hops))
		for _, t := range p.targets {
			at, err := c.probeMembers(ctx, t, probeFacts)
			scale := float64(min(t.Total, t.maxFacts)) / max(1, at.size)
			for n := 0; n < len(ends) && err == nil; n++ {
				at, err = c.probeOn(ctx, at, r.hops[n].path("from", "fact"))
				ends[n] += int64(at.size * scale)
			}
			if err != nil {
				return err
			}
		}
		from := facts
		for _, to := range ends {
			c.addCost(cost, from, to)
			from = to
		}
		c.addCost(cost, from, from)
	}
	return nil
}

// A probe is a sample for an estimate: the resources that a path leads to from the
// first members of a set. Blazegraph matches a pattern that is joined to a subquery
// against the whole store, so a probe names its resources wherever it can.
type probe struct {
	where string  // binds ?fact once to each of the resources, or to a share of them
	bound float64 // how many it binds
	size  float64 // how many there are
}

// probeMembers returns the probe of the first n members of t.
func (c *crawl) probeMembers(ctx context.Context, t *target, n int64) (probe, error) {
	return c.probeOf(ctx, limited(t.Pattern.String(), n, "fact"), 1)
}

// probeOn returns the probe that links, a pattern from ?from to ?fact, lead to from p.
func (c *crawl) probeOn(ctx context.Context, p probe, links string) (probe, error) {
	if p.bound == 0 {
		return p, nil
	}
	return c.probeOf(ctx, rename(p.where, "from")+" "+links+" FILTER(!isLiteral(?fact))", p.size/p.bound)
}

// probeOf returns the probe of what a pattern binds ?fact to, where each resource stands for several.
func (c *crawl) probeOf(ctx context.Context, where string, each float64) (probe, error) {
	rows, err := c.ask(ctx, triesForLast, fmt.Sprintf("SELECT DISTINCT ?fact WHERE { %s } LIMIT %d", where, virtuosoRows), "fact")
	if isFatal(err) {
		return probe{}, err
	}
	all := len(rows)
	rows = slices.DeleteFunc(rows, func(row []rdf.Term) bool { return row[0].Kind != rdf.IRI || !rdf.Spellable(row[0].Value) })
	if c.schema.Wikibase == nil && (err != nil || len(rows) < all || all == virtuosoRows) {
		where = c.dialect.distinct("fact", where)
		n, err := c.count(ctx, "fact", where)
		return probe{where, float64(n), float64(n) * each}, err
	}
	var iris []string
	for some := range slices.Chunk(rows, len(rows)/maxBatch+1) {
		iris = append(iris, some[0][0].Value)
	}
	return probe{c.dialect.restrict("fact", iris, "", ""), float64(len(iris)), float64(len(rows)) * each}, err
}

// triplesEach returns the triples that a crawl would read of each resource of p.
func (c *crawl) triplesEach(ctx context.Context, p probe) (float64, error) {
	if p.bound == 0 {
		return 0, nil
	}
	n, err := c.count(ctx, "s", rename(p.where, "s")+" "+c.describe("s", "p", "o"))
	return float64(n) / p.bound, err
}
