package wikibase

import "strings"

// Well-known IRIs of Wikidata.
const (
	WikidataBase = "http://www.wikidata.org/"
	FamilyName   = wikidataClaim + "P734"
	GivenName    = wikidataClaim + "P735"
	// NoUnit is the unit of a plain number, on every site.
	NoUnit = WikidataBase + string(Entity) + "Q199"

	wikidataClaim = WikidataBase + string(Direct)
)

// ExamplePattern selects Wikidata's chief executives. Messages show it as an example.
const ExamplePattern = "?fact wdt:P106 wd:Q484876"

// Wikidata returns that site.
func Wikidata() *Site {
	return &Site{Base: WikidataBase, InstanceOf: wikidataClaim + "P31", SubclassOf: wikidataClaim + "P279", PointInTime: wikidataClaim + "P585"}
}

// IsWikidata reports whether the site is Wikidata or a copy of it.
func (s *Site) IsWikidata() bool { return s.Base == WikidataBase }

// ExampleFlags returns flags that would name a fact set on the site, for a message.
func (s *Site) ExampleFlags() string {
	if s.IsWikidata() {
		return "--class film or --where '" + ExamplePattern + "' (chief executives)"
	}
	return "--class and the label of a class, or --where '?fact wdt:P1 wd:Q2' (the items with a statement)"
}

// IsQueryService reports whether a host is one of the Wikidata Query Service,
// which has one for each part of the graph.
func IsQueryService(host string) bool {
	return strings.HasPrefix(host, "query") && strings.HasSuffix(host, ".wikidata.org")
}
