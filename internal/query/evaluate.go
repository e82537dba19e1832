package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

// An Answer is an aggregate as the endpoint evaluated it over all its data.
// It is plain data, so that it can be cached.
type Answer struct {
	Groups []Row `json:"groups"`
	// Whole is the value over all facts, and Margins are the values by each dimension alone.
	// They are missing if the endpoint could not give them.
	Whole   []Row   `json:"whole,omitempty"`
	Margins [][]Row `json:"margins,omitempty"`
	// Labels name the IRIs among the keys that are not in the sample.
	Labels map[string]string `json:"labels,omitempty"`
}

// A Row is one group of an answer.
type Row struct {
	Keys  []rdf.Term `json:"keys"`
	Value float64    `json:"value"`
	Facts int        `json:"facts"`
}

// Evaluate has the endpoint compute the groups, their margins and the overall value, all in one query.
func (q *Query) Evaluate(ctx context.Context, client *endpoint.Client, languages []string) (*Answer, error) {
	rows, err := q.rollUp(ctx, client)
	if err == nil {
		err = q.checkCovers(ctx, rows[0])
	}
	if err != nil {
		return nil, err
	}
	return q.answer(ctx, client, rows, languages)
}

// EvaluateSeparately is [Query.Evaluate] with one query for each grouping. That is more work in
// total, but each query is less likely to time out.
func (q *Query) EvaluateSeparately(ctx context.Context, client *endpoint.Client, languages []string) (*Answer, error) {
	var rows [][]Row
	for i, variables := range q.groupings() {
		body := q.grouped(withMarks(variables), true)
		if i == 0 {
			body = q.subquery(true)
		}
		some, err := q.rows(ctx, client, variables, body)
		if err == nil && i == 0 {
			err = q.checkCovers(ctx, some)
		}
		if err != nil && (i == 0 || IsFatal(err)) {
			return nil, err
		} else if err != nil {
			break // the groups are useful without the overall value and the margins
		}
		rows = append(rows, some)
	}
	return q.answer(ctx, client, rows, languages)
}

// groupings lists the sets of dimensions to group by: all, then none, then each alone. The
// last are left out for a single dimension, which is its own margin, and for a ranking.
func (q *Query) groupings() [][]string {
	groupings := [][]string{q.Variables, nil}
	if len(q.Variables) > 1 && q.aggregate.Limit == 0 {
		groupings = slices.AppendSeq(groupings, slices.Chunk(q.Variables, 1))
	}
	return groupings
}

// answer assembles an answer from the rows of each grouping. All but the first may be missing.
func (q *Query) answer(ctx context.Context, client *endpoint.Client, rows [][]Row, languages []string) (*Answer, error) {
	answer := &Answer{Groups: rows[0]}
	if len(rows) > 1 && len(rows[1]) == 1 {
		answer.Whole = rows[1]
	}
	if len(q.Variables) > 1 && len(rows) == 2+len(q.Variables) {
		answer.Margins = rows[2:]
	}
	if err := q.addLabels(ctx, client, answer, languages); IsFatal(err) {
		return nil, err
	}
	return answer, nil
}

// checkCovers checks that the endpoint's groups contain those of the sample, as they must.
// It lets 1% of the facts be missing, since the data may have changed after the crawl.
func (q *Query) checkCovers(ctx context.Context, groups []Row) error {
	whole := q.aggregate
	whole.Limit = 0
	sample, err := whole.Evaluate(ctx)
	if err != nil {
		return err
	}
	available := make(map[string]int)
	for _, g := range groups {
		available[byValue(6).keys(g.Keys)] += g.Facts
	}
	var facts, missing int
	for _, g := range sample.Groups {
		n, answered := available[byValue(6).keys(g.Keys)]
		if !answered {
			n = q.maxFactsBelowLimit(groups)
		}
		facts += g.Facts
		missing += max(0, g.Facts-n)
	}
	if missing*100 > facts {
		return fmt.Errorf("%w: they lack facts that the sample has", errRowsLost)
	}
	return nil
}

// maxFactsBelowLimit returns how many facts a group can have if the limit has cut it from groups.
func (q *Query) maxFactsBelowLimit(groups []Row) int {
	switch a := q.aggregate; {
	case a.Limit == 0 || len(groups) < a.Limit:
		return 0
	case a.Measure != nil:
		return math.MaxInt
	default:
		return slices.MinFunc(groups, func(a, b Row) int { return cmp.Compare(a.Facts, b.Facts) }).Facts
	}
}

// rows runs a subquery that groups by keys. It adds a sentinel row that sorts last, so that
// a silently truncated reply is noticed. Values are requested as strings, since Virtuoso
// rounds a double but not its string.
func (q *Query) rows(ctx context.Context, client *endpoint.Client, keys, subquery []string) ([]Row, error) {
	columns := append(withMarks(keys), "?facts (STR(?value) AS ?value_) ?last_")
	body := append(block("{", subquery), "UNION { BIND(1 AS ?last_) }")
	text := q.finish(nil, append(selectWhere(columns, body), "ORDER BY ?last_"))
	terms, err := client.Select(ctx, text, append(slices.Clip(keys), "value_", "facts", "last_")...)
	if err != nil {
		return nil, err
	}
	return parseRows(terms, len(keys), q.aggregate.Set.Schema.QLever)
}

// parseRows reads a reply whose columns are some keys, the value, the facts and the sentinel.
func parseRows(terms [][]rdf.Term, keys int, qlever bool) ([]Row, error) {
	if len(terms) == 0 || terms[len(terms)-1][keys+2].Kind == rdf.Unbound {
		return nil, fmt.Errorf("%w: its reply ends after %d", errRowsLost, len(terms))
	}
	// Some engines return one empty group when nothing matches.
	terms = slices.DeleteFunc(terms[:len(terms)-1], func(row []rdf.Term) bool { return row[keys+1].Value == "0" })
	rows := make([]Row, len(terms))
	for i, row := range terms {
		if qlever {
			for column, term := range row {
				row[column] = sparql.FromQLever(term)
			}
		}
		value, isNumber := row[keys].Number()
		facts, isCount := row[keys+1].Number()
		if !isNumber || !isCount || slices.Contains(row[:keys], rdf.Term{}) {
			return nil, fmt.Errorf("%w: one has no key or no number", errRowsLost)
		}
		rows[i] = Row{Keys: row[:keys], Value: value, Facts: int(facts)}
	}
	return rows, nil
}
