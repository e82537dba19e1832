// Package names turns what a user types for a class, a property, a value or an attribute
// into IRIs: a prefixed name, the last part of an IRI, a label, or a Wikibase's ID or page.
package names

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A Kind is what a name stands for.
type Kind string

// The kinds of name.
const (
	Class    Kind = "class"
	Property Kind = "property"
	value    Kind = "value"
)

// A Resolver serves one command. It consults the graph only for a name that
// needs it, and reports only then that it cannot.
type Resolver struct {
	// Prefixes are those that the user declared.
	Prefixes  map[string]string
	Languages []string
	// Infer takes equivalent terms for one. Subclasses takes a Wikibase's item for
	// a class if it only has subclasses.
	Infer, Subclasses bool
	// Statements is the one set of statements that the facts are, if they are.
	Statements graph.Selector
	// TypedClasses and TypedStatements are the user's words for it, which also name its subject and its value.
	TypedClasses, TypedStatements []string
	// Cache is nil if there is none yet.
	Cache *cachedb.Cache
	// Survey asks the endpoint for its classes and properties. It is nil if that is forbidden.
	Survey func() ([]graph.Survey, error)

	entities func() (*entityFinder, error) // returns nil if the endpoint is no Wikibase
}

// Prefixes returns the prefixes of a graph's queries.
func Prefixes(site *wikibase.Site, declared map[string]string) sparql.Prefixes {
	prefixes := sparql.Standard()
	if site != nil {
		maps.Copy(prefixes, site.Prefixes())
	}
	maps.Copy(prefixes, declared)
	return prefixes
}

var absoluteIRI = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]*://|urn:|tag:)`)

// prefixes returns those that text may use. wd: is the endpoint's own.
func (r *Resolver) prefixes(text string) (sparql.Prefixes, error) {
	if !wikibase.UsesPrefix(text) {
		return Prefixes(nil, r.Prefixes), nil
	}
	f, err := r.entities()
	if f == nil {
		return Prefixes(nil, r.Prefixes), err
	}
	return Prefixes(f.Site, r.Prefixes), err
}

// IRI resolves the name of a class or a property.
func (r *Resolver) IRI(what Kind, name string) (string, error) {
	name = strings.TrimSpace(name)
	switch {
	case name == "a" && what == Property:
		return vocab.Type, nil
	case strings.HasPrefix(name, "<"):
		term, err := rdf.ParseTerm(name)
		if err != nil {
			return "", usage.Errorf("%s %q: %w", what, name, err)
		}
		return r.absolute(what, term.Value)
	case absoluteIRI.MatchString(name):
		return r.absolute(what, name)
	case name == "":
		return "", usage.Errorf("the name of a %s is empty", what)
	}
	prefixes, err := r.prefixes(name)
	if err != nil {
		return "", err
	}
	if iri, ok := prefixes.Expand(name); ok {
		return r.absolute(what, iri)
	}
	return r.find(what, name)
}

// absolute checks an IRI. The address of a Wikibase's page stands for what it is about.
func (r *Resolver) absolute(what Kind, iri string) (string, error) {
	if wikibase.IsPage(iri) || what == Property && wikibase.IsAddress(iri) {
		f, err := r.entities()
		if err != nil {
			return "", err
		} else if f != nil && f.IDIn(iri) != "" {
			return r.find(what, f.IDIn(iri))
		}
	}
	return writable(what, iri)
}

// IRIs resolves several names.
func (r *Resolver) IRIs(what Kind, names []string) (iris []string, err error) {
	for _, name := range names {
		iri, err := r.IRI(what, name)
		if err != nil {
			return nil, err
		}
		iris = append(iris, iri)
	}
	return iris, nil
}

// Value expands a value of an attribute that is written as a resource, or on a Wikibase
// as its label. Any other stays as it is.
func (r *Resolver) Value(of attribute.Attribute, text string) (string, error) {
	if term, err := rdf.ParseTerm(text); err == nil && term.Kind == rdf.IRI {
		return term.Value, nil
	}
	prefixes, err := r.prefixes(text)
	if iri, ok := prefixes.Expand(text); err != nil || ok && rdf.Writable(iri) {
		return iri, err
	}
	switch f, err := r.entities(); {
	case f == nil:
		return text, err
	case f.IDIn(text) != "":
		return f.Site.IRI(wikibase.Entity, f.IDIn(text)), nil
	case len(of.Derivations) > 0:
		return text, nil
	default:
		return f.value(of.Leaf(), text)
	}
}

