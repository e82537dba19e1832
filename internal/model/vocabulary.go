package model

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/currency"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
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

// Words that hint at a meaning, in English and some other languages of open data.
var (
	rateWords = setOf(`rate ratio percent percentage pct share proportion index average avg mean median per price unit rank ranking score rating
		age temperature density expectancy level speed min max minimum maximum growth change margin
		prozent anteil quote preis durchschnitt taux prix moyenne indice tasa porcentaje precio media medio índice edad prezzo tasso prijs gemiddelde`)
	stockWords = setOf(`population residents inhabitants employees employment staff headcount area capacity stock inventory balance assets members seats
		einwohner bevölkerung fläche superficie habitants habitantes población poblacion popolazione inwoners oppervlakte`)
	flowWords = setOf(`total subtotal amount sum sales revenue turnover income cost costs spend spending expenditure budget funding payment paid
		quantity qty count volume output production emissions visits visitors downloads views citations passengers votes cases deaths freight
		betrag summe umsatz kosten menge anzahl montant quantité importe cantidad monto valor importo quantità bedrag aantal omzet`)
	moneyWords    = setOf("amount budget spend spending expenditure revenue payment paid funding betrag montant importe importo bedrag")
	flagWords     = setOf("is has was can flag")
	yesWords      = setOf("yes ja y si sí sì oui sim")
	noWords       = setOf("no nein nee n non não")
	entryWords    = setOf("created creation added entered inserted")
	positionWords = setOf("order position sequence seq ordinal offset version page issue x y z row column rownum zorder rank ranking pick round lap heat rang rangorde orden ordre")
	calendarWords = setOf("day week month hour quarter of the in dia día mes jour mois tag monat")
	genericWords  = setOf(`value values count number result amount measure measured measurement observed observation obs figure total simple numeric numerical data
		wert anzahl valeur nombre valor número numero valore waarde aantal`)
	indicatorWords = setOf(`indicator indicators measure metric variable statistic parameter pollutant quantity phenomenon property series
		indikator kennzahl merkmal indicateur indicador`)
	unitWords    = setOf("unit units uom currency einheit währung unité devise unidad moneda unità valuta eenheid munt")
	lifeWords    = setOf("birth born death died founded founding inception established hire hired")
	genderWords  = setOf("female women woman weiblich frau frauen femme femmes féminin mujer mujeres femenino donna donne femmina vrouw vrouwelijk")
	timeWords    = setOf("date time day year month timestamp period at on")
	countedWords = setOf(`residents inhabitants employees members visitors visits passengers cases deaths births votes downloads views citations seats students households people persons
 followers subscribers episodes bedrooms rooms beds floors children`)
	intervalWords    = setOf("temperature temperatur température temperatura celsius fahrenheit ph decibel db")
	placeWords       = setOf("place location located birthplace hometown origin spatial")
	partitionWords   = setOf("sex gender age geschlecht alter sexe sexo edad")
	areaWords        = setOf("area region country district municipality geo canton province county state city town gemeinde kanton commune municipio comarca provincia gemeente")
	bookkeepingNouns = setOf("log revision changeset edit import upload file checksum metadata snapshot provenance xref")
	winWords         = setOf("winner winning won win wins victory gold elected champion awarded gewonnen gewählt élu gagnant ganador elegido electo eletto vincitore gekozen")
	outcomeWords     = setOf("result outcome status medal award")
	placingWords     = setOf("position rank place placing")
	detailNouns      = setOf("identifier title note appellation")
	linkNouns        = setOf("relation relationship link mapping notation label")
	keeperWords      = setOf(`authorizer authoriser enterer modifier cataloguer cataloger annotator maintainer submitter uploader contact contactpoint credit
		enteredby modifiedby updatedby editedby checkedby`)
	notationWords = setOf("timezone tzid datatype encoding charset precision locale srs crs separator version")
	personalWords = setOf("firstname givenname forename lastname familyname surname voornaam achternaam vorname nachname prénom apellido cognome")
	angleWords    = setOf("direction bearing azimuth heading")
	remarkWords   = setOf("description note notes comment comments remark remarks entry text caption")
	endWords      = setOf("end ended ending until death died expiry expires expiration dtend")
	boundWords    = setOf("lower upper confidence ci bound error deviation smoothed uncertainty")
	physicalWords = setOf("quantity qty count number weight mass length width height size area age duration rating stock pages")
)

