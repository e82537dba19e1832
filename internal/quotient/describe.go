package quotient

import (
	"cmp"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/summary"
)

// A Source is one finished crawl.
type Source struct {
	Graph  graph.Graph
	Survey graph.Survey
	// Whole is set when Graph holds every triple of the endpoint.
	Whole bool
	// Labels returns a label for each IRI.
	Labels func(iris ...string) ([]string, error)
}

// Describe returns the coverage, the classes and the properties of src, and its
// quotient summary of the given kind; none if kind is empty.
func Describe(src Source, kind summary.Kind) (*summary.Summary, error) {
	survey, ontology := src.Survey, src.Survey.Schema.Ontology
	labels, err := labelsOf(src, survey.Classes, survey.Properties)
	if err != nil {
		return nil, err
	}
	s := &summary.Summary{Format: summary.Format, Classes: classes(survey.Classes, labels)}
	for i, c := range s.Classes {
		s.Classes[i].SubClassOf = ontology.SubClassOf[c.IRI]
	}
	for _, p := range survey.Properties {
		s.Properties = append(s.Properties, summary.Property{
			IRI: p.IRI, Label: labels[p.IRI], Triples: p.Count,
			SubPropertyOf: ontology.SubPropertyOf[p.IRI], Domain: ontology.Domain[p.IRI], Range: ontology.Range[p.IRI],
		})
	}
	if s.Coverage, err = coverage(src); err != nil || kind == "" {
		return s, err
	}
	s.Quotient, err = quotientOf(src, kind)
	return s, err
}

func coverage(src Source) (summary.Coverage, error) {
	c := summary.Coverage{Whole: src.Whole, Triples: src.Survey.Triples, Partial: src.Survey.Partial}
	for _, property := range src.Graph.Properties() {
		e, err := src.Graph.Edges(property)
		if err != nil {
			return c, err
		}
		c.Read += int64(len(e.Subjects))
	}
	switch {
	case src.Whole:
		c.Triples = c.Read // an endpoint may count a triple once for each graph
	case src.Survey.Schema.Wikibase != nil:
		c.Triples = 0
		c.Partial = cmp.Or(c.Partial, "a Wikibase is too large to count, so they cover only what was read")
	}
	return c, nil
}

func labelsOf(src Source, lists ...[]graph.Tally) (map[string]string, error) {
	labels := make(map[string]string)
	var iris []string
	for _, list := range lists {
		for _, t := range list {
			if _, listed := labels[t.IRI]; !listed {
				labels[t.IRI] = ""
				iris = append(iris, t.IRI)
			}
		}
	}
	found, err := src.Labels(iris...)
	for i, label := range found {
		labels[iris[i]] = label
	}
	return labels, err
}

func classes(tallies []graph.Tally, labels map[string]string) []summary.Class {
	var classes []summary.Class
	for _, t := range tallies {
		classes = append(classes, summary.Class{IRI: t.IRI, Label: labels[t.IRI], Members: t.Count})
	}
	return classes
}

func quotientOf(src Source, kind summary.Kind) (*summary.Quotient, error) {
	q, err := Of(src.Graph, kind, src.Survey.Schema.TypeProperty())
	if err != nil {
		return nil, err
	}
	// out and in list each node's properties, with their triples.
	out, in := make(map[*Node][]graph.Tally), make(map[*Node][]graph.Tally)
	var named []graph.Tally
	for _, e := range q.Edges {
		t := graph.Tally{IRI: e.Property, Count: int64(e.Triples)}
		out[e.From], in[e.To], named = append(out[e.From], t), append(in[e.To], t), append(named, t)
	}
	for _, n := range q.Nodes {
		named = append(named, n.Classes...)
		if n.Term != "" {
			named = append(named, graph.Tally{IRI: n.Term})
		}
	}
	labels, err := labelsOf(src, named)
	if err != nil {
		return nil, err
	}

	result := &summary.Quotient{Kind: kind}
	for _, n := range q.Nodes {
		result.Nodes = append(result.Nodes, summary.Node{
			ID: n.ID, Label: nodeLabel(n, out[n], in[n], labels),
			Resources: n.Size() - n.Literals, Literals: n.Literals,
			Classes: classes(n.Classes, labels), Ontology: n.Ontology, IRI: n.Term,
		})
	}
	for _, e := range q.Edges {
		result.Edges = append(result.Edges, summary.Edge{
			From: e.From.ID, To: e.To.ID, Property: e.Property, Label: labels[e.Property], Triples: e.Triples,
		})
	}
	return result, nil
}

// nodeLabel names a node by its classes, or else by its commonest properties.
func nodeLabel(n *Node, out, in []graph.Tally, labels map[string]string) string {
	switch {
	case n.Ontology:
		return cmp.Or(labels[n.Term], "anonymous classes")
	case len(n.Classes) > 0:
		return commonest(n.Classes, labels)
	case len(out) > 0:
		return "with " + commonest(out, labels)
	case len(in) > 0:
		return "values of " + commonest(in, labels)
	default:
		return "undescribed"
	}
}

// commonest lists the few labels with the highest counts.
func commonest(tallies []graph.Tally, labels map[string]string) string {
	const most = 3
	sums := make(map[string]int64)
	for _, t := range tallies {
		sums[labels[t.IRI]] += t.Count
	}
	var byLabel []graph.Tally
	for label, sum := range sums {
		byLabel = append(byLabel, graph.Tally{IRI: label, Count: sum})
	}
	graph.SortTallies(byLabel)
	var names []string
	for _, t := range byLabel {
		names = append(names, t.IRI)
	}
	if len(names) > most {
		names = append(names[:most], "…")
	}
	return strings.Join(names, ", ")
}
