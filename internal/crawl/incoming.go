package crawl

import (
	"context"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// maxRecounts is how many properties are counted one by one, where the links to
// the facts are too many to read them all.
const maxRecounts = 6

// planIncoming chooses the links to the members that are read by default: the
// common ones, up to a limit. No query counts past that limit, since a member may be
// a hub. Samples get none, since finding their members again would take a scan.
func (c *crawl) planIncoming(ctx context.Context, p *plan) error {
	from := slices.DeleteFunc(slices.Clone(p.targets), func(t *target) bool { return t.Total == 0 || t.Total > t.maxFacts })
	if !c.readsLongerPaths(p) || len(from) == 0 {
		return nil
	}
	var facts int
	least := from[0].Total
	for _, t := range from {
		facts, least = facts+t.Total, min(least, t.Total)
	}
	room, members := extraLimit(facts), c.membersPattern(from, "o")
	tallies, err := c.tally(ctx, "the links to the facts", limited(members+" "+anyTriple, room+1, "p"), "p", unknown)
	if err != nil {
		return onlyFatal(err)
	}
	partial := sumOf(tallies) > room
	tallies = slices.DeleteFunc(tallies, func(t graph.Tally) bool {
		return !rdf.Spellable(t.IRI) || float64(t.Count) < commonShare*float64(least)
	})
	if partial {
		tallies = tallies[:min(len(tallies), maxRecounts)]
		for i, t := range tallies {
			if tallies[i].Count, err = c.count(ctx, "s", limited(members+" ?s "+rdf.Ref(t.IRI)+" ?o", room+1, "s")); err != nil {
				return onlyFatal(err)
			}
		}
		graph.SortTallies(tallies)
	}
	links := hop{inverse: true, filtered: !partial}
	for _, t := range slices.Backward(tallies) {
		if p.incomingLinks+t.Count <= room {
			links.properties, p.incomingLinks = append(links.properties, t.IRI), p.incomingLinks+t.Count
		}
	}
	if slices.Sort(links.properties); len(links.properties) > 0 {
		p.incoming = []route{{from, []hop{links}}}
	}
	return nil
}