var (
	placeholder = regexp.MustCompile(`(?i)^[(\[]?(|-+|\?+|\(empty\)|n/?a|n\.a\.|null|nil|none|nan|tbd|undefined|unspecified|unclassified|uncategori[sz]ed|missing|anonymous|various( \pL+)?|` +
		`not ?(available|applicable|known|specified|stated|reported|given|set|assigned)|no (data|value|information|asignad[oa]|aplica|especificad[oa])|keine angaben?|non renseignée?|(him|her|them)(/\pL+)?sel(f|ves)|` +
		`(unknown|unidentified|unnamed|unbekannte?r?|onbekende?|anoniem|inconnue?|anonyme|desconocid[oa]|sconosciut[oa]|sin datos|no consta)( \pL+){0,2}|\pL+ unknown)[)\]]?$|^\(non?[- ].*\)$`)
	totalLabel = regexp.MustCompile(`(?i)^(_?t|tot|(grand )?totale?s?( .*)?|.* total|all|all \pL+( \pL+)?|both( sexes)?|overall|insgesamt|gesamt\pL*|alle|ensemble|tous|todos|todas|ambos( sexos)?|totaal|tutti)$`)
)

// IsPlaceholder reports whether a label stands for no value, as "unknown" does.
func IsPlaceholder(text string) bool {
	head, _, _ := strings.Cut(text, " (") // namesakes are told apart in parentheses
	return len(text) < 40 && placeholder.MatchString(text) || head != "" && len(head) < 40 && placeholder.MatchString(head)
}

var catchAll = regexp.MustCompile(`(?i)^(others?|misc(ellaneous)?|otr[oa]s|autres?|sonstiges?|andere|altr[oi]|overige?)$`)

// IsCatchAll reports whether a label stands for whatever the other values leave.
func IsCatchAll(text string) bool { return catchAll.MatchString(text) }

// isTotalName reports whether a value calls itself the total of the others.
func isTotalName(key rdf.Term, text string) bool {
	return totalLabel.MatchString(text) || key.Kind == rdf.IRI && (key.Value == sdmx+"code#sex-T" || totalLabel.MatchString(vocab.Readable(key.Value)))
}

func isCurrencyCode(text string) bool {
	_, err := currency.ParseISO(text)
	return err == nil && text == strings.ToUpper(text)
}

func isMoney(unit string) bool {
	return isCurrencyCode(unit) || strings.ContainsFunc(unit, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) ||
		splitWords(unit).include(setOf("dollar dollars euro euros yen franc francs sterling"))
}

func setOf(text string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}

// words are those of a name, in lower case.
type words []string

func splitWords(name string) words {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

// wordsOf returns the words of the IRI and then the label of c's last property.
func wordsOf(c *attribute.Column) words {
	return splitWords(vocab.Readable(c.Leaf()) + " " + c.LeafLabel)
}

func (w words) include(set map[string]bool) bool {
	return slices.ContainsFunc(w, func(word string) bool { return set[word] })
}

// endIn tests the last word, and the head of a name such as "unit of sale".
func (w words) endIn(set map[string]bool) bool {
	of := slices.Index(w, "of")
	return len(w) > 0 && set[w[len(w)-1]] || of > 0 && set[w[of-1]]
}

func (w words) allIn(set map[string]bool) bool {
	return !slices.ContainsFunc(w, func(word string) bool { return !set[word] })
}
