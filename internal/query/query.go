// Package query writes an aggregate as SPARQL that a person can read and any engine can run,
// and compares an endpoint's answer with ours.
package query

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

// A Query is an aggregate as SPARQL.
type Query struct {
	// Variables are those of the dimensions, without question marks.
	Variables []string
	// Inexpressible says why there is no query. If it is set, the query must not be used.
	Inexpressible string

	aggregate aggregate.Aggregate
	prefixes  sparql.Prefixes
	taken     map[string]bool // variables
	body      []string        // binds ?fact, the dimensions and the measure
	measure   string          // the variable of the measure's terms
	identity  []string        // the variables that tell equal terms apart
	number    string          // the expression for its value
	repeats   bool            // body may bind the same row twice
}

// New prepares the query of a. It abbreviates IRIs with prefixes, and invents more as needed.
func New(a aggregate.Aggregate, prefixes sparql.Prefixes) *Query {
	facts := attribute.Facts(a.Set.Pattern)
	q := &Query{
		aggregate: a, prefixes: prefixes,
		taken:   map[string]bool{"?value": true, "?facts": true},
		repeats: facts.Repeats || a.Set.Schema.Repeats,
	}
	var all attribute.Fragment
	add := func(f attribute.Fragment) sparql.Renaming {
		r := q.reserve(f.Variables())
		f = f.Renamed(r)
		all.Match, all.Bind, all.Filter = append(all.Match, f.Match...), append(all.Bind, f.Bind...), append(all.Filter, f.Filter...)
		q.repeats = q.repeats || f.Repeats
		q.Inexpressible = cmp.Or(q.Inexpressible, f.Inexpressible)
		return r
	}
	for _, f := range dimensions(a) {
		q.Variables = append(q.Variables, add(f).Apply(f.Variable)[1:])
	}
	if a.Measure != nil {
		m := a.Measure.Measure
		r := add(m.Fragment)
		q.measure, q.number = r.Apply(m.Fragment.Variable), r.Apply(m.Number)
		q.identity = m.Fragment.Renamed(r).Identity
	}
	// The slice gets its variables last, so that the columns keep the best names. Its patterns
	// come first, since they narrow the facts most.
	columns := len(all.Match)
	for _, c := range a.Set.Slice {
		add(c.Column.Having(c.Keys))
	}
	q.body = slices.Concat(facts.Lines, all.Match[columns:], all.Match[:columns], all.Bind, all.Filter)
	return q
}

// dimensions returns the fragments of a's dimensions. Joining several with a high fan-out
// multiplies their rows, so each of those is made DISTINCT before the join. Virtuoso does
// not need that, and gets some of those joins wrong.
func dimensions(a aggregate.Aggregate) []attribute.Fragment {
	const wide, tooMany = 10, 2000 // rows of one fact
	var fragments []attribute.Fragment
	rows, widest := 1, 1
	if a.Measure != nil {
		rows = max(1, a.Measure.Measure.Fragment.Fanout)
		widest = rows
	}
	for _, c := range a.Dimensions {
		f := c.Dimension.Fragment
		fragments = append(fragments, f)
		rows, widest = min(rows*max(1, f.Fanout), math.MaxInt32), max(widest, f.Fanout)
	}
	for i, f := range fragments {
		if f.Repeats && f.Fanout >= wide && rows >= max(tooMany, wide*widest) && !a.Set.Schema.Virtuoso {
			fragments[i] = f.Distinct(a.Set.Pattern)
		}
	}
	return fragments
}

// reserve renames the variables of one attribute, so that they differ from all in use.
func (q *Query) reserve(variables []string) sparql.Renaming {
	r := make(sparql.Renaming)
	for _, v := range variables {
		r[v] = q.fresh(v)
	}
	return r
}

// fresh returns a variable like v that is not in use. Virtuoso ignores case.
func (q *Query) fresh(v string) string {
	name := v
	for n := 2; q.taken[strings.ToLower(name)]; n++ {
		name = v + strconv.Itoa(n)
	}
	q.taken[strings.ToLower(name)] = true
	return name
}

