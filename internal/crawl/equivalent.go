package crawl

import (
	"context"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A crawl that reads only part of a graph must ask which terms are equivalent.
// owl:equivalentClass and owl:equivalentProperty come with the ontology. The
// owl:sameAs of a graph may be millions, so only those of given terms are read.

// maxTerms is how many classes, and how many properties, are looked up at a time.
const maxTerms = 250

// addEquivalentsOfNamed adds to the ontology the equivalents of the classes and properties that a
// request names, and of those below them. It must run before members are counted.
func (c *crawl) addEquivalentsOfNamed(ctx context.Context, selectors []graph.Selector) error {
	const longestChain = 4 // of owl:sameAs
	var classes []string
	properties := slices.Clone(c.request.Properties)
	for _, s := range selectors {
		classes, properties = append(classes, s.Class), append(properties, s.Having...)
	}
	for range longestChain {
		classes = c.related(classes, c.schema.Ontology.Subclasses)
		properties = c.related(properties, c.schema.Ontology.Subproperties)
		if err := c.readSameAs(ctx, slices.Concat(classes, properties)); err != nil {
			return err
		}
	}
	var used graph.Survey
	var err error
	if used.Classes, err = c.inUse(ctx, classes, "?s a ?term"); err != nil {
		return err
	}
	if used.Properties, err = c.inUse(ctx, properties, "?s ?term ?o"); err != nil {
		return err
	}
	return c.addEquivalents(used)
}

// addEquivalentsOfSurveyed adds to the ontology which terms of a survey are equivalent.
func (c *crawl) addEquivalentsOfSurveyed(ctx context.Context, s graph.Survey) error {
	commonest := func(tallies []graph.Tally) []string { return irisOf(tallies[:min(maxTerms, len(tallies))]) }
	if err := c.readSameAs(ctx, slices.Concat(commonest(s.Classes), commonest(s.Properties))); err != nil {
		return err
	}
	return c.addEquivalents(s)
}

func (c *crawl) addEquivalents(used graph.Survey) error {
	used.Schema = c.schema
	extended, err := used.WithEquivalents(graph.NewMemory(c.equivalences))
	c.schema.Ontology = extended.Schema.Ontology
	return err
}

// related returns terms with all that are below them or may be equivalent, nearest first.
func (c *crawl) related(terms []string, below func(string) []string) (found []string) {
	for ; len(terms) > 0 && len(found) < maxTerms; terms = terms[1:] {
		if term := terms[0]; rdf.Spellable(term) && !slices.Contains(found, term) {
			found = append(found, term)
			terms = slices.Concat(terms, c.equalTo(term), below(term))
		}
	}
	return found
}

// equalTo returns the terms that are equivalent to one, if they are in use.
func (c *crawl) equalTo(term string) (others []string) {
	if name, ok := strings.CutPrefix(term, vocab.Schema); ok {
		others = append(others, vocab.SchemaHTTPS+name)
	} else if name, ok := strings.CutPrefix(term, vocab.SchemaHTTPS); ok {
		others = append(others, vocab.Schema+name)
	}
	for _, t := range c.equivalences {
		switch rdf.NewIRI(term) {
		case t.Subject:
			others = append(others, t.Object.Value)
		case t.Object:
			others = append(others, t.Subject.Value)
		}
	}
	return others
}

// readSameAs reads the owl:sameAs of those terms that it has not been asked for.
func (c *crawl) readSameAs(ctx context.Context, terms []string) error {
	terms = slices.DeleteFunc(sortedSet(terms), func(t string) bool { return !rdf.Spellable(t) || slices.Contains(c.sameAsRead, t) })
	c.sameAsRead = append(c.sameAsRead, terms...)
	rows, err := c.tableFor(ctx, terms, func(terms []string) read {
		// The filter is in each branch. Around them, it makes Virtuoso and Blazegraph
		// fail once the read is part of another union.
		link := "?s " + rdf.Ref(vocab.SameAs) + " ?o FILTER(isIRI(?s) && isIRI(?o))"
		where := union(c.dialect.restrict("s", terms, "", link), c.dialect.restrict("o", terms, "", link))
		return newRead("the equivalents of "+rdf.Ref(terms[0]), where, "s", "o")
	})
	for _, row := range rows {
		c.equivalences = append(c.equivalences, graph.Triple{Subject: row[0], Property: vocab.SameAs, Object: row[1]})
	}
	return err
}

// inUse returns those of terms that may have an equivalent and match a pattern on ?term.
func (c *crawl) inUse(ctx context.Context, terms []string, use string) ([]graph.Tally, error) {
	terms = slices.DeleteFunc(slices.Clone(terms), func(t string) bool { return len(c.equalTo(t)) == 0 })
	rows, err := c.tableFor(ctx, terms, func(terms []string) read {
		firsts := make([]string, len(terms))
		for i, term := range terms {
			ref := rdf.Ref(term)
			firsts[i] = limited(strings.Replace(use, "?term", ref, 1), 1, "s") + " BIND(" + ref + " AS ?term)"
		}
		return newRead("the uses of "+rdf.Ref(terms[0]), union(firsts...), "term")
	})
	return mapped(rows, func(row []rdf.Term) graph.Tally { return graph.Tally{IRI: row[0].Value} }), err
}
