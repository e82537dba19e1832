package crawl

import (
	"context"
	"fmt"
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
	// minDrawn is the smallest sample worth having, if more was asked for.
	minDrawn = 500
)

// maxHashedItems is about as many as Wikidata hashes within its time limit.
const maxHashedItems = 1_000_000

// canScan reports whether the endpoint can go through all members of t within its time limit.
func (c *crawl) canScan(t *target) bool {
	return !t.uncounted && (c.schema.Wikibase == nil || t.Total <= maxHashedItems)
}

// listByNumber samples a Wikibase's items without listing them: it draws
// Q-numbers at random and asks which are members. Each has the same chance.
func (c *crawl) listByNumber(ctx context.Context, t *target) error {
	top, err := c.highestItem(ctx)
	if err != nil {
		return err
	}
	stage := "draws " + strconv.Itoa(int(top)) + " " + t.Selector.ID()
	random := rand.New(rand.NewPCG(c.request.Seed, 0))
	drawn, want := roaring.New(), uint64(c.maxFacts())
	for t.Members = roaring.New(); t.Members.GetCardinality() < want && drawn.GetCardinality() < min(maxDraws, uint64(top)); {
		// Rounds start small, for the sake of a set that holds most items.
		round := min(drawsPerRound, max(maxBatch, drawn.GetCardinality()))
		for goal := min(drawn.GetCardinality()+round, uint64(top)); drawn.GetCardinality() < goal; {
			drawn.Add(1 + random.Uint32N(top))
		}
		err := c.askAbout(ctx, drawn, stage, "the members of "+t.name(), func(items []string) string {
			return c.dialect.restrict("fact", items, "", t.Pattern.String())
		})
		if err != nil {
			return err
		}
		if t.Members, err = c.subjectsOf(cachedb.Scratch + stage); err != nil {
			return err
		}
	}
	hits := float64(t.Members.GetCardinality())
	if hits < float64(min(want, minDrawn)) {
		return badReply("too few of the items drawn at random are members")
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
// in order, so it probes a few numbers in each of a series of ranges that grow geometrically.
func (c *crawl) highestItem(ctx context.Context) (uint32, error) {
	const growth, perRange = 1.25, 8
	probes := roaring.New()
	for start := 1.0; start < math.MaxInt32; start *= growth {
		for i := range perRange {
			probes.Add(uint32(start * (1 + (growth-1)*float64(i)/perRange)))
		}
	}
	const stage = "highest item"
	err := c.askAbout(ctx, probes, stage, "the range of item numbers", func(items []string) string {
		// Not FILTER EXISTS, whose pattern QLever evaluates by itself, over all triples.
		return c.dialect.distinct("fact", c.dialect.restrict("fact", items, "", "?fact ?p ?o"))
	})
	if err != nil {
		return 0, err
	}
	found, err := c.subjectNames(cachedb.Scratch + stage)
	highest := 0
	for _, item := range found {
		n, _ := strconv.Atoi(strings.TrimPrefix(item, c.schema.Wikibase.ItemPrefix())) // one of the probes
		highest = max(highest, n)
	}
	return uint32(float64(highest) * growth), err
}

// askAbout matches a pattern on ?fact against the items with some numbers, and puts the
// matches in the scratch set of a stage.
func (c *crawl) askAbout(ctx context.Context, numbers *roaring.Bitmap, stage, what string, pattern func(items []string) string) error {
	return c.runJob(ctx, job{stage: stage, title: "members", items: numbers, read: func(numbers []uint32) read {
		items := mapped(numbers, func(n uint32) string { return fmt.Sprint(c.schema.Wikibase.ItemPrefix(), n) })
		r := newRead(what, pattern(items), "fact")
		r.required, r.open = true, c.intoCache(markFacts(cachedb.Scratch+stage))
		return r
	}})
}
