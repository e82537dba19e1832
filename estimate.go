package spade

import (
	"context"

	"github.com/spade/spade/insight"
)

// A Cost is what a crawl would take. Its figures are estimates.
type Cost = insight.Cost

// A PlannedSet is a fact set that a crawl would read, whole or as a sample.
type PlannedSet = insight.PlannedSet

// Estimate returns what the crawl of [Source.Analyze] would cost. It asks the
// endpoint for a few counts, and writes nothing.
func (s *Source) Estimate(ctx context.Context, o Options) (_ Cost, err error) {
	defer s.diagnose(ctx, &err)
	p, err := s.plan(ctx, o, true)
	if err != nil {
		return Cost{}, err
	}
	cost, err := p.crawler.Estimate(ctx, p.request)
	if err != nil {
		return Cost{}, err
	}
	if cost.FactSets == nil {
		cost.FactSets = []PlannedSet{} // JSON has an empty list, not null
	}
	return cost, nil
}
