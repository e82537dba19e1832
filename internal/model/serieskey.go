package model

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// A seriesRole is what a series key says about the measures beside it.
type seriesRole int

const (
	indicator seriesRole = iota + 1 // what is measured
	table                           // from which data set
	unit
)

// seriesCorrection is the role by which a user names a series key.
const seriesCorrection = "series"

// A seriesKey is an attribute over whose values a measure must never be pooled.
type seriesKey struct {
	*Field
	role seriesRole
	// If by is set, names has a name for each code, and codes with one name are one series.
	by    *Field
	names []string
}

type seriesKeys []seriesKey

// seriesKeys returns the set's keys, those that name a series first.
func (s *AnnotatedSet) seriesKeys() seriesKeys {
	var keys seriesKeys
	evidences := make(map[*Field]string)
	for _, f := range s.fields {
		if !IsNominal(f.Column) || f.Derivation() != "" || f.MultiValued*20 > f.Support || f.Neighbours > 1 || f.IsSelf() || isInverse(f.Column) {
			continue
		}
		if role, evidence := s.seriesRole(f); role != 0 && (f.Neighbours == 0 || s.Kind == Observations) {
			keys, evidences[f] = append(keys, seriesKey{Field: f, role: role}), evidence
		}
	}
	if slices.ContainsFunc(keys, func(key seriesKey) bool { return among(key.Leaf(), indicatorProperties) }) {
		keys = slices.DeleteFunc(keys, func(key seriesKey) bool {
			return among(key.Leaf(), sensorProperties) && evidences[key.Field] != corrected
		})
	}
	if slices.ContainsFunc(keys, func(key seriesKey) bool { return key.role == indicator }) {
		keys = slices.DeleteFunc(keys, func(key seriesKey) bool { return key.Leaf() == qb+"dataSet" && s.isInstalment(key.Field) })
	}
	for i, key := range keys {
		if key.role == unit {
			key.penalize(0.25, quoted(key.Label)+" only says how amounts are stated")
		}
		s.conclude(key.Label, "a series key: amounts are never pooled over its values", evidences[key.Field])
		// Where each sensor has a property of its own, its class says what is measured.
		if j := slices.IndexFunc(s.fields, func(f *Field) bool {
			return f.Classifies && f.MultiValued == 0 && f.Support == key.Support && f.Distinct*2 <= key.Distinct && slices.Equal(holder(f.Column), key.Path)
		}); j >= 0 && key.role == indicator {
			keys[i].Field = s.fields[j]
		} else if evidences[key.Field] != corrected {
			s.joinSeries(&keys[i])
		}
	}
	slices.SortStableFunc(keys, func(a, b seriesKey) int { return cmp.Compare(a.role, b.role) })
	return keys
}

func (s *AnnotatedSet) seriesRole(f *Field) (seriesRole, string) {
	words := splitWords(f.LeafLabel)
	switch leaf := f.Leaf(); {
	case s.correctedRole(f) == seriesCorrection:
		return indicator, corrected
	case s.correctedRole(f) != "":
		return 0, ""
	case among(leaf, indicatorProperties):
		return indicator, standard
	case among(leaf, tableProperties):
		return table, standard
	case among(leaf, unitProperties):
		return unit, standard
	case f.Distinct > 1 && !slices.ContainsFunc(f.Dimension.Labels, func(text string) bool { return !isCurrencyCode(text) }):
		return unit, "its values are codes of currencies"
	case words.endIn(unitWords) && (words.startIn(unitWords) && areUnitsOfMeasure(f.Dimension.Labels) || s.separatesIndicators(f)), words.include(unitWords) && words.endIn(indicatorWords):
		return unit, "its name"
	case words.include(indicatorWords) && s.hasGenericMeasure():
		return indicator, "its name, beside an amount that is only called a value"
	case isDirect(f.Column) && f.Distinct <= 50 && s.hasGenericMeasure() && !IsPlace(f.Column) && !words.include(partitionWords) && s.separatesIndicators(f):
		return indicator, "its values have different kinds of number"
	case slices.ContainsFunc(s.fields, func(m *Field) bool { return m.scaledBy == f.Raw }):
		return table, "an amount is of another magnitude for some of its values"
	default:
		return 0, ""
	}
}

