package crawl

import (
	"context"
	"math"
	"slices"

	"github.com/spade/spade/internal/cache"
	"github.com/spade/spade/internal/endpoint"
	"github.com/spade/spade/internal/graph"
)

const (
	// probeFacts is how many members of a set stand for the others.
	probeFacts = 100
	// followedOneIn guesses how many of the outermost values are new and lead on.
	followedOneIn = 4
	// virtuosoRows is what fits comfortably under Virtuoso's stock cap.
	virtuosoRows = 8000
)

// Estimate returns what [Facts] would cost, by counts alone. It writes nothing,
// and store may be nil.
func Estimate(ctx context.Context, client *endpoint.Client, store *cache.Cache, r Request) (Cost, error) {
	r, err := r.complete()
	if err != nil {
		return Cost{}, err
	}
	crawls, err := finished(store, r)
	if err != nil {
		return Cost{}, err
	}
	n := namedSets
	if len(r.Selectors) == 0 {
		n = chosenSets
	}
	sources := n.find(crawls, r)
	switch {
	case !slices.Contains(sources, 0):
		return Cost{}, nil
	case r.Offline:
		return Cost{}, errNotCached(store, crawls, r, sources)
	}
	before := client.Requests()
	c := &crawler{client: client, request: r}
	defer c.releaseGraphs()
	if err := c.prepare(ctx); err != nil {
		return Cost{}, err
	}
	selectors := lacking(r, sources)
	var p *plan
	if len(selectors) > 0 && !slices.ContainsFunc(selectors, isNode) {
		p, err = c.planNamed(ctx, selectors)
	} else if c.schema.Wikibase != nil {
		p, err = c.planChosen(ctx)
	} else if total, sizeErr := c.size(ctx); tooLarge(sizeErr) {
		p, err = c.planChosen(ctx)
	} else {
		return c.costOfWhole(total, int64(client.Requests()-before)), sizeErr
	}
	if err != nil {
		return Cost{}, err
	}
	cost := Cost{Extent: graph.Scoped, Requests: int64(client.Requests() - before)}
	if err := c.addCostOfSets(ctx, &cost, p); err != nil {
		return Cost{}, err
	}
	return cost, c.addCostOfRoutes(ctx, &cost, p)
}

// replies returns the number of batches for some items with some rows in all.
func (c *crawler) replies(items, rows int64) int64 {
	perReply := c.rowCap.comfortable()
	if c.dialect.virtuoso {
		perReply = min(perReply, virtuosoRows)
	}
	return max(items/maxBatch, rows/perReply) + 1
}

func (c *crawler) costOfWhole(total, spent int64) Cost {
	const tallying = 2
	return Cost{Extent: graph.Whole, Triples: total, Requests: spent + tallying + c.replies(0, total)}
}

// addCostOfSets scales up from the first members of each set. Neighbours are
// shared, so it compares the rings of two probes to see how fast they grow.
func (c *crawler) addCostOfSets(ctx context.Context, cost *Cost, p *plan) error {
	for _, t := range p.targets {
		facts := int64(min(t.Total, t.most))
		cost.Sets = append(cost.Sets, PlannedSet{Selector: t.Selector, Total: int64(t.Total), Facts: facts})
		cost.Requests += 2 * c.replies(0, facts)
		// Only the crawl can tell which longer paths it reads. A part of one more
		// step stands for them.
		last := p.scope.PathLength
		if c.extends(p) {
			last = min(last+1, MaxPathLength)
		}
		for depth, resources := 0, facts; resources > 0; depth++ {
			if depth > p.scope.PathLength {
				c.addCost(cost, resources, resources) // a label each
				resources = min(resources/followedOneIn, roomBeyond(int(facts)))
			}
			if depth > last {
				break
			}
			each, next, err := c.probe(ctx, t, depth, facts)
			if err != nil && depth > p.scope.PathLength && !fatal(err) {
				break
			} else if err != nil {
				return err
			}
			c.addCost(cost, resources, int64(each*float64(resources)))
			resources = min(next, neighboursPerFact*max(int64(c.suitableFacts()), facts))
			if depth > p.scope.PathLength {
				resources = min(resources, roomBeyond(int(facts)))
			}
		}
	}
	return nil
}

// addCost adds the read of some resources, with a count for each reply.
func (c *crawler) addCost(cost *Cost, resources, triples int64) {
	cost.Triples += triples
	cost.Requests += 2 * c.replies(resources, triples)
}

// addCostOfRoutes adds each hop, as a triple and a label for each resource that it
// leads to. Those of a path that was asked for are scaled up from the first members.
func (c *crawler) addCostOfRoutes(ctx context.Context, cost *Cost, p *plan) error {
	var facts int64
	for _, set := range cost.Sets {
		facts += set.Facts
	}
	if c.extends(p) {
		c.addCost(cost, 1, 0) // the shapes
	}
	if len(p.incoming) > 0 {
		c.addCost(cost, facts, p.incomingLinks)
		c.addCost(cost, 1, min(p.incomingLinks, maxBatch))
	}
	var probes []*target
	var probed int64
	for _, t := range p.targets {
		probes, probed = append(probes, probeOf(t, probeFacts)), probed+int64(min(t.Total, probeFacts))
	}
	for _, r := range p.asked {
		from := facts
		for n := range r.hops {
			ends, err := c.count(ctx, "s", c.along(route{probes, r.hops}, n+1, "s"))
			if err != nil {
				return err
			}
			ends = ends * facts / max(1, probed)
			c.addCost(cost, from, ends)
			from = ends
		}
		c.addCost(cost, from, from)
	}
	return nil
}

func probeOf(t *target, members int64) *target {
	return &target{root: limited(t.Pattern.String(), members, "fact")}
}

// probe returns the triples per resource at some depth from the first members
// of a set, and the size that the next ring would have for so many facts.
func (c *crawler) probe(ctx context.Context, t *target, depth int, facts int64) (triplesEach float64, next int64, err error) {
	count := func(members int64, depth int, more string) float64 {
		w := walk{crawler: c, plan: &plan{targets: []*target{probeOf(t, members)}}}
		var n int64
		if err == nil {
			n, err = c.count(ctx, "s", w.ring(depth, "s")+" "+more)
		}
		return float64(n)
	}
	triplesEach = count(probeFacts, depth, c.describe("s", "p", "o")) / max(1, count(probeFacts, depth, ""))
	ring := count(probeFacts, depth+1, "")
	if facts > probeFacts {
		// Each doubling of the facts is taken to grow the ring as the last one did.
		growth := min(2, max(1, ring/max(1, count(probeFacts/2, depth+1, ""))))
		ring *= math.Pow(growth, math.Log2(float64(facts)/probeFacts))
	}
	return triplesEach, int64(ring), err
}
