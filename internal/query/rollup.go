package query

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/sparql"
)

// rollUp returns the rows of each grouping, from one query. SPARQL lacks GROUPING
// SETS, so each row of the facts is repeated for each grouping, with a constant in
// place of the keys that the grouping goes without.
func (q *Query) rollUp(ctx context.Context, client *endpoint.Client) ([][]Row, error) {
	groupings := q.groupings()
	wide := q.repeated(groupings)
	subquery := wide.grouped(marked(wide.Variables), true)
	if limit := q.aggregate.Limit; limit > 0 { // the whole comes first, and takes a row
		subquery = append(subquery, "ORDER BY DESC(?grouping_) DESC(?value) "+strings.Join(marked(wide.Variables[1:]), " "), "LIMIT "+strconv.Itoa(limit+1))
	}
	all, err := q.rows(ctx, client, wide.Variables, subquery)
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

// repeated returns the query whose first dimension is the number of a grouping.
func (q *Query) repeated(groupings [][]string) *Query {
	columns := slices.Concat([]string{"?fact"}, marked(q.Variables), q.identity)
	if q.measure != "" {
		columns = append(columns, q.measure)
	}
	facts := append([]string{"SELECT DISTINCT " + strings.Join(columns, " ")}, where(q.body)...)

	wide := *q
	wide.Variables, wide.repeats = []string{"grouping_"}, true
	masks := []string{"?grouping_"}
	var binds []string
	for d, variable := range q.Variables {
		wide.Variables, masks = append(wide.Variables, fmt.Sprintf("key%d_", d)), append(masks, fmt.Sprintf("?mask%d_", d))
		binds = append(binds, fmt.Sprintf("BIND(COALESCE(?mask%[1]d_, ?%[2]s) AS ?key%[1]d_)", d, variable))
	}
	values := []string{"VALUES (" + strings.Join(masks, " ") + ") {"}
	for g, grouping := range groupings {
		row := []string{strconv.Itoa(g)}
		for _, variable := range q.Variables {
			if slices.Contains(grouping, variable) {
				row = append(row, "UNDEF")
			} else {
				row = append(row, "0")
			}
		}
		values = append(values, "  ("+strings.Join(row, " ")+")")
	}
	wide.body = slices.Concat([]string{"{"}, sparql.Indent(facts), []string{"}"}, values, []string{"}"}, binds)
	return &wide
}
