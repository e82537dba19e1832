package wikibase

import (
	"net/url"
	"regexp"
	"strings"
)

// A Form is one of the namespaces of a site. A property has an IRI in each.
type Form string

// The forms, with their usual prefixes.
const (
	Entity         Form = "entity/"                          // wd:
	Direct         Form = "prop/direct/"                     // wdt:
	Statement      Form = "prop/"                            // p:
	MainValue      Form = "prop/statement/"                  // ps:
	MainNode       Form = "prop/statement/value/"            // psv:
	NormalizedNode Form = "prop/statement/value-normalized/" // psn:
	Qualifier      Form = "prop/qualifier/"                  // pq:
	QualifierNode  Form = "prop/qualifier/value/"            // pqv:
)

var (
	entityID      = regexp.MustCompile(`^[PQ][0-9]+$`)
	propertyIRI   = regexp.MustCompile(`^(entity/|prop/(?:[a-z-]+/)*)P[0-9]+$`)
	pageNamespace = regexp.MustCompile(`^(/\w+)*/wiki/(Property|Special):`)
	sitePrefix    = regexp.MustCompile(`\b(wd|wdt|p|ps|psv|psn|pq):`)
	// entityPage matches the address of an entity's page, or its IRI. Its groups are the host and the ID.
	entityPage = regexp.MustCompile(`^https?://(?:www\.|m\.)?([^/]+)/(?:[^?#]*/)?(?:wiki/|entity/|index\.php\?title=)(?:Special:\w+/|\w+:)?([PQ][0-9]+)(?:[?#&].*)?$`)
)

// Prefixes returns the namespaces of the site by their usual prefixes.
func (s *Site) Prefixes() map[string]string {
	return map[string]string{
		"wd": s.IRI(Entity, ""), "wdt": s.IRI(Direct, ""), "p": s.IRI(Statement, ""),
		"ps": s.IRI(MainValue, ""), "psv": s.IRI(MainNode, ""), "psn": s.IRI(NormalizedNode, ""),
		"pq": s.IRI(Qualifier, ""), "pqv": s.IRI(QualifierNode, ""), "wikibase": Ontology,
	}
}

// UsesPrefix reports whether text has a prefix whose meaning depends on the site.
func UsesPrefix(text string) bool { return sitePrefix.MatchString(text) }

// IRI returns the IRI of an ID such as P31 in some form. With no ID it is the namespace.
func (s *Site) IRI(form Form, id string) string { return s.Base + string(form) + id }

// ItemPrefix returns what the IRI of an item has before its number.
func (s *Site) ItemPrefix() string { return s.IRI(Entity, "Q") }

// FormOf returns the form of a property's IRI, and "" for any other IRI.
func (s *Site) FormOf(iri string) Form {
	rest, ok := strings.CutPrefix(iri, s.Base)
	if !ok || !strings.Contains(rest, "/P") {
		return ""
	}
	if match := propertyIRI.FindStringSubmatch(rest); match != nil {
		return Form(match[1])
	}
	return ""
}

// As returns a property in another form, and any other IRI as it is.
func (s *Site) As(form Form, iri string) string {
	if from := s.FormOf(iri); from != "" {
		return s.IRI(form, iri[len(s.Base)+len(from):])
	}
	return iri
}

// Entity returns the entity that holds the label of a property, wd:P27 for
// wdt:P27, and any other IRI as it is.
func (s *Site) Entity(iri string) string { return s.As(Entity, iri) }

// Owner returns the entity that a statement belongs to, an entity itself, and "" for
// any other IRI. A statement's IRI begins with its entity's ID, in either letter case.
func (s *Site) Owner(iri string) string {
	id, ok := strings.CutPrefix(iri, s.IRI(Entity, ""))
	if !ok {
		return ""
	}
	if statement, ok := strings.CutPrefix(id, "statement/"); ok {
		id, _, _ = strings.Cut(strings.ToUpper(statement), "-")
	}
	return s.IRI(Entity, id)
}

// IsID reports whether name is the ID of an item or a property, such as Q5.
func IsID(name string) bool { return entityID.MatchString(name) }

// IsAddress reports whether text looks like the IRI of an entity or the address of its
// page, on any site.
func IsAddress(text string) bool { return entityPage.MatchString(text) }

// IsPage is [IsAddress] without the IRIs of entities, which begin with http:.
func IsPage(text string) bool {
	return IsAddress(text) && (!strings.Contains(text, "/"+string(Entity)) || strings.HasPrefix(text, "https:"))
}

// PageNamespace returns the path of a page up to the colon of its namespace, such as
// "/wiki/Property:", or "" if it has none.
func PageNamespace(path string) string { return pageNamespace.FindString(path) }

// IDIn returns the ID in a name that is one, or that is an address on this site. For
// any other name it returns "".
func (s *Site) IDIn(name string) string {
	if IsID(name) {
		return name
	}
	base, err := url.Parse(s.Base)
	if page := entityPage.FindStringSubmatch(name); err == nil && page != nil && page[1] == strings.TrimPrefix(base.Host, "www.") {
		return page[2]
	}
	return ""
}
