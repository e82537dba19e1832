package attribute

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// isKey returns the SPARQL test that a variable is one of keys, and no other of
// all the keys of its column. On other terms it is false or an error.
//
// A plain IN is right for IRIs and plain strings only. It takes 1 for 1.0, which may be
// another key, and two spellings of one moment for the same date.
func isKey(variable string, keys, all []rdf.Term) string {
	var tests []string
	for _, c := range comparisons(variable, keys, all) {
		tests = append(tests, c.spell("=", "IN"))
	}
	return cmp.Or(strings.Join(tests, " || "), "!BOUND("+variable+")")
}

// isNoKey is the opposite of [isKey], and true where that is an error.
func isNoKey(variable string, keys, all []rdf.Term) string {
	// To QLever it is an error to compare an IRI with a number or a date.
	neverFails := every(keys, isNameable) && every(all, isIRIOrString) || every(slices.Concat(keys, all), isPlainNumber)
	var tests []string
	for _, c := range comparisons(variable, keys, all) {
		if !neverFails || c.subject != variable {
			return "!COALESCE(" + isKey(variable, keys, all) + ", false)"
		}
		tests = append(tests, c.spell("!=", "NOT IN"))
	}
	return strings.Join(tests, " && ")
}

func isNameable(key rdf.Term) bool { return key.Kind == rdf.IRI && rdf.Spellable(key.Value) }

func isIRIOrString(key rdf.Term) bool { return key.Kind == rdf.IRI || key.IsString() }

func isPlainNumber(key rdf.Term) bool {
	return isNumber(key) && len(key.Value) <= longestNumber && slices.Contains([]string{vocab.XSDInteger, vocab.XSDDecimal, vocab.XSDDouble}, key.Datatype)
}

func isDecimalOrDouble(key rdf.Term) bool {
	return isNumber(key) && (key.Datatype == vocab.XSDDecimal || key.Datatype == vocab.XSDDouble)
}

// longestNumber is the most characters of a number that every engine holds exactly.
const longestNumber = 16

// A comparison tests an expression, which may begin with guards, against some constants.
type comparison struct {
	subject   string
	constants []string
	// apart is set for a fraction, which must not be in a list: there Virtuoso takes 1.5 for 1.
	apart bool
}

func (c comparison) spell(one, several string) string {
	if len(c.constants) == 1 {
		return c.subject + " " + one + " " + c.constants[0]
	}
	return c.subject + " " + several + " (" + strings.Join(c.constants, ", ") + ")"
}

// comparisons returns the tests for keys, with those of one expression merged.
func comparisons(variable string, keys, all []rdf.Term) (list []comparison) {
	alike, known := make(map[float64]int), termSet(slices.Concat(keys, all))
	longest := 0
	for key := range known {
		if n, ok := comparedAs(key); ok {
			alike[n]++
			digits, _ := significand(n)
			longest = max(longest, len(digits))
		}
	}
	for _, key := range keys {
		n, numeric := comparedAs(key)
		subject, constants := comparisonFor(variable, key, numeric && alike[n] == 1, known)
		if digits, exponent := significand(n); len(digits) == sentDigits && longest == sentDigits && alike[n] == 1 && isDecimalOrDouble(key) {
			subject, constants = spell("ROUND(%s * %s)", variable, scale(n, exponent)), []string{digits}
		}
		c := comparison{subject, constants, n != math.Trunc(n) && numeric}
		if i := slices.IndexFunc(list, func(other comparison) bool { return other.subject == subject && !other.apart }); i >= 0 && !c.apart {
			list[i].constants = append(list[i].constants, constants...)
		} else {
			list = append(list, c)
		}
	}
	return list
}

// sentDigits is how many digits of a fraction QLever sends. It holds more, so a
// key of that length is compared by those digits, where no key has more.
const sentDigits = 13

