package model

import (
	"hash/crc32"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
)

// addViews adds a view for each cuboid of one or two keys.
func (c *dataCube) addViews() error {
	for _, a := range c.axes {
		if err := c.readLevels(a); err != nil {
			return err
		}
	}
	c.inferAdditivity()
	shown := keep(c.axes, func(a *axis) bool { return !a.bounds && len(a.finest) > 1 })
	var tables [][]*axis
	for i, a := range shown {
		tables = append(tables, []*axis{a})
		for _, b := range shown[:i] {
			if c.layout == grid { // most cells would be empty
				tables = append(tables, []*axis{a, b})
			}
		}
	}
	for _, axes := range tables {
		if err := c.addCuboid(false, axes); err != nil {
			return err
		}
	}
	for _, axes := range append([][]*axis{nil}, tables...) {
		if c.time != nil && len(axes) < 2 {
			if err := c.addCuboid(true, axes); err != nil {
				return err
			}
		}
	}
	return nil
}

// addCuboid adds the view that groups by some axes, over time or in the latest period. Each other
// axis is fixed at its total, or else summed over, or else fixed at its largest value.
func (c *dataCube) addCuboid(overTime bool, shown []*axis) error {
	var conditions, qualifiers []aggregate.Condition
	var fields, summed []*Field
	penalties := c.Penalties
	if overTime {
		fields = append(fields, c.time)
	}
	for _, a := range shown {
		fields = append(fields, a.finestLevel())
	}
	for _, a := range c.axes {
		switch {
		case slices.Contains(shown, a):
		case a.total >= 0:
			held := condition(a.Field, a.total)
			if conditions = append(conditions, held); !isTotalName(held.Keys[0], held.Labels[0]) && !a.bounds {
				qualifiers = append(qualifiers, held)
			}
		case c.measure.Additivity != Rate && c.isPartition(a):
			if summed = append(summed, a.Field); len(a.finest) < a.Distinct {
				conditions = append(conditions, condition(a.Field, a.finest...))
			}
		default:
			held := condition(a.Field, a.largest)
			conditions, qualifiers = append(conditions, held), append(qualifiers, held)
			penalties = penalties.With(0.5+0.8/float64(a.Distinct), "it holds for one value of "+quoted(a.Label))
		}
	}
	if !overTime && c.time != nil {
		latest := condition(c.time, c.latest(conditions))
		conditions, qualifiers = append(conditions, latest), append(qualifiers, latest)
	}
	v := c.narrow(conditions, append(fields, c.measure, c.signature(summed)))
	if len(v.Fields) < len(fields)+2 {
		return nil
	}
	v.Qualifiers, v.Penalties = append(v.Qualifiers, qualifiers...), penalties
	signature := v.Columns[len(fields)+1]
	v.Fields, v.Columns = v.Fields[:len(fields)+1], v.Columns[:len(fields)+1]
	switch {
	case c.layout == lineItems:
		v.LineItems = true
		if err := v.relabel(); err != nil {
			return err
		}
	case len(summed) == 0:
		v.SingleObservations = true
	default:
		v.Signature = signature
	}
	v.Cuboid = &aggregate.Aggregate{Set: v.FactSet, Dimensions: v.Columns[:len(fields)], Measure: v.Columns[len(fields)], Function: insight.Sum}
	if c.measure.Additivity == Rate {
		v.Cuboid.Function = insight.Avg
	}
	c.Parent.Views = append(c.Parent.Views, v)
	return nil
}

// signature returns a measure that is a hash of each observation's values of some keys.
func (c *dataCube) signature(keys []*Field) *Field {
	column, m := *c.measure.Column, *c.measure.Measure
	column.Measure, m.Values = &m, make([]float64, 0, len(m.Values))
	var id []byte
	for fact := range c.Size() {
		for range c.measure.Measure.Of(fact) {
			id = cellOf(id[:0], keys, fact)
			m.Values = append(m.Values, float64(crc32.ChecksumIEEE(id)))
		}
	}
	return newField(&column)
}

// latest returns the last period that has most of its observations, among those
// that meet some conditions.
func (c *dataCube) latest(conditions []aggregate.Condition) int {
	counts := make([]int, c.time.Distinct)
	for fact := range c.Size() {
		fails := func(held aggregate.Condition) bool {
			d := held.Column.Dimension
			return len(held.Keys) == 1 && (len(d.Of(fact)) == 0 || d.Keys[d.Of(fact)[0]] != held.Keys[0])
		}
		if len(c.measure.Measure.Of(fact)) > 0 && !slices.ContainsFunc(conditions, fails) {
			counts[c.time.Dimension.Of(fact)[0]]++
		}
	}
	last := len(counts) - 1
	for counts[last]*10 < slices.Max(counts)*8 {
		last--
	}
	return last
}

// finestLevel returns the axis with its finest level only.
func (a *axis) finestLevel() *Field {
	var above []int
	for code := range a.Dimension.Keys {
		if _, found := slices.BinarySearch(a.finest, code); !found {
			above = append(above, code)
		}
	}
	f := a.with(a.Column).without(above, asLevel)
	if a.total < 0 || a.addsUp {
		f.PartCount = len(a.finest)
	}
	return f
}

// asLevel is the reason for leaving out a total or a subtotal.
const asLevel = "as a total or another level"

// isPartition reports whether the finest values partition one whole, and so may be summed. A few
// values with no total could as well be different indicators.
func (c *dataCube) isPartition(a *axis) bool {
	// A sample has too few complete cells to reveal an unlabelled total.
	return !a.Overlaps && (a.addsUp || c.layout == lineItems || a.isLikelyPartition() && !c.Parent.Sampled)
}

func (a *axis) isLikelyPartition() bool {
	const many = 12
	return len(a.finest) >= many || IsPlace(a.Column) || wordsOf(a.Column).include(partitionWords)
}
