package spade

import (
	"context"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/usage"
)

// Verify runs the query of each of the result's insights at the endpoint, and
// compares the answer group by group, allowing for the engine's rounding. A query
// that fails gives a verdict, not an error, unless all further ones would too.
func (s *Source) Verify(ctx context.Context, r *insight.Result) ([]insight.Verdict, error) {
	if s.config.Offline {
		return nil, usage.Errorf("verify asks the endpoint, which --offline forbids")
	}
	if r.Wikibase {
		s.client.KeepWikidataBudgets()
	}
	verdicts := make([]insight.Verdict, len(r.Insights))
	for i, in := range r.Insights {
		s.report("verify", i, len(r.Insights))
		var err error
		if verdicts[i], err = s.verify(ctx, in); err != nil {
			return nil, err
		}
	}
	return verdicts, nil
}

func (s *Source) verify(ctx context.Context, in insight.Insight) (insight.Verdict, error) {
	v := insight.Verdict{Rank: in.Rank, ID: in.ID, Title: in.Title, Groups: len(in.Groups), Outcome: insight.Skipped}
	if in.SPARQL == "" {
		v.Reason = "it has no query: " + in.NoQuery
		return v, nil
	}
	if in.Basis == insight.Sample {
		v.Reason = "its figures are those of a sample, and the query counts all the data"
		return v, nil
	}
	switch differences, err := query.Check(ctx, s.client, in, in.SPARQL); {
	case query.IsFatal(err):
		return v, err
	case err != nil:
		v.Outcome, v.Reason = insight.Unchecked, err.Error()
	case len(differences) > 0:
		v.Outcome, v.Differences = insight.Differs, differences
	default:
		v.Outcome = insight.Agrees
	}
	return v, nil
}
