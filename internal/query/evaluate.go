package query

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/label"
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
// its groups with.
func (q *Query) Evaluate(ctx context.Context, client *endpoint.Client, languages []string) (*Answer, error) {
	groups, err := q.rows(ctx, client, q.Variables)
	if err != nil {
		return nil, err
	}
	if len(groups) == 0 {
		return nil, fmt.Errorf("%w: it sent none, though the sample has some", errRowsLost)
	}
	answer := &Answer{Groups: groups}
	err = q.addMargins(ctx, client, answer)
	if !Hopeless(err) {
		answer.Labels, err = q.newLabels(ctx, client, groups, languages)
	}
	if Hopeless(err) {
		return nil, err
	}
	return answer, nil // the groups stand without the extras
}

func (q *Query) addMargins(ctx context.Context, client *endpoint.Client, answer *Answer) error {
	whole, err := q.rows(ctx, client, nil)
	if err != nil || len(whole) != 1 {
		return err
	}
	answer.Whole = whole
	if a := q.aggregate; len(a.Dimensions) == 1 || a.Measure != nil && a.Function != insight.Avg {
		return nil // no sentence would use them
	}
	margins := make([][]Row, len(q.Variables))
	for d := range margins {
		if margins[d], err = q.rows(ctx, client, q.Variables[d:d+1]); err != nil {
			return err
		}
	}
	answer.Margins = margins
	return nil
}

// rows groups by some of the dimensions. Values come as strings, which Virtuoso
// gives in full where it would round a double.
func (q *Query) rows(ctx context.Context, client *endpoint.Client, variables []string) ([]Row, error) {
	keys := marked(variables)
	head := "SELECT " + strings.Join(append(slices.Clip(keys), "?facts (STR(?value) AS ?value_)"), " ")
	text := q.finish(nil, append([]string{head}, where(q.grouped(keys, true))...))
	columns := append(slices.Clip(variables), "value_", "facts")
	terms, err := client.Select(ctx, text, columns...)
	if err == nil && len(keys) > 0 {
		err = checkCount(ctx, client, text, len(terms))
	}
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(terms))
	for i, row := range terms {
		value, isNumber := row[len(keys)].Number()
		facts, isCount := row[len(keys)+1].Number()
		if !isNumber || !isCount || slices.Contains(row[:len(keys)], rdf.Term{}) {
			return nil, fmt.Errorf("%w: one has no key or no number", errRowsLost)
		}
		rows[i] = Row{Keys: row[:len(keys)], Value: value, Facts: int(facts)}
	}
	return rows, nil
}

// newLabels asks for the labels of the keys that the sample did not meet.
func (q *Query) newLabels(ctx context.Context, client *endpoint.Client, groups []Row, languages []string) (map[string]string, error) {
	const batch, most = 200, 1000 // the rest are rare, and keep their IRIs' names
	known, seen := q.knownKeys(), make(map[rdf.Term]bool)
	var refs, properties []string
	for _, g := range slices.SortedStableFunc(slices.Values(groups), func(a, b Row) int { return b.Facts - a.Facts }) {
		for d, key := range g.Keys {
			ref, writable := key.SPARQL()
			if _, ok := known[d][spellKey(key)]; !ok && !seen[key] && key.Kind == rdf.IRI && writable && len(refs) < most {
				seen[key], refs = true, append(refs, ref)
			}
		}
	}
	for _, c := range q.aggregate.Dimensions {
		for _, p := range c.Dimension.NamedBy {
			properties = append(properties, rdf.Ref(p))
		}
	}
	if len(properties) == 0 {
		return nil, nil
	}
	tags := slices.Concat(languages, []string{"mul", "", "en"})
	for i, tag := range tags {
		tags[i] = rdf.Quote(tag)
	}
	names := make(map[string][]rdf.Term)
	for some := range slices.Chunk(refs, batch) {
		rows, err := client.Select(ctx, q.finish(nil, append([]string{"SELECT ?key ?name"}, where([]string{
			"VALUES ?key { " + strings.Join(some, " ") + " }",
			"?key " + strings.Join(slices.Compact(properties), "|") + " ?name .",
			"FILTER(LANG(?name) IN (" + strings.Join(tags, ", ") + "))",
		})...)), "key", "name")
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			names[row[0].Value] = append(names[row[0].Value], row[1])
		}
	}
	labels := make(map[string]string)
	for iri, candidates := range names {
		slices.SortFunc(candidates, rdf.Compare)
		labels[iri] = label.Best(candidates, languages)
	}
	return labels, nil
}

var spellKey = byValue(-1)

// knownKeys finds the code of each dimension's keys, however an engine spells them.
func (q *Query) knownKeys() []map[string]int {
	known := make([]map[string]int, len(q.Variables))
	for d, c := range q.aggregate.Dimensions {
		known[d] = make(map[string]int)
		for code, key := range c.Dimension.Keys {
			known[d][spellKey(key)] = code
		}
	}
	return known
}

// Table returns the answer with the keys and labels that the sample has.
func (q *Query) Table(answer *Answer) *aggregate.Table {
	known := q.knownKeys()
	name := func(d int, key rdf.Term) (rdf.Term, string) {
		c := q.aggregate.Dimensions[d]
		switch code, ok := known[d][spellKey(key)]; {
		case ok && key.IsNumeric() && c.Dimension.Keys[code].Datatype != rdf.XSDBoolean && len(c.Derivations) == 0:
			return key, c.Dimension.Labels[code] // "1" and "01" may be two groups
		case ok:
			return c.Dimension.Keys[code], c.Dimension.Labels[code]
		case key.Kind == rdf.IRI:
			return key, cmp.Or(answer.Labels[key.Value], rdf.Readable(key.Value))
		default:
			return key, c.LabelOf(key)
		}
	}
	group := func(r Row) aggregate.Group { return aggregate.Group{Value: r.Value, Steady: r.Value, Facts: r.Facts} }
	t := new(aggregate.Table)
	for _, row := range answer.Groups {
		g := group(row)
		for d, key := range row.Keys {
			key, label := name(d, key)
			g.Keys, g.Labels = append(g.Keys, key), append(g.Labels, label)
		}
		t.Groups = append(t.Groups, g)
	}
	for _, row := range answer.Whole {
		t.Whole = group(row)
	}
	for d, rows := range answer.Margins {
		t.Margins = append(t.Margins, make(map[rdf.Term]aggregate.Group))
		for _, row := range rows {
			key, _ := name(d, row.Keys[0])
			t.Margins[d][key] = group(row)
		}
	}
	q.aggregate.Sort(t)
	return t
}
