package label

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/language/display"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
)

// Catalogues and cubes use these code lists by IRI, and seldom hold their labels.
var (
	languageCode = regexp.MustCompile(`^https?://(?:publications\.europa\.eu/resource/authority/language|id\.loc\.gov/vocabulary/iso639-[12]|lexvo\.org/id/iso639-[13])/([A-Za-z]{2,3})$`)
	countryCode  = regexp.MustCompile(`^https?://publications\.europa\.eu/resource/authority/country/([A-Z]{3})$`)
	themeCode    = regexp.MustCompile(`^https?://publications\.europa\.eu/resource/authority/data-theme/([A-Z]{4})$`)
)

// themes are the data themes of DCAT-AP.
var themes = map[string]string{
	"AGRI": "Agriculture, fisheries, forestry and food", "ECON": "Economy and finance", "EDUC": "Education, culture and sport",
	"ENER": "Energy", "ENVI": "Environment", "GOVE": "Government and public sector", "HEAL": "Health", "INTR": "International issues",
	"JUST": "Justice, legal system and public safety", "REGI": "Regions and cities", "SOCI": "Population and society",
	"TECH": "Science and technology", "TRAN": "Transport",
}

// authorityName returns the English name of a term of a standard code list, or "".
func authorityName(iri string) string {
	if code := languageCode.FindStringSubmatch(iri); code != nil {
		if base, err := language.ParseBase(code[1]); err == nil {
			return display.English.Languages().Name(base)
		}
	}
	if code := countryCode.FindStringSubmatch(iri); code != nil {
		if region, err := language.ParseRegion(code[1]); err == nil {
			return display.English.Regions().Name(region)
		}
	}
	if code, ok := strings.CutPrefix(iri, "http://purl.org/linked-data/sdmx/2009/code#sex-"); ok {
		return map[string]string{"F": "Female", "M": "Male", "T": "Total"}[code]
	}
	if code := themeCode.FindStringSubmatch(iri); code != nil {
		return themes[code[1]]
	}
	return ""
}

// cidocNames gives everyday words to the commonest terms of CIDOC CRM
// (ISO 21127). Museums publish in it, rarely with the ontology, and its own
// names, such as "begin of the begin", make no readable title.
var cidocNames = map[string]string{
	"E22": "Object", "E39": "Actor", "E63": "Birth or founding", "E64": "Death or dissolution",
	"P2": "type", "P4": "date", "P7": "place", "P14": "creator", "P32": "technique",
	"P41i": "classification", "P42": "assigned type", "P45": "material", "P50": "keeper",
	"P52": "owner", "P62": "subject", "P82a": "date", "P82b": "date at the latest",
	"P92i": "birth", "P93i": "death", "P98i": "birth", "P100i": "death", "P108i": "production",
}

// cidocCode returns "P45" for crm:P45_consists_of, and "" for other vocabularies.
func cidocCode(iri string) string {
	if !strings.Contains(iri, "cidoc-crm.org/") && !strings.Contains(iri, "erlangen-crm.org/") {
		return ""
	}
	code, _, _ := strings.Cut(vocab.LocalName(iri), "_")
	return code
}

// cidocNameLinks lead to appellations and titles.
var cidocNameLinks = []string{"P1", "P78", "P87", "P102", "P131", "P149"}

// isPreferredName reports whether an appellation has the type "preferred terms"
// of the Getty AAT, by which Linked Art marks a primary name.
func (f *finder) isPreferredName(node graph.Node) bool {
	const hasType, preferredTerms = "http://www.cidoc-crm.org/cidoc-crm/P2_has_type", "http://vocab.getty.edu/aat/300404670"
	types := f.objects(hasType, node)
	if len(types) == 0 {
		return false
	}
	preferred, ok := f.lookup(preferredTerms)
	return ok && slices.Contains(types, preferred)
}

// everydayWords replaces the terms of SDMX, Data Cube, SOSA, SAREF, QUDT, OM and
// OWL-Time, by their words, since publishers copy them into their own namespaces.
var everydayWords = map[string]string{
	"ref area": "area", "reference area": "area",
	"ref period": "period", "reference period": "period", "time period": "period",
	"obs value": "value", "observation value": "value", "simple result": "value",
	"numeric value": "value", "numerical value": "value",
	"obs status": "status", "observation status": "status", "freq": "frequency",
	"unit measure": "unit", "unit of measure": "unit", "is measured in": "unit", "unit mult": "unit multiplier",
	"made by sensor": "sensor", "measurement made by": "device", "relates to property": "property",
	"ref time": "time", "result time": "time", "phenomenon time": "time observed",
	"in xsd date time": "time", "in xsd date time stamp": "time", "in xsd date": "date",
}
