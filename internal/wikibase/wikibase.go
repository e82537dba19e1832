// Package wikibase knows the RDF of Wikibase, the software behind Wikidata: its
// ontology, the forms of its IRIs, and the graph patterns that read statements,
// quantities and dates. No other package spells a Wikibase's IRI or ID.
//
// The format is described at https://www.mediawiki.org/wiki/Wikibase/Indexing/RDF_Dump_Format.
package wikibase

import "regexp"

// A Site is one installation of Wikibase, with what a crawl learned of its properties.
type Site struct {
	// Base begins every IRI of the site: "http://www.wikidata.org/".
	Base string `json:"base"`
	// These are direct claims: wdt:P31, wdt:P279 and wdt:P585. Any may be empty.
	InstanceOf  string `json:"instanceOf"`
	SubclassOf  string `json:"subclassOf"`
	PointInTime string `json:"pointInTime,omitempty"`
	// Units holds the properties whose values are read in one unit. For these a
	// crawl stores the amounts that the Unit describes, in place of the simple
	// values, which mix units.
	Units map[string]Unit `json:"units,omitempty"`
	// Dates holds the properties whose values a crawl stores with their [Precision].
	Dates map[string]bool `json:"dates,omitempty"`
	// Bookkeeping holds the direct claims that are about the wiki rather than the world.
	Bookkeeping map[string]bool `json:"upkeep,omitempty"`
}

var directClaimIRI = regexp.MustCompile(`^(.+/)` + string(Direct) + `P[0-9]+$`)

// SiteOf returns the site that a direct claim belongs to, or nil if the IRI is none.
// Only Wikidata's properties are known by number; for others see [Site.WellKnown].
func SiteOf(directClaim string) *Site {
	switch match := directClaimIRI.FindStringSubmatch(directClaim); {
	case match == nil:
		return nil
	case match[1] == WikidataBase:
		return Wikidata()
	default:
		return &Site{Base: match[1]}
	}
}

// WellKnown maps each of the site's well-known properties to the English labels
// that it may have, the likeliest first.
func (s *Site) WellKnown() map[*string][]string {
	return map[*string][]string{
		&s.InstanceOf:  {"instance of", "is a", "Instance of", "type"},
		&s.SubclassOf:  {"subclass of", "Subclass of"},
		&s.PointInTime: {"point in time", "Point in time"},
	}
}
