package spade

import (
	"context"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/crawl"
)

// NoTimeLimit is the [Options].TimeLimit that lifts the limit that Wikidata has by default.
const NoTimeLimit time.Duration = -1

const wikidataTimeLimit = 10 * time.Minute

// limit returns a context whose queries end with the time limit of o.
func (s *Source) limit(ctx context.Context, o Options) context.Context {
	limit := o.TimeLimit
	if limit == 0 && s.client.IsWikidata() {
		limit = wikidataTimeLimit
	}
	if limit <= 0 {
		return ctx
	}
	return endpoint.WithDeadline(ctx, time.Now().Add(limit))
}

// showFirstList searches the first round of a crawl, without asking the endpoint. It
// keeps quiet about a failure, which the final search will either report or not have.
func (s *Source) showFirstList(ctx context.Context, p *plan, round *crawl.Result) {
	a, err := s.analysis(p, round)
	if err != nil {
		return
	}
	options, err := p.steering()
	if err != nil {
		return
	}
	a.Client, options.Explain = nil, false
	if result, err := a.Top(ctx, options); err == nil {
		s.config.OnFirstList(result)
	}
}
