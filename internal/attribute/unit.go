package attribute

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/currency"

	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// unitSpellings has, between bars, the name that we print and its other spellings.
const unitSpellings = `% percent|‰|°|°C ℃|°F|$|€ EUR euro euros Euro|£ GBP|¥|₹ INR|US$ USD|A$|C$|R$|kr|zł|Kč|
	mm|cm|m metre metres meter meters|km|in inch inches|ft feet foot|mi mile miles|m² m2 sqm|km² km2|ha|acres acre|
	mg|g gram grams|kg Kg KG kilogram kilograms|t tonne tonnes|lb lbs|oz|ml mL|cl|l L litre litres liter liters|m³ m3|cc|
	ms|seconds second sec secs s|minutes minute min mins|hours hour hr hrs h|days day|weeks week|months month|years year yr yrs|
	km/h kph|mph|m/s|W|kW|MW|GW|kWh|MWh|GWh|V|kV|hp|kcal|kJ|Hz|kHz|MHz|GHz|kB KB|MB|GB|TB|hPa|bar|dB|ppm|µg/m³`

var unitNames = func() map[string]string {
	names := make(map[string]string)
	for unit := range strings.SplitSeq(unitSpellings, "|") {
		spellings := strings.Fields(unit)
		for _, spelling := range spellings {
			names[spelling] = spellings[0]
		}
	}
	return names
}()

// notUnits are words that follow a number and scale it, rank it or date it.
var notUnits = setOf(`thousand million millions billion billions trillion mn bn mio mrd mln lakh crore
	st nd rd th er re me bis ter am pm bc bce ad ce plus`)

// unitBefore names the currency that a number follows, or returns "".
func unitBefore(symbol string) string {
	if last, _ := utf8.DecodeLastRuneInString(symbol); unicode.Is(unicode.Sc, last) && len(symbol) <= len("US$")+1 || isCurrencyCode(symbol) {
		return cmp.Or(unitNames[symbol], symbol)
	}
	return ""
}

// unitAfter names the unit that follows a number, or returns "". A word that is
// not listed is accepted only in lower case and after a space, as in "212 pages".
func unitAfter(symbol string, spaced bool) (name string, listed bool) {
	switch name := cmp.Or(unitNames[symbol], unitBefore(symbol)); {
	case !spaced && len(symbol) == 1 && !strings.ContainsAny(symbol, "%$mgh"): // 12A, 4K, 1960s
		return "", false
	case name != "":
		return name, true
	case spaced && len(symbol) > 2 && !notUnits[symbol] && !strings.ContainsFunc(symbol, func(r rune) bool { return !unicode.IsLower(r) }):
		return symbol, false
	default:
		return "", false
	}
}

func isCurrencyCode(code string) bool {
	if len(code) != 3 || code != strings.ToUpper(code) {
		return false
	}
	_, err := currency.ParseISO(code)
	return err == nil
}

// unitlessDatatype matches the datatypes of XSD and RDF.
const unitlessDatatype = `^http://www[.]w3[.]org/`

func namesUnit(datatype string) bool {
	return datatype != "" && !strings.HasPrefix(datatype, "http://www.w3.org/")
}

// hasUnitInside recognises cdt:ucum and its kin, whose literals are like "12 kg".
func hasUnitInside(datatype string) bool {
	return strings.Contains(datatype, "w3id.org/cdt/") || strings.Contains(datatype, "w3id.org/lindt/")
}

var (
	qudtNames = map[string]string{
		"M": "m", "KiloM": "km", "CentiM": "cm", "MilliM": "mm", "M2": "m²", "KiloM2": "km²", "M3": "m³", "HA": "ha", "L": "l",
		"GM": "g", "KiloGM": "kg", "TONNE": "t", "LB": "lb", "FT": "ft", "SEC": "seconds", "MIN": "minutes", "HR": "hours",
		"DAY": "days", "YR": "years", "DEG_C": "°C", "DEG_F": "°F", "PERCENT": "%", "KiloW": "kW", "KiloW-HR": "kWh",
		"M-PER-SEC": "m/s", "KiloM-PER-HR": "km/h", "HectoPA": "hPa",
	}
	countedUnit = regexp.MustCompile(`(dollar|euro|franc|rupee|peso|metre|meter|litre|gram|tonne|mile|acre|hectare|watt|second|minute|hour|day|week|month|year|inch|foot|pound|crown)$`)
	// notUnitWords mark the datatypes of codes and dates.
	notUnitWords = setOf("id identifier code notation number key isbn issn date time edtf wcdtf dtf iso version scheme")
)

// unitOfDatatype names the unit that a datatype stands for, or returns "".
func unitOfDatatype(datatype string) string {
	if name, ok := qudtNames[vocab.LocalName(datatype)]; ok && strings.Contains(datatype, "qudt.org/") {
		return name
	}
	if !rdf.Writable(datatype) || wordsOf(datatype, "").include(notUnitWords) {
		return ""
	}
	name := vocab.Readable(datatype)
	if rest, ok := strings.CutPrefix(name, "us "); ok {
		name = "US " + rest
	}
	return inPlural(name)
}

// inPlural returns the name of a unit as it follows a number.
func inPlural(name string) string {
	if countedUnit.MatchString(name) && !strings.Contains(name, " per ") {
		return label.Plural(name)
	}
	return name
}
