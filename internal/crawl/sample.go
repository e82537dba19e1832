package crawl

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/internal/factset"
)

// listSample lists candidates for a sample, of which those with the lowest
// sample keys will be kept. It takes the best way that the endpoint can follow.
func (c *crawl) listSample(ctx context.Context, t *target) (err error) {
	t.Sampled = true
	var ways []func(context.Context, *target) error
	if c.canScan(t) {
		ways = append(ways, c.listByHash)
	}
	if c.schema.Wikibase != nil {
		ways = append(ways, c.listByNumber)
	}
	for _, way := range append(ways, c.listFirst) {
		if err = way(ctx, t); err == nil || isFatal(err) {
			break
		}
	}
	return err
}

// listByHash lists the members whose sample key is below a bound, so that the
// sample is the one that the whole graph would give.
func (c *crawl) listByHash(ctx context.Context, t *target) (err error) {
	if c.readsBlanks() {
		if t.hasBlanks, err = c.anyBlankMember(ctx, t); err != nil {
			return err
		}
	}
	n := float64(t.maxFacts)
	share := (n + 5*math.Sqrt(n) + 10) / float64(t.Total)
	if t.hasBlanks || c.schema.NoMD5 {
		share = 1 // the endpoint cannot compute their keys, nor tell how many will be kept
	}
	for ; ; share *= 2 {
		keys := hashRange{0, uint64(math.Ceil(min(share, 1) * float64(allHashes.to)))}
		filter := keys.filter(factset.SampleKeyExpression(c.request.Seed))
		if t.Members, _, err = c.listWhere(ctx, t, c.solutions(t.Pattern, " FILTER(isIRI(?fact))"+filter), unknown); err != nil {
			return err
		}
		// The endpoint's hash is not trusted: only members whose keys are truly in range count.
		iris, err := c.namesOf(t.Members)
		bound := fmt.Sprintf("%08x", keys.to)
		iris = slices.DeleteFunc(iris, func(iri string) bool { return factset.SampleKey(c.request.Seed, iri) >= bound })
		if err != nil || len(iris) >= t.maxFacts || keys == allHashes {
			t.sampledPattern = "{ " + t.Pattern.String() + " }" + filter
			return err
		}
	}
}

// listFirst is the last resort: the members that the endpoint comes to first.
func (c *crawl) listFirst(ctx context.Context, t *target) (err error) {
	for again := true; again; again = isTooCostly(err) && t.shrink(t.maxFacts) {
		where := limited("{ "+t.Pattern.String()+" } FILTER(isIRI(?fact))", int64(t.maxFacts), "fact")
		t.Members, _, err = c.listWhere(ctx, t, where, unknown)
	}
	if err != nil {
		return err
	}
	t.Sampled, t.hasBlanks = true, false
	t.Bias = "the endpoint could not draw at random, so these are the members that it lists first, often the oldest"
	if t.uncounted {
		t.Bias += "; nor could it count them, so there may be more than the total says"
	}
	iris, err := c.namesOf(t.Members)
	t.sampledPattern = c.dialect.restrict("fact", iris, "{ "+t.Pattern.String()+" }", "")
	return err
}
