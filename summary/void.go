package summary

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const voidPrefixes = `@prefix void: <http://rdfs.org/ns/void#> .
@prefix dct: <` + vocab.DCTerms + `> .
@prefix rdfs: <` + vocab.RDFS + `> .
@prefix xsd: <` + vocab.XSD + `> .
`

// WriteVoID describes the graph in Turtle, in the Vocabulary of Interlinked
// Datasets. Classes and properties are partitions. A summary node with
// resources is a subset; its edges are linksets, or partitions of that subset
// where they lead to literals.
func (s *Summary) WriteVoID(w io.Writer) error {
	var t turtle
	t.WriteString(voidPrefixes)
	t.resource("_:graph", s.dataset()...)
	for _, c := range s.Classes {
		t.partition("_:graph", "void:classPartition", link("void:class", c.IRI), label(c.Label), count("void:entities", c.Members))
	}
	for _, p := range s.Properties {
		t.partition("_:graph", "void:propertyPartition", link("void:property", p.IRI), label(p.Label), count("void:triples", p.Triples))
	}
	if s.Quotient != nil {
		t.quotient(s.Quotient)
	}
	_, err := io.WriteString(w, t.String())
	return err
}

// dataset states no count that is not one of the whole graph.
func (s *Summary) dataset() []string {
	facts := []string{"a void:Dataset", link("void:sparqlEndpoint", s.Endpoint)}
	if !s.CrawledAt.IsZero() {
		facts = append(facts, "dct:date "+rdf.Quote(s.CrawledAt.UTC().Format(time.RFC3339))+"^^xsd:dateTime")
	}
	if s.Coverage.Triples > 0 {
		facts = append(facts, count("void:triples", s.Coverage.Triples))
	}
	if s.Coverage.Partial == "" {
		facts = append(facts, count("void:classes", len(s.Classes)), count("void:properties", len(s.Properties)))
	} else {
		facts = append(facts, "rdfs:comment "+rdf.Quote("The partitions are incomplete: "+s.Coverage.Partial))
	}
	if !s.Coverage.Whole {
		facts = append(facts, "rdfs:comment "+rdf.Quote(s.Coverage.sentence()+" Subsets cover only what was read."))
	}
	return facts
}

type turtle struct{ strings.Builder }

func (t *turtle) resource(subject string, facts ...string) {
	fmt.Fprintf(t, "\n%s %s .\n", subject, strings.Join(facts, " ;\n  "))
}

func (t *turtle) partition(of, property string, facts ...string) {
	fmt.Fprintf(t, "%s %s [ %s ] .\n", of, property, strings.Join(facts, " ; "))
}

func (t *turtle) quotient(q *Quotient) {
	subsets := make(map[string]string)
	for i, n := range q.Nodes {
		if n.Resources > 0 {
			subsets[n.ID] = "_:node" + strconv.Itoa(i+1)
		}
	}
	o := q.outline()
	for _, n := range q.Nodes {
		subset, ok := subsets[n.ID]
		if !ok {
			continue
		}
		t.resource(subset, "a void:Dataset", "dct:identifier "+rdf.Quote(n.ID), label(n.Label), count("void:entities", n.Resources))
		fmt.Fprintf(t, "_:graph void:subset %s .\n", subset)
		for _, c := range n.Classes {
			t.partition(subset, "void:classPartition", link("void:class", c.IRI), count("void:entities", c.Members))
		}
		for _, e := range o.edges[n.ID] {
			if target, ok := subsets[e.To]; ok {
				t.partition(subset, "void:subset", "a void:Linkset", "void:subjectsTarget "+subset, "void:objectsTarget "+target,
					link("void:linkPredicate", e.Property), count("void:triples", e.Triples))
			} else {
				t.partition(subset, "void:propertyPartition", link("void:property", e.Property), count("void:triples", e.Triples))
			}
		}
	}
}

// link states an IRI, or its spelling if Turtle cannot hold it.
func link(property, iri string) string {
	if !rdf.Writable(iri) {
		return "dct:identifier " + rdf.Quote(iri)
	}
	return property + " " + rdf.Ref(iri)
}

func label(text string) string { return "rdfs:label " + rdf.Quote(text) }

func count[T int | int64](property string, n T) string { return fmt.Sprintf("%s %d", property, n) }
