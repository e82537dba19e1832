package crawl

import (
	"context"
	"fmt"
	"math"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/rdf"
)

// maxHashedItems is about as many as Wikidata hashes within its time limit.
const maxHashedItems = 1_000_000

// listSample lists candidates for a sample, of which those with the lowest
// sample keys will be kept. It takes the best way that the endpoint can follow.
func (c *crawl) listSample(ctx context.Context, t *target) (err error) {
	t.Sampled = true
	wikibase := c.schema.Wikibase != nil
	var ways []func(context.Context, *target) error
	if !t.uncounted && (!wikibase || t.Total <= maxHashedItems) {
		ways = append(ways, c.listByHash)
	}
	if wikibase {
		ways = append(ways, c.listByNumber)
	}
	for _, way := range append(ways, c.listFirst) {
		if err = way(ctx, t); err == nil || fatal(err) {
			break
		}
	}
	return err
}

// listByHash lists the members whose sample key is below a bound, so that the
// sample is the one that the whole graph would give.
func (c *crawl) listByHash(ctx context.Context, t *target) (err error) {
	if c.schema.Wikibase == nil {
		if t.hasBlanks, err = c.anyBlankMember(ctx, t); err != nil {
			return err
		}
	}
	n := float64(t.most)
	share := (n + 5*math.Sqrt(n) + 10) / float64(t.Total)
	if t.hasBlanks || c.schema.NoMD5 {
		share = 1 // the endpoint cannot compute their keys, nor tell how many will be kept
	}
	for ; ; share *= 2 {
		keys := span{0, uint64(math.Ceil(min(share, 1) * float64(allHashes.to)))}
		filter := keys.filter(factset.SampleKeyExpression(c.request.Seed))
		if t.Members, _, err = c.listWhere(ctx, t, c.solutions(t.Pattern, " FILTER(isIRI(?fact))"+filter), unknown); err != nil {
			return err
		}
		below, err := c.keysBelow(t.Members, keys)
		if err != nil || below >= t.most || keys == allHashes {
			t.root = "{ " + t.Pattern.String() + " }" + filter
			return err
		}
	}
}

// keysBelow counts the members whose sample key lies in a span that starts at 0.
func (c *crawl) keysBelow(members *roaring.Bitmap, keys span) (n int, err error) {
	bound := fmt.Sprintf("%08x", keys.to)
	terms, err := c.writer.Terms(members.ToArray())
	for _, t := range terms {
		if factset.SampleKey(c.request.Seed, t.Value) < bound {
			n++
		}
	}
	return n, err
}

// listFirst is the last resort: the members that the endpoint comes to first.
func (c *crawl) listFirst(ctx context.Context, t *target) (err error) {
	for again := true; again; again = isTooCostly(err) && t.shrink(t.most) {
		where := limited("{ "+t.Pattern.String()+" } FILTER(isIRI(?fact))", int64(t.most), "fact")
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
	terms, err := c.writer.Terms(t.Members.ToArray())
	t.root = c.dialect.restrict("fact", valuesOf(terms), "{ "+t.Pattern.String()+" }", "")
	return err
}

func valuesOf(terms []rdf.Term) []string {
	values := make([]string, len(terms))
	for i, t := range terms {
		values[i] = t.Value
	}
	return values
}
