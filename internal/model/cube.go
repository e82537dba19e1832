package model

import (
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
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
	// sparse is set where few combinations occur, as in a budget. Its observations
	// are then items, which add up over every axis.
	sparse bool
}

// formsGrid reports whether the facts fill most combinations of a few keys.
func (s *Set) formsGrid() bool {
	const leastDensity, leastClashes = 0.4, 12
	keys := uniqueKeys(s.fields, s.Size(), nil)
	cells, facts := 1.0, float64(s.Size())
	for _, f := range keys {
		cells *= float64(f.Distinct)
	}
	// Facts thrown into the cells at random must be bound to clash.
	timed := slices.ContainsFunc(keys, func(f *Field) bool { return IsTime(f.Column) })
	if len(keys) == 1 && timed && !s.named() {
		return isRegular(keys[0].Column)
	}
	if len(keys) > 1 && slices.ContainsFunc(keys, func(f *Field) bool { total, _ := s.namedTotal(f); return total >= 0 }) {
		return facts >= leastDensity/2*cells
	}
	return len(keys) > 1 && facts >= leastDensity*cells && facts*facts/(2*cells) >= leastClashes && (!s.named() || facts >= 0.8*cells) &&
		!slices.ContainsFunc(keys, func(f *Field) bool { return f.Values*2 < f.Distinct*3 })
}

// isRegular reports whether most periods of c follow one another at the same distance.
func isRegular(c *attribute.Column) bool {
	var gaps []float64
	for i := 1; i < len(c.Dimension.Keys); i++ {
		before, _ := Span(c, c.Dimension.Keys[i-1])
		start, _ := Span(c, c.Dimension.Keys[i])
		gaps = append(gaps, float64(start.Unix()-before.Unix()))
	}
	slices.Sort(gaps)
	return len(gaps) > 0 && quantile(gaps, 0.8) < 1.2*quantile(gaps, 0.1)
}

// uniqueKeys returns the fewest fields that tell apart all the facts that have
// the measure, which may be nil. It returns none if no fields do.
func uniqueKeys(fields []*Field, size int, measure *Field) []*Field {
	var facts []int
	for fact := range size {
		if measure == nil || len(measure.Measure.Of(fact)) > 0 {
			facts = append(facts, fact)
		}
	}
	keys := keep(fields, func(f *Field) bool {
		own := len(f.Path) == 1 && !f.IsSelf() && (f.Derivation() == "" || IsTime(f.Column))
		return (own || IsTime(f.Column) && f.Neighbours <= 1) && f.Dimension != nil && f.Measure == nil && f.Distinct > 1 && f.Distinct < len(facts)+1 &&
			(f.Distinct < len(facts) || IsTime(f.Column) || measure != nil) &&
			!slices.ContainsFunc(facts, func(fact int) bool { return len(f.Dimension.Of(fact)) != 1 })
	})
	if !areUnique(keys, facts) {
		return nil
	}
	// The least wanted go first: the finer grains of time, paths, codes.
	slices.SortStableFunc(keys, func(a, b *Field) int {
		return cmp.Or(len(b.Path)-len(a.Path), slices.Index(grains, b.Derivation())-slices.Index(grains, a.Derivation()), cmp.Compare(a.Marks.Weight(), b.Marks.Weight()))
	})
	for _, f := range slices.Clone(keys) {
		if rest := keep(keys, func(other *Field) bool { return other != f }); areUnique(rest, facts) {
			keys = rest
		}
	}
	return keys
}

