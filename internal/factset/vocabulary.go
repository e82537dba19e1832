package factset

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
)

// Why a fact set is left out whatever its members.
const (
	ontologyTerms  = "terms of an ontology"
	systemData     = "the engine's own data"
	aboutTheGraph  = "a description of the data set"
	universalClass = "a class that anything belongs to"
)

// reserved maps the namespaces that hold no data of interest to the reason.
var reserved = []struct{ namespace, reason string }{
	{vocab.RDF, "part of RDF's own vocabulary"},
	{vocab.RDFS, ontologyTerms},
	{vocab.OWL, ontologyTerms},
	{vocab.XSD, ontologyTerms},
	{wikibase.Ontology, ontologyTerms},
	{vocab.SHACL, ontologyTerms},
	{"http://www.w3.org/2003/11/swrl#", ontologyTerms},
	{"http://rdfs.org/ns/void#", aboutTheGraph},
	{"http://www.w3.org/ns/sparql-service-description#", systemData},
	{"http://www.w3.org/ns/ldp#", systemData},
	{"http://www.openlinksw.com/", systemData},
	{"http://www.bigdata.com/", systemData},
	{"http://www.ontotext.com/owlim/", systemData},
	{"http://proton.semanticweb.org/protonsys#", systemData},
	{"http://qlever.cs.uni-freiburg.de/builtin-functions/", systemData},
}

func reservedFor(iri string) string {
	for _, r := range reserved {
		if strings.HasPrefix(iri, r.namespace) {
			return r.reason
		}
	}
	return ""
}

// whyReserved says why class is never chosen, and is empty if it may be.
func whyReserved(class string) string {
	if slices.Contains(vocab.UniversalClasses(), class) {
		return universalClass
	}
	return reservedFor(class)
}

// generic holds the local names of classes that say little of their members, in
// PROV, SKOS, FOAF, schema.org, GeoSPARQL, CIDOC CRM and the upper ontologies.
var generic = strings.Fields(`Thing Entity Resource Individual Object Item Agent Concept Activity CreativeWork Intangible Document
	Feature SpatialThing SpatialObject FeatureOfInterest PhysicalObject InformationObject E1_CRM_Entity E77_Persistent_Item`)

func isGeneric(class string) bool { return slices.Contains(generic, vocab.LocalName(class)) }

// auxiliaryWords mark the classes that only record things about other resources.
var auxiliaryWords = strings.Fields("name log revision changeset checksum provenance")

// isAuxiliary guesses whether the members of class name other resources, or record
// how the data was made.
func isAuxiliary(class string) bool {
	words := strings.Fields(strings.ToLower(vocab.Readable(class)))
	return namesOthers(class) || strings.HasPrefix(class, vocab.PROV) || strings.HasPrefix(class, vocab.CSVW) ||
		slices.ContainsFunc(words, func(word string) bool { return slices.Contains(auxiliaryWords, word) })
}

// naming holds the properties that name or identify a resource, or point to a
// page about it, beside those of the reserved namespaces.
var naming = append(vocab.LabelProperties(),
	vocab.SKOS+"altLabel", vocab.SKOS+"hiddenLabel", vocab.SKOS+"notation", vocab.SKOS+"exactMatch",
	vocab.DC+"identifier", vocab.DCTerms+"identifier",
	vocab.Schema+"alternateName", vocab.Schema+"identifier", vocab.Schema+"sameAs", vocab.Schema+"url",
	vocab.SchemaHTTPS+"alternateName", vocab.SchemaHTTPS+"identifier", vocab.SchemaHTTPS+"sameAs", vocab.SchemaHTTPS+"url",
	vocab.SKOSXL+"prefLabel", vocab.SKOSXL+"altLabel", vocab.SKOSXL+"hiddenLabel", vocab.SKOSXL+"literalForm",
	vocab.FOAF+"homepage", vocab.FOAF+"page", vocab.FOAF+"isPrimaryTopicOf",
)

// isInformative reports whether property can say more of a resource than what it
// is called. rdf:value can: it holds the amount of a measurement.
func isInformative(property string) bool {
	if property == rdfValue {
		return true
	}
	return reservedFor(property) == "" && !slices.Contains(naming, property) && !calledOneOf(property, "name", "label")
}

// isDescription reports whether property is prose that any resource may have.
// It has keywords and a language, but says nothing of a resource's kind.
func isDescription(property string) bool {
	return calledOneOf(property, "description", "abstract", "comment", "note")
}

func calledOneOf(property string, names ...string) bool {
	return slices.Contains(names, strings.ToLower(vocab.LocalName(property)))
}

const rdfValue = vocab.RDF + "value"

// namesOthers guesses from its name alone whether the members of class are the
// names of other resources, as in CIDOC CRM, SKOS-XL, ADMS and BIBFRAME.
func namesOthers(class string) bool {
	return slices.ContainsFunc([]string{"Appellation", "Identifier", "Label", "Title"}, func(word string) bool {
		return strings.HasSuffix(class, word)
	})
}
