package wikibase

import "github.com/spade/spade/internal/vocab"

// Ontology is the namespace of the terms that all sites share.
const Ontology = "http://wikiba.se/ontology#"

// Terms of the ontology.
const (
	DirectClaim  = Ontology + "directClaim" // from a property's entity to its direct claim
	PropertyType = Ontology + "propertyType"
	Sitelinks    = Ontology + "sitelinks"

	Rank           = Ontology + "rank"
	BestRank       = Ontology + "BestRank" // the class of the statements that direct claims repeat
	DeprecatedRank = Ontology + "DeprecatedRank"

	QuantityAmount = Ontology + "quantityAmount"
	QuantityUnit   = Ontology + "quantityUnit"
	TimeValue      = Ontology + "timeValue"
	TimePrecision  = Ontology + "timePrecision"

	// These are values of PropertyType.
	ItemType     = Ontology + "WikibaseItem"
	QuantityType = Ontology + "Quantity"
	TimeType     = Ontology + "Time"
)

// Subject leads from a statement to the item that it is about. A site has only the
// opposite link, so a crawl adds this one to the statements that it reads.
const Subject = vocab.RDF + "subject"

// UnknownValue is part of every IRI that stands for a value that exists but is not
// known. Such a value counts as missing.
const UnknownValue = "/.well-known/genid/"

// UnusableTypes maps the types of property that no analysis can use to what their values are.
var UnusableTypes = map[string]string{
	Ontology + "ExternalId":      "an external identifier",
	Ontology + "Url":             "a web address",
	Ontology + "CommonsMedia":    "a media file",
	Ontology + "LocalMedia":      "a media file",
	Ontology + "GeoShape":        "a media file",
	Ontology + "TabularData":     "a media file",
	Ontology + "MusicalNotation": "musical notation",
	Ontology + "Math":            "a formula",
}
