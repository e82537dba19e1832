package crawl

import (
	"context"
	"fmt"
	"slices"

	"github.com/spade/spade/rdf"
)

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
