package attribute

import (
	"math"
	"slices"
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

// bareMeasure returns the measure of t without its values.
func (r *Reader) bareMeasure(t *table) *Measure {
	m := &Measure{Fragment: r.termFragment(t), Unit: t.unit, LeftOut: slices.Clip(t.leftOut)}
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
