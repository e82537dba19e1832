package model

import (
	"math"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// alternatingCategory returns a category that alternates from year to year, as summer and winter
// games do, or nil. A series that pooled its values would only zigzag.
func (s *AnnotatedSet) alternatingCategory(fields []*Field) *Field {
	const leastAlternations = 5
	var best *Field
	for _, year := range fields {
		if year.Derivation() != attribute.Year || year.Dimension == nil || year.MultiValued > 0 || year.Support*10 < s.Size()*9 {
			continue
		}
		for _, f := range fields {
			fit := IsNominal(f.Column) && f.Distinct <= 3 && f.Kind != attribute.Booleans && f.Values == s.Size() && f.MultiValued == 0
			// Prefer a category of the same neighbour as the date.
			if fit && (best == nil || f.Path[0] == year.Path[0] && best.Path[0] != year.Path[0]) && s.alternations(year.Dimension, f.Dimension) >= leastAlternations {
				best = f
			}
		}
	}
	return best
}

// alternations counts how often the value of d changes from one period to the next. It is
// 0 unless each period has a single value.
func (s *AnnotatedSet) alternations(period, d *attribute.Dimension) int {
	return max(0, len(slices.Compact(partners(period, d, s.Size())))-1)
}

// addAlternatingViews adds a view for each value of an alternating category, and one of all the
// facts for the fields that do not depend on it.
func (s *AnnotatedSet) addAlternatingViews(whole *View, fields []*Field, turn *Field) {
	s.conclude(turn.Label, "separate series, which are told apart", "each year has one value, and they take turns")
	counts := turn.Dimension.Frequencies()
	for code := range counts {
		part := whole.narrow([]aggregate.Condition{condition(turn, code)}, fields)
		part.Qualifiers = append(part.Qualifiers, condition(turn, code))
		part.Penalties = part.Penalties.With(0.97*math.Sqrt(counts[code]/slices.Max(counts)), "it is about a slice")
		s.addView(part, keep(part.Fields, func(f *Field) bool { return attribute.IsTime(f.Column) || s.crossesTurns(whole, f, turn) }))
	}
	turn.penalize(0.5, "the list tells its values apart anyway")
	s.addView(whole, keep(fields, func(f *Field) bool { return !attribute.IsTime(f.Column) && !s.crossesTurns(whole, f, turn) }))
}

// crossesTurns reports whether f's values occur under several values of the alternating category,
// as a country competes in summer and in winter. Pooling their counts would mislead.
func (s *AnnotatedSet) crossesTurns(whole *View, f, turn *Field) bool {
	const many = 12
	i := slices.IndexFunc(whole.Fields, func(other *Field) bool { return other.ID() == f.ID() })
	f = whole.Fields[i]
	if !IsNominal(f.Column) || f.Kind != attribute.Resources || f.Distinct < many {
		return false
	}
	turns := make([]uint8, len(f.Dimension.Keys))
	for fact := range s.Size() {
		for _, code := range f.Dimension.Of(fact) {
			turns[code] |= 1 << turn.Dimension.Of(fact)[0]
		}
	}
	var shared float64
	for code, n := range f.Dimension.Frequencies() {
		if turns[code]&(turns[code]-1) != 0 {
			shared += n
		}
	}
	return shared*3 > float64(f.Values)
}
