package endpoint

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// StreamCounted is [Client.Stream] for a caller that holds the number of rows
// against a count of its own. That allows tab-separated results, in which a cut
// between two rows does not show, and which Fuseki writes many times faster than
// JSON. They are used only once the endpoint has shown that it writes them
// faithfully, which takes two small requests.
func (c *Client) StreamCounted(ctx context.Context, query string, variables []string, sink Sink) error {
	faithful, err := c.tsv.isFaithful(ctx, c)
	if err != nil {
		return err
	}
	_, err = c.run(ctx, question{query: query, variables: variables, sink: sink, tabs: faithful})
	return err
}

// trickyTerms holds what engines are known to lose in tab-separated results:
// quotes, escapes, datatypes and digits.
const trickyTerms = `PREFIX xsd: <` + vocab.XSD + `>
SELECT ?term WHERE { VALUES ?term {
  <http://example.org/é> "<http://example.org/>" "_:b" "" "1" "true" "a\tb\nc\r\"d\" \\n é 😀" "text"@en-gb
  7 -7.50 1.234567890123456e0 true "5"^^xsd:decimal "5"^^xsd:double "0.5"^^xsd:float "5"^^xsd:int
  "2020-01-01"^^xsd:date "5"^^<http://example.org/unit> UNDEF
} }`

// A tsvTrial remembers whether an endpoint says the same in both formats.
type tsvTrial struct {
	mu             sync.Mutex
	held, faithful bool
}

func (t *tsvTrial) forget() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.held, t.faithful = false, false
}

func (t *tsvTrial) isFaithful(ctx context.Context, c *Client) (bool, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.held {
		return t.faithful, nil
	}
	var answers [2]table
	for i, tabs := range []bool{true, false} {
		q := question{query: trickyTerms, variables: []string{"term"}, sink: &answers[i], tabs: tabs}
		switch _, _, err := c.attempt(ctx, c.mannered(q)); {
		case ctx.Err() != nil:
			return false, ctx.Err()
		case CauseOf(err) == Forbidden, CauseOf(err) == BudgetSpent, CauseOf(err) == OutOfTime:
			return false, err
		case CauseOf(err) == Throttled, CauseOf(err) == Unavailable:
			t.held = true
			failure, _ := errors.AsType[*Error](err)
			return false, c.pause(ctx, failure, 1) // as the endpoint may have asked
		case err != nil:
			t.held = true
			return false, nil // JSON will do
		}
		slices.SortFunc(answers[i].rows, func(a, b []rdf.Term) int { return rdf.Compare(a[0], b[0]) })
	}
	t.held, t.faithful = true, len(answers[0].rows) > 0 && slices.EqualFunc(answers[0].rows, answers[1].rows, slices.Equal)
	return t.faithful, nil
}
