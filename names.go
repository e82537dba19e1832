package spade

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A namer turns the names that a user types into IRIs. It consults the graph only
// for a name that needs it, and reports only then that it cannot.
type namer struct {
	declared map[string]string
	infer    bool // equivalent terms are one
	// wikibase returns nil if the endpoint is none.
	wikibase func() (*entityFinder, error)
	// statements is the one set of statements that the facts are, if they are.
	statements graph.Selector
	// surveys yields ever more costly places to look in.
	surveys iter.Seq2[[]graph.Survey, error]
	// labelled returns the classes or the properties that have a label in the cache.
	labelled func(what, label string) ([]string, error)
}

// prefixesFor returns the prefixes of a graph's queries.
func prefixesFor(wikibase *graph.Wikibase, declared map[string]string) sparql.Prefixes {
	prefixes := sparql.Standard()
	if wikibase != nil {
		prefixes.BindWikibase(wikibase.Base)
	}
	maps.Copy(prefixes, declared)
	return prefixes
}

var (
	wikibasePrefix = regexp.MustCompile(`\b(wd|wdt|p|ps|psv|psn|pq):`)
	entityID       = regexp.MustCompile(`^[PQ][0-9]+$`)
	absoluteIRI    = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]*://|urn:|tag:)`)
)

// prefixes returns those that text may use. wd: is the endpoint's own.
func (n namer) prefixes(text string) (sparql.Prefixes, error) {
	if !wikibasePrefix.MatchString(text) {
		return prefixesFor(nil, n.declared), nil
	}
	f, err := n.wikibase()
	if f == nil {
		return prefixesFor(nil, n.declared), err
	}
	return prefixesFor(f.Wikibase, n.declared), err
}

// iri resolves the name of a "class" or a "property".
func (n namer) iri(what, name string) (string, error) {
	name = strings.TrimSpace(name)
	switch {
	case name == "a" && what == "property":
		return vocab.Type, nil
	case strings.HasPrefix(name, "<"):
		term, err := rdf.ParseTerm(name)
		if err != nil {
			return "", usagef("%s %q: %w", what, name, err)
		}
		return n.absolute(what, term.Value)
	case absoluteIRI.MatchString(name):
		return n.absolute(what, name)
	case name == "":
		return "", usagef("the name of a %s is empty", what)
	}
	prefixes, err := n.prefixes(name)
	if err != nil {
		return "", err
	}
	if iri, ok := prefixes.Expand(name); ok {
		return n.absolute(what, iri)
	}
	return n.find(what, name)
}

// absolute checks an IRI. The address of a Wikibase's page stands for what it is about.
func (n namer) absolute(what, iri string) (string, error) {
	if page := entityPage.MatchString(iri); page && (what == "property" || !strings.Contains(iri, "/entity/") || strings.HasPrefix(iri, "https:")) {
		f, err := n.wikibase()
		if err != nil {
			return "", err
		} else if f != nil && f.idOf(iri) != "" {
			return n.find(what, f.idOf(iri))
		}
	}
	return writable(what, iri)
}

func (n namer) iris(what string, names []string) (iris []string, err error) {
	for _, name := range names {
		iri, err := n.iri(what, name)
		if err != nil {
			return nil, err
		}
		iris = append(iris, iri)
	}
	return iris, nil
}

// value expands a value of an attribute that is written as a resource, or on a Wikibase
// as its label. Any other stays as it is.
func (n namer) value(of attribute.Attribute, text string) (string, error) {
	if term, err := rdf.ParseTerm(text); err == nil && term.Kind == rdf.IRI {
		return term.Value, nil
	}
	prefixes, err := n.prefixes(text)
	if iri, ok := prefixes.Expand(text); err != nil || ok && rdf.Writable(iri) {
		return iri, err
	}
	switch f, err := n.wikibase(); {
	case f == nil:
		return text, err
	case f.idOf(text) != "":
		return f.Base + "entity/" + f.idOf(text), nil
	case len(of.Derivations) > 0:
		return text, nil
	default:
		return f.value(of.Leaf(), text)
	}
}

func writable(what, iri string) (string, error) {
	if !rdf.Writable(iri) {
		return "", usagef("%s %q is not an absolute IRI that SPARQL can spell", what, iri)
	}
	return iri, nil
}

// find resolves a short name: on a Wikibase an ID or a label, and elsewhere what lookUp finds.
func (n namer) find(what, name string) (string, error) {
	switch f, err := n.wikibase(); {
	case err != nil:
		return "", err
	case f == nil:
		return n.lookUp(what, name)
	case entityID.MatchString(name) && what == "class":
		return f.Base + "entity/" + name, nil
	case entityID.MatchString(name):
		return f.Base + "prop/direct/" + name, nil
	case what == "class":
		return f.class(name)
	default:
		return f.property(name)
	}
}

// step resolves a property of a path. The first from a statement may also name its
// value or its subject, and be written as ps: or pq:.
func (n namer) step(name string, first bool) (string, error) {
	if !first || n.statements.Statements == "" {
		return n.iri("property", name)
	}
	f, err := n.wikibase()
	if err != nil {
		return "", err
	}
	iri, err := f.end(n.statements, name)
	if iri == "" && err == nil {
		iri, err = n.iri("property", name)
	}
	return f.As(graph.Direct, iri), err
}

var errAmbiguous = errors.New("is ambiguous")

