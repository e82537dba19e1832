package spade

import (
	"context"
	"time"

	"github.com/spade/spade/endpoint"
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
