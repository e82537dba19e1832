package wikibase

import (
	"regexp"

	"github.com/spade/spade/internal/vocab"
)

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

// These match English labels: those of a property, and those of its classes, which on
// Wikidata all begin "Wikidata property".
var (
	bookkeepingProperty = regexp.MustCompile(`\b(Wiki(media|pedia|data|Project|source|voyage|quote|news|books|species)|Wiktionary)\b|^Commons |` +
		`main (category|template|topic)$|^category (for|of associated|combines|contains)\b|^related category$|(has|topic has) template$|^template has |` +
		`^described by source$|^different from$|^copyright status|^reason for \w+ rank$`)
	bookkeepingClass = regexp.MustCompile(`(?i)propert(y|ies) .*\b(wikimedia|wikipedia|wikiprojects?|to commons|indicate a source|maintenance)\b`)
)

// IsBookkeeping reports whether the English label of a property says that it is about
// the wiki: its categories, templates, projects, sources and rights.
func IsBookkeeping(label string) bool { return bookkeepingProperty.MatchString(label) }

// IsBookkeepingClass is [IsBookkeeping] for the label of a class of properties.
func IsBookkeepingClass(label string) bool { return bookkeepingClass.MatchString(label) }
