package rdf

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
)

var yearPattern = regexp.MustCompile(vocab.YearPattern)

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
	case "", vocab.XSDDouble, vocab.XSDFloat:
		return n, true
	case vocab.XSDDecimal:
		return n, form != scientific
	}
	limits, ok := integerTypes[t.Datatype]
	return n, ok && form == integral && limits.min <= n && n <= limits.max
}

// A numberForm is the syntax of a number.
type numberForm int

const (
	noNumber numberForm = iota
	integral
	decimal
	scientific
)

// parseNumber reads short decimals itself, in the pass that finds their form. Their
// digits and their power of ten are exact in a float64, so one division rounds correctly.
func parseNumber(s string) (float64, numberForm) {
	const exactDigits = 15
	var mantissa int64
	form, digits, places := integral, 0, 0
	for i := range len(s) {
		switch c := s[i]; {
		case '0' <= c && c <= '9':
			mantissa, digits = 10*mantissa+int64(c-'0'), digits+1
		case c == '.' && form == integral:
			form, places = decimal, len(s)-1-i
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

// IsNumeric reports whether t has a numeric datatype, well-formed or not.
func (t Term) IsNumeric() bool {
	_, integer := integerTypes[t.Datatype]
	return integer || t.Datatype == vocab.XSDDecimal || t.Datatype == vocab.XSDDouble || t.Datatype == vocab.XSDFloat
}

var integerTypes = map[string]struct{ min, max float64 }{
	vocab.XSDInteger:                 {math.Inf(-1), math.Inf(1)},
	vocab.XSD + "nonNegativeInteger": {0, math.Inf(1)},
	vocab.XSD + "positiveInteger":    {1, math.Inf(1)},
	vocab.XSD + "nonPositiveInteger": {math.Inf(-1), 0},
	vocab.XSD + "negativeInteger":    {math.Inf(-1), -1},
	vocab.XSD + "long":               {math.MinInt64, math.MaxInt64},
	vocab.XSD + "int":                {math.MinInt32, math.MaxInt32},
	vocab.XSD + "short":              {math.MinInt16, math.MaxInt16},
	vocab.XSD + "byte":               {math.MinInt8, math.MaxInt8},
	vocab.XSD + "unsignedLong":       {0, math.MaxUint64},
	vocab.XSD + "unsignedInt":        {0, math.MaxUint32},
	vocab.XSD + "unsignedShort":      {0, math.MaxUint16},
	vocab.XSD + "unsignedByte":       {0, math.MaxUint8},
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

// isPlainDate recognises the usual forms of a date, faster than yearPattern does.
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
	case vocab.XSD + "date", vocab.XSD + "dateTime", vocab.XSD + "dateTimeStamp", vocab.XSD + "gYear", vocab.XSD + "gYearMonth":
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
