package query

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/endpoint"
)

// rollUp returns the rows of every grouping from one query. SPARQL has no GROUPING SETS, so
// each row is repeated once per grouping, with a constant for the keys that it omits.
func (q *Query) rollUp(ctx context.Context, client *endpoint.Client) ([][]Row, error) {
	groupings := q.groupings()
	wide := q.withGroupingSets(groupings)
	lines := wide.grouped(withMarks(wide.Variables), true)
	if limit := q.aggregate.Limit; limit > 0 { // the overall value sorts first, and takes one row
		lines = append(lines, "ORDER BY DESC(?grouping_) DESC(?value) "+strings.Join(withMarks(wide.Variables[1:]), " "), "LIMIT "+strconv.Itoa(limit+1))
	}
	all, err := q.rows(ctx, client, wide.Variables, lines)
	if err != nil {
		return nil, err
	}
	rows := make([][]Row, len(groupings))
	for _, row := range all {
		g, err := strconv.Atoi(row.Keys[0].Value)
		if err != nil || g < 0 || g >= len(groupings) {
			return nil, fmt.Errorf("%w: one is of no grouping that was asked for", errRowsLost)
		}
		keys := row.Keys[1:]
		row.Keys = nil
		for _, variable := range groupings[g] {
			row.Keys = append(row.Keys, keys[slices.Index(q.Variables, variable)])
		}
		rows[g] = append(rows[g], row)
	}
	return rows, nil
}

// withGroupingSets returns q with its rows repeated for each grouping. The number of the
// grouping is its first dimension.
func (q *Query) withGroupingSets(groupings [][]string) *Query {
	columns := slices.Concat([]string{"DISTINCT ?fact"}, withMarks(q.Variables), q.identity)
	if q.measure != "" {
		columns = append(columns, q.measure)
	}
	facts := selectWhere(columns, q.body)

	wide := *q
	wide.Variables, wide.repeats = []string{"grouping_"}, true
	masks := []string{"?grouping_"}
	var binds []string
	for d, variable := range q.Variables {
		wide.Variables, masks = append(wide.Variables, fmt.Sprintf("key%d_", d)), append(masks, fmt.Sprintf("?mask%d_", d))
		binds = append(binds, fmt.Sprintf("BIND(COALESCE(?mask%[1]d_, ?%[2]s) AS ?key%[1]d_)", d, variable))
	}
	var values []string
	for g, grouping := range groupings {
		row := []string{strconv.Itoa(g)}
		for _, variable := range q.Variables {
			if slices.Contains(grouping, variable) {
				row = append(row, "UNDEF")
			} else {
				row = append(row, "0")
			}
		}
		values = append(values, "("+strings.Join(row, " ")+")")
	}
	wide.body = slices.Concat(block("{", facts), block("VALUES ("+strings.Join(masks, " ")+") {", values), binds)
	return &wide
}
