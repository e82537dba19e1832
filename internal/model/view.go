package model

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// A View is a fact set, or a slice of one, in which facts may be pooled. Its
// Columns are those of its Fields.
type View struct {
	*aggregate.FactSet
	Of     *Set
	Fields []*Field
	// Marks weigh all that is found in the view: its set, and its share of that.
	Marks Marks
	// Said are the conditions of the slice that a sentence must name. The others
	// select a total, or have become the name or the unit of the measure.
	Said []aggregate.Condition
	// Measured is set where only amounts are of interest: how many observations
	// there are says nothing about the world.
	Measured bool
	// Honours is set for the winners among the facts, of which one only asks who has most.
	Honours bool
	// Table is set for a view of a data cube. It has one aggregate, whose groups
	// are matters of record.
	Table *aggregate.Aggregate
	// Single is set where each group of Table is one observation.
	Single bool
	// Items is set where the groups of Table are sums of items, such as the lines of a
	// budget, and rightly differ in their number.
	Items bool
	// Parts, where the groups of Table are sums, gives each observation a number that
	// stands for the keys that were summed over.
	Parts *attribute.Column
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

// Plain returns the view of an aggregate as it was asked for: nothing is left
// out or sliced. The set's other columns only help to find incomplete periods.
func Plain(in Input, a aggregate.Aggregate, o Options) *View {
	s := &Set{Input: in, Kind: Things, Centrality: 1, options: o}
	v := &View{FactSet: a.Set, Of: s, Said: a.Set.Slice}
	for _, c := range a.Set.Columns {
		v.Fields = append(v.Fields, newField(c))
	}
	for _, c := range a.Dimensions {
		if f := v.Field(c); IsTime(c) {
			all := keep(grainsOf(v.Fields, f), func(other *Field) bool { return other == f || other.Support*2 > f.Support })
			f.Timeline = s.newTimeline(c, all[len(all)-1].Column, a.Set.Size())
		}
	}
	return v
}

// IsOwnDate reports whether c says when the facts happened, which goes without
// saying: the "date" of a sale, or when a launch was "launched".
func (v *View) IsOwnDate(c *attribute.Column) bool {
	own := label.DistinctiveStems([]string{v.Name.One})[0]
	rest := slices.DeleteFunc(splitWords(c.LeafLabel), func(word string) bool { return timeWords[word] })
	plain := len(rest) == 0 || len(rest) == 1 && label.DistinctiveStems(rest)[0].Echoes(own)
	if len(c.Path) > 1 {
		return v.Of.Kind == Events && plain && c.Neighbours > 0 && !IsLifeDate(c)
	}
	return plain
}

// IsStream reports whether the facts are readings of one amount, many to a period.
func (v *View) IsStream() bool { return v.Of.Kind == Observations && v.Measured && v.Table == nil }

// IsTally reports whether nameless facts add an amount up to the score of one of many
// rivals, as candidates' results do the votes of parties.
func (v *View) IsTally(rivals, measure *attribute.Column) bool {
	const many = 8
	return rivals.Distinct >= many && !v.Of.named() && measure.Neighbours == 0 && v.Field(measure).Adds == Flow
}

// Identify names some of the view's facts for the owner of the graph: by IRI, after
// the label if there is one.
func (v *View) Identify(facts []int) ([]string, error) {
	members, err := v.Of.Graph.Terms(v.Members.ToArray())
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
		labels, err := v.Of.Labeler.Of(member.Value)
		if err != nil {
			return nil, err
		}
		if names[i] = member.String(); v.Of.named() {
			names[i] = quoted(labels[0]) + " " + names[i]
		}
	}
	return names, nil
}

// whole returns the view of all the set's facts, with every field.
func (s *Set) whole() *View {
	return &View{FactSet: s.FactSet, Of: s, Fields: s.fields, Marks: Marks{}.With(s.role.Factor, s.role.Reason), Said: s.Slice}
}

// narrow returns the part of v that meets the conditions, with some fields of v.
// Those that have no values there are dropped.
func (v *View) narrow(conditions []aggregate.Condition, fields []*Field) (*View, error) {
	columns := make([]*attribute.Column, len(fields))
	for i, f := range fields {
		columns[i] = f.Column
	}
	set, err := v.Sliced(conditions, columns)
	if err != nil {
		return nil, err
	}
	part := *v
	part.FactSet, part.Fields, part.Said = set, nil, slices.Clip(v.Said)
	for i, f := range fields {
		if c := set.Columns[i]; c.Support > 0 {
			part.Fields = append(part.Fields, f.with(c))
		}
	}
	set.Columns = slices.DeleteFunc(slices.Clone(set.Columns), func(c *attribute.Column) bool { return c.Support == 0 })
	return &part, nil
}

func condition(f *Field, codes ...int) aggregate.Condition {
	keys, labels := keysOf(f.Dimension, codes)
	return aggregate.Condition{Column: f.Column, Keys: keys, Labels: labels}
}

