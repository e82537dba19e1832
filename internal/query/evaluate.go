package query

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

// An Answer is an aggregate as the endpoint evaluated it over all its data.
// It is plain data, so that it can be cached.
type Answer struct {
	Groups []Row `json:"groups"`
	// Whole and Margins are missing if the endpoint could not give them.
	Whole   []Row   `json:"whole,omitempty"`
	Margins [][]Row `json:"margins,omitempty"`
	// Labels name the IRIs among the keys that the sample did not meet.
	Labels map[string]string `json:"labels,omitempty"`
}

// A Row is one group of an answer.
type Row struct {
	Keys  []rdf.Term `json:"keys"`
	Value float64    `json:"value"`
	Facts int        `json:"facts"`
}

// Evaluate has the endpoint compute the aggregate, and what a sentence compares
// its groups with, in one pass over the facts.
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

// EvaluateApart is [Query.Evaluate] by a query for each grouping. That is more work
// in all, but less for one query.
func (q *Query) EvaluateApart(ctx context.Context, client *endpoint.Client, languages []string) (*Answer, error) {
	var rows [][]Row
	for i, variables := range q.groupings() {
		body := q.grouped(marked(variables), true)
		if i == 0 {
			body = q.cut(true)
		}
		some, err := q.rows(ctx, client, variables, body)
		if err == nil && i == 0 {
			err = q.checkCovers(ctx, some)
		}
		if err != nil && (i == 0 || Hopeless(err)) {
			return nil, err
		} else if err != nil {
			break // the groups stand without the extras
		}
		rows = append(rows, some)
	}
	return q.answer(ctx, client, rows, languages)
}

// groupings lists the dimensions to group by: all, then none, then each by itself.
// One dimension is its own margin, and a ranking needs none.
func (q *Query) groupings() [][]string {
	groupings := [][]string{q.Variables, nil}
	if len(q.Variables) > 1 && q.aggregate.Limit == 0 {
		groupings = slices.AppendSeq(groupings, slices.Chunk(q.Variables, 1))
	}
	return groupings
}

// answer makes an answer of the rows of the first groupings.
func (q *Query) answer(ctx context.Context, client *endpoint.Client, rows [][]Row, languages []string) (*Answer, error) {
	answer := &Answer{Groups: rows[0]}
	if len(rows) > 1 && len(rows[1]) == 1 {
		answer.Whole = rows[1]
	}
	if len(q.Variables) > 1 && len(rows) == 2+len(q.Variables) {
		answer.Margins = rows[2:]
	}
	if err := q.addLabels(ctx, client, answer, languages); Hopeless(err) {
		return nil, err
	}
	return answer, nil
}

// checkCovers holds the groups of all the facts against those of the sample, which
// they must contain. It allows for some edits since the crawl.
func (q *Query) checkCovers(ctx context.Context, groups []Row) error {
	whole := q.aggregate
	whole.Limit = 0
	sample, err := whole.Evaluate(ctx)
	if err != nil {
		return err
	}
	room := make(map[string]int)
	for _, g := range groups {
		room[spellAll(g.Keys, byValue(6))] += g.Facts
	}
	var facts, missing int
	for _, g := range sample.Groups {
		n, answered := room[spellAll(g.Keys, byValue(6))]
		if !answered {
			n = q.roomBelowCut(groups)
		}
		facts += g.Facts
		missing += max(0, g.Facts-n)
	}
	if missing*100 > facts {
		return fmt.Errorf("%w: they lack facts that the sample has", errRowsLost)
	}
	return nil
}

// roomBelowCut returns the most facts of a group that is not among groups.
func (q *Query) roomBelowCut(groups []Row) int {
	switch a := q.aggregate; {
	case a.Limit == 0 || len(groups) < a.Limit:
		return 0
	case a.Measure != nil:
		return math.MaxInt
	default:
		return slices.MinFunc(groups, func(a, b Row) int { return cmp.Compare(a.Facts, b.Facts) }).Facts
	}
}

// rows asks for what a subquery groups by some variables. A row is added that sorts
// last, so that a reply which is silently cut lacks it. Values come as strings, which
// Virtuoso gives in full where it would round a double.
func (q *Query) rows(ctx context.Context, client *endpoint.Client, keys, subquery []string) ([]Row, error) {
	head := "SELECT " + strings.Join(append(marked(keys), "?facts (STR(?value) AS ?value_) ?last_"), " ")
	body := slices.Concat([]string{"{"}, sparql.Indent(subquery), []string{"}", "UNION { BIND(1 AS ?last_) }"})
	text := q.finish(nil, slices.Concat([]string{head}, where(body), []string{"ORDER BY ?last_"}))
	terms, err := client.Select(ctx, text, append(slices.Clip(keys), "value_", "facts", "last_")...)
	if err != nil {
		return nil, err
	}
	if len(terms) == 0 || terms[len(terms)-1][len(keys)+2].Kind == rdf.Unbound {
		return nil, fmt.Errorf("%w: its reply ends after %d", errRowsLost, len(terms))
	}
	// Some engines make one empty group of no solutions.
	terms = slices.DeleteFunc(terms[:len(terms)-1], func(row []rdf.Term) bool { return row[len(keys)+1].Value == "0" })
	rows := make([]Row, len(terms))
	for i, row := range terms {
		if q.aggregate.Set.Schema.QLever {
			for column, term := range row {
				row[column] = sparql.FromQLever(term)
			}
		}
		value, isNumber := row[len(keys)].Number()
		facts, isCount := row[len(keys)+1].Number()
		if !isNumber || !isCount || slices.Contains(row[:len(keys)], rdf.Term{}) {
			return nil, fmt.Errorf("%w: one has no key or no number", errRowsLost)
		}
		rows[i] = Row{Keys: row[:len(keys)], Value: value, Facts: int(facts)}
	}
	return rows, nil
}
