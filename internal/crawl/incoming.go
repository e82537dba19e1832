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

// planIncoming chooses the links to the members that are read unasked: those
// that are common, as far as there is room. No query counts past that room, since
// a member may be a hub. Finding the members of a sample again would take a scan,
// so those go without.
func (c *crawl) planIncoming(ctx context.Context, p *plan) error {
	from := slices.DeleteFunc(slices.Clone(p.targets), func(t *target) bool { return t.Total == 0 || t.Total > t.most })
	if !c.extends(p) || len(from) == 0 {
		return nil
	}
	var facts int
	least := from[0].Total
	for _, t := range from {
		facts, least = facts+t.Total, min(least, t.Total)
	}
	room, members := roomBeyond(facts), c.roots(from, "o")
	tallies, err := c.tally(ctx, "the links to the facts", limited(members+" "+anyTriple, room+1, "p"), "p", unknown)
	if err != nil {
		return unlessOptional(err)
	}
	partial := sumOf(tallies) > room
	tallies = slices.DeleteFunc(tallies, func(t graph.Tally) bool {
		return !rdf.Spellable(t.IRI) || float64(t.Count) < commonShare*float64(least)
	})
	if partial {
		tallies = tallies[:min(len(tallies), maxRecounts)]
		for i, t := range tallies {
			if tallies[i].Count, err = c.count(ctx, "s", limited(members+" ?s "+rdf.Ref(t.IRI)+" ?o", room+1, "s")); err != nil {
				return unlessOptional(err)
			}
		}
		graph.SortTallies(tallies)
	}
	links := hop{inverse: true, few: !partial}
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

// unlessOptional drops an error that a crawl can go on after, with less to show.
func unlessOptional(err error) error {
	if fatal(err) {
		return err
	}
	return nil
}
