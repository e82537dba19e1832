package endpoint

import (
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// StreamCounted is [Client.Stream] for a caller that checks the number of rows
// itself, as by a COUNT query. The client may then use tab-separated results, which
// Fuseki writes many times faster than JSON, but in which a cut between two rows
// does not show. The first call sends two small queries to test that format.
func (c *Client) StreamCounted(ctx context.Context, query string, variables []string, sink Sink) error {
	faithful, err := c.writesTSVFaithfully(ctx)
	if err != nil {
		return err
	}
	_, err = c.run(ctx, call{query: query, variables: variables, sink: sink, tsv: faithful})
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

// writesTSVFaithfully finds out, once, whether the server gives the same terms in both formats.
func (c *Client) writesTSVFaithfully(ctx context.Context) (bool, error) {
	server := c.server()
	server.tsvMu.Lock()
	defer server.tsvMu.Unlock()
	if server.tsvTried {
		return server.tsvFaithful, nil
	}
	var answers [2]table
	for i, tsv := range []bool{true, false} {
		q := call{query: trickyTerms, variables: []string{"term"}, sink: &answers[i], tsv: tsv}
		switch _, _, err := c.attempt(ctx, c.adapt(q)); {
		case ctx.Err() != nil:
			return false, ctx.Err()
		case CauseOf(err) == Forbidden, CauseOf(err) == BudgetSpent, CauseOf(err) == OutOfTime:
			return false, err
		case CauseOf(err) == Throttled, CauseOf(err) == Unavailable:
			server.tsvTried = true
			failure, _ := errors.AsType[*Error](err)
			return false, c.pause(ctx, failure, 1) // as the endpoint may have asked
		case err != nil:
			server.tsvTried = true
			return false, nil // JSON will do
		}
		slices.SortFunc(answers[i].rows, func(a, b []rdf.Term) int { return rdf.Compare(a[0], b[0]) })
	}
	server.tsvTried, server.tsvFaithful = true, len(answers[0].rows) > 0 && slices.EqualFunc(answers[0].rows, answers[1].rows, slices.Equal)
	return server.tsvFaithful, nil
}