func areUnique(keys []*Field, facts []int) bool {
	cells := 1.0
	for _, f := range keys {
		cells *= float64(f.Distinct)
	}
	if cells < float64(len(facts)) {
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

// asCube returns the cube of a series, or nil if it is none.
func (s *Set) asCube(v *View) *dataCube {
	const mostPeriods = 400 // more are a stream of readings, better told by the month
	m := v.Fields[0]
	if s.Kind != Observations || m.MultiValued*1000 > m.Support {
		return nil
	}
	keys := uniqueKeys(v.Fields, v.Size(), m)
	items := len(keys) == 0 || isAccounted(m) && slices.ContainsFunc(keys, func(f *Field) bool { return f.Path[0] == ofSlice })
	if items {
		keys = s.itemKeys(v)
	}
	times := keep(keys, func(f *Field) bool { return IsTime(f.Column) })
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
		if labels = append(labels, f.PathLabel); IsTime(f.Column) {
			c.time = c.timeKey(f)
		} else {
			c.axes = append(c.axes, &axis{Field: plainlyNamed(f), total: -1})
		}
	}
	if c.sparse = items || c.isSparse(); c.sparse {
		s.conclude(m.Label, "items, which add up by "+human.List(labels), "few combinations of these occur, or some occur twice")
	} else {
		s.conclude(m.Label, "one value for each "+human.List(labels), "no two observations agree on all of these")
	}
	return c
}

// timeKey returns the key of time at the finest grain that has the same periods,
// so that a count of 30 June is not called the quarter's.
func (c *dataCube) timeKey(f *Field) *Field {
	for _, finer := range grainsOf(c.Fields, f) {
		placeholders := !slices.ContainsFunc(finer.Dimension.Keys, func(key rdf.Term) bool { start, _ := Span(finer.Column, key); return start.YearDay() > 1 })
		if finer.Distinct == f.Distinct && finer.Support == f.Support && finer.Derivation() != attribute.Day && !placeholders {
			f = finer
		}
	}
	f = f.with(f.Column)
	f.Timeline = new(Timeline)
	first, last := withoutStrays(f.Column, slices.Repeat([]float64{1}, f.Distinct))
	f.Timeline.From, _ = Span(f.Column, f.Dimension.Keys[first])
	f.Timeline.To, _ = Span(f.Column, f.Dimension.Keys[last])
	return f
}

// addViews makes a view for each table of one or two keys that the cube can show.
func (c *dataCube) addViews() error {
	for _, a := range c.axes {
		if err := c.readLevels(a); err != nil {
			return err
		}
	}
	c.settleAdditivity()
	shown := slices.DeleteFunc(slices.Clone(c.axes), func(a *axis) bool { return a.bounds || len(a.finest) < 2 })
	var tables [][]*axis
	for i, a := range shown {
		tables = append(tables, []*axis{a})
		for _, b := range shown[:i] {
			if !c.sparse { // most cells would be empty
				tables = append(tables, []*axis{a, b})
			}
		}
	}
	for _, axes := range tables {
		if err := c.addTable(false, axes); err != nil {
			return err
		}
	}
	for _, axes := range append([][]*axis{nil}, tables...) {
		if c.time != nil && len(axes) < 2 {
			if err := c.addTable(true, axes); err != nil {
				return err
			}
		}
	}
	return nil
}

// settleAdditivity trusts the cube's own totals before the measure's name.
func (c *dataCube) settleAdditivity() {
	m, s := c.measure, c.Of
	if additivityWords[Additivity(s.options.Corrections[m.Leaf()].Role)] != "" {
		return
	}
	words := append(wordsOf(m.Column), splitWords(m.Label+" "+m.Measure.Unit)...)
	rate := words.include(rateWords) || strings.Contains(m.Label+m.Measure.Unit, "%")
	summed := slices.IndexFunc(c.axes, func(a *axis) bool { return a.addsUp })
	var evidence string
	if summed >= 0 && m.Range.Max > 101 {
		rate = false // the sums say more than the name
	} else if summed >= 0 && m.Range.Max >= 99 {
		rate = true
	}
	switch {
	case rate:
		m.Adds, evidence = Rate, "its name or its unit"
	case summed >= 0:
		m.Adds, evidence = Stock, "a total of "+quoted(c.axes[summed].Label)+" equals the sum of its parts"
	case slices.ContainsFunc(c.axes, func(a *axis) bool { return a.averages }):
		m.Adds, evidence = Rate, "its totals lie between their parts"
	case c.sparse && isAccounted(m):
		m.Adds, evidence = Stock, "it is money"
	case m.Range.Min >= 0 && (isMoney(m.Measure.Unit) || allWhole(m.Measure.Values) && m.Range.Max > 200):
		m.Adds, evidence = Stock, "it counts something, or is money"
	default:
		m.Adds, evidence = Rate, "nothing shows that it adds up"
	}
	s.Conclusions = slices.DeleteFunc(s.Conclusions, func(old Conclusion) bool {
		return old.About == m.PathLabel && slices.Contains([]string{additivityWords[Flow], additivityWords[Stock], additivityWords[Rate]}, old.Says)
	})
	s.conclude(m.Label, additivityWords[m.Adds], evidence)
	if rate && summed >= 0 {
		s.conclude(m.Label, "each part's share of a total", "it is a rate, yet its parts add up")
		m.IsShare = true
		m.mark(0.6, quoted(m.Label)+" is each part's share of another measure")
	}
}

// addTable adds the view that shows some axes, over time or in the latest period.
// Every other axis is held at its total, summed, or held at its largest value.
func (c *dataCube) addTable(overTime bool, shown []*axis) error {
	var conditions, said []aggregate.Condition
	var fields, summed []*Field
	marks := c.Marks
	if overTime {
		fields = append(fields, c.time)
	}
	for _, a := range shown {
		fields = append(fields, a.parts())
	}
	for _, a := range c.axes {
		switch {
		case slices.Contains(shown, a):
		case a.total >= 0:
			held := condition(a.Field, a.total)
			if conditions = append(conditions, held); !isTotalName(held.Keys[0], held.Labels[0]) && !a.bounds {
				said = append(said, held)
			}
		case c.measure.Adds != Rate && c.isPartition(a):
			if summed = append(summed, a.Field); len(a.finest) < a.Distinct {
				conditions = append(conditions, condition(a.Field, a.finest...))
			}
		default:
			held := condition(a.Field, a.largest)
			conditions, said = append(conditions, held), append(said, held)
			marks = marks.With(0.5+0.8/float64(a.Distinct), "it holds for one value of "+quoted(a.Label))
		}
	}
	if !overTime && c.time != nil {
		latest := condition(c.time, c.latest(conditions))
		conditions, said = append(conditions, latest), append(said, latest)
	}
	v, err := c.narrow(conditions, append(fields, c.measure, c.signature(summed)))
	if err != nil || len(v.Fields) < len(fields)+2 {
		return err
	}
	v.Said, v.Marks, v.Single = append(v.Said, said...), marks, len(summed) == 0 && !c.sparse
	if v.Items = c.sparse; !v.Single && !v.Items {
		v.Parts = v.Columns[len(fields)+1]
	}
	v.Fields, v.Columns = v.Fields[:len(fields)+1], v.Columns[:len(fields)+1]
	if c.sparse {
		if err := v.relabel(); err != nil {
			return err
		}
	}
	v.Table = &aggregate.Aggregate{Set: v.FactSet, Dimensions: v.Columns[:len(fields)], Measure: v.Columns[len(fields)], Function: insight.Sum}
	if c.measure.Adds == Rate {
		v.Table.Function = insight.Avg
	}
	c.Of.Views = append(c.Of.Views, v)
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

// plainlyNamed drops from the label of an axis its slice, and what it adds in parentheses.
func plainlyNamed(f *Field) *Field {
	c := *f.Column
	if c.Path[0] == ofSlice {
		c.Label = c.LeafLabel
	}
	if head, _, found := strings.Cut(c.Label, " ("); found && strings.HasSuffix(c.Label, ")") {
		c.Label = head
	}
	return f.with(&c)
}
