package attribute

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
)

const (
	dbpedia = "http://dbpedia.org/ontology/"
	crm     = "http://www.cidoc-crm.org/cidoc-crm/"
	wgs84   = "http://www.w3.org/2003/01/geo/wgs84_pos#"
)

// standardTerms gives the role of properties that standard vocabularies define.
// A name that ends in * stands for all that begin so.
var standardTerms = []struct {
	role      Role
	namespace string
	names     string
}{
	{Name, vocab.RDFS, "label"},
	{Name, vocab.SKOS, "prefLabel altLabel hiddenLabel"},
	{Name, vocab.FOAF, "name givenName familyName firstName lastName surname nick"},
	{Name, vocab.Schema, "name alternateName givenName familyName legalName"},
	{Name, vocab.DCTerms, "title alternative"},
	{Name, vocab.DC, "title"},
	{Name, crm, "P102_* P131_*"},

	{Identifier, vocab.DCTerms, "identifier"},
	{Identifier, vocab.DC, "identifier"},
	{Identifier, vocab.Schema, "identifier isbn issn sku gtin* serialNumber telephone email"},
	{Identifier, vocab.SKOS, "notation"},
	{Identifier, vocab.FOAF, "mbox* phone"},
	{Identifier, crm, "P1_* P48_*"},

	{Link, vocab.FOAF, "homepage page weblog depiction img thumbnail logo isPrimaryTopicOf"},
	{Link, vocab.Schema, "url image logo sameAs thumbnailUrl contentUrl mainEntityOfPage"},
	{Link, vocab.RDFS, "seeAlso"},
	{Link, vocab.OWL, "sameAs differentFrom"},
	{Link, vocab.SKOS, "exactMatch closeMatch"},
	{Link, dbpedia, "thumbnail"},
	{Link, crm, "P138i_* P129i_*"},

	{Coordinate, wgs84, "lat long lat_long geometry"},
	{Coordinate, "http://www.georss.org/georss/", "*"},

	{Bookkeeping, vocab.RDF, "first rest _*"},
	{Bookkeeping, vocab.RDFS, "isDefinedBy"},
	{Bookkeeping, vocab.OWL, "versionInfo deprecated"},
	{Bookkeeping, vocab.SKOS, "inScheme topConceptOf changeNote editorialNote"},
	{Bookkeeping, vocab.DCTerms, "modified provenance conformsTo"},
	{Bookkeeping, vocab.Schema, "dateModified version"},
	{Bookkeeping, vocab.PROV, "wasDerivedFrom generatedAtTime hadPrimarySource wasRevisionOf"},
	{Bookkeeping, "http://rdfs.org/ns/void#", "inDataset"},
	{Bookkeeping, wikibase.Ontology, "*"},
	{Bookkeeping, dbpedia, "wikiPage*"},
	{Bookkeeping, "http://dbpedia.org/property/", "wikiPage*"},
	{Bookkeeping, crm, "P67i_*"},
}

func standardRole(property string) Role {
	if property == wikibase.FamilyName || property == wikibase.GivenName {
		return Name
	}
	property = strings.Replace(property, vocab.SchemaHTTPS, vocab.Schema, 1)
	for _, terms := range standardTerms {
		local, ok := strings.CutPrefix(property, terms.namespace)
		if !ok {
			continue
		}
		for name := range strings.FieldsSeq(terms.names) {
			if stem, open := strings.CutSuffix(name, "*"); local == name || open && strings.HasPrefix(local, stem) {
				return terms.role
			}
		}
	}
	return ""
}

// Words that hint at a role when they are in the name of any property.
var (
	bookkeepingWords = setOf("modified update updated revision checksum imported retrieved harvested ingested crawled indexed etag")
	linkWords        = setOf("url uri link website homepage page image picture photo logo thumbnail")
	typeWords        = setOf("type types class")
	coordinateWords  = setOf("latitude longitude lat lon lng")
	codeWords        = setOf(`id identifier code key number no nr num zip postcode zipcode phone telephone fax isbn issn serial ref reference
		cluster group class category type kind status zone region district`)
	keyPrefixes   = setOf("id cod code")
	clockWords    = setOf("date timestamp epoch")
	yearWords     = setOf("year date born died founded established built opened since until start end published released")
	nameEndings   = setOf("name names label title alias nickname surname abbreviation abbrev acronym")
	priceWords    = setOf("price preis prix precio prezzo preço prijs")
	quantityWords = setOf("quantity qty menge anzahl quantité cantidad quantità quantidade aantal")
	textWords     = setOf("description abstract comment summary note notes text biography bio")
	amountWords   = setOf(`amount total count size mass weight height length width depth area volume elevation
		altitude distance duration age price cost salary income revenue worth population score rate capacity power`)
)

// nameWords are the words of a property's IRI and of its label.
type nameWords struct {
	all  []string
	last []string // the head of each: "code" in "country code"
}

func wordsOf(property, label string) nameWords {
	var w nameWords
	for _, name := range []string{vocab.Readable(property), label} {
		if words := vocab.Words(name); len(words) > 0 {
			w.all, w.last = append(w.all, words...), append(w.last, words[len(words)-1])
		}
	}
	return w
}

func (w nameWords) include(set map[string]bool) bool {
	return slices.ContainsFunc(w.all, func(word string) bool { return set[word] })
}

func (w nameWords) allIn(set map[string]bool) bool {
	return len(w.all) > 0 && !slices.ContainsFunc(w.all, func(word string) bool { return !set[word] })
}

func (w nameWords) endsIn(set map[string]bool) bool {
	return slices.ContainsFunc(w.last, func(word string) bool { return set[word] })
}

func (w nameWords) endsInSuffix(suffix string) bool {
	return slices.ContainsFunc(w.last, func(word string) bool { return strings.HasSuffix(word, suffix) })
}

func setOf(words string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}
