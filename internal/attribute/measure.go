package attribute

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/rdf"
)

// A Measure is an attribute's numbers, ready to aggregate.
type Measure struct {
	// Fact i has the numbers Values[Offsets[i]:Offsets[i+1]]. Offsets is nil
	// when every fact has exactly one.
	Offsets []uint32  `json:"-"`
	Values  []float64 `json:"-"`
	// Fragment binds the terms that are numbers, and Number is the expression
	// for the value of one. They stay apart because "1" and "1.0" are two values.
	Fragment Fragment `json:"fragment"`
	Number   string   `json:"number"`
	Unit     string   `json:"unit,omitempty"`
	LeftOut  []Loss   `json:"leftOut,omitempty"`
}

// Of returns the numbers of a fact.
func (m *Measure) Of(fact int) []float64 {
	if m.Offsets == nil {
		return m.Values[fact : fact+1]
	}
	return m.Values[m.Offsets[fact]:m.Offsets[fact+1]]
}

func (r *Reader) measure(t *table) *Measure {
	numbers := make([]float64, len(t.values))
	var kept numberKinds
	var others []rdf.Term
	for code, value := range t.values {
		n, ok := value.Number()
		if ok {
			kept.add(value, n)
		} else {
			n, others = math.NaN(), append(others, value)
		}
		numbers[code] = n
	}
	m := &Measure{Fragment: t.fragment.clone(), Unit: t.unit, LeftOut: slices.Clip(t.leftOut)}
	m.Offsets, m.Values = make([]uint32, 1, len(t.offsets)), make([]float64, 0, len(t.codes))
	for fact := range t.facts() {
		start := len(m.Values)
		for _, code := range t.of(fact) {
			if !math.IsNaN(numbers[code]) {
				m.Values = append(m.Values, numbers[code])
			}
		}
		slices.Sort(m.Values[start:]) // so that sums do not depend on an engine's order
		m.Offsets = append(m.Offsets, uint32(len(m.Values)))
	}
	m.Offsets = unlessSingle(m.Offsets)
	if dropped := len(t.codes) - len(m.Values); dropped > 0 {
		m.LeftOut = append(m.LeftOut, Loss{dropped, t.label, "not a finite number"})
	}

	// A derivation yields clean numbers, and a Wikibase quantity nothing else.
	unseen := r.unseen() && len(t.Derivations) == 0 && r.schema.Wikibase == nil
	guardNumbers(&m.Fragment, others, kept.strings, unseen)
	m.Number = kept.expression(t.fragment.Variable, unseen)
	return m
}

// numberKinds notes what decides how an engine must be told to read numbers.
type numberKinds struct {
	strings bool // some are spelled in strings
	floats  bool // some are doubles already
	doubles bool // some need a double: an engine's decimals or floats would not do
}

func (k *numberKinds) add(value rdf.Term, n float64) {
	const exactDigits = 17
	k.strings = k.strings || value.IsString()
	k.doubles = k.doubles || value.Datatype == rdf.XSDFloat || math.Abs(n) > 1e14 ||
		value.Datatype != rdf.XSDDouble && (len(value.Value) > exactDigits || strings.ContainsAny(value.Value, "eE"))
	k.floats = k.floats || value.Datatype == rdf.XSDDouble
}

func (k *numberKinds) expression(variable string, unseen bool) string {
	switch {
	case unseen || k.doubles || k.strings && k.floats:
		return spell("xsd:double(STR(%s))", variable)
	case k.strings:
		return spell("xsd:decimal(STR(%s))", variable)
	default:
		return variable
	}
}

var numberPattern = regexp.MustCompile(rdf.NumberPattern)

// guardNumbers adds the fewest filters that reject others, the values that
// [rdf.Term.Number] rejects; or all filters, if there are unseen values.
func guardNumbers(f *Fragment, others []rdf.Term, keepStrings, unseen bool) {
	v := f.Variable
	if len(others) == 0 && !unseen {
		return
	}
	if !unseen && !keepStrings && !slices.ContainsFunc(others, rdf.Term.IsNumeric) {
		f.filter("isNumeric(%s)", v)
		return
	}
	f.filter("REGEX(STR(%s), %s)", v, rdf.Quote(rdf.NumberPattern))
	guardLineEnd(f, v, others)
	var otherType, overflow bool
	for _, value := range others {
		if value.Kind == rdf.Literal && numberPattern.MatchString(value.Value) {
			_, finite := rdf.NewText(value.Value, "").Number()
			otherType, overflow = otherType || finite, overflow || !finite
		}
	}
	if otherType || unseen {
		f.filter(`isNumeric(%s) || LANG(%s) != "" || DATATYPE(%s) = xsd:string`, v, v, v)
	}
	if overflow {
		f.filter("ABS(xsd:double(STR(%s))) <= 1.7976931348623157e308", v)
	}
}

// guardLineEnd rejects "12\n" if such a value is there. Engines written in Java
// let a pattern's $ match before a final line break.
func guardLineEnd(f *Fragment, variable string, values []rdf.Term) {
	broken := func(value rdf.Term) bool {
		return strings.TrimRight(value.Value, "\n\r\u0085\u2028\u2029") != value.Value
	}
	if slices.ContainsFunc(values, broken) {
		f.filter(`!REGEX(STR(%s), "[^ -~]")`, variable)
	}
}

// unlessSingle returns offsets, or nil if they give every fact one value.
func unlessSingle(offsets []uint32) []uint32 {
	for i, offset := range offsets {
		if offset != uint32(i) {
			return offsets
		}
	}
	return nil
}
