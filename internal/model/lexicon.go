package model

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/currency"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// This file holds every word and pattern that the model looks for in names and labels.
// They are its weakest evidence, after structure and standard vocabularies.

// A wordList is a set of words in lower case.
type wordList map[string]bool

func listOf(text string) wordList {
	list := make(wordList)
	for word := range strings.FieldsSeq(text) {
		list[word] = true
	}
	return list
}

func (l wordList) has(word string) bool { return l[strings.ToLower(word)] }

// words are the runs of letters in a name, in lower case.
type words []string

func splitWords(name string) words {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

// wordsOf returns the words of the IRI and then the label of c's last property.
func wordsOf(c *attribute.Column) words {
	return splitWords(vocab.Readable(c.Leaf()) + " " + c.LeafLabel)
}

func (w words) include(l wordList) bool { return slices.ContainsFunc(w, l.has) }

func (w words) startIn(l wordList) bool { return len(w) > 0 && l.has(w[0]) }

// endIn tests the head of a name: its last word, or the one before "of" in "unit of sale".
func (w words) endIn(l wordList) bool {
	of := slices.Index(w, "of")
	return len(w) > 0 && l.has(w[len(w)-1]) || of > 0 && l.has(w[of-1])
}

func (w words) allIn(l wordList) bool { return len(w.without(l)) == 0 }

func (w words) without(l wordList) words { return slices.DeleteFunc(slices.Clone(w), l.has) }

// The word lists are in English and in some other languages of open data.
var (
	// Names of measures.
	rateWords = listOf(`rate ratio percent percentage pct share proportion index average avg mean median per price unit rank ranking score rating
		age temperature density expectancy level speed min max minimum maximum growth change margin
		prozent anteil quote preis durchschnitt taux prix moyenne indice tasa porcentaje precio media medio índice edad prezzo tasso prijs gemiddelde`)
	stockWords = listOf(`population residents inhabitants employees employment staff headcount area capacity stock inventory balance assets members seats
		einwohner bevölkerung fläche superficie habitants habitantes población poblacion popolazione inwoners oppervlakte`)
	flowWords = listOf(`total subtotal amount sum sales revenue turnover income cost costs spend spending expenditure budget funding payment paid
		quantity qty count volume output production emissions visits visitors downloads views citations passengers votes cases deaths freight
		betrag summe umsatz kosten menge anzahl montant quantité importe cantidad monto valor importo quantità bedrag aantal omzet`)
	moneyWords    = listOf("amount budget spend spending expenditure revenue payment paid funding betrag montant importe importo bedrag")
	physicalWords = listOf("quantity qty count number weight mass length width height size area age duration rating stock pages")
	countedWords  = listOf(`residents inhabitants employees members visitors visits passengers cases deaths births votes downloads views citations seats students households people persons
		followers subscribers episodes bedrooms rooms beds floors children`)
	intervalWords = listOf("temperature temperatur température temperatura celsius fahrenheit ph decibel db")
	angleWords    = listOf("direction bearing azimuth heading")
	positionWords = listOf("order position sequence seq ordinal offset version page issue x y z row column rownum zorder rank ranking pick round lap heat rang rangorde orden ordre")
	calendarWords = listOf("day week month hour quarter of the in dia día mes jour mois tag monat")
	genericWords  = listOf(`value values count number result amount measure measured measurement observed observation obs figure total simple numeric numerical data
		wert anzahl valeur nombre valor número numero valore waarde aantal`)
	boundWords  = listOf("lower upper confidence ci bound error deviation smoothed uncertainty")
	latestWords = listOf("latest")

	// Names of dimensions.
	indicatorWords = listOf(`indicator indicators measure metric variable statistic parameter pollutant quantity phenomenon property series
		indikator kennzahl merkmal indicateur indicador`)
	unitWords      = listOf("unit units uom currency einheit währung unité devise unidad moneda unità valuta eenheid munt")
	areaWords      = listOf("area region country district municipality geo canton province county state city town gemeinde kanton commune municipio comarca provincia gemeente")
	placeWords     = listOf("place location located birthplace hometown origin spatial")
	partitionWords = listOf("sex gender age geschlecht alter sexe sexo edad")
	flagWords      = listOf("is has was can flag")
	winWords       = listOf("winner winning won win wins victory gold elected champion awarded gewonnen gewählt élu gagnant ganador elegido electo eletto vincitore gekozen")
	outcomeWords   = listOf("result outcome status medal award")
	placingWords   = listOf("position rank place placing")
	curatorWords   = listOf(`authorizer authoriser enterer modifier cataloguer cataloger annotator maintainer submitter uploader contact contactpoint credit
		enteredby modifiedby updatedby editedby checkedby`)
	notationWords = listOf("timezone tzid datatype encoding charset precision locale srs crs separator version")
	personalWords = listOf("firstname givenname forename lastname familyname surname voornaam achternaam vorname nachname prénom apellido cognome")
	remarkWords   = listOf("description note notes comment comments remark remarks entry text caption")
	monthWords    = listOf("month")

	// Names of dates.
	timeWords  = listOf("date time day year month timestamp period at on")
	lifeWords  = listOf("birth born death died founded founding inception established hire hired")
	entryWords = listOf("created creation added entered inserted")
	endWords   = listOf("end ended ending until death died expiry expires expiration dtend")

	// Labels of values.
	yesWords      = listOf("yes ja y si sí sì oui sim")
	noWords       = listOf("no nein nee n non não")
	genderWords   = listOf("female women woman weiblich frau frauen femme femmes féminin mujer mujeres femenino donna donne femmina vrouw vrouwelijk")
	currencyWords = listOf("dollar dollars euro euros yen franc francs sterling")

	// Names of classes.
	bookkeepingNouns = listOf("log revision changeset edit import upload file checksum metadata snapshot provenance xref")
	detailNouns      = listOf("identifier title note appellation")
	linkNouns        = listOf("relation relationship link mapping notation label")
)

// unitNames maps the words and symbols that end a label to their unit, and to what
// that measures. Singulars are left out: a goal's "minute" is not a duration.
var unitNames = map[string]struct{ unit, quantity string }{
	"milliseconds": {"milliseconds", "duration"}, "ms": {"milliseconds", "duration"}, "seconds": {"seconds", "duration"},
	"minutes": {"minutes", "duration"}, "hours": {"hours", "duration"}, "bytes": {"bytes", "size"},
	"kg": {"kg", "weight"}, "grams": {"grams", "weight"}, "tonnes": {"tonnes", "weight"},
	"km": {"km", "distance"}, "cm": {"cm", "length"}, "mm": {"mm", "length"}, "metres": {"metres", "length"}, "meters": {"meters", "length"},
	"km2": {"km²", "area"}, "hectares": {"hectares", "area"}, "kwh": {"kWh", "energy"}, "mwh": {"MWh", "energy"}, "gwh": {"GWh", "energy"},
	"kw": {"kW", "power"}, "kwp": {"kWp", "power"}, "mw": {"MW", "power"},
	"eur": {"EUR", "amount"}, "usd": {"USD", "amount"}, "gbp": {"GBP", "amount"}, "chf": {"CHF", "amount"},
	"percent": {"%", "percentage"}, "percentage": {"%", "percentage"}, "pct": {"%", "percentage"}, "%": {"%", "percentage"},
}

// extensive quantities add up over the things that have them.
var extensive = listOf("area energy power")

// unitSymbols are read more easily than the names that vocabularies of units have.
var unitSymbols = map[string]string{
	"percent": "%", "percentage": "%", "kilowatt hour": "kWh", "degree celsius": "°C", "degrees celsius": "°C", "deg c": "°C", "degree fahrenheit": "°F", "deg f": "°F",
}

// Patterns of whole labels.
var (
	placeholder = regexp.MustCompile(`(?i)^[(\[]?(|-+|\?+|\(empty\)|n/?a|n\.a\.|null|nil|none|nan|tbd|undefined|unspecified|unclassified|uncategori[sz]ed|missing|anonymous|various( \pL+)?|` +
		`not ?(available|applicable|known|specified|stated|reported|given|set|assigned)|no (data|value|information|asignad[oa]|aplica|especificad[oa])|keine angaben?|non renseignée?|(him|her|them)(/\pL+)?sel(f|ves)|` +
		`(unknown|unidentified|unnamed|unbekannte?r?|onbekende?|anoniem|inconnue?|anonyme|desconocid[oa]|sconosciut[oa]|sin datos|no consta)( \pL+){0,2}|\pL+ unknown)[)\]]?$|^\(non?[- ].*\)$`)
	totalLabel = regexp.MustCompile(`(?i)^(_?t|tot|(grand )?totale?s?( .*)?|.* total|all|all \pL+( \pL+)?|both( sexes)?|overall|insgesamt|gesamt\pL*|alle|ensemble|tous|todos|todas|ambos( sexos)?|totaal|tutti)$`)
	catchAll   = regexp.MustCompile(`(?i)^(others?|misc(ellaneous)?|otr[oa]s|autres?|sonstiges?|andere|altr[oi]|overige?)$`)
	// serial matches a catalogue number, such as 2007-012.
	serial    = regexp.MustCompile(`^[0-9]{3,}[-_./ ][-_./0-9]{3,}[A-Z]?$|^[0-9]+(\.[0-9]+){2,}$`)
	yearRange = regexp.MustCompile(`^(\p{Ll}{2,8}\.? )?[12][0-9]{3}( ?[-–] ?[12][0-9]{3})?$`)
	hexColour = regexp.MustCompile(`^#[0-9A-Fa-f]{6}$`)
	// namesake matches a label that is distinguished only by a long code.
	namesake = regexp.MustCompile(` \([0-9a-f-]{16,}\)$`)
	// numberedWord matches the names of a table's repeated columns, such as "type1".
	numberedWord = regexp.MustCompile(`^\pL{4,} ?[1-9]$`)
	// abbreviated matches the likes of "flowRT4".
	abbreviated = regexp.MustCompile(`\p{Ll}\p{Lu}{2,}[0-9]`)
	endsInUnit  = regexp.MustCompile(`^(?:(.*?)(?: in)? )??[(\[]?(?:in )?([^ ()\[\]]+)[)\]]?$`)
	separators  = regexp.MustCompile(`[-–_\s,:]+|\(\s*\)`)
	subtitle    = regexp.MustCompile(`(?i)( [-–] |: |\. |, | \(| (by|por|según|par|selon|nach|naar) ).*| data ?set$`)
)

// IsPlaceholder reports whether a label stands for no value, as "unknown" does.
func IsPlaceholder(text string) bool {
	head, _, _ := strings.Cut(text, " (") // namesakes are told apart in parentheses
	return len(text) < 40 && placeholder.MatchString(text) || head != "" && len(head) < 40 && placeholder.MatchString(head)
}

// IsCatchAll reports whether a label stands for whatever the other values leave.
func IsCatchAll(text string) bool { return catchAll.MatchString(text) }

// IsOpaque reports whether the label of a key tells a reader nothing.
func IsOpaque(key rdf.Term, text string) bool {
	if key.Kind == rdf.IRI {
		return label.IsOpaque(key.Value, text) || serial.MatchString(text) || namesake.MatchString(text)
	}
	return strings.Contains(text, "://") || hexColour.MatchString(text) || strings.Count(text, ";")+strings.Count(text, "|") > strings.Count(text, " ")+1
}

// IsNumbered reports whether two labels differ only in their digits, as "Order 17"
// and "Order 230" do.
func IsNumbered(a, b string) bool {
	withoutDigits := func(s string) string { return strings.Join(strings.FieldsFunc(s, unicode.IsDigit), "") }
	return a != b && withoutDigits(a) == withoutDigits(b)
}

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
		splitWords(unit).include(currencyWords)
}

// IsDemographic reports whether c's values are genders, whose split is always of interest.
func IsDemographic(c *attribute.Column) bool {
	return slices.ContainsFunc(c.Dimension.Labels[:min(8, len(c.Dimension.Labels))], func(text string) bool { return splitWords(text).endIn(genderWords) })
}

// IsLifeDate reports whether c is a date of birth or death, or the like.
func IsLifeDate(c *attribute.Column) bool { return splitWords(c.PathLabel).include(lifeWords) }

// IsPlace reports whether c's name says that its values are places.
func IsPlace(c *attribute.Column) bool { return wordsOf(c).include(areaWords) }

// NamesKey reports whether a name that a user typed means a key: by its IRI, its local name, its
// spelling or its label.
func NamesKey(name string, key rdf.Term, text string) bool {
	return name == key.Value || name == key.String() || strings.EqualFold(name, text) || key.Kind == rdf.IRI && name == vocab.LocalName(key.Value)
}