// areUnitsOfMeasure tells units of measure from units of an organisation, whose names are longer.
func areUnitsOfMeasure(labels []string) bool {
	const longest = 15
	long := slices.DeleteFunc(slices.Clone(labels), func(text string) bool { return len(text) <= longest || strings.Contains(text, " per ") })
	return len(long)*3 <= len(labels)
}

// isGeneric reports whether f is a measure whose name says nothing, such as "value".
func isGeneric(f *Field) bool {
	return f.Measure != nil && f.Derivation() == "" && splitWords(f.LeafLabel).allIn(genericWords)
}

func (s *AnnotatedSet) hasGenericMeasure() bool {
	measures := keep(s.fields, func(f *Field) bool { return f.Measure != nil && f.Derivation() == "" && f.Neighbours == 0 })
	return slices.ContainsFunc(measures, isGeneric) || len(measures) == 1 && !s.named() && s.formsGrid()
}

// separatesIndicators reports whether a measure is whole for some values of f, and fractional and of
// another magnitude for others. That suggests different indicators rather than different places.
func (s *AnnotatedSet) separatesIndicators(f *Field) bool {
	return slices.ContainsFunc(s.fields, func(m *Field) bool {
		if m.Measure == nil || m.Derivation() != "" || m.Neighbours > 0 {
			return false
		}
		groups := make([][]float64, len(f.Dimension.Keys))
		for fact := range s.Size() {
			for _, code := range f.Dimension.Of(fact) {
				groups[code] = append(groups[code], m.Measure.Of(fact)...)
			}
		}
		var whole, fractional bool
		low, high := math.Inf(1), 0.0
		for _, values := range groups {
			if values = sample(values); len(values) >= 8 && values[0] < values[len(values)-1] {
				fractions := len(keep(values, isFraction))
				whole, fractional = whole || fractions == 0, fractional || fractions*2 > len(values)
				low, high = min(low, math.Abs(quantile(values, 0.5))), max(high, math.Abs(quantile(values, 0.5)))
			}
		}
		return whole && fractional && high > 5*low
	})
}

// of returns the keys that a measure depends on. Only money depends on a currency.
func (keys seriesKeys) of(m *Field) seriesKeys {
	return slices.DeleteFunc(slices.Clone(keys), func(key seriesKey) bool {
		money := key.role == unit && (isMoney(key.Dimension.Labels[0]) || wordsOf(key.Column)[len(wordsOf(key.Column))-1] == "currency")
		notMoney := m.Times == nil && wordsOf(m.Column).include(physicalWords)
		otherNode := len(key.Path) > 1 && key.Neighbours == 0 && key.Path[0] != m.Path[0]
		if key.role == table && !among(key.Leaf(), tableProperties) {
			return m.scaledBy != key.Raw
		}
		return m.Derivation() != "" || m.Neighbours > 0 && key.Path[0] != m.Path[0] || otherNode || money && notMoney
	})
}

// isInstalment reports whether many data sets are consecutive periods of one series. If so, it
// drops their fields, but for the dates.
func (s *AnnotatedSet) isInstalment(dataSet *Field) bool {
	const many = 12
	if dataSet.Distinct < many || s.correctedRole(dataSet) != "" {
		return false
	}
	i := slices.IndexFunc(s.fields, func(f *Field) bool {
		return (attribute.IsTime(f.Column) || IsCyclic(f.Column)) && f.Neighbours == 0 && f.Distinct > 1 && f.Support == dataSet.Support && determines(dataSet.Dimension, f.Dimension, s.Size())
	})
	if i >= 0 {
		s.conclude(dataSet.Label, "instalments of the same series", "each has one "+quoted(s.fields[i].Label))
		s.fields = keep(s.fields, func(f *Field) bool { return f.Path[0] != dataSet.Path[0] || attribute.IsTime(f.Column) })
	}
	return i >= 0
}
