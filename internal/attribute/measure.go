package attribute

import (
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Measure is an attribute's numbers, ready to aggregate. A number is there
// once for each resource that holds it.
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
	m := r.bareMeasure(t)
	m.Offsets, m.Values = t.numbersByFact()
	return m
}

// bareMeasure returns all of a measure but its values.
func (r *Reader) bareMeasure(t *table) *Measure {
	m := &Measure{Fragment: r.terms(t), Unit: t.unit, LeftOut: slices.Clip(t.leftOut)}
	dropped := 0
	for code, times := range t.holdings() {
		if math.IsNaN(t.numbers[code]) {
			dropped += times
		}
	}
	if dropped > 0 {
		m.LeftOut = append(m.LeftOut, Loss{dropped, t.label, notFinite})
	}
	m.Number = r.onlyNumbers(&m.Fragment, t)
	return m
}

// numbersByFact lays out the numbers as a [Measure] does.
func (t *table) numbersByFact() (offsets []uint32, values []float64) {
	numbers := t.numbers
	values = make([]float64, 0, len(t.codes))
	if t.held == nil && t.single && !slices.ContainsFunc(numbers, math.IsNaN) {
		for _, code := range t.codes {
			values = append(values, numbers[code])
		}
		return nil, values
	}
	offsets = make([]uint32, 1, len(t.offsets))
	var codes []uint32
	for fact := range t.facts() {
		start := len(values)
		codes = t.appendHeld(codes[:0], fact)
		for _, code := range codes {
			if !math.IsNaN(numbers[code]) {
				values = append(values, numbers[code])
			}
		}
		slices.Sort(values[start:]) // so that sums do not depend on an engine's order
		offsets = append(offsets, uint32(len(values)))
	}
	return unlessSingle(offsets), values
}

const notFinite = "not a finite number"

// onlyNumbers makes f, which binds the values of t, keep those that are numbers.
// It returns the expression for the value of one.
func (r *Reader) onlyNumbers(f *Fragment, t *table) string {
	var kept numberKinds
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
	unseen := r.unseen() && len(t.Derivations) == 0 && !quantity
	r.guardNumbers(f, kept, t.values, others, unseen)
	f.Filter = withoutRepeats(f.Filter) // a code for "missing" needed the same guards
	return kept.expression(t.fragment.Variable, unseen)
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

// numberKinds notes what decides how an engine must be told to read numbers.
type numberKinds struct {
	strings bool // some are spelled in strings
	floats  bool // some are doubles already
	doubles bool // some need a double: an engine's decimals or floats would not do
	// fragile are the datatypes of numbers that some engine's isNumeric denies:
	// Oxigraph's for their length, Blazegraph's for being derived from xsd:integer.
	fragile []string
}

func (k *numberKinds) add(value rdf.Term, n float64) {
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

// unlessSingle returns offsets, or nil if they give every fact one value.
func unlessSingle(offsets []uint32) []uint32 {
	for i, offset := range offsets {
		if offset != uint32(i) {
			return offsets
		}
	}
	return nil
}