func ambiguous(what, name string, iris []string) error {
	const most = 5
	var candidates []string
	for _, iri := range iris[:min(most, len(iris))] {
		candidates = append(candidates, rdf.NewIRI(iri).String())
	}
	if len(iris) > most {
		candidates = append(candidates, fmt.Sprintf("one of %d more", len(iris)-most))
	}
	return usagef("%s %q %w; write %s", what, name, errAmbiguous, strings.Join(candidates, " or "))
}

// lookUp looks in the graph for a last part, for a prefix that our queries would
// make up, such as space:mass, and then for a label.
func (n namer) lookUp(what, name string) (string, error) {
	var known []string
	for surveys, err := range n.surveys {
		if err != nil {
			return "", err
		}
		known = termsOf(surveys, what)
		matches := matching(name, known)
		if len(matches) == 0 {
			if matches, err = n.labelled(what, name); err != nil {
				return "", err
			}
		}
		if len(matches) == 1 || len(matches) > 1 && n.infer && equivalent(matches, surveys) {
			return writable(what, slices.Min(matches))
		} else if len(matches) > 1 {
			return "", ambiguous(what, name, matches)
		}
	}
	near := factset.Near(name, known)
	if len(near) == 0 && strings.Contains(name, ":") {
		return "", usageError{&sparql.UnknownPrefixError{Name: name}}
	}
	return "", usageError{&factset.UnknownError{What: what, Name: name, Near: near}}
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
func termsOf(surveys []graph.Survey, what string) []string {
	var iris []string
	for _, survey := range surveys {
		tallies, above := survey.Properties, survey.Schema.Ontology.Superproperties
		if what == "class" {
			tallies, above = survey.Classes, survey.Schema.Ontology.Superclasses
		}
		for _, tally := range tallies {
			iris = append(iris, above(tally.IRI)...)
		}
	}
	slices.Sort(iris)
	return slices.Compact(iris)
}

// pattern resolves a graph pattern on ?fact.
func (n namer) pattern(text string) (string, error) {
	prefixes, err := n.prefixes(text)
	if err != nil {
		return "", err
	}
	pattern, err := prefixes.FactPattern(text)
	if lacksPrefix(err) {
		for surveys, unavailable := range n.surveys {
			if unavailable != nil && !errors.Is(unavailable, ErrUsage) {
				return "", unavailable
			}
			for _, iri := range slices.Concat(termsOf(surveys, "property"), termsOf(surveys, "class")) {
				prefixes.Learn(iri)
			}
			if pattern, err = prefixes.FactPattern(text); !lacksPrefix(err) {
				break
			}
		}
	}
	if err != nil {
		return "", usagef("--where: %w", err)
	}
	return pattern, nil
}

func lacksPrefix(err error) bool {
	_, unknown := errors.AsType[*sparql.UnknownPrefixError](err)
	return unknown
}

func (n namer) attributes(flag string, texts []string) ([]attribute.Attribute, error) {
	attributes := make([]attribute.Attribute, len(texts))
	for i, text := range texts {
		var unresolved error
		steps := 0
		a, err := attribute.Parse(text, func(name string) (iri string, _ error) {
			iri, unresolved = n.step(name, steps == 0)
			steps++
			return iri, unresolved
		})
		if errors.Is(unresolved, ErrUsage) && strings.Contains(text, "/") { // a label may hold a slash
			if iri, failure := n.find("property", strings.TrimSpace(text)); failure == nil {
				a, unresolved, err = attribute.Attribute{Path: []string{iri}}, nil, nil
			}
		}
		if unresolved != nil {
			return nil, fmt.Errorf("%s: %w", flag, unresolved)
		} else if err != nil {
			return nil, usagef("%s %q: %w", flag, text, err)
		}
		attributes[i] = a
	}
	return attributes, nil
}

// selectors resolves the fact sets that o names.
func (n namer) selectors(o Options) ([]graph.Selector, error) {
	var selectors []graph.Selector
	for _, name := range o.Classes {
		class, err := n.iri("class", name)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, graph.Selector{Class: class, Subclasses: o.Subclasses})
	}
	for _, names := range o.Having {
		if len(names) == 0 {
			return nil, usagef("--having needs a property")
		}
		properties, err := n.iris("property", names)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, graph.Selector{Having: properties})
	}
	for _, text := range o.Where {
		pattern, err := n.pattern(text)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, graph.Selector{Where: pattern})
	}
	for _, id := range o.Nodes {
		selectors = append(selectors, graph.Selector{Node: strings.TrimSuffix(strings.TrimPrefix(id, "node("), ")")})
	}
	return n.statementsOf(selectors, o.Statements)
}

// statementsOf turns each of some sets into its statements of each named property. With
// no set, those are about all the items that have the property.
func (n namer) statementsOf(subjects []graph.Selector, names []string) ([]graph.Selector, error) {
	if len(names) == 0 {
		return subjects, nil
	}
	f, err := n.wikibase()
	if err != nil {
		return nil, err
	} else if f == nil {
		return nil, usagef("--statements needs a Wikibase, and this endpoint is none")
	}
	var selectors []graph.Selector
	for _, name := range names {
		property, err := n.iri("property", name)
		if err != nil {
			return nil, fmt.Errorf("--statements: %w", err)
		} else if f.FormOf(property) == "" {
			return nil, usagef("--statements %q is no property of this Wikibase", name)
		}
		claim := f.As(graph.Direct, property)
		if len(subjects) == 0 {
			selectors = append(selectors, graph.Selector{Having: []string{claim}, Statements: claim})
		}
		for _, s := range subjects {
			s.Statements = claim
			selectors = append(selectors, s)
		}
	}
	return selectors, nil
}