// addView finishes a view in which any of some fields may be combined.
func (s *Set) addView(v *View, fields []*Field) error {
	fields = keep(fields, func(f *Field) bool { return f.Distinct > 1 })
	v, err := v.narrow(nil, append(s.atNaturalGrain(fields, v.Size()), s.averageYears(fields, v)...))
	if err != nil {
		return err
	}
	dated := s.Kind == Events && slices.ContainsFunc(v.Fields, func(f *Field) bool { return f.Timeline != nil && v.IsOwnDate(f.Column) })
	for _, f := range v.Fields {
		if dated && f.Timeline != nil && !v.IsOwnDate(f.Column) {
			f.mark(0.7, quoted(f.PathLabel)+" is not when the "+s.Name.Many+" happened")
		}
		if f.Timeline != nil && s.Kind == Things && isEntryDate(f) {
			f.mark(0.2, quoted(f.PathLabel)+" seems to say when the records were entered")
		}
		if f.Timeline != nil && slices.ContainsFunc(grainsOf(fields, f), isHeaped) {
			f.mark(0.1, quoted(f.PathLabel)+" piles up on two years, as estimates and defaults do")
		}
		if f.Derivation() == attribute.MonthOfYear && slices.ContainsFunc(grainsOf(fields, f), func(month *Field) bool {
			return month.Derivation() == attribute.Month && mainPeriods(month) < 20
		}) {
			f.mark(0.2, "less than two years show no season")
		}
		if f.Timeline != nil && len(v.Slice) == 0 && len(f.Path) == 1 {
			s.concludeTime(f)
		}
	}
	s.Views = append(s.Views, v)
	return nil
}

func (s *Set) concludeTime(f *Field) {
	s.conclude(f.PathLabel, "told by "+f.Label, "the number of periods, and of facts in each")
	for code, key := range f.Dimension.Keys {
		if evidence := f.Timeline.Incomplete[key]; evidence != "" {
			s.conclude(f.PathLabel, f.Dimension.Labels[code]+" is incomplete", evidence)
		}
	}
}

// makeViews slices the set where pooling its facts would mislead.
func (s *Set) makeViews() error {
	if s.Kind == Ignored || s.Size() == 0 {
		return nil
	}
	keys := s.seriesKeys()
	whole := s.whole()
	if s.Kind == Observations {
		return s.addSeries(whole, keys)
	}
	fields := s.withoutTotals(s.fields)
	bound := keep(fields, func(f *Field) bool { return f.Measure != nil && len(keys.binding(f)) > 0 })
	if len(bound) > 0 {
		whole.Fields = fields
		if err := s.addSeries(whole, keys); err != nil {
			return err
		}
		fields = keep(fields, func(f *Field) bool {
			return !slices.ContainsFunc(bound, func(m *Field) bool { return slices.Equal(m.Path, f.Path) })
		})
	}
	if err := s.addHonours(whole, fields); err != nil {
		return err
	}
	if turn := s.interleaved(fields); turn != nil {
		return s.addTurns(whole, fields, turn)
	}
	return s.addView(whole, fields)
}

// addTurns makes a view for each value of a category that takes turns in time.
// The whole keeps what does not depend on the turn.
func (s *Set) addTurns(whole *View, fields []*Field, turn *Field) error {
	s.conclude(turn.Label, "separate series, which are told apart", "each year has one value, and they take turns")
	counts := frequencies(turn.Dimension)
	for code := range counts {
		part, err := whole.narrow([]aggregate.Condition{condition(turn, code)}, fields)
		if err != nil {
			return err
		}
		part.Said = append(part.Said, condition(turn, code))
		part.Marks = part.Marks.With(0.97*math.Sqrt(counts[code]/slices.Max(counts)), "it is about a slice")
		if err := s.addView(part, keep(part.Fields, func(f *Field) bool { return IsTime(f.Column) || s.spans(whole, f, turn) })); err != nil {
			return err
		}
	}
	turn.mark(0.5, "the list tells its values apart anyway")
	return s.addView(whole, keep(fields, func(f *Field) bool { return !IsTime(f.Column) && !s.spans(whole, f, turn) }))
}

// spans reports whether f names actors that take part in several turns, as a
// country does in summer and in winter. Their pooled records would mislead.
func (s *Set) spans(whole *View, f, turn *Field) bool {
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
	for code, n := range frequencies(f.Dimension) {
		if turns[code]&(turns[code]-1) != 0 {
			shared += n
		}
	}
	return shared*3 > float64(f.Values)
}

// withoutTotals leaves a value that calls itself a total out of its dimension, in a
// table that is no cube. Nothing there is then summed, nor is a stock of several dates.
func (s *Set) withoutTotals(fields []*Field) []*Field {
	fields, totalled := slices.Clone(fields), false
	for i, f := range fields {
		if f.Dimension == nil || f.Dimension.Scale != insight.Nominal || f.IsSelf() || f.LongTail || f.Derivation() != "" {
			continue
		}
		if code, evidence := s.namedTotal(f); code >= 0 && (evidence == corrected || len(splitWords(f.Dimension.Labels[code])) == 1) {
			s.conclude(f.Label, quoted(f.Dimension.Labels[code])+" is a total", evidence)
			fields[i], totalled = withoutLevels(f, []int{code}), true
		}
	}
	dated := slices.ContainsFunc(fields, func(f *Field) bool { return IsTime(f.Column) && f.Neighbours == 0 }) && !s.named()
	for i, f := range fields {
		if f.Measure != nil && (totalled || dated && f.Adds == Stock) {
			fields[i] = f.with(f.Column)
			fields[i].Adds = Rate
		}
	}
	return fields
}
