package cube

import "fmt"

// A Measure is a column to aggregate. It gives each fact any number of values. It is
// immutable, and lattices may share it.
type Measure struct {
	// A measure with exactly one value per fact is its own pre-aggregate.
	values []float64

	// Any other has cells[rows[f]] for fact f. Row 0 is the empty cell, so that
	// a missing value needs no branch.
	rows  []uint32
	cells []Cell
}

// NewMeasure returns the measure in which fact i has the values
// values[offsets[i]:offsets[i+1]], or just values[i] if offsets is nil. Values
// are finite. The slice of values may be kept and must not change.
func NewMeasure(offsets []uint32, values []float64) (*Measure, error) {
	if err := checkOffsets(offsets, len(values)); err != nil {
		return nil, fmt.Errorf("cube: measure: %w", err)
	}
	for _, v := range values {
		if v*0 != 0 { // only NaN and the infinities
			return nil, fmt.Errorf("cube: measure: %v is not a finite number", v)
		}
	}
	if onePerFact(offsets) {
		return &Measure{values: values}, nil
	}
	m := &Measure{rows: make([]uint32, len(offsets)-1)}
	m.cells = append(make([]Cell, 0, 1+min(len(m.rows), len(values))), emptyCell)
	for f := range m.rows {
		if own := values[offsets[f]:offsets[f+1]]; len(own) > 0 {
			m.rows[f] = uint32(len(m.cells))
			m.cells = append(m.cells, cellOf(own))
		}
	}
	return m, nil
}

// Facts returns the number of facts, with or without a value.
func (m *Measure) Facts() int { return len(m.values) + len(m.rows) }

// Cell returns the pre-aggregated values of one fact.
func (m *Measure) Cell(fact uint32) Cell {
	if m.Regular() {
		v := m.values[fact]
		return Cell{Facts: 1, Count: 1, Sum: v, Min: v, Max: v}
	}
	return m.cells[m.rows[fact]]
}

// Regular reports whether every fact has exactly one value.
func (m *Measure) Regular() bool { return m.rows == nil }

// Values returns the value of each fact if m is regular, and nil otherwise. The
// caller must not change them.
func (m *Measure) Values() []float64 { return m.values }
