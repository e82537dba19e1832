package rdf

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// NumberPattern matches the spellings that [Term.Number] reads. Like
// [YearPattern] it means the same to Go and to SPARQL's REGEX, so that a query
// can leave out exactly what we do.
const NumberPattern = `^[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][+-]?[0-9]+)?$`

// YearPattern matches the spellings that [Term.Year] reads: a year, alone or
// in a date. Its first group is the year.
const YearPattern = `^([+-]?[0-9]{3,12})(-[0-9]{1,2}(-[0-9]{1,2}([T ][0-9:.]+)?)?)?(Z|[+-][0-9]{2}:[0-9]{2})?$`

var yearPattern = regexp.MustCompile(YearPattern)

// Number returns the value of a well-formed literal of a numeric datatype, or
// of a string that spells a number. NaN, the infinities and what overflows a
// float64 are not numbers.
func (t Term) Number() (float64, bool) {
	if t.Kind != Literal {
		return 0, false
	}
	n, form := parseNumber(t.Value)
	if form == noNumber {
		return 0, false
	}
	switch t.Datatype {
	case "", XSDDouble, XSDFloat:
		return n, true
	case XSDDecimal:
		return n, form != scientific
	}
	limits, ok := integerTypes[t.Datatype]
	return n, ok && form == whole && limits.min <= n && n <= limits.max
}

// A numberForm is a way to spell a number.
type numberForm int

const (
	noNumber numberForm = iota
	whole
	pointed
	scientific
)

// parseNumber reads short decimals itself, in the pass that finds their form. Their
// digits and their power of ten are exact in a float64, so one division rounds rightly.
func parseNumber(s string) (float64, numberForm) {
	const exactDigits = 15
	var mantissa int64
	form, digits, places := whole, 0, 0
	for i := range len(s) {
		switch c := s[i]; {
		case '0' <= c && c <= '9':
			mantissa, digits = 10*mantissa+int64(c-'0'), digits+1
		case c == '.' && form == whole:
			form, places = pointed, len(s)-1-i
		case c == 'e' || c == 'E':
			form = scientific
		case c == '-' || c == '+':
			if i > 0 && form != scientific {
				return 0, noNumber
			}
		default:
			return 0, noNumber
		}
	}
	if form != scientific && 0 < digits && digits <= exactDigits {
		n := float64(mantissa) / math.Pow10(places)
		if s[0] == '-' {
			n = -n
		}
		return n, form
	}
	n, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, noNumber
	}
	return n, form
}

// FromQLever returns the literal that QLever means by t. It sends every integer
// as an xsd:int and every other number as an xsd:decimal, whether or not it fits.
func (t Term) FromQLever() Term {
	switch n, err := strconv.ParseFloat(t.Value, 64); {
	case err != nil:
	case t.Datatype == XSD+"int":
		t.Datatype = XSDInteger
	case t.Datatype != XSDDecimal:
	case math.Abs(n) >= 1e15 || strings.ContainsAny(t.Value, "eE"):
		const kept = 14 // digits; the rest is noise, as in 599999999999999882559488.0
		t.Value, t.Datatype = strconv.FormatFloat(n, 'g', kept, 64), XSDDouble
	default:
		t.Value = strings.TrimSuffix(t.Value, ".0") // as its STR does
	}
	return t
}

// IsNumeric reports whether t has a numeric datatype, well-formed or not.
func (t Term) IsNumeric() bool {
	_, integer := integerTypes[t.Datatype]
	return integer || t.Datatype == XSDDecimal || t.Datatype == XSDDouble || t.Datatype == XSDFloat
}

var integerTypes = map[string]struct{ min, max float64 }{
	XSDInteger:                 {math.Inf(-1), math.Inf(1)},
	XSD + "nonNegativeInteger": {0, math.Inf(1)},
	XSD + "positiveInteger":    {1, math.Inf(1)},
	XSD + "nonPositiveInteger": {math.Inf(-1), 0},
	XSD + "negativeInteger":    {math.Inf(-1), -1},
	XSD + "long":               {math.MinInt64, math.MaxInt64},
	XSD + "int":                {math.MinInt32, math.MaxInt32},
	XSD + "short":              {math.MinInt16, math.MaxInt16},
	XSD + "byte":               {math.MinInt8, math.MaxInt8},
	XSD + "unsignedLong":       {0, math.MaxUint64},
	XSD + "unsignedInt":        {0, math.MaxUint32},
	XSD + "unsignedShort":      {0, math.MaxUint16},
	XSD + "unsignedByte":       {0, math.MaxUint8},
}

// Year returns the year that a literal is written with, whatever its datatype
// and even if the rest is no real date, as in "1960-00-00". A time zone never
// moves it.
func (t Term) Year() (int64, bool) {
	if t.Kind != Literal {
		return 0, false
	}
	if isPlainDate(t.Value) {
		year, _ := strconv.Atoi(t.Value[:4])
		return int64(year), true
	}
	match := yearPattern.FindStringSubmatch(t.Value)
	if match == nil {
		return 0, false
	}
	year, err := strconv.ParseInt(match[1], 10, 64)
	return year, err == nil
}

// isPlainDate spares the usual spellings the pattern.
func isPlainDate(s string) bool {
	const shape = "0000-00-00T00:00:00+00:00"
	if len(s) != len(shape) {
		s = strings.TrimSuffix(s, "Z")
		if len(s) != len("1969") && len(s) != len("1969-07-20") && len(s) != len("1969-07-20T20:17:40") {
			return false
		}
	}
	for i := range len(s) {
		if shape[i] != '0' && s[i] != shape[i] || shape[i] == '0' && (s[i] < '0' || s[i] > '9') {
			return false
		}
	}
	return true
}

// IsDate reports whether t has a datatype that includes a year, or is a string
// written like a full date.
func (t Term) IsDate() bool {
	switch t.Datatype {
	case XSD + "date", XSD + "dateTime", XSD + "dateTimeStamp", XSD + "gYear", XSD + "gYearMonth":
		return true
	case "":
		const shape = len("1969-07-20")
		if len(t.Value) < shape || t.Value[4] != '-' || t.Value[7] != '-' {
			return false
		}
		_, ok := t.Year()
		return ok
	default:
		return false
	}
}
