package attribute

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

var numberPattern = regexp.MustCompile(vocab.NumberPattern)

// guardNumbers adds the fewest filters that reject others, the values that
// [rdf.Term.Number] rejects; and more, if there are unseen values.
func (r *Reader) guardNumbers(f *Fragment, kept numberKinds, values, others []rdf.Term, unseen bool) {
	if len(others) == 0 && !unseen {
		return
	}
	v := f.Variable
	// Engines disagree on whether NaN, "many"^^xsd:integer and true are numeric.
	disputed := func(value rdf.Term) bool { return value.IsNumeric() || value.Datatype == vocab.XSDBoolean }
	if !unseen && !kept.strings && len(kept.fragile) == 0 && !slices.ContainsFunc(others, disputed) {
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
	if foreign || unseen {
		datatypes := slices.Concat([]string{vocab.XSDString}, slices.Sorted(slices.Values(kept.fragile)))
		for i, datatype := range datatypes {
			datatypes[i] = rdf.Ref(datatype)
		}
		f.filter(`isNumeric(%s) || LANG(%s) != "" || DATATYPE(%s) IN (%s)`, v, v, v, strings.Join(datatypes, ", "))
	}
	for _, datatype := range slices.Sorted(maps.Keys(misspelt)) {
		pattern := strings.Join(slices.Compact(slices.Sorted(slices.Values(misspelt[datatype]))), "|")
		f.filter(`LANG(%s) != "" || DATATYPE(%s) != %s || !REGEX(STR(%s), %s)`, v, v, rdf.Ref(datatype), v, rdf.Quote(pattern))
	}
	if overflow || unseen && kept.strings {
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
		return r.unseen() && value.IsString() || strings.TrimRight(value.Value, "\n\r\u0085\u2028\u2029") != value.Value
	}
	if slices.ContainsFunc(values, broken) {
		f.filter(`!REGEX(STR(%s), "[^ -~]")`, variable)
	}
}
