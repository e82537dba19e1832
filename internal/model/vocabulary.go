package model

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/vocab"
)

// Namespaces of standard vocabularies.
const (
	qb        = "http://purl.org/linked-data/cube#"
	cubeLink  = "https://cube.link/"
	sdmx      = "http://purl.org/linked-data/sdmx/2009/"
	sosa      = "http://www.w3.org/ns/sosa/"
	ssn       = "http://purl.oclc.org/NET/ssnx/ssn#"
	saref     = "https://saref.etsi.org/core/"
	qudt      = "http://qudt.org/schema/qudt/"
	om        = "http://www.ontology-of-units-of-measure.org/resource/om-2/"
	dcat      = "http://www.w3.org/ns/dcat#"
	bibo      = "http://purl.org/ontology/bibo/"
	geosparql = "http://www.opengis.net/ont/geosparql#"
	prov      = "http://www.w3.org/ns/prov#"
)

var (
	observationClasses = []string{
		qb + "Observation", cubeLink + "Observation", sosa + "Observation", ssn + "Observation",
		saref + "Measurement", saref + "Observation", vocab.Schema + "Observation",
	}
	observationProperties = []string{qb + "dataSet", cubeLink + "observedBy", sosa + "observedProperty", sosa + "resultTime", saref + "relatesToProperty"}
	dataSetClasses        = []string{qb + "DataSet", cubeLink + "Cube"}

	// Series keys say what a number measures, in which unit, or from which table.
	indicatorProperties = []string{
		sosa + "observedProperty", ssn + "observedProperty", saref + "relatesToProperty", saref + "observes",
		vocab.Schema + "measuredProperty", vocab.Schema + "variableMeasured", qudt + "hasQuantityKind",
	}
	unitProperties = []string{
		sdmx + "attribute#unitMeasure", sdmx + "attribute#currency", sdmx + "attribute#unitMult", qudt + "unit", qudt + "hasUnit", om + "hasUnit",
		saref + "isMeasuredIn", vocab.Schema + "unitCode", vocab.Schema + "unitText", vocab.Schema + "priceCurrency", vocab.Schema + "currency",
	}
	sensorProperties  = []string{sosa + "madeBySensor", ssn + "observedBy", saref + "measurementMadeBy", saref + "madeBy", sosa + "madeByActuator"}
	featureProperties = []string{sosa + "hasFeatureOfInterest", ssn + "featureOfInterest", saref + "isMeasurementOf", vocab.Schema + "observationAbout"}
	tableProperties   = []string{qb + "dataSet", qb + "measureType"}

	// broader and narrower lead up and down a hierarchy of values.
	broader  = []string{vocab.SKOS + "broader", vocab.DCTerms + "isPartOf", vocab.Schema + "isPartOf", vocab.Schema + "containedInPlace", "http://www.geonames.org/ontology#parentFeature"}
	narrower = []string{vocab.SKOS + "narrower", vocab.DCTerms + "hasPart", vocab.Schema + "hasPart", vocab.Schema + "containsPlace"}

	// bookkeepingClasses begin the IRIs of classes that describe files, edits and schemas.
	bookkeepingClasses = []string{
		"http://www.w3.org/ns/csvw#", prov, qb, cubeLink, dcat + "CatalogRecord", "http://www.w3.org/2006/time#", "http://www.w3.org/ns/adms#",
		"http://spdx.org/", "http://www.w3.org/2006/vcard/", "http://purl.org/vocab/changeset/", "http://www.w3.org/ns/r2rml#",
		vocab.DCTerms, vocab.FOAF + "Document", vocab.FOAF + "Image", vocab.Schema + "ImageObject", vocab.Schema + "WebPage", vocab.RDF + "Statement",
	}
	codeListClasses = []string{vocab.SKOS + "Concept", vocab.SKOS + "Collection", vocab.SKOS + "ConceptScheme", vocab.Schema + "DefinedTerm"}
)

// detailClass matches CIDOC CRM's type assignments, texts, time-spans and dimensions. A
// crawl of some classes may not have read what they belong to.
var detailClass = regexp.MustCompile(`^http://(www\.cidoc-crm\.org/cidoc-crm|erlangen-crm\.org/\w+)/E(17|33|52|54)_`)

// among reports whether iri is one of the terms. schema.org has two spellings.
func among(iri string, terms []string) bool {
	return slices.Contains(terms, strings.Replace(iri, "https://schema.org/", vocab.Schema, 1))
}

func isGenericClass(iri string) bool {
	return among(iri, codeListClasses) || strings.HasPrefix(iri, vocab.OWL)
}

// ofSlice leads to a qb:Slice, which states some keys once for all its observations.
const ofSlice = "^" + qb + "observation"

// IsFeatureOfInterest reports whether c's values are what observations are about.
func IsFeatureOfInterest(c *attribute.Column) bool {
	return among(c.Leaf(), featureProperties) && c.Derivation() == ""
}
