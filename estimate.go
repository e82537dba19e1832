package spade

import (
	"context"
)

// A Cost is what a crawl would take. Its figures are estimates.
type Cost struct {
	// Cached is set when the cache has it all.
	Cached bool `json:"cached"`
	// Whole is set when the whole graph would be read, and FactSets is empty.
	Whole    bool         `json:"whole"`
	FactSets []PlannedSet `json:"factSets"`
	Requests int64        `json:"requests"`
	Triples  int64        `json:"triples"`
}

// A PlannedSet is a fact set that a crawl would read, whole or as a sample.
type PlannedSet struct {
	ID    string `json:"id"`
	Facts int64  `json:"facts"` // members at the endpoint
	Read  int64  `json:"read"`
}

// Estimate returns what the crawl of [Source.Analyze] would cost. It asks the
// endpoint for a few counts, and writes nothing.
func (s *Source) Estimate(ctx context.Context, o Options) (_ Cost, err error) {
	defer s.diagnose(ctx, &err)
	p, err := s.plan(ctx, o, true)
	if err != nil {
		return Cost{}, err
	}
	c, err := p.crawler.Estimate(ctx, p.request)
	if err != nil {
		return Cost{}, err
	}
	cost := Cost{Cached: c.Cached, Whole: c.Whole, FactSets: []PlannedSet{}, Requests: c.Requests, Triples: c.Triples}
	for _, set := range c.FactSets {
		cost.FactSets = append(cost.FactSets, PlannedSet(set))
	}
	return cost, nil
}
