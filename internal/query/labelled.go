package query

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

// Labelled returns the query with a label column for each dimension, in the
// first of languages that has one. Labels join the finished groups, so they
// cannot change them.
func (q *Query) Labelled(title string, languages []string) string {
	scope := *q
	scope.taken = maps.Clone(q.taken)
	keys := marked(q.Variables)
	var labels, lookups []string
	for d, key := range keys {
		column, lines := scope.label(key, q.namedBy(q.aggregate.Dimensions[d]), languages)
		labels, lookups = append(labels, column), append(lookups, lines...)
	}
	// Chart views take the first two columns as their axes.
	columns := slices.Concat(labels[:1], []string{"?value"}, labels[1:], keys)
	body := slices.Concat([]string{"{"}, sparql.Indent(q.cut(false)), []string{"}"}, lookups)
	lines := append([]string{"SELECT " + strings.Join(columns, "\n       ")}, where(body)...)
	if len(lookups) > 0 {
		lines = append(lines, "GROUP BY "+strings.Join(keys, " ")+" ?value")
	}
	comments := []string{comment(title)}
	if q.aggregate.Set.Schema.Wikibase != nil {
		comments = slices.Insert(comments, 0, "#defaultView:"+q.view())
	}
	return q.finish(comments, append(lines, q.orderBy()...))
}

// namedBy returns the properties to look up the labels of c in. Virtuoso mixes up
// the members of a union when it joins them, as groups, to anything else.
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
	refs := make([]string, len(properties))
	for i, p := range properties {
		refs[i] = rdf.Ref(p)
	}
	var choices []string
	for _, test := range languageTests(languages) {
		v := q.fresh(key + "Name")
		lookups = append(lookups, "OPTIONAL { "+key+" "+strings.Join(refs, "|")+" "+v+" FILTER("+fmt.Sprintf(test, v)+") }")
		choices = append(choices, v)
	}
	return "(MIN(STR(COALESCE(" + strings.Join(choices, ", ") + ", " + key + "))) AS " + name + ")", lookups
}

// languageTests returns a test for each wanted language, then one for the
// fallbacks, with %s for the name.
func languageTests(languages []string) []string {
	var tests []string
	for _, language := range languages {
		tag := "LANG(%s)" // by itself, which QLever looks up in an index
		if strings.Contains(language, "-") {
			tag = "LCASE(LANG(%s))" // engines disagree on pt-BR and pt-br
		}
		tests = append(tests, tag+" = "+rdf.Quote(language))
	}
	return append(tests, "LANG(%s) "+among(fallbacks(languages)))
}

// fallbacks are the language tags that will do where none of languages is found.
func fallbacks(languages []string) []string {
	return slices.DeleteFunc([]string{"mul", "", "en"}, func(tag string) bool { return slices.Contains(languages, tag) })
}

func among(tags []string) string {
	quoted := make([]string, len(tags))
	for i, tag := range tags {
		quoted[i] = rdf.Quote(tag)
	}
	return "IN (" + strings.Join(quoted, ", ") + ")"
}

// view names the display of the Wikidata Query Service that suits the result.
func (q *Query) view() string {
	switch dimensions := q.aggregate.Dimensions; {
	case len(dimensions) > 2:
		return "Table"
	case dimensions[0].Dimension.Scale == insight.Time:
		return "LineChart"
	default:
		return "BarChart"
	}
}
