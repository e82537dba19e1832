package model

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// A dataCube is a series with one value for each combination of its keys.
type dataCube struct {
	*View
	measure *Field
	time    *Field // nil if it has no key of time
	axes    []*axis
	layout  layout
}

// A layout says how the observations of a cube fill the combinations of its keys.
type layout int

const (
	// A grid has one observation for most combinations, as a census does.
	grid layout = iota
	// lineItems fill few combinations, as a budget does, and add up over every axis.
	lineItems
)

// formsGrid reports whether the facts fill most combinations of a few keys.
func (s *AnnotatedSet) formsGrid() bool {
	const leastDensity, leastCollisions = 0.4, 12
	keys := uniqueKeys(s.fields, s.Size(), nil)
	cells, facts := combinations(keys), float64(s.Size())
	timed := slices.ContainsFunc(keys, func(f *Field) bool { return attribute.IsTime(f.Column) })
	if len(keys) == 1 && timed && !s.named() {
		return isRegular(keys[0].Column)
	}
	if len(keys) > 1 && slices.ContainsFunc(keys, func(f *Field) bool { total, _ := s.namedTotal(f); return total >= 0 }) {
		return facts >= leastDensity/2*cells
	}
	// Unique keys are evidence only if facts placed at random would often share a cell.
	return len(keys) > 1 && facts >= leastDensity*cells && facts*facts/(2*cells) >= leastCollisions && (!s.named() || facts >= 0.8*cells) &&
		!slices.ContainsFunc(keys, func(f *Field) bool { return f.Values*2 < f.Distinct*3 })
}

// isRegular reports whether most periods of c are evenly spaced.
func isRegular(c *attribute.Column) bool {
	var gaps []float64
	for i := 1; i < len(c.Dimension.Keys); i++ {
		gaps = append(gaps, float64(startOf(c, i).Unix()-startOf(c, i-1).Unix()))
	}
	slices.Sort(gaps)
	return len(gaps) > 0 && quantile(gaps, 0.8) < 1.2*quantile(gaps, 0.1)
}

// uniqueKeys returns a minimal set of fields that identifies each fact with the measure, or each
// fact if measure is nil. It returns nil if there is no such set.
func uniqueKeys(fields []*Field, size int, measure *Field) []*Field {
	var facts []int
	for fact := range size {
		if measure == nil || len(measure.Measure.Of(fact)) > 0 {
			facts = append(facts, fact)
		}
	}
	keys := keep(fields, func(f *Field) bool {
		own := len(f.Path) == 1 && !f.IsSelf() && (f.Derivation() == "" || attribute.IsTime(f.Column))
		return (own || attribute.IsTime(f.Column) && f.Neighbours <= 1) && f.Dimension != nil && f.Measure == nil && f.Distinct > 1 && f.Distinct < len(facts)+1 &&
			(f.Distinct < len(facts) || attribute.IsTime(f.Column) || measure != nil) &&
			!slices.ContainsFunc(facts, func(fact int) bool { return len(f.Dimension.Of(fact)) != 1 })
	})
	if !areUnique(keys, facts) {
		return nil
	}
	// Try to drop the least readable first: finer grains of time, paths, codes.
	slices.SortStableFunc(keys, func(a, b *Field) int {
		return cmp.Or(len(b.Path)-len(a.Path), slices.Index(grains, b.Derivation())-slices.Index(grains, a.Derivation()), cmp.Compare(a.Penalties.Weight(), b.Penalties.Weight()))
	})
	for _, f := range slices.Clone(keys) {
		if rest := keep(keys, func(other *Field) bool { return other != f }); areUnique(rest, facts) {
			keys = rest
		}
	}
	return keys
}

func areUnique(keys []*Field, facts []int) bool {
	if combinations(keys) < float64(len(facts)) {
		return false
	}
	seen := make(map[string]bool, len(facts))
	var id []byte
	for _, fact := range facts {
		if id = cellOf(id[:0], keys, fact); seen[string(id)] {
			return false
		}
		seen[string(id)] = true
	}
	return true
}

