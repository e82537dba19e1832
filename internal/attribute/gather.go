package attribute

import (
	"slices"

	"github.com/spade/spade/rdf"
)

// Gather returns c over some of its facts, numbered anew in the order given.
// The fragments stay as they are: it is for the fact set to select those facts.
func (c *Column) Gather(facts []uint32) *Column {
	out := *c
	if c.Dimension != nil {
		d := *c.Dimension
		d.Offsets, d.Codes = gather(facts, c.Dimension.Of)
		d.compact()
		out.Dimension = &d
	}
	if c.Measure != nil {
		m := *c.Measure
		m.Offsets, m.Values = gather(facts, c.Measure.Of)
		m.Offsets = unlessSingle(m.Offsets)
		out.Measure = &m
	}
	out.recount()
	return &out
}

func gather[T uint32 | float64](facts []uint32, of func(fact int) []T) (offsets []uint32, values []T) {
	offsets, values = make([]uint32, 1, len(facts)+1), make([]T, 0, len(facts))
	for _, fact := range facts {
		values = append(values, of(int(fact))...)
		offsets = append(offsets, uint32(len(values)))
	}
	return offsets, values
}

// compact drops the keys that no fact has. It rewrites Codes in place.
func (d *Dimension) compact() {
	d.Offsets = unlessSingle(d.Offsets)
	used := make([]bool, len(d.Keys))
	for _, code := range d.Codes {
		used[code] = true
	}
	if !slices.Contains(used, false) {
		return
	}
	var keys []rdf.Term
	var labels []string
	renumbered := make([]uint32, len(d.Keys))
	for code, key := range d.Keys {
		if used[code] {
			renumbered[code] = uint32(len(keys))
			keys, labels = append(keys, key), append(labels, d.Labels[code])
		}
	}
	for i, code := range d.Codes {
		d.Codes[i] = renumbered[code]
	}
	d.Keys, d.Labels = keys, labels
}

// recount computes the statistics from the dimension, or else from the measure.
// A column that is neither has no values to count.
func (c *Column) recount() {
	c.Support, c.MultiValued, c.Values, c.Distinct, c.Range = 0, 0, 0, 0, nil
	var offsets []uint32
	var magnitudes []float64
	if m := c.Measure; m != nil {
		offsets, magnitudes, c.Values = m.Offsets, m.Values, len(m.Values)
	}
	if d := c.Dimension; d != nil {
		offsets, c.Values, c.Distinct = d.Offsets, len(d.Codes), len(d.Keys)
		if c.Measure == nil || c.Kind == Dates {
			magnitudes = magnitudesOf(d.Keys, c.Kind)
		}
	} else {
		c.Distinct = len(slices.Compact(slices.Sorted(slices.Values(magnitudes))))
	}
	if offsets == nil {
		c.Support = c.Values
	}
	for i := 1; i < len(offsets); i++ {
		n := int(offsets[i] - offsets[i-1])
		c.Support += min(1, n)
		if n > 1 {
			c.MultiValued++
		}
	}
	if len(magnitudes) > 0 {
		c.Range = &Range{slices.Min(magnitudes), slices.Max(magnitudes)}
	}
	c.Sharing, c.Owners = min(c.Sharing, float64(c.Support)), min(c.Owners, float64(c.Support))
}

func magnitudesOf(keys []rdf.Term, kind Kind) (magnitudes []float64) {
	for _, key := range keys {
		if n, ok := magnitudeOf(key, kind); ok {
			magnitudes = append(magnitudes, n)
		}
	}
	return magnitudes
}

// factsOf returns the number of facts of a dimension or a measure.
func factsOf(offsets []uint32, values int) int {
	if offsets == nil {
		return values
	}
	return len(offsets) - 1
}
