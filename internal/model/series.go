package model

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// A series is the facts that agree on every key.
type series struct {
	codes []int // for each key; -1 where they lack it
	facts int
}

// partition returns the series of the facts that have a measure, largest first.
func (s *AnnotatedSet) partition(keys seriesKeys, m *Field) []series {
	var all []series
	index := make(map[string]int)
	codes := make([]int, len(keys))
	firsts := make([][]int, len(keys))
	for i, key := range keys {
		for code := range key.Dimension.Keys {
			firsts[i] = append(firsts[i], key.firstCode(code))
		}
	}
	var id []byte
	for fact := range s.Size() {
		if len(m.Measure.Of(fact)) == 0 {
			continue
		}
		id = id[:0]
		for i, key := range keys {
			if codes[i] = -1; len(key.Dimension.Of(fact)) > 0 {
				codes[i] = firsts[i][key.Dimension.Of(fact)[0]]
			}
			id = binary.AppendVarint(id, int64(codes[i]))
		}
		i, known := index[string(id)]
		if !known {
			i, index[string(id)] = len(all), len(all)
			all = append(all, series{codes: slices.Clone(codes)})
		}
		all[i].facts++
	}
	slices.SortStableFunc(all, func(a, b series) int { return b.facts - a.facts })
	return all
}

// addSeries makes views of each series of each measure.
func (s *AnnotatedSet) addSeries(whole *View, keys seriesKeys) error {
	const mostSeries = 12
	whole = new(*whole)
	whole.MeasuresOnly = true
	others := keep(whole.Fields, func(f *Field) bool {
		joined := slices.ContainsFunc(keys, func(key seriesKey) bool { return key.by != nil && key.Raw == f.Raw })
		return f.Measure == nil && !f.IsSelf() && f.Derivation() != attribute.Bin && !joined || f.IsSelf() && s.Kind != Observations
	})
	measures := keep(whole.Fields, func(m *Field) bool {
		if s.Kind == Observations {
			return m.Measure != nil && m.Derivation() == "" && m.Sharing < 1.5 && !isInverse(m.Column)
		}
		return m.Measure != nil && len(keys.of(m)) > 0
	})
	for _, m := range measures {
		if slices.ContainsFunc(measures, func(narrower *Field) bool {
			return narrower != m && slices.Contains(s.Schema.Ontology.Superproperties(narrower.Leaf())[1:], m.Leaf())
		}) {
			continue // it only repeats its subproperties
		}
		bound := keys.of(m)
		all := s.partition(bound, m)
		for _, one := range all[:min(len(all), max(3, mostSeries/len(measures)))] {
			v, err := s.seriesView(whole, bound, one, all, append([]*Field{m}, others...))
			if err != nil {
				return err
			}
			if v == nil {
				continue
			}
			if cube := s.asCube(v); cube == nil {
				s.addStream(v)
			} else if err := cube.addViews(); err != nil {
				return err
			}
		}
	}
	return nil
}

// addStream adds a series that has many values in each period, such as a sensor's readings.
func (s *AnnotatedSet) addStream(v *View) {
	if m := v.Fields[0]; s.Kind == Observations && s.correctedRole(m) != attribute.Role(Flow) {
		m.Additivity = Rate
	}
	for _, f := range v.Fields {
		// Totals would be averaged with their parts.
		if s.Kind != Observations || !IsNominal(f.Column) || !isDirect(f.Column) || f.Distinct < 2 || f.Support < v.Size() || f.MultiValued > 0 {
			continue
		}
		if total, evidence := s.namedTotal(f); total >= 0 {
			s.conclude(f.Label, quoted(f.Dimension.Labels[total])+" is the total", evidence)
			if part := v.narrow([]aggregate.Condition{condition(f, total)}, v.Fields); len(part.Fields) > 0 && part.Fields[0].Measure != nil {
				s.addStream(part)
			}
			return
		}
	}
	s.addView(v, s.withoutTotals(v.Fields))
}

// seriesView returns the view of one series, whose measure is its first field. It
// is nil if no slice tells the series from the others.
func (s *AnnotatedSet) seriesView(whole *View, keys seriesKeys, one series, all []series, fields []*Field) (*View, error) {
	m := fields[0]
	name, unitName := "", m.Measure.Unit
	var conditions, qualifiers []aggregate.Condition
	matching := slices.Clone(all)
	for i, key := range keys {
		code := one.codes[i]
		if code < 0 {
			continue
		}
		codes, text := key.members(code)
		consumed := true
		switch opaque := IsOpaque(key.Dimension.Keys[code], text); {
		case key.role == unit && unitName == "" && !opaque:
			unitName, consumed = text, s.Kind == Observations // other sentences count facts, and must name the slice
		case key.role != unit && name == "" && (isGeneric(m) || key.role == indicator && !s.hasGenericMeasure()) && !opaque && !splitWords(text).allIn(genericWords):
			if name = text; key.role == table {
				name = key.subject(code)
			}
		default:
			consumed = key.role == table && name == "" && !isGeneric(m) && len(all) == 1 || key.Leaf() == qb+"measureType"
		}
		before := len(matching)
		matching = slices.DeleteFunc(matching, func(other series) bool { return other.codes[i] != code })
		if len(matching) < before || len(conditions) == 0 && one.facts < s.Size() {
			if conditions = append(conditions, condition(key.Field, codes...)); !consumed {
				qualifiers = append(qualifiers, condition(key.Field, codes...))
			}
		}
	}
	if len(matching) > 1 {
		return nil, nil
	}
	v := whole.narrow(conditions, fields)
	if name == "" && isGeneric(m) {
		var err error
		if name, err = s.dataSetName(); err != nil {
			return nil, err
		}
	}
	v.Qualifiers = append(v.Qualifiers, qualifiers...)
	v.Fields[0] = renamed(v.Fields[0], name, cmp.Or(unitName, s.constantUnit(m)))
	v.Columns[0] = v.Fields[0].Column
	v.Penalties = v.Penalties.With(math.Pow(float64(one.facts)/float64(all[0].facts), 0.15), "it is about a smaller series")
	if name != "" {
		s.conclude(m.Label, "a series of "+quoted(v.Fields[0].Label), "the name of its indicator or data set")
	}
	return v, nil
}
