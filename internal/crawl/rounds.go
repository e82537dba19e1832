package crawl

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
)

// Under a deadline, fact sets are read in rounds. Each is a finished crawl of the
// members with the lowest sample keys, so it is a uniform sample that contains the
// one before, and reuses what that one read.

const (
	firstRound = 500 // members of each set
	// A round is at most maxGrowth times the one before, so that a slow one cannot waste
	// all the time left. It must add 1/minGrowth to be worth its requests.
	maxGrowth, minGrowth = 5, 4
)

// errRoundsEnded is a crawl that stops short of its goal, after a round.
var errRoundsEnded = errors.New("no time is left for another round")

// crawlScoped makes a plan and reads it: at once, or in as many rounds as there is time for.
func (c *crawl) crawlScoped(ctx context.Context, makePlan func(context.Context) (*plan, error)) (int64, error) {
	p, err := makePlan(ctx)
	if err != nil {
		return 0, err
	}
	series := taskOf(p.scope, c.fingerprint(p)...)
	if err := c.findDonors(series); err != nil {
		return 0, err
	}
	reached, goal := c.reached(series), p.largest()
	c.inRounds = !c.roundsEnd.IsZero() && p.scope.Extent == graph.Scoped && goal > 2*firstRound
	schema, incoming := c.schema, p.incoming
	for size := reached + max(firstRound, reached/minGrowth); ; {
		if reached > 0 { // until then, there is nothing to leave time for
			ctx = endpoint.WithDeadline(ctx, c.roundsEnd)
		}
		if !c.inRounds || size+size/minGrowth > goal {
			size = 0
		}
		// What one round finds out must not steer the next.
		c.schema.Ontology, c.schema.Skipped = schema.Ontology, maps.Clone(schema.Skipped)
		c.round, p.incoming = size, within(incoming, size)
		switch id, err := c.crawlRound(ctx, p, roundTask(series, size)); {
		case size > 0 && errors.Is(err, snapshot.ErrEmpty): // a larger sample may have what this one lacks
			size *= maxGrowth
		case size == 0 || err != nil:
			return id, err
		default:
			if reached, size = size, nextRound(reached, size, time.Since(c.listed), time.Until(c.roundsEnd)); size == 0 {
				return 0, errRoundsEnded
			}
			c.afterRound()
		}
		if err := c.findDonors(series); err != nil {
			return 0, err
		}
	}
}

// nextRound returns the size of the round after one that took some time to grow the
// sample, or 0 if there is none. It plans for two thirds of the time that is left.
func nextRound(before, size int, took, left time.Duration) int {
	more := float64(size-before) * left.Seconds() * 2 / 3 / took.Seconds()
	if more < float64(size/minGrowth) {
		return 0
	}
	return (size + int(min(more, float64(size*(maxGrowth-1))))) / 100 * 100
}

// largest returns the most members to be read of one set.
func (p *plan) largest() (n int) {
	for _, t := range p.targets {
		n = max(n, min(t.Total, t.maxFacts))
	}
	return n
}

// within returns the routes from those sets that a round of some size reads in full.
func within(routes []route, size int) (kept []route) {
	for _, r := range routes {
		if r.from = slices.DeleteFunc(slices.Clone(r.from), func(t *target) bool { return 0 < size && size < t.Total }); len(r.from) > 0 {
			kept = append(kept, r)
		}
	}
	return kept
}

// roundTask names a round of a series. The last has the name of the series itself.
func roundTask(series string, size int) string {
	if size == 0 {
		return series
	}
	return series + "/" + strconv.Itoa(size)
}

// findDonors looks for the crawls whose replies the next round of a series may take.
func (c *crawl) findDonors(series string) error {
	all, err := c.Cache.Replayable()
	c.replayable, c.superseded = nil, nil
	for _, d := range all {
		stage := strings.HasPrefix(d.Task, series) && (!d.Finished || d.Task != series)
		// Versions make a refresh cheap, so it need not put up with older data.
		checks := c.versioned() && c.request.Refresh && !c.Resume
		current := stage && (d.Stopped.After(c.started) || !checks && c.resumes(d.Started, d.Stopped))
		if current || c.versioned() {
			c.replayable = append(c.replayable, replaySource{d, current})
		}
		if stage && !d.Finished {
			c.superseded = append(c.superseded, d.ID)
		}
	}
	return err
}

// reached returns the size of the largest round that can be continued, or 0.
func (c *crawl) reached(series string) (size int) {
	for _, d := range c.replayable {
		if n, err := strconv.Atoi(strings.TrimPrefix(d.Task, series+"/")); err == nil && d.current && d.Finished {
			size = max(size, n)
		}
	}
	return size
}

// A listing is a target as it was once its members were listed, with their IRIs.
type listing struct {
	target target
	iris   []string
}

// listOnce is [crawl.list] for the first round, and repeats its outcome in the others.
func (c *crawl) listOnce(ctx context.Context, t *target) (err error) {
	if l := t.listing; l != nil {
		*t = l.target
		t.listing = l
		t.Members, err = c.intern("members of "+t.Selector.ID(), l.iris)
		return err
	}
	if err := c.list(ctx, t); err != nil || c.round == 0 {
		return err
	}
	iris, err := c.namesOf(t.Members)
	t.listing = &listing{*t, iris}
	return err
}

// sampleForRound cuts the members of t down to those of the current round.
func (c *crawl) sampleForRound(d draft, t *target) (err error) {
	if c.round == 0 || t.Members.GetCardinality() <= uint64(c.round) {
		return nil
	}
	if t.FactSet, err = factset.Sample(d, t.FactSet, c.round, c.request.Seed); err != nil || t.hasBlanks || t.Bias != "" || c.schema.NoMD5 {
		return err
	}
	// The blank nodes around the members are found from this pattern.
	iris, err := c.namesOf(t.Members)
	var keys hashRange
	for _, iri := range iris {
		key, _ := strconv.ParseUint(factset.SampleKey(c.request.Seed, iri)[:8], 16, 32)
		keys.to = max(keys.to, key+1)
	}
	t.sampledPattern = "{ " + t.Pattern.String() + " }" + keys.filter(factset.SampleKeyExpression(c.request.Seed))
	return err
}
