// Package vocab knows the standard vocabularies, and makes words of an IRI.
package vocab

// Namespaces of the standard vocabularies.
const (
	RDF     = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS    = "http://www.w3.org/2000/01/rdf-schema#"
	OWL     = "http://www.w3.org/2002/07/owl#"
	XSD     = "http://www.w3.org/2001/XMLSchema#"
	SKOS    = "http://www.w3.org/2004/02/skos/core#"
	FOAF    = "http://xmlns.com/foaf/0.1/"
	DC      = "http://purl.org/dc/elements/1.1/"
	DCTerms = "http://purl.org/dc/terms/"
	Schema  = "http://schema.org/"
	SKOSXL  = "http://www.w3.org/2008/05/skos-xl#"
	SHACL   = "http://www.w3.org/ns/shacl#"
	CSVW    = "http://www.w3.org/ns/csvw#"
	PROV    = "http://www.w3.org/ns/prov#"
	VCard   = "http://www.w3.org/2006/vcard/ns#"

	// SchemaHTTPS has the same terms as Schema. Both are in wide use.
	SchemaHTTPS = "https://schema.org/"
)

// Properties and datatypes with a meaning of their own.
const (
	Type          = RDF + "type"
	Label         = RDFS + "label"
	SubClassOf    = RDFS + "subClassOf"
	SubPropertyOf = RDFS + "subPropertyOf"
	Domain        = RDFS + "domain"
	Range         = RDFS + "range"
	SameAs        = OWL + "sameAs"

	XSDString  = XSD + "string"
	XSDBoolean = XSD + "boolean"
	XSDInteger = XSD + "integer"
	XSDDecimal = XSD + "decimal"
	XSDDouble  = XSD + "double"
	XSDFloat   = XSD + "float"
)

// LabelProperties returns the properties that name a resource, best first.
func LabelProperties() []string {
	return []string{
		Label, SKOS + "prefLabel", Schema + "name", SchemaHTTPS + "name",
		FOAF + "name", DCTerms + "title", DC + "title",
		"http://www.geonames.org/ontology#name", VCard + "fn",
	}
}

// UniversalClasses returns the classes that say nothing of their members.
func UniversalClasses() []string {
	return []string{RDFS + "Resource", OWL + "Thing", OWL + "NamedIndividual"}
}

// NumberPattern matches the spellings that [rdf.Term.Number] reads. Like
// [YearPattern] it means the same to Go and to SPARQL's REGEX, so that a query
// can leave out exactly what we do.
const NumberPattern = `^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$`

// YearPattern matches the spellings that [rdf.Term.Year] reads: a year, alone or
// in a date. Its first group is the year.
const YearPattern = `^([+-]?[0-9]{3,12})(-[0-9]{1,2}(-[0-9]{1,2}([T ][0-9:.]+)?)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$`