// combinations returns the number of cells in the cross product of some keys.
func combinations(keys []*Field) float64 {
	n := 1.0
	for _, f := range keys {
		n *= float64(f.Distinct)
	}
	return n
}

// cellOf appends a fact's codes in some keys to id.
func cellOf(id []byte, keys []*Field, fact int) []byte {
	for _, f := range keys {
		for _, code := range f.Dimension.Of(fact) {
			id = binary.AppendUvarint(id, uint64(code)+1)
		}
		id = append(id, 0)
	}
	return id
}

// asCube returns a series as a data cube, or nil if it is not one.
func (s *AnnotatedSet) asCube(v *View) *dataCube {
	const mostPeriods = 400 // more are a stream of readings, better grouped by month
	m := v.Fields[0]
	if s.Kind != Observations || m.MultiValued*1000 > m.Support {
		return nil
	}
	keys := uniqueKeys(v.Fields, v.Size(), m)
	items := len(keys) == 0 || isMoneyFlow(m) && slices.ContainsFunc(keys, func(f *Field) bool { return f.Path[0] == ofSlice })
	if items {
		keys = s.itemKeys(v)
	}
	times := keep(keys, func(f *Field) bool { return attribute.IsTime(f.Column) })
	if year := fiscalYear(v); len(keys) > 0 && len(times) == 0 && year != nil { // each year may have codes of its own
		keys, times = append(keys, year), []*Field{year}
	}
	if len(keys) == 0 || len(times) > 1 || len(times) == 1 && (times[0].Distinct > mostPeriods || times[0].Derivation() == attribute.Day && times[0].Distinct > 60) {
		return nil
	}
	c := &dataCube{View: v, measure: m}
	if m.MultiValued > 0 {
		m.Notes = append(m.Notes, human.Count(m.MultiValued, "observation has", "observations have")+" more than one value of "+quoted(m.Label)+", and all of them count.")
	}
	var labels []string
	for _, f := range keys {
		if labels = append(labels, f.PathLabel); attribute.IsTime(f.Column) {
			c.time = c.timeKey(f)
		} else {
			c.axes = append(c.axes, &axis{Field: withShortLabel(f), total: -1})
		}
	}
	if items || c.isSparse() {
		c.layout = lineItems
		s.conclude(m.Label, "items, which add up by "+human.List(labels), "few combinations of these occur, or some occur twice")
	} else {
		s.conclude(m.Label, "one value for each "+human.List(labels), "no two observations agree on all of these")
	}
	return c
}

// timeKey returns the time key at the finest grain that has as many periods, so that a count taken
// on 30 June is not attributed to the whole quarter.
func (c *dataCube) timeKey(f *Field) *Field {
	for _, finer := range grainsOf(c.Fields, f) {
		placeholders := !slices.ContainsFunc(finer.Dimension.Keys, func(key rdf.Term) bool { start, _ := Span(finer.Column, key); return start.YearDay() > 1 })
		if finer.Distinct == f.Distinct && finer.Support == f.Support && finer.Derivation() != attribute.Day && !placeholders {
			f = finer
		}
	}
	f = f.with(f.Column)
	first, last := withoutStrays(f.Column, slices.Repeat([]float64{1}, f.Distinct))
	f.Timeline = &Timeline{From: startOf(f.Column, first), To: startOf(f.Column, last)}
	return f
}

// withShortLabel shortens the label of an axis: it drops the qb:Slice and any parentheses.
func withShortLabel(f *Field) *Field {
	c := *f.Column
	if c.Path[0] == ofSlice {
		c.Label = c.LeafLabel
	}
	if head, _, found := strings.Cut(c.Label, " ("); found && strings.HasSuffix(c.Label, ")") {
		c.Label = head
	}
	return f.with(&c)
}
