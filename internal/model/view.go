package model

import (
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// A View is a fact set, or a slice of one, in which facts may be pooled. Its
// Columns are those of its Fields.
type View struct {
	*aggregate.FactSet
	Parent *AnnotatedSet
	Fields []*Field
	// Penalties give the prior weight of every finding in the view.
	Penalties Penalties
	// Qualifiers are the conditions of the slice that a sentence must name. The others
	// select a total, or have become the name or the unit of the measure.
	Qualifiers []aggregate.Condition
	// MeasuresOnly is set where only amounts are of interest: how many observations
	// there are says nothing about the world.
	MeasuresOnly bool
	// Winners is set for the view of the facts that won. No relations are sought in it.
	Winners bool
	// Cuboid is set for a view of a data cube. It is the view's only aggregate, and its
	// groups are official figures, which need no significance test.
	Cuboid *aggregate.Aggregate
	// SingleObservations is set where each group of the cuboid is one observation.
	SingleObservations bool
	// LineItems is set where its groups are sums of line items, whose number may differ.
	LineItems bool
	// Signature is set where its groups are sums over a grid. It is a hash of each
	// observation's summed keys, and shows whether two groups have the same parts.
	Signature *attribute.Column
}

// Field returns the meaning of one of the view's columns, or of a measure
// that was narrowed from one.
func (v *View) Field(c *attribute.Column) *Field {
	i := slices.Index(v.Columns, c)
	if i < 0 {
		i = slices.IndexFunc(v.Columns, func(other *attribute.Column) bool { return other.Measure != nil && other.ID() == c.ID() })
	}
	return v.Fields[i]
}

// RawView returns the view of an aggregate as the user asked for it, with nothing left out or
// sliced. The set's other columns only help to find incomplete periods.
func RawView(a aggregate.Aggregate, source Source, o Options) *View {
	s := &AnnotatedSet{FactSet: a.Set, Kind: Things, Centrality: 1, options: o}
	s.graph, s.labeler = source(a.Set)
	v := &View{FactSet: a.Set, Parent: s, Qualifiers: a.Set.Slice}
	for _, c := range a.Set.Columns {
		v.Fields = append(v.Fields, newField(c))
	}
	for _, c := range a.Dimensions {
		if f := v.Field(c); attribute.IsTime(c) {
			all := keep(grainsOf(v.Fields, f), func(other *Field) bool { return other == f || other.Support*2 > f.Support })
			f.Timeline = s.newTimeline(c, all[len(all)-1].Column, a.Set.Size())
		}
	}
	return v
}

// IsOwnDate reports whether c is the date on which the facts happened, which a sentence need not
// name: the "date" of a sale, or when a launch was "launched".
func (v *View) IsOwnDate(c *attribute.Column) bool {
	own := label.DistinctiveStems([]string{v.Name.One})[0]
	rest := splitWords(c.LeafLabel).without(timeWords)
	plain := len(rest) == 0 || len(rest) == 1 && label.DistinctiveStems(rest)[0].Echoes(own)
	if len(c.Path) > 1 {
		return v.Parent.Kind == Events && plain && c.Neighbours > 0 && !IsLifeDate(c)
	}
	return plain
}

// IsStream reports whether the facts are readings of one amount, many to a period.
func (v *View) IsStream() bool {
	return v.Parent.Kind == Observations && v.MeasuresOnly && v.Cuboid == nil
}

// IsTally reports whether unnamed facts add up to the scores of many competitors, as candidates'
// results add up to the votes of parties.
func (v *View) IsTally(competitors, measure *attribute.Column) bool {
	const many = 8
	return competitors.Distinct >= many && !v.Parent.named() && measure.Neighbours == 0 && v.Field(measure).Additivity == Flow
}

// Identify names some of the view's facts so that they can be looked up: by IRI, after the label if
// there is one.
func (v *View) Identify(facts []int) ([]string, error) {
	members, err := v.Parent.graph.Terms(v.Members.ToArray())
	if err != nil {
		return nil, err
	}
	slices.SortFunc(members, rdf.Compare)
	names := make([]string, len(facts))
	for i, fact := range facts {
		member := members[v.Member(fact)]
		if member.Kind != rdf.IRI {
			names[i] = "a blank node"
			continue
		}
		labels, err := v.Parent.labeler.Of(member.Value)
		if err != nil {
			return nil, err
		}
		if names[i] = member.String(); v.Parent.named() {
			names[i] = quoted(labels[0]) + " " + names[i]
		}
	}
	return names, nil
}

// narrow returns the part of v that meets the conditions, with some fields of v.
// Those that have no values there are dropped.
func (v *View) narrow(conditions []aggregate.Condition, fields []*Field) *View {
	columns := make([]*attribute.Column, len(fields))
	for i, f := range fields {
		columns[i] = f.Column
	}
	set, err := v.Sliced(conditions, columns)
	if err != nil {
		panic(err) // Sliced fails only if a condition is not on a dimension, and ours all are
	}
	part := *v
	part.FactSet, part.Fields, part.Qualifiers = set, nil, slices.Clip(v.Qualifiers)
	for i, f := range fields {
		if c := set.Columns[i]; c.Support > 0 {
			part.Fields = append(part.Fields, f.with(c))
		}
	}
	set.Columns = keep(set.Columns, func(c *attribute.Column) bool { return c.Support > 0 })
	return &part
}

func condition(f *Field, codes ...int) aggregate.Condition {
	keys, labels := keysOf(f.Dimension, codes)
	return aggregate.Condition{Column: f.Column, Keys: keys, Labels: labels}
}

// addView finishes a view in which any of some fields may be combined.
func (s *AnnotatedSet) addView(v *View, fields []*Field) {
	fields = keep(fields, func(f *Field) bool { return f.Distinct > 1 })
	v = v.narrow(nil, append(s.atNaturalGrain(fields, v.Size()), s.averageYears(fields, v)...))
	dated := s.Kind == Events && slices.ContainsFunc(v.Fields, func(f *Field) bool { return f.Timeline != nil && v.IsOwnDate(f.Column) })
	for _, f := range v.Fields {
		if dated && f.Timeline != nil && !v.IsOwnDate(f.Column) {
			f.penalize(0.7, quoted(f.PathLabel)+" is not when the "+s.Name.Many+" happened")
		}
		if f.Timeline != nil && s.Kind == Things && isEntryDate(f) {
			f.penalize(0.2, quoted(f.PathLabel)+" seems to say when the records were entered")
		}
		if f.Timeline != nil && slices.ContainsFunc(grainsOf(fields, f), isHeaped) {
			f.penalize(0.1, quoted(f.PathLabel)+" piles up on two years, as estimates and defaults do")
		}
		if f.Derivation() == attribute.MonthOfYear && slices.ContainsFunc(grainsOf(fields, f), func(month *Field) bool {
			return month.Derivation() == attribute.Month && mainPeriods(month) < 20
		}) {
			f.penalize(0.2, "less than two years show no season")
		}
		if f.Timeline != nil && len(v.Slice) == 0 && len(f.Path) == 1 {
			s.concludeTime(f)
		}
	}
	s.Views = append(s.Views, v)
}

func (s *AnnotatedSet) concludeTime(f *Field) {
	s.conclude(f.PathLabel, "told by "+f.Label, "the number of periods, and of facts in each")
	for code, key := range f.Dimension.Keys {
		if evidence := f.Timeline.Incomplete[key]; evidence != "" {
			s.conclude(f.PathLabel, f.Dimension.Labels[code]+" is incomplete", evidence)
		}
	}
}

// makeViews slices the set where pooling its facts would mislead.
func (s *AnnotatedSet) makeViews() error {
	if s.Kind == Ignored || s.Size() == 0 {
		return nil
	}
	keys := s.seriesKeys()
	whole := &View{FactSet: s.FactSet, Parent: s, Fields: s.fields, Penalties: Penalties{}.With(s.Centrality, s.whyMinor), Qualifiers: s.Slice}
	if s.Kind == Observations {
		return s.addSeries(whole, keys)
	}
	fields := s.withoutTotals(s.fields)
	bound := keep(fields, func(f *Field) bool { return f.Measure != nil && len(keys.of(f)) > 0 })
	if len(bound) > 0 {
		whole.Fields = fields
		if err := s.addSeries(whole, keys); err != nil {
			return err
		}
		fields = keep(fields, func(f *Field) bool {
			return !slices.ContainsFunc(bound, func(m *Field) bool { return slices.Equal(m.Path, f.Path) })
		})
	}
	s.addWinners(whole, fields)
	if turn := s.alternatingCategory(fields); turn != nil {
		s.addAlternatingViews(whole, fields, turn)
	} else {
		s.addView(whole, fields)
	}
	return nil
}
