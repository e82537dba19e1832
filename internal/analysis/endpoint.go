package analysis

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/query"
)

// maxFailures is how many aggregates in a row the endpoint may fail to evaluate
// before it is spared the rest. Each failure costs it a whole time limit.
const maxFailures = 3

// notAsked ends the warnings on what a run with the endpoint at hand would improve.
const notAsked = "the endpoint was not asked for exact figures"

// endpointState remembers how the endpoint has coped with the aggregates so far.
type endpointState struct {
	failures   int   // in a row
	separately bool  // it could not take all groupings of an aggregate in one query
	refusal    error // its 429, after which it is left alone
}

// An outcome is cached whether or not there was an answer, so that a second run
// uses no network.
type outcome struct {
	Answer  *query.Answer `json:"answer,omitempty"`
	Failure string        `json:"failure,omitempty"`
}

// evaluateAtEndpoint returns the exact table of an aggregate that was found on a
// sample, or else the reason why there is none.
func (a *Analysis) evaluateAtEndpoint(ctx context.Context, set *aggregate.FactSet, q *query.Query) (*aggregate.Table, string, error) {
	if q.Inexpressible != "" {
		return nil, "no query can ask the endpoint for them", nil
	}
	snapshot, key := a.snapshots[set.Selector.ID()], q.Text(strings.Join(a.Languages, ","))
	var o outcome
	stored, err := snapshot.Answer(key)
	switch {
	case err != nil:
		return nil, "", err
	case stored != nil:
		err = json.Unmarshal(stored, &o)
	case a.Client == nil:
		return nil, notAsked, nil
	default:
		if o, err = a.ask(ctx, set, q); err != nil {
			whyNot, err := reasonNotAsked(err)
			return nil, whyNot, err
		}
		if stored, err = json.Marshal(o); err == nil {
			_ = snapshot.PutAnswer(key, stored) // if it cannot be kept, the next run asks again
		}
	}
	if err != nil || o.Answer == nil {
		return nil, o.Failure, err
	}
	return q.Table(o.Answer), "", nil
}

// reasonNotAsked explains an error that only keeps the endpoint from being asked now,
// and returns any other. Nothing is cached, so the next run asks.
func reasonNotAsked(err error) (string, error) {
	switch endpoint.CauseOf(err) {
	case endpoint.BudgetSpent:
		return "--max-requests left none to ask the endpoint", nil
	case endpoint.OutOfTime:
		return "--time-limit left no time to ask the endpoint, which the next run does", nil
	case endpoint.Throttled:
		return fmt.Sprintf("the endpoint takes no more requests for now (%v)", err), nil
	default:
		return "", err
	}
}

func (a *Analysis) ask(ctx context.Context, set *aggregate.FactSet, q *query.Query) (outcome, error) {
	s := &a.endpointState
	switch {
	case s.refusal != nil:
		return outcome{}, s.refusal
	case s.failures >= maxFailures:
		return outcome{Failure: "the endpoint failed on several aggregates in a row, and was spared this one"}, nil
	case set.Schema.Wikibase != nil:
		a.Client.KeepWikidataBudgets()
	}
	answer, err := a.evaluate(ctx, q)
	switch {
	case endpoint.CauseOf(err) == endpoint.Throttled:
		s.refusal = err
		return outcome{}, err
	case query.IsFatal(err):
		return outcome{}, err
	case err != nil:
		s.failures++
		return outcome{Failure: fmt.Sprintf("the endpoint could not evaluate the query (%v)", err)}, nil
	default:
		s.failures = 0
		return outcome{Answer: answer}, nil
	}
}

// evaluate asks for all groupings of an aggregate in one query. After such a query
// has failed, it asks for each separately.
func (a *Analysis) evaluate(ctx context.Context, q *query.Query) (*query.Answer, error) {
	if !a.endpointState.separately {
		answer, err := q.Evaluate(ctx, a.Client, a.Languages)
		if err == nil || query.IsFatal(err) {
			return answer, err
		}
		a.endpointState.separately = true
	}
	return q.EvaluateSeparately(ctx, a.Client, a.Languages)
}