// significand returns the digits of a fraction and the power of ten of the first.
// A whole number has none, nor has one too small to be scaled.
func significand(n float64) (digits string, exponent int) {
	if n == math.Trunc(n) || math.Abs(n) < 1e-290 {
		return "", 0
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(n), 'e', -1, 64), "e")
	return strings.Replace(mantissa, ".", "", 1), atoi(power)
}

// scale spells the factor that makes a positive whole number of the sent digits of n.
func scale(n float64, exponent int) string {
	return strconv.FormatFloat(scaled(math.Copysign(1, n), sentDigits-1-exponent), 'e', -1, 64)
}

// qleverDatatypes maps datatypes to what QLever's DATATYPE calls them.
var qleverDatatypes = map[string]string{vocab.XSDInteger: vocab.XSD + "int", vocab.XSDDecimal: vocab.XSDDouble}

// comparisonFor returns an expression, after its guards, and the constants that it
// equals for key. Engines respell numbers and truth values, so those are compared
// by value if no other key has the same.
func comparisonFor(v string, key rdf.Term, alone bool, known map[rdf.Term]bool) (subject string, constants []string) {
	constant, _ := key.SPARQL()
	datatypes := comparison{subject: "DATATYPE(" + v + ")", constants: []string{rdf.Ref(key.Datatype)}}
	if other, ok := qleverDatatypes[key.Datatype]; ok && !known[rdf.NewLiteral(key.Value, other)] {
		datatypes.constants = append(datatypes.constants, rdf.Ref(other))
	}
	hasDatatype := "isLiteral(" + v + ") && " + datatypes.spell("=", "IN") + " && "
	switch {
	case isNameable(key), key.IsString() && key.Language == "":
		return v, []string{constant}
	case key.Language != "": // Virtuoso's = forgets the language
		return spelling("isLiteral("+v+") && LCASE(LANG("+v+")) = "+rdf.Quote(key.Language)+" && ", v, key.Value)
	case key.Kind != rdf.Literal:
		return spelling("isIRI("+v+") && ", v, key.Value)
	case isNumber(key) && key.Datatype == vocab.XSDFloat:
		return hasDatatype + v, []string{constant}
	case isNumber(key) && alone && key.Datatype == vocab.XSDDouble:
		return v, []string{constant}
	case alone && isPlainNumber(key):
		return v, []string{strings.TrimSuffix(key.Value, ".")}
	case alone && key.Datatype == vocab.XSDBoolean:
		truth, _ := strconv.ParseBool(key.Value)
		return hasDatatype + "STR(" + v + ")", map[bool][]string{false: {`"false"`, `"0"`}, true: {`"true"`, `"1"`}}[truth]
	}
	subject, constants = spelling(hasDatatype, v, key.Value)
	if rest, ok := strings.CutPrefix(key.Value, "-0"); ok && key.IsDate() {
		constants = append(constants, rdf.Quote("-"+rest)) // Virtuoso spells -0044 as -044
	}
	return subject, constants
}

// spelling compares by text. Outside ASCII it avoids =, since there Virtuoso's
// STR equals no constant.
func spelling(guards, v, text string) (subject string, constants []string) {
	if !hasNonASCII(text) {
		return guards + "STR(" + v + ")", []string{rdf.Quote(text)}
	}
	operands := "(STR(" + v + "), " + rdf.Quote(text) + ")"
	return guards + "STRSTARTS" + operands + " && STRLEN(STRAFTER" + operands + ")", []string{"0"}
}

// comparedAs returns the number that some engine's = takes a key for. That
// includes true, and numbers that do not suit their datatype.
func comparedAs(key rdf.Term) (float64, bool) {
	if truth, err := strconv.ParseBool(key.Value); err == nil && key.Datatype == vocab.XSDBoolean {
		return map[bool]float64{false: 0, true: 1}[truth], true
	}
	n, ok := rdf.NewText(key.Value, "").Number()
	return n, ok && key.IsNumeric()
}
