package query

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Labelled returns the query with a label column for each dimension, in the first of
// languages that has one. Labels are joined after grouping, so they cannot change a value.
func (q *Query) Labelled(title string, languages []string) string {
	scope := *q
	scope.taken = maps.Clone(q.taken)
	keys := withMarks(q.Variables)
	var labels, lookups []string
	for d, key := range keys {
		column, lines := scope.label(key, q.namedBy(q.aggregate.Dimensions[d]), languages)
		labels, lookups = append(labels, column), append(lookups, lines...)
	}
	// Chart views take the first two columns as their axes.
	columns := slices.Concat(labels[:1], []string{"?value"}, labels[1:], keys)
	body := append(block("{", q.subquery(false)), lookups...)
	lines := selectWhere([]string{strings.Join(columns, "\n       ")}, body)
	if len(lookups) > 0 {
		lines = append(lines, "GROUP BY "+strings.Join(keys, " ")+" ?value")
	}
	comments := []string{comment(title)}
	if q.aggregate.Set.Schema.Wikibase != nil {
		comments = slices.Insert(comments, 0, "#defaultView:"+q.defaultView())
	}
	return q.finish(comments, append(lines, q.orderBy()...))
}

// namedBy returns the properties that hold the labels of c's keys. It returns none for the
// members of a UNION on Virtuoso, which mixes them up when it joins their groups to labels.
func (q *Query) namedBy(c *attribute.Column) []string {
	if set := q.aggregate.Set; c.IsSelf() && set.Schema.Virtuoso && strings.Contains(set.Pattern.String(), "UNION") {
		return nil
	}
	return c.Dimension.NamedBy
}

// label returns the column for the label of key, and the patterns it needs.
func (q *Query) label(key string, properties, languages []string) (column string, lookups []string) {
	name := q.fresh(key + "Label")
	if len(properties) == 0 {
		return "(STR(" + key + ") AS " + name + ")", nil
	}
	path := strings.Join(mapped(properties, rdf.Ref), "|")
	var choices []string
	for _, test := range languageTests(languages) {
		v := q.fresh(key + "Name")
		lookups = append(lookups, "OPTIONAL { "+key+" "+path+" "+v+" FILTER("+fmt.Sprintf(test, v)+") }")
		choices = append(choices, v)
	}
	return "(MIN(STR(COALESCE(" + strings.Join(choices, ", ") + ", " + key + "))) AS " + name + ")", lookups
}

// languageTests returns a test for each wanted language, then one for the
// fallbacks, with %s for the name.
func languageTests(languages []string) []string {
	var tests []string
	for _, language := range languages {
		tag := "LANG(%s)" // without LCASE, so that QLever can use its index
		if strings.Contains(language, "-") {
			tag = "LCASE(LANG(%s))" // engines disagree on pt-BR and pt-br
		}
		tests = append(tests, tag+" = "+rdf.Quote(language))
	}
	return append(tests, "LANG(%s) "+among(fallbacks(languages)))
}

// fallbacks returns the language tags to accept if there is no label in languages.
func fallbacks(languages []string) []string {
	return slices.DeleteFunc([]string{"mul", "", "en"}, func(tag string) bool { return slices.Contains(languages, tag) })
}

func among(tags []string) string { return "IN (" + strings.Join(mapped(tags, rdf.Quote), ", ") + ")" }

// defaultView names the view of the Wikidata Query Service that suits the result.
func (q *Query) defaultView() string {
	switch dimensions := q.aggregate.Dimensions; {
	case len(dimensions) > 2:
		return "Table"
	case dimensions[0].Dimension.Scale == insight.Time:
		return "LineChart"
	default:
		return "BarChart"
	}
}

// addLabels reads the labels of the keys that are not in the sample. If the endpoint fails,
// it uses those that were read until then.
func (q *Query) addLabels(ctx context.Context, client *endpoint.Client, answer *Answer, languages []string) error {
	iris := q.newIRIs(answer.Groups)
	names, failure := q.readNames(ctx, client, iris, languages)
	labels, err := label.New(graph.NewMemory(names), q.aggregate.Set.Schema, languages).Of(iris...)
	answer.Labels = make(map[string]string)
	for i, name := range labels {
		answer.Labels[iris[i]] = name
	}
	return cmp.Or(err, failure)
}

// newIRIs lists the IRIs among the keys that are not in the sample, those of large groups first.
func (q *Query) newIRIs(groups []Row) []string {
	largest := make(map[string]int)
	for d, c := range q.aggregate.Dimensions {
		known := indexKeys(c)
		for _, g := range groups {
			if _, ok := known.find(g.Keys[d]); !ok && g.Keys[d].Kind == rdf.IRI {
				largest[g.Keys[d].Value] = max(largest[g.Keys[d].Value], g.Facts)
			}
		}
	}
	return slices.SortedFunc(maps.Keys(largest), func(a, b string) int {
		return cmp.Or(cmp.Compare(largest[b], largest[a]), cmp.Compare(a, b))
	})
}

// readNames reads the names of iris, by the same properties that name the sample's keys.
func (q *Query) readNames(ctx context.Context, client *endpoint.Client, iris, languages []string) ([]graph.Triple, error) {
	const batch, most = 200, 1000 // the rest are rare, and are named after their IRIs
	refs := mapped(iris[:min(most, len(iris))], rdf.Ref)
	var filter []string
	properties := []string{vocab.Label}
	for _, c := range q.aggregate.Dimensions {
		properties = append(properties, c.Dimension.NamedBy...)
	}
	if q.aggregate.Set.Schema.Wikibase != nil { // an item has hundreds of labels
		filter = []string{"FILTER(LANG(?name) " + among(slices.Concat(languages, fallbacks(languages))) + ")"}
	}
	var names []graph.Triple
	for _, property := range slices.Compact(slices.Sorted(slices.Values(properties))) {
		for some := range slices.Chunk(refs, batch) {
			body := append([]string{"VALUES ?key { " + strings.Join(some, " ") + " }", "?key " + rdf.Ref(property) + " ?name ."}, filter...)
			rows, err := client.Select(ctx, q.finish(nil, selectWhere([]string{"?key ?name"}, body)), "key", "name")
			if err != nil {
				return names, err
			}
			for _, row := range rows {
				names = append(names, graph.Triple{Subject: row[0], Property: property, Object: row[1]})
			}
		}
	}
	return names, nil
}
