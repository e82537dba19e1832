package crawl

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
)

const (
	drawsPerRound = 10 * maxBatch
	maxDraws      = 20 * drawsPerRound
	// leastDrawn is the smallest sample worth having, if more was asked for.
	leastDrawn = 500
)

// listByNumber samples a Wikibase's items without listing them: it draws
// Q-numbers at random and asks which are members. Each has the same chance.
func (c *crawl) listByNumber(ctx context.Context, t *target) error {
	top, err := c.highestItem(ctx)
	if err != nil {
		return err
	}
	stage := "draws " + strconv.Itoa(int(top)) + " " + t.Selector.ID()
	set := cachedb.Scratch + stage
	random := rand.New(rand.NewPCG(c.request.Seed, 0))
	drawn, want := roaring.New(), uint64(c.maxFacts())
	for t.Members = roaring.New(); t.Members.GetCardinality() < want && drawn.GetCardinality() < min(maxDraws, uint64(top)); {
		// Rounds start small, for the sake of a set that holds most items.
		round := min(drawsPerRound, max(maxBatch, drawn.GetCardinality()))
		for goal := min(drawn.GetCardinality()+round, uint64(top)); drawn.GetCardinality() < goal; {
			drawn.Add(1 + random.Uint32N(top))
		}
		err := c.run(ctx, job{stage: stage, title: "members", items: drawn, read: func(numbers []uint32) (read, error) {
			r := newRead("the members of "+t.name(), c.dialect.restrict("fact", c.items(numbers), "", t.Pattern.String()), "fact")
			r.needed, r.open = true, c.intoCache(markFacts(set))
			return r, nil
		}})
		if err != nil {
			return err
		}
		if t.Members, err = c.subjectsOf(set); err != nil {
			return err
		}
	}
	hits := float64(t.Members.GetCardinality())
	if hits < float64(min(want, leastDrawn)) {
		return doubt("too few of the items drawn at random are members")
	}
	perHit := float64(top) / float64(drawn.GetCardinality())
	switch estimate := int(hits * perHit); {
	case t.uncounted:
		t.Total = max(t.Total, estimate)
		t.Bias = "the draw is at random, but the endpoint could not count the members, so their total is an estimate"
	case float64(t.Total-estimate) > 5*math.Sqrt(hits)*perHit:
		t.Bias = "only items up to Q" + strconv.Itoa(int(top)) + " could be drawn, which are about " +
			human.Percent(float64(estimate)/float64(t.Total)) + " of the members"
	}
	return nil
}

// highestItem returns a bound on the numbers of the items. They are given out
// in order, so it looks at a few on each rung of a ladder of sizes.
func (c *crawl) highestItem(ctx context.Context) (uint32, error) {
	const rise, perRung = 1.25, 8
	probes := roaring.New()
	for rung := 1.0; rung < math.MaxInt32; rung *= rise {
		for i := range perRung {
			probes.Add(uint32(rung * (1 + (rise-1)*float64(i)/perRung)))
		}
	}
	const stage, set = "highest item", cachedb.Scratch + "highest item"
	err := c.run(ctx, job{stage: stage, title: "members", items: probes, read: func(numbers []uint32) (read, error) {
		// Not FILTER EXISTS, whose pattern QLever evaluates by itself, over all triples.
		described := c.dialect.distinct("fact", c.dialect.restrict("fact", c.items(numbers), "", "?fact ?p ?o"))
		r := newRead("the range of item numbers", described, "fact")
		r.needed, r.open = true, c.intoCache(markFacts(set))
		return r, nil
	}})
	if err != nil {
		return 0, err
	}
	found, err := c.subjectsOf(set)
	if err != nil {
		return 0, err
	}
	terms, err := c.writer.Terms(found.ToArray())
	highest := 0
	for _, t := range terms {
		n, _ := strconv.Atoi(strings.TrimPrefix(t.Value, c.itemPrefix())) // one of the probes
		highest = max(highest, n)
	}
	return uint32(float64(highest) * rise), err
}

func (c *crawl) itemPrefix() string { return c.schema.Wikibase.ItemPrefix() }

func (c *crawl) items(numbers []uint32) []string {
	iris := make([]string, len(numbers))
	for i, n := range numbers {
		iris[i] = c.itemPrefix() + strconv.FormatUint(uint64(n), 10)
	}
	return iris
}
