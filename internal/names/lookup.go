package names

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// surveys yields where to look for a short name: in all that is cached, and then
// in the whole graph, if it may be asked.
func (r *Resolver) surveys(yield func([]graph.Survey, error) bool) {
	var cached []graph.Survey
	crawls, err := r.crawls()
	for _, c := range crawls {
		cached = append(cached, c.Survey)
	}
	switch {
	case err != nil:
		yield(nil, err)
	case len(cached) > 0 && !yield(cached, nil):
	case r.Survey != nil:
		yield(r.Survey())
	case len(cached) == 0:
		yield(nil, usage.Errorf("short names are looked up in a crawl, and there is none yet; write full IRIs"))
	}
}

func ambiguous(what Kind, name string, iris []string) error {
	const most = 5
	var candidates []string
	for _, iri := range iris[:min(most, len(iris))] {
		candidates = append(candidates, rdf.NewIRI(iri).String())
	}
	if len(iris) > most {
		candidates = append(candidates, fmt.Sprintf("one of %d more", len(iris)-most))
	}
	return usage.Errorf("%s %q is ambiguous; write %s", what, name, strings.Join(candidates, " or "))
}

// lookUp looks in the graph for a last part, for a prefix that our queries would
// make up, such as space:mass, and then for a label.
func (r *Resolver) lookUp(what Kind, name string) (string, error) {
	var known []string
	for surveys, err := range r.surveys {
		if err != nil {
			return "", err
		}
		known = termsOf(surveys, what)
		matches := matching(name, known)
		if len(matches) == 0 {
			if matches, err = r.labelled(what, name); err != nil {
				return "", err
			}
		}
		if len(matches) == 1 || len(matches) > 1 && r.Infer && equivalent(matches, surveys) {
			return writable(what, slices.Min(matches))
		} else if len(matches) > 1 {
			return "", ambiguous(what, name, matches)
		}
	}
	near := factset.Near(name, known)
	if len(near) == 0 && strings.Contains(name, ":") {
		return "", usage.Wrap(&sparql.UnknownPrefixError{Name: name})
	}
	return "", usage.Wrap(&factset.UnknownError{What: string(what), Name: name, Near: near})
}

// equivalent reports whether one of the surveys takes all of iris for one term.
func equivalent(iris []string, surveys []graph.Survey) bool {
	return slices.ContainsFunc(surveys, func(s graph.Survey) bool {
		s, err := s.WithEquivalents(graph.NewMemory(nil)) // an earlier release did not tie schema.org
		o := s.Schema.Ontology
		return err == nil && !slices.ContainsFunc(iris, func(iri string) bool { return o.Canonical(iri) != o.Canonical(iris[0]) })
	})
}

// matching returns the IRIs that name is short for. Case counts only if some do
// match in case.
func matching(name string, iris []string) []string {
	var exact, loose []string
	for _, iri := range iris {
		prefixes := sparql.Standard()
		prefixes.Learn(iri)
		switch local, prefixed := vocab.LocalName(iri), prefixes.Abbreviate(iri); {
		case name == local || name == prefixed:
			exact = append(exact, iri)
		case strings.EqualFold(name, local) || strings.EqualFold(name, prefixed):
			loose = append(loose, iri)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return loose
}

// termsOf lists the classes or the properties of a graph, implied ones included.
func termsOf(surveys []graph.Survey, what Kind) []string {
	var iris []string
	for _, survey := range surveys {
		tallies, above := survey.Properties, survey.Schema.Ontology.Superproperties
		if what == Class {
			tallies, above = survey.Classes, survey.Schema.Ontology.Superclasses
		}
		for _, tally := range tallies {
			iris = append(iris, above(tally.IRI)...)
		}
	}
	slices.Sort(iris)
	return slices.Compact(iris)
}
