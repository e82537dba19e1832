package query

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A keyIndex finds the code of a key of the sample, however an engine spells it.
type keyIndex map[string]int

func indexKeys(c *attribute.Column) keyIndex {
	index := make(keyIndex)
	for code, key := range c.Dimension.Keys {
		index[byValue(-1)(key)] = code
	}
	for code, key := range c.Dimension.Keys {
		index[key.String()] = code // "1" and "01" may be two groups
	}
	return index
}

func (x keyIndex) find(key rdf.Term) (code int, ok bool) {
	if code, ok = x[key.String()]; !ok {
		code, ok = x[byValue(-1)(key)]
	}
	return code, ok
}

// addLabels names the IRIs among the keys that the sample did not meet. If the
// endpoint fails, it goes by the names that were read until then.
func (q *Query) addLabels(ctx context.Context, client *endpoint.Client, answer *Answer, languages []string) error {
	iris := q.newIRIs(answer.Groups)
	names, failure := q.names(ctx, client, iris, languages)
	labels, err := label.New(graph.NewMemory(names), q.aggregate.Set.Schema, languages).Of(iris...)
	answer.Labels = make(map[string]string)
	for i, name := range labels {
		answer.Labels[iris[i]] = name
	}
	return cmp.Or(err, failure)
}

// newIRIs lists the keys that the sample did not meet, those of large groups first.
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

// names reads the triples that name iris, by the properties that name the sample's keys.
func (q *Query) names(ctx context.Context, client *endpoint.Client, iris, languages []string) ([]graph.Triple, error) {
	const batch, most = 200, 1000 // the rest are rare, and are named after their IRIs
	var refs, filter []string
	for _, iri := range iris[:min(most, len(iris))] {
		refs = append(refs, rdf.Ref(iri))
	}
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
			rows, err := client.Select(ctx, q.finish(nil, append([]string{"SELECT ?key ?name"}, where(body)...)), "key", "name")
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

// Table returns the answer with the keys and labels that the sample has.
func (q *Query) Table(answer *Answer) *aggregate.Table {
	group := func(r Row) aggregate.Group { return aggregate.Group{Value: r.Value, Facts: r.Facts} }
	t := new(aggregate.Table)
	for _, row := range answer.Groups {
		t.Groups = append(t.Groups, group(row))
	}
	for _, row := range answer.Whole {
		t.Whole = group(row)
	}
	for d, c := range q.aggregate.Dimensions {
		keys, labels := answer.respell(d, c)
		for i, row := range answer.Groups {
			g := &t.Groups[i]
			g.Keys, g.Labels = append(g.Keys, keys[row.Keys[d]]), append(g.Labels, labels[row.Keys[d]])
		}
		if answer.Margins != nil {
			t.Margins = append(t.Margins, make(map[rdf.Term]aggregate.Group))
			for _, row := range answer.Margins[d] {
				if key, shown := keys[row.Keys[0]]; shown {
					t.Margins[d][key] = group(row)
				}
			}
		}
	}
	q.aggregate.Sort(t)
	return t
}

// respell gives each of the endpoint's keys of dimension d, which is c, our
// spelling and a label of its own.
func (a *Answer) respell(d int, c *attribute.Column) (map[rdf.Term]rdf.Term, map[rdf.Term]string) {
	keys := make(map[rdf.Term]rdf.Term)
	for _, row := range a.Groups {
		keys[row.Keys[d]] = row.Keys[d]
	}
	theirs, known := slices.SortedFunc(maps.Keys(keys), rdf.Compare), indexKeys(c)
	names := make([]string, len(theirs))
	for i, key := range theirs {
		code, ok := known.find(key)
		switch {
		case ok:
			names[i] = c.Dimension.Labels[code]
			if _, taken := keys[c.Dimension.Keys[code]]; !taken {
				keys[key] = c.Dimension.Keys[code]
			}
		case key.Kind == rdf.IRI:
			names[i] = cmp.Or(a.Labels[key.Value], vocab.Readable(key.Value))
		default:
			names[i] = cmp.Or(binLabel(c, key), c.LabelOf(key))
		}
	}
	label.Distinguish(theirs, names)
	labels := make(map[rdf.Term]string)
	for i, key := range theirs {
		labels[key] = names[i]
	}
	return keys, labels
}

func binLabel(c *attribute.Column, key rdf.Term) string {
	n, _ := key.Number()
	for edge, name := range c.Dimension.Bins {
		if e, _ := rdf.NewText(edge, "").Number(); e == n {
			return name
		}
	}
	return ""
}
