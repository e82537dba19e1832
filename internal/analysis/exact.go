package analysis

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/endpoint"
	"github.com/spade/spade/internal/query"
)

// maxFailures is how many aggregates in a row the endpoint may fail to evaluate
// before it is spared the rest. Each failure costs it a whole time limit.
const maxFailures = 3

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
		return nil, "offline, the endpoint was not asked", nil
	default:
		if o, err = a.ask(ctx, set, q); endpoint.CauseOf(err) == endpoint.BudgetSpent {
			return nil, "--max-requests left none to ask the endpoint", nil
		} else if err != nil {
			return nil, "", err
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

func (a *Analysis) ask(ctx context.Context, set *aggregate.FactSet, q *query.Query) (outcome, error) {
	if a.failures >= maxFailures {
		return outcome{Failure: "the endpoint failed on several aggregates in a row, and was spared this one"}, nil
	}
	if set.Schema.Wikibase != nil {
		a.Client.KeepWikidataBudgets()
	}
	switch answer, err := q.Evaluate(ctx, a.Client, a.Languages); {
	case query.Hopeless(err):
		return outcome{}, err
	case err != nil:
		a.failures++
		return outcome{Failure: fmt.Sprintf("the endpoint could not evaluate the query (%v)", err)}, nil
	default:
		a.failures = 0
		return outcome{Answer: answer}, nil
	}
}