// Text returns the query, headed by its title. It has one row per group.
func (q *Query) Text(title string) string {
	return q.finish([]string{comment(title)}, append(q.grouped(withMarks(q.Variables), false), q.orderBy()...))
}

// grouped returns the SELECT that groups by keys. If facts is set, it also counts the facts
// of each group.
func (q *Query) grouped(keys []string, facts bool) []string {
	a := q.aggregate
	columns := append(slices.Clip(keys), "("+q.function()+" AS ?value)")
	if facts {
		columns = append(columns, "(COUNT(DISTINCT ?fact) AS ?facts)")
	}
	body := q.body
	// Rows that repeat would be added twice. DISTINCT within the function is no
	// cure, since two facts with the same value must both count.
	repeats := q.repeats || len(keys) < len(q.Variables)
	if repeats && a.Measure != nil && a.Function != insight.Min && a.Function != insight.Max {
		body = selectWhere(slices.Concat([]string{"DISTINCT ?fact"}, keys, q.identity, []string{q.measure}), body)
	}
	lines := selectWhere(columns, body)
	if len(keys) > 0 {
		lines = append(lines, "GROUP BY "+strings.Join(keys, " "))
	}
	return lines
}

func (q *Query) function() string {
	switch a := q.aggregate; {
	case a.Measure == nil:
		return "COUNT(DISTINCT ?fact)"
	case a.Function == insight.Count:
		return "COUNT(" + q.measure + ")"
	default:
		return strings.ToUpper(string(a.Function)) + "(" + q.number + ")"
	}
}

// orderBy returns the ORDER BY clause, and the LIMIT of a ranking. There the keys break ties.
func (q *Query) orderBy() []string {
	keys := strings.Join(withMarks(q.Variables), " ")
	switch a := q.aggregate; {
	case a.Limit > 0:
		return []string{"ORDER BY DESC(?value) " + keys, "LIMIT " + strconv.Itoa(a.Limit)}
	case a.Ordered():
		return []string{"ORDER BY " + keys}
	default:
		return []string{"ORDER BY DESC(?value)"}
	}
}

// subquery returns the SELECT that groups by all dimensions. It is ordered only if it has a limit.
func (q *Query) subquery(facts bool) []string {
	lines := q.grouped(withMarks(q.Variables), facts)
	if q.aggregate.Limit > 0 {
		lines = append(lines, q.orderBy()...)
	}
	return lines
}

// finish adds the FROM clauses after the first line of a SELECT, abbreviates its IRIs, and
// puts the comments on top.
func (q *Query) finish(comments, lines []string) string {
	var dataset []string
	for _, graph := range q.aggregate.Set.Schema.Graphs {
		dataset = append(dataset, "FROM "+rdf.Ref(graph))
	}
	declarations, text := q.prefixes.Compact(strings.Join(slices.Concat(lines[:1], dataset, lines[1:]), "\n"))
	if len(declarations) > 0 {
		declarations = append(declarations, "")
	}
	return strings.Join(slices.Concat(comments, declarations, []string{text}), "\n") + "\n"
}

// comment turns untrusted text into one comment line. Backslashes are replaced, since an
// engine may expand \u000A to a line break before it looks for comments.
func comment(text string) string {
	return "# " + strings.ReplaceAll(human.Line(text), `\`, "⧵")
}

// selectWhere returns a SELECT of the columns, with body as its WHERE clause.
func selectWhere(columns, body []string) []string {
	return append([]string{"SELECT " + strings.Join(columns, " ")}, block("WHERE {", body)...)
}

func block(opening string, body []string) []string {
	return slices.Concat([]string{opening}, sparql.Indent(body), []string{"}"})
}

// withMarks puts a question mark before each variable.
func withMarks(variables []string) []string {
	return mapped(variables, func(v string) string { return "?" + v })
}

func mapped[T any](items []T, f func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = f(item)
	}
	return texts
}
