package attribute

import (
	"slices"

	"github.com/spade/spade/rdf"
)

// Gather returns c over some of its facts, numbered anew in the order given.
// The fragments stay as they are: the pattern of the fact set must select those facts.
func (c *Column) Gather(facts []uint32) *Column {
	out := *c
	if c.Dimension != nil {
		out.Dimension = c.Dimension.withCodes(len(facts), func(codes []uint32, i int) []uint32 {
			return append(codes, c.Dimension.Of(int(facts[i]))...)
		})
	}
	if c.Measure != nil {
		out.Measure = c.Measure.withValues(len(facts), func(values []float64, i int) []float64 {
			return append(values, c.Measure.Of(int(facts[i]))...)
		})
	}
	return out.recounted()
}

// layOut returns the offsets and the values of so many facts, as add appends those of each.
func layOut[T uint32 | float64](facts int, add func(values []T, fact int) []T) (offsets []uint32, values []T) {
	offsets, values = make([]uint32, 1, facts+1), make([]T, 0, facts)
	for fact := range facts {
		values = add(values, fact)
		offsets = append(offsets, uint32(len(values)))
	}
	return unlessSingle(offsets), values
}

// withValues returns a copy of m with other numbers; see [layOut].
func (m *Measure) withValues(facts int, add func(values []float64, fact int) []float64) *Measure {
	out := *m
	out.Offsets, out.Values = layOut(facts, add)
	out.Fragment = m.Fragment.clone()
	return &out
}

// withCodes returns a copy of d with other codes, and without the keys that no fact has then.
func (d *Dimension) withCodes(facts int, add func(codes []uint32, fact int) []uint32) *Dimension {
	d = new(*d)
	d.Offsets, d.Codes = layOut(facts, add)
	d.Fragment = d.Fragment.clone()
	used := make([]bool, len(d.Keys))
	for _, code := range d.Codes {
		used[code] = true
	}
	if !slices.Contains(used, false) {
		return d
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
	return d
}

// recounted updates the statistics of c from its dimension, or else from its measure, and
// returns c. A column that is neither has no values to count.
func (c *Column) recounted() *Column {
	c.Values, c.Range = 0, nil
	var offsets []uint32
	var magnitudes []float64
	if m := c.Measure; m != nil {
		offsets, magnitudes, c.Values = m.Offsets, m.Values, len(m.Values)
	}
	if d := c.Dimension; d != nil {
		offsets, c.Values, c.Distinct = d.Offsets, len(d.Codes), len(d.Keys)
		if c.Measure == nil || c.Kind == Dates {
			magnitudes = nil
			for _, key := range d.Keys {
				if n, ok := magnitudeOf(key, c.Kind); ok {
					magnitudes = append(magnitudes, n)
				}
			}
		}
	} else {
		c.Distinct = len(slices.Compact(slices.Sorted(slices.Values(magnitudes))))
	}
	if c.Support, c.MultiValued = countSupport(offsets); offsets == nil {
		c.Support = c.Values
	}
	if len(magnitudes) > 0 {
		c.Range = &Range{slices.Min(magnitudes), slices.Max(magnitudes)}
	}
	c.Sharing, c.Owners = min(c.Sharing, float64(c.Support)), min(c.Owners, float64(c.Support))
	return c
}