func writable(what Kind, iri string) (string, error) {
	if !rdf.Writable(iri) {
		return "", usage.Errorf("%s %q is not an absolute IRI that SPARQL can spell", what, iri)
	}
	return iri, nil
}

// find resolves a short name: on a Wikibase an ID or a label, and elsewhere what lookUp finds.
func (r *Resolver) find(what Kind, name string) (string, error) {
	switch f, err := r.entities(); {
	case err != nil:
		return "", err
	case f == nil:
		return r.lookUp(what, name)
	case wikibase.IsID(name) && what == Class:
		return f.Site.IRI(wikibase.Entity, name), nil
	case wikibase.IsID(name):
		return f.Site.IRI(wikibase.Direct, name), nil
	case what == Class:
		return f.class(name)
	default:
		return f.property(name)
	}
}

// step resolves a property of a path. The first from a statement may also name its
// value or its subject, and be written as ps: or pq:.
func (r *Resolver) step(name string, first bool) (string, error) {
	if !first || r.Statements.Statements == "" {
		return r.IRI(Property, name)
	}
	f, err := r.entities()
	if err != nil {
		return "", err
	}
	iri, err := f.end(r.Statements, name)
	if iri == "" && err == nil {
		iri, err = r.IRI(Property, name)
	}
	return f.As(wikibase.Direct, iri), err
}

// Pattern resolves a graph pattern on ?fact.
func (r *Resolver) Pattern(text string) (string, error) {
	prefixes, err := r.prefixes(text)
	if err != nil {
		return "", err
	}
	pattern, err := prefixes.FactPattern(text)
	if lacksPrefix(err) {
		for surveys, unavailable := range r.surveys {
			if unavailable != nil && !errors.Is(unavailable, usage.Err) {
				return "", unavailable
			}
			for _, iri := range slices.Concat(termsOf(surveys, Property), termsOf(surveys, Class)) {
				prefixes.Learn(iri)
			}
			if pattern, err = prefixes.FactPattern(text); !lacksPrefix(err) {
				break
			}
		}
	}
	if err != nil {
		return "", usage.Errorf("--where: %w", err)
	}
	return pattern, nil
}

func lacksPrefix(err error) bool {
	_, unknown := errors.AsType[*sparql.UnknownPrefixError](err)
	return unknown
}

// Attributes resolves the attributes that a flag names.
func (r *Resolver) Attributes(flag string, texts ...string) ([]attribute.Attribute, error) {
	attributes := make([]attribute.Attribute, len(texts))
	for i, text := range texts {
		var unresolved error
		steps := 0
		a, err := attribute.Parse(text, func(name string) (iri string, _ error) {
			iri, unresolved = r.step(name, steps == 0)
			steps++
			return iri, unresolved
		})
		if errors.Is(unresolved, usage.Err) && strings.Contains(text, "/") { // a label may hold a slash
			if iri, failure := r.find(Property, strings.TrimSpace(text)); failure == nil {
				a, unresolved, err = attribute.Attribute{Path: []string{iri}}, nil, nil
			}
		}
		if unresolved != nil {
			return nil, fmt.Errorf("%s: %w", flag, unresolved)
		} else if err != nil {
			return nil, usage.Errorf("%s %q: %w", flag, text, err)
		}
		attributes[i] = a
	}
	return attributes, nil
}

// StatementsOf turns each of some sets into its statements of each named property. With
// no set, those are about all the items that have the property.
func (r *Resolver) StatementsOf(subjects []graph.Selector, names []string) ([]graph.Selector, error) {
	if len(names) == 0 {
		return subjects, nil
	}
	f, err := r.entities()
	if err != nil {
		return nil, err
	} else if f == nil {
		return nil, usage.Errorf("--statements needs a Wikibase, and this endpoint is none")
	}
	var selectors []graph.Selector
	for _, name := range names {
		property, err := r.IRI(Property, name)
		if err != nil {
			return nil, fmt.Errorf("--statements: %w", err)
		} else if f.FormOf(property) == "" {
			return nil, usage.Errorf("--statements %q is no property of this Wikibase", name)
		}
		claim := f.As(wikibase.Direct, property)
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
