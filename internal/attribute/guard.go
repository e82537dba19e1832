package attribute

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

var numberPattern = regexp.MustCompile(vocab.NumberPattern)

// guardNumbers adds the fewest filters that reject others, which are the values that
// [rdf.Term.Number] rejects. For a sample it adds those that any value might need.
func (r *Reader) guardNumbers(f *Fragment, kept numberTraits, values, others []rdf.Term, sampled bool) {
	if len(others) == 0 && !sampled {
		return
	}
	v := f.Variable
	// Engines disagree on whether NaN, "many"^^xsd:integer and true are numeric.
	disputed := func(value rdf.Term) bool { return value.IsNumeric() || value.Datatype == vocab.XSDBoolean }
	if !sampled && !kept.strings && len(kept.fragile) == 0 && !slices.ContainsFunc(others, disputed) {
		f.filter("isNumeric(%s)", v)
		return
	}
	r.guardSpelling(f, v, vocab.NumberPattern, values)

	// What is left looks like a number.
	var foreign, overflow bool
	misspelt := make(map[string][]string) // patterns, by datatype
	for _, value := range others {
		switch _, finite := rdf.NewText(value.Value, "").Number(); {
		case value.Kind != rdf.Literal || !numberPattern.MatchString(value.Value):
		case !finite:
			overflow = true
		case value.IsNumeric():
			misspelt[value.Datatype] = append(misspelt[value.Datatype], misspelling(value))
		default:
			foreign = true
		}
	}
	if foreign || sampled {
		datatypes := slices.Concat([]string{vocab.XSDString}, slices.Sorted(slices.Values(kept.fragile)))
		for i, datatype := range datatypes {
			datatypes[i] = rdf.Ref(datatype)
		}
		f.filter(`isNumeric(%s) || LANG(%s) != "" || DATATYPE(%s) IN (%s)`, v, v, v, strings.Join(datatypes, ", "))
	}
	for _, datatype := range slices.Sorted(maps.Keys(misspelt)) {
		pattern := strings.Join(sortedSet(misspelt[datatype]), "|")
		f.filter(`LANG(%s) != "" || DATATYPE(%s) != %s || !REGEX(STR(%s), %s)`, v, v, rdf.Ref(datatype), v, rdf.Quote(pattern))
	}
	if overflow || sampled && kept.strings {
		f.filter("ABS(xsd:double(STR(%s))) <= 1.7976931348623157e308", v)
	}
}

// misspelling returns a pattern for what bars a number from its own datatype.
func misspelling(value rdf.Term) string {
	switch {
	case value.Datatype == vocab.XSDDecimal:
		return "[eE]"
	case strings.ContainsAny(value.Value, ".eE"):
		return "[.eE]"
	default:
		return "^" + regexp.QuoteMeta(value.Value) + "$" // out of range
	}
}

// guardSpelling keeps the values that match pattern as Go reads it. Engines
// written in Java let its $ match before a final line break, as in "12\n".
func (r *Reader) guardSpelling(f *Fragment, variable, pattern string, values []rdf.Term) {
	f.filter("REGEX(STR(%s), %s)", variable, rdf.Quote(pattern))
	broken := func(value rdf.Term) bool {
		return r.sampled() && value.IsString() || strings.TrimRight(value.Value, "\n\r\u0085\u2028\u2029") != value.Value
	}
	if slices.ContainsFunc(values, broken) {
		f.filter(`!REGEX(STR(%s), "[^ -~]")`, variable)
	}
}

// onlyNumbers makes f, which binds the values of t, keep those that are numbers.
// It returns the expression for the value of one.
func (r *Reader) onlyNumbers(f *Fragment, t *table) string {
	var kept numberTraits
	var others []rdf.Term
	for code, value := range t.values {
		if n, ok := t.number(code); ok {
			kept.add(value, n)
		} else {
			others = append(others, value)
		}
	}
	if t.interpreted() && len(others) == 0 {
		return t.fragment.Variable
	}
	// A derivation yields clean numbers, and a Wikibase quantity nothing else.
	quantity := r.schema.Wikibase != nil && len(t.values) > 0 && !kept.strings && len(others) == 0
	sampled := r.sampled() && len(t.Derivations) == 0 && !quantity
	r.guardNumbers(f, kept, t.values, others, sampled)
	f.Filter = withoutRepeats(f.Filter) // dropping a sentinel needed the same guards
	return kept.expression(t.fragment.Variable, sampled)
}

func withoutRepeats(lines []string) (kept []string) {
	for _, line := range lines {
		if !slices.Contains(kept, line) {
			kept = append(kept, line)
		}
	}
	return kept
}

// exactDigits is the length of the longest decimal that every engine holds.
const exactDigits = 17

// numberTraits are the traits of a column's numbers that decide how a query must read them.
type numberTraits struct {
	strings bool // some are spelled in strings
	floats  bool // some are doubles already
	doubles bool // some need a double: an engine's decimals or floats would not do
	// fragile are the datatypes of numbers that some engine's isNumeric denies:
	// Oxigraph's for their length, Blazegraph's for being derived from xsd:integer.
	fragile []string
}

func (k *numberTraits) add(value rdf.Term, n float64) {
	k.strings = k.strings || value.IsString()
	k.doubles = k.doubles || value.Datatype == vocab.XSDFloat || math.Abs(n) > 1e14 ||
		value.Datatype != vocab.XSDDouble && (len(value.Value) > exactDigits || hasExponent(value.Value))
	k.floats = k.floats || value.Datatype == vocab.XSDDouble
	switch value.Datatype {
	case "", vocab.XSDDouble, vocab.XSDFloat:
	case vocab.XSDInteger, vocab.XSDDecimal, vocab.XSD + "int", vocab.XSD + "long":
		if len(value.Value) <= exactDigits {
			break
		}
		fallthrough
	default:
		if !slices.Contains(k.fragile, value.Datatype) {
			k.fragile = append(k.fragile, value.Datatype)
		}
	}
}

func hasExponent(number string) bool {
	return strings.IndexByte(number, 'e') >= 0 || strings.IndexByte(number, 'E') >= 0
}

func (k *numberTraits) expression(variable string, sampled bool) string {
	switch {
	case sampled || k.doubles || k.strings && k.floats:
		return spell("xsd:double(STR(%s))", variable)
	case k.strings:
		return spell("xsd:decimal(STR(%s))", variable)
	default:
		return variable
	}
}
