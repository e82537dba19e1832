package crawl

import (
	"context"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// maxVocabulary is how many of the commonest classes, and of the commonest
// properties, get a label. DBpedia has hundreds of thousands of classes.
const maxVocabulary = 5000

// vocabulary returns the IRIs that a report may name, beside the facts' values.
func vocabulary(survey graph.Survey, sets []graph.FactSet) []string {
	ontology := survey.Schema.Ontology
	classes := irisOf(survey.Classes[:min(maxVocabulary, len(survey.Classes))])
	var iris []string
	for _, stated := range survey.Properties[:min(maxVocabulary, len(survey.Properties))] {
		for _, property := range ontology.Superproperties(stated.IRI) {
			iris = append(iris, property)
			classes = append(append(classes, ontology.Domain[property]...), ontology.Range[property]...)
		}
	}
	for _, class := range sortedSet(classes) {
		iris = append(iris, ontology.Superclasses(class)...)
	}
	for _, set := range sets {
		iris = append(append(iris, set.Selector.Class, set.Selector.Statements), set.Selector.Having...)
		for token := range sparql.Tokens(set.Selector.Where) {
			if token.Kind == sparql.IRI {
				iris = append(iris, strings.Trim(token.Text, "<>"))
			}
		}
	}
	return slices.DeleteFunc(sortedSet(iris), func(iri string) bool { return iri == "" })
}

// The properties of SKOS-XL that lead to a label, and hold its text.
const (
	xlPrefLabel   = vocab.SKOSXL + "prefLabel"
	xlLiteralForm = vocab.SKOSXL + "literalForm"
)

// nameProperties returns the standard properties that give a resource its name.
func nameProperties() []string {
	return append(vocab.LabelProperties(), xlPrefLabel, xlLiteralForm,
		vocab.FOAF+"givenName", vocab.FOAF+"familyName", vocab.FOAF+"firstName", vocab.FOAF+"lastName",
		vocab.Schema+"givenName", vocab.Schema+"familyName", vocab.SchemaHTTPS+"givenName", vocab.SchemaHTTPS+"familyName")
}

// readLabels reads the labels of some nodes and of some IRIs.
func (c *crawl) readLabels(ctx context.Context, nodes *roaring.Bitmap, iris []string) error {
	wanted, err := c.intern("vocabulary", iris)
	if err != nil {
		return err
	}
	wanted.Or(nodes)
	if err := c.readLabelsOf(ctx, "labels", wanted); err != nil {
		return err
	}
	labelNodes, err := c.follow(wanted, hop{properties: []string{xlPrefLabel}})
	if err != nil {
		return err
	}
	return c.readLabelsOf(ctx, "texts of labels", labelNodes)
}

// readLabelsOf reads the labels of those nodes whose triples were not read.
func (c *crawl) readLabelsOf(ctx context.Context, title string, nodes *roaring.Bitmap) error {
	described, _, err := c.writer.Done(stageTriples)
	if err != nil {
		return err
	}
	body := anyTriple + " FILTER(?p IN (" + refs(nameProperties(), ", ") + ") && !isBlank(?o))"
	return c.runJob(ctx, c.labelJob(title, roaring.AndNot(nodes, described.Subjects), body))
}

// labelJob returns the job that reads the triples that body matches for each of some nodes.
func (c *crawl) labelJob(title string, nodes *roaring.Bitmap, body string) job {
	// Beside a list of subjects, a list of properties would have Oxigraph scan them
	// once for each. It serves only to find the subjects that a query cannot name.
	source := "VALUES ?p { " + refs(nameProperties(), " ") + " }"
	return c.bySubject("labels", title, nodes, func(iris []string) read {
		return c.triples("the label of "+rdf.NewIRI(iris[0]).String(), c.dialect.restrict("s", iris, source, body), addTriple)
	}).ownedBy("s")
}

// readShapes reads the names that SHACL shapes give the commonest properties.
// Shapes are mostly blank nodes, so they come in one reply, or the crawl does
// without them.
func (c *crawl) readShapes(ctx context.Context, properties []graph.Tally) error {
	iris := slices.DeleteFunc(irisOf(properties[:min(firstBatch, len(properties))]), func(p string) bool { return !rdf.Spellable(p) })
	path, titles := rdf.Ref(vocab.SHACL+"path"), refs(append(vocab.LabelProperties(), vocab.SHACL+"name"), ", ")
	r := c.triples("the names of shapes", union(
		"VALUES ?o { "+refs(iris, " ")+" } ?s "+path+" ?o BIND("+path+" AS ?p)",
		"VALUES ?property { "+refs(iris, " ")+" } ?s "+path+" ?property . ?s ?p ?o FILTER(isLiteral(?o) && ?p IN ("+titles+"))",
	), addTriple)
	r.stage, r.required, r.indivisible = "shapes", true, true
	_, err := c.fetch(ctx, r)
	return onlyFatal(err)
}
