package dirty

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Column is the values of one property as people write them, and what they mean.
type Column struct {
	Property string
	Values   []rdf.Term
	Missing  []string // that the user names

	// Want lists the values as they are read, between bars, with "_" for one that
	// is left out. It is empty where they are to stay as they are.
	Want  string
	Unit  string
	Loss  string // part of the reason
	Doubt string // part of the sentence
}

func written(datatype, spellings string) (terms []rdf.Term) {
	for s := range strings.SplitSeq(spellings, "|") {
		terms = append(terms, rdf.NewLiteral(s, datatype))
	}
	return terms
}

func texts(spellings string) []rdf.Term    { return written("", spellings) }
func integers(spellings string) []rdf.Term { return written(vocab.XSDInteger, spellings) }

const (
	ages   = "23|31|38|42|45|57|64|70|81"
	births = "1931-04-02|1944-05-06|1950-07-08|1955-01-01|1962-09-10|1971-11-12|1985-02-13|1990-03-14"
)

// Columns has each notation, and what only looks like one.
var Columns = []Column{
	{Property: "comma", Values: texts("7,5|3|-0,25|3,0| 12,50 "), Want: "7.5|3|-0.25|3|12.5"},
	{Property: "illFormed", Values: written(vocab.XSDDecimal, "7,5|3|1,25"), Want: "7.5|3|1.25"},
	{Property: "bothMarks", Values: texts("7,5|8.25|9,75|1.5"), Want: "7.5|8.25|9.75|1.5"},
	{Property: "dots", Values: texts("56.380|402|6.613"), Want: "56380|402|6613"},
	{Property: "german", Values: texts("1.234.567,8|1.234|5"), Want: "1234567.8|1234|5"},
	{Property: "english", Values: texts("1,234,567.8|1,234|12,34,567"), Want: "1234567.8|1234|1234567"},
	{Property: "spaces", Values: texts("1 234,5|2\u00a0000|3\u202f000,25|−4\u2009000"), Want: "1234.5|2000|3000.25|-4000"},
	{Property: "swiss", Values: texts("CHF 1'234.50|CHF 2’000|CHF -3"), Want: "1234.5|2000|-3", Unit: "CHF"},
	{Property: "openDot", Values: texts("1.234|2.345"), Doubt: "“1.234” was read as 1.234, but may be 1234"},
	{Property: "openComma", Values: texts("1,234|2,345"), Want: "1234|2345", Doubt: "“1,234” was read as 1234, but may be 1.234"},
	{Property: "population", Values: texts("1.234|2.345"), Want: "1234|2345", Doubt: "“population”"},
	{Property: "fractions", Values: texts("1.234|0.125|2|17.5")},
	{Property: "typedFractions", Values: slices.Concat(written(vocab.XSDDecimal, "56.381|6.613"), integers("402"))},
	{Property: "dollars", Values: texts("$1,200.50|-$3|$ 4|€5"), Want: "1200.5|-3|4|_", Unit: "$", Loss: "another unit than $"},
	{Property: "euros", Values: texts("12,50 €|€ 3|4 EUR"), Want: "12.5|3|4", Unit: "€"},
	{Property: "percent", Values: texts("12%|7.5 %|+3%"), Want: "12|7.5|3", Unit: "%"},
	{Property: "mass", Values: texts("12 kg|7.5kg|900 g|3 kilograms"), Want: "12|7.5|_|3", Unit: "kg", Loss: "another unit than kg"},
	{Property: "floor", Values: texts("12 m2|70 m²|8 m2"), Want: "12|70|8", Unit: "m²"},
	{Property: "extent", Values: texts("1 page|20 pages|31 pages|48 pages|212 pages"), Want: "1|20|31|48|212", Unit: "pages"},
	{
		Property: "revenue", Want: "902900000|1500|_", Unit: "US dollars", Loss: "another unit",
		Values: slices.Concat(written("http://dbpedia.org/datatype/usDollar", "9.029E8|1500.0"), written("http://dbpedia.org/datatype/euro", "7.0")),
	},
	{Property: "qudt", Values: written("http://qudt.org/vocab/unit/KiloGM", "1.250|402"), Want: "1.25|402", Unit: "kg"},
	{Property: "ucum", Values: written("https://w3id.org/cdt/ucum", "1.5 km/h|20 km/h|3 m/s"), Want: "1.5|20|_", Unit: "km/h", Loss: "another unit"},
	{Property: "typedCodes", Values: written("http://example.org/regionCode", "11|12|13")},
	{Property: "house", Values: texts("12A|14b|3|7a|9B")},
	{Property: "rank", Values: texts("1st|2nd|3rd|4th|5th")},
	{Property: "screen", Values: texts("4K|8K|1080p")},
	{Property: "hotel", Values: texts("5 Stars Hotel|4 Stars Hotel")},
	{Property: "era", Values: texts("1960s|1970s")},
	{Property: "vat", Values: texts("123 456 789|987 654 321")},
	{Property: "budget", Values: texts("3 million|4 million|5 million|6 million|1 billion|7 million")},

	{Property: "cooking", Values: written(vocab.XSD+"duration", "PT127M|PT14M|PT1H|P1DT1M"), Want: "127|14|60|1441", Unit: "minutes"},
	{Property: "delay", Values: written(vocab.XSD+"dayTimeDuration", "PT1.5S|-PT2M|PT1M|PT0.25S"), Want: "1.5|-120|60|0.25", Unit: "seconds"},
	{Property: "lease", Values: written(vocab.XSD+"duration", "P18M|P1Y|P6M"), Want: "18|12|6", Unit: "months"},
	{Property: "long", Values: written(vocab.XSD+"duration", "P400D|P20D"), Want: "400|20", Unit: "days"},
	{Property: "trip", Values: texts("P2W|P3DT12H|P10D"), Want: "14|3.5|10", Unit: "days"},
	{Property: "race", Values: texts("1:23:45|59:30|2:08:00"), Want: "83.75|59.5|128", Unit: "minutes"},
	{Property: "song", Values: texts("3:45|4:30"), Want: "3.75|4.5", Unit: "minutes", Doubt: "“3:45” was read as minutes and seconds"},
	{Property: "clock", Values: texts("08:30|14:00|21:15")},

	{Property: "built", Values: integers("19690720|19221101|20010300|0"), Want: "1969-07-20|1922-11-01|2001-03-00|_", Loss: "not a date"},
	{Property: "stamp", Values: texts("19690720201700|19700101T0805|20011231"), Want: "1969-07-20 20:17|1970-01-01 08:05|2001-12-31"},
	{Property: "round", Values: integers("15000000|12000000|20000000|18000000")},
	{Property: "dayFirst", Values: texts("20.07.1969|1.2.1970 8:05|03/04/1971, 20:17:30|1972-05-06"), Want: "1969-07-20|1970-02-01T08:05|1971-04-03T20:17:30|1972-05-06"},
	{Property: "monthFirst", Values: texts("7/20/1969 8:17 PM|1-2-1970"), Want: "1969-07-20|1970-01-02"},
	{Property: "yearFirst", Values: texts("1969/07/20|1970/1/2|9999/12/31"), Want: "1969-07-20|1970-01-02|_", Loss: "9999-12-31"},
	{Property: "openDate", Values: texts("03/04/1971|05/06/1972"), Want: "1971-04-03|1972-06-05", Doubt: "“03/04/1971” was read with the day first"},

	{Property: "gaps", Values: texts("1|n/a|2.5|-||4|–"), Want: "1|_|2.5|_|_|4|_", Loss: "no number"},
	{Property: "heat", Values: written(vocab.XSDDecimal, ages+"|-4.5|-999.0|-999.9"), Want: ages + "|-4.5|_|_", Loss: "-999.9"},
	{Property: "wind", Values: written(vocab.XSDFloat, ages+"|999.9|999.9"), Want: ages + "|_|_", Loss: "999.9"},
	{Property: "age", Values: texts(ages + "|99|999|999|-1|-1|?"), Want: ages + "|99|_|_|_|_|_", Loss: "-1"},
	{Property: "depth", Values: texts(ages + "|1,5|-9.999,0"), Want: ages + "|1.5|_", Loss: "-9999"},
	{Property: "year", Values: integers("1931|1944|1950|1955|1962|1971|1985|1990|0|9999|9999"), Want: "1931|1944|1950|1955|1962|1971|1985|1990|_|_|_", Loss: "9999"},
	{Property: "price", Values: integers("120|250|310|480|520|610|740|850|999|999")},
	{Property: "goals", Values: integers("1|1|2|2|3|3|4|5|99")},
	{Property: "storey", Values: integers("-1|-1|0|0|1|1|2|3|4|5|6|8")},
	{
		Property: "born", Values: written(vocab.XSD+"date", births+"|1970-01-01|1900-01-01|1900-01-01|1900-01-01|0001-01-01|9999-12-31"),
		Want: births + "|1970-01-01|_|_|_|_|_", Loss: "9999-12-31, taken for a code for “no end”",
	},
	{Property: "told", Values: texts("3|4,5|7,0|k. Ä."), Missing: []string{"7", "k. Ä."}, Want: "3|4.5|_|_", Loss: "“7” stands for no value"},
	{
		Property: "colour", Values: []rdf.Term{rdf.NewIRI("http://example.org/red"), rdf.NewIRI("http://example.org/none")},
		Missing: []string{"http://example.org/none"}, Want: "http://example.org/red|_", Loss: "stands for no value",
	},
}
