package model

import (
	"cmp"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
)

// A seriesRole is what a series key tells of the numbers beside it.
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
	// Where by is set, the values that have the same one of names are one series.
	by    *Field
	names []string
}

type seriesKeys []seriesKey

// seriesKeys returns the set's keys, those that name a series first.
func (s *Set) seriesKeys() seriesKeys {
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
			key.mark(0.25, quoted(key.Label)+" only says how amounts are stated")
		}
		s.conclude(key.Label, "a series key: amounts are never pooled over its values", evidences[key.Field])
		// Where each sensor has a property of its own, its class says what is measured.
		if j := slices.IndexFunc(s.fields, func(f *Field) bool {
			return f.Classifies && f.MultiValued == 0 && f.Support == key.Support && f.Distinct*2 <= key.Distinct && slices.Equal(f.Path[:len(f.Path)-1], key.Path)
		}); j >= 0 && key.role == indicator {
			keys[i].Field = s.fields[j]
		} else if evidences[key.Field] != corrected {
			s.join(&keys[i])
		}
	}
	slices.SortStableFunc(keys, func(a, b seriesKey) int { return cmp.Compare(a.role, b.role) })
	return keys
}

func (s *Set) seriesRole(f *Field) (seriesRole, string) {
	const standard = "a standard vocabulary says so"
	words := splitWords(f.LeafLabel)
	switch leaf := f.Leaf(); {
	case s.options.Corrections[leaf].Role == seriesCorrection:
		return indicator, corrected
	case s.options.Corrections[leaf].Role != "":
		return 0, ""
	case among(leaf, indicatorProperties):
		return indicator, standard
	case among(leaf, tableProperties):
		return table, standard
	case among(leaf, unitProperties):
		return unit, standard
	case f.Distinct > 1 && !slices.ContainsFunc(f.Dimension.Labels, func(text string) bool { return !isCurrencyCode(text) }):
		return unit, "its values are codes of currencies"
	case words.endIn(unitWords) && (unitWords[words[0]] && seemUnits(f.Dimension.Labels) || s.splitsKinds(f)), words.include(unitWords) && words.endIn(indicatorWords):
		return unit, "its name"
	case words.include(indicatorWords) && s.hasGenericMeasure():
		return indicator, "its name, beside an amount that is only called a value"
	case isDirect(f.Column) && f.Distinct <= 50 && s.hasGenericMeasure() && !IsPlace(f.Column) && !words.include(partitionWords) && s.splitsKinds(f):
		return indicator, "its values have different kinds of number"
	case slices.ContainsFunc(s.fields, func(m *Field) bool { return m.Scales == f.Stated }):
		return table, "an amount is of another magnitude for some of its values"
	default:
		return 0, ""
	}
}

// seemUnits tells units of measure from those of an organisation, whose names are longer.
func seemUnits(labels []string) bool {
	const longest = 15
	long := slices.DeleteFunc(slices.Clone(labels), func(text string) bool { return len(text) <= longest || strings.Contains(text, " per ") })
	return len(long)*3 <= len(labels)
}

func isGeneric(f *Field) bool {
	return f.Measure != nil && f.Derivation() == "" && splitWords(f.LeafLabel).allIn(genericWords)
}

func (s *Set) hasGenericMeasure() bool {
	measures := keep(s.fields, func(f *Field) bool { return f.Measure != nil && f.Derivation() == "" && f.Neighbours == 0 })
	return slices.ContainsFunc(measures, isGeneric) || len(measures) == 1 && !s.named() && s.formsGrid()
}

// splitsKinds reports whether some values of f have only whole numbers and others
// mostly fractions of another magnitude. Places differ in size, but not in that.
func (s *Set) splitsKinds(f *Field) bool {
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
				fractions := len(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == math.Trunc(v) }))
				whole, fractional = whole || fractions == 0, fractional || fractions*2 > len(values)
				low, high = min(low, math.Abs(quantile(values, 0.5))), max(high, math.Abs(quantile(values, 0.5)))
			}
		}
		return whole && fractional && high > 5*low
	})
}

// binding returns the keys that a measure depends on. A currency binds money only.
func (keys seriesKeys) binding(m *Field) seriesKeys {
	return slices.DeleteFunc(slices.Clone(keys), func(key seriesKey) bool {
		money := key.role == unit && (isMoney(key.Dimension.Labels[0]) || wordsOf(key.Column)[len(wordsOf(key.Column))-1] == "currency")
		notMoney := m.Times == nil && wordsOf(m.Column).include(physicalWords)
		otherNode := len(key.Path) > 1 && key.Neighbours == 0 && key.Path[0] != m.Path[0]
		if key.role == table && !among(key.Leaf(), tableProperties) {
			return m.Scales != key.Stated
		}
		return m.Derivation() != "" || m.Neighbours > 0 && key.Path[0] != m.Path[0] || otherNode || money && notMoney
	})
}

// A series is the facts that agree on every key.
type series struct {
	codes []int // for each key; -1 where they lack it
	facts int
}

// partition returns the series of the facts that have a measure, largest first.
func (s *Set) partition(keys seriesKeys, m *Field) []series {
	var all []series
	index := make(map[string]int)
	codes := make([]int, len(keys))
	firsts := make([][]int, len(keys))
	for i, key := range keys {
		for code := range key.Dimension.Keys {
			firsts[i] = append(firsts[i], key.first(code))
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
func (s *Set) addSeries(whole *View, keys seriesKeys) error {
	const mostSeries = 12
	whole = new(*whole)
	whole.Measured = true
	others := keep(whole.Fields, func(f *Field) bool {
		joined := slices.ContainsFunc(keys, func(key seriesKey) bool { return key.by != nil && key.Stated == f.Stated })
		return f.Measure == nil && !f.IsSelf() && f.Derivation() != attribute.Bin && !joined || f.IsSelf() && s.Kind != Observations
	})
	measures := keep(whole.Fields, func(m *Field) bool {
		if s.Kind == Observations {
			return m.Measure != nil && m.Derivation() == "" && m.Sharing < 1.5 && !isInverse(m.Column)
		}
		return m.Measure != nil && len(keys.binding(m)) > 0
	})
	for _, m := range measures {
		if slices.ContainsFunc(measures, func(narrower *Field) bool {
			return narrower != m && slices.Contains(s.Schema.Ontology.Superproperties(narrower.Leaf())[1:], m.Leaf())
		}) {
			continue // it only repeats its subproperties
		}
		bound := keys.binding(m)
		all := s.partition(bound, m)
		for _, one := range all[:min(len(all), max(3, mostSeries/len(measures)))] {
			v, err := s.seriesView(whole, bound, one, all, append([]*Field{m}, others...))
			if err != nil {
				return err
			}
			if v == nil {
				continue
			}
			if cube := s.asCube(v); cube != nil {
				err = cube.addViews()
			} else {
				err = s.addStream(v)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// addStream adds a series that has many values for each period, as a sensor's has.
func (s *Set) addStream(v *View) error {
	if m := v.Fields[0]; s.Kind == Observations && s.options.Corrections[m.Leaf()].Role != attribute.Role(Flow) {
		m.Adds = Rate
	}
	for _, f := range v.Fields {
		// Totals would be averaged with their parts.
		if s.Kind != Observations || !IsNominal(f.Column) || !isDirect(f.Column) || f.Distinct < 2 || f.Support < v.Size() || f.MultiValued > 0 {
			continue
		}
		if total, evidence := s.namedTotal(f); total >= 0 {
			s.conclude(f.Label, quoted(f.Dimension.Labels[total])+" is the total", evidence)
			part, err := v.narrow([]aggregate.Condition{condition(f, total)}, v.Fields)
			if err != nil || len(part.Fields) == 0 || part.Fields[0].Measure == nil {
				return err
			}
			return s.addStream(part)
		}
	}
	return s.addView(v, s.withoutTotals(v.Fields))
}

// seriesView returns the view of one series, whose measure is its first field. It
// is nil if no slice tells the series from the others.
func (s *Set) seriesView(whole *View, keys seriesKeys, one series, all []series, fields []*Field) (*View, error) {
	m := fields[0]
	name, unitName := "", m.Measure.Unit
	var conditions, said []aggregate.Condition
	rivals := slices.Clone(all)
	for i, key := range keys {
		code := one.codes[i]
		if code < 0 {
			continue
		}
		codes, text := key.members(code)
		consumed := true
		switch opaque := IsOpaque(key.Dimension.Keys[code], text); {
		case key.role == unit && unitName == "" && !opaque:
			unitName, consumed = text, s.Kind == Observations // elsewhere a sentence counts the facts
		case key.role != unit && name == "" && (isGeneric(m) || key.role == indicator && !s.hasGenericMeasure()) && !opaque && !splitWords(text).allIn(genericWords):
			if name = text; key.role == table {
				name = key.subject(code)
			}
		default:
			consumed = key.role == table && name == "" && !isGeneric(m) && len(all) == 1 || key.Leaf() == qb+"measureType"
		}
		before := len(rivals)
		rivals = slices.DeleteFunc(rivals, func(other series) bool { return other.codes[i] != code })
		if len(rivals) < before || len(conditions) == 0 && one.facts < s.Size() {
			if conditions = append(conditions, condition(key.Field, codes...)); !consumed {
				said = append(said, condition(key.Field, codes...))
			}
		}
	}
	if len(rivals) > 1 {
		return nil, nil
	}
	v, err := whole.narrow(conditions, fields)
	if err != nil {
		return nil, err
	}
	if name == "" && isGeneric(m) {
		if name, err = s.dataSetName(); err != nil {
			return nil, err
		}
	}
	v.Said = append(v.Said, said...)
	v.Fields[0] = renamed(v.Fields[0], name, cmp.Or(unitName, s.constantUnit(m)))
	v.Columns[0] = v.Fields[0].Column
	v.Marks = v.Marks.With(math.Pow(float64(one.facts)/float64(all[0].facts), 0.15), "it is about a smaller series")
	if name != "" {
		s.conclude(m.Label, "a series of "+quoted(v.Fields[0].Label), "the name of its indicator or data set")
	}
	return v, nil
}

// constantUnit returns the one unit that all the facts state, if they do.
func (s *Set) constantUnit(m *Field) string {
	for _, c := range s.Columns {
		stated := c.Neighbours == 0 && among(c.Leaf(), unitProperties) || len(c.Path) == 2 && c.Path[0] == qb+"dataSet" && splitWords(c.LeafLabel).endIn(unitWords)
		if c.Constant != "" && stated && c.Support*10 >= m.Support*9 && (isGeneric(m) || isMoney(c.Constant) && !wordsOf(m.Column).include(physicalWords)) {
			return c.Constant
		}
	}
	return ""
}

// renamed returns a measure under the name and with the unit of its series.
func renamed(m *Field, name, unit string) *Field {
	c, measure := *m.Column, *m.Measure
	c.Measure, c.Dimension = &measure, nil
	if measure.Unit = unit; !isCurrencyCode(unit) && len(unit) > 3 {
		measure.Unit = cmp.Or(unitSymbols[strings.ToLower(unit)], label.Lower(unit))
	}
	if splitWords(unit).allIn(genericWords) && !strings.Contains(unit, "%") && !isMoney(unit) {
		measure.Unit = ""
	}
	if name != "" {
		c.Label = label.Lower(name)
	}
	return m.with(&c)
}

// dataSetName returns the name of what the observations measure, if they all say
// the same, or else that of the graph's one data cube, or "".
func (s *Set) dataSetName() (string, error) {
	for i, properties := range [][]string{indicatorProperties, tableProperties[:1]} {
		for _, c := range s.Columns {
			// The IRI of an indicator mostly says what it is, and that of a table does not.
			named := c.Named > 0 || i == 0 && !strings.ContainsFunc(c.Constant, unicode.IsDigit)
			if isDirect(c) && c.Constant != "" && named && among(c.Leaf(), properties) {
				return subjectOfTitle(c.Constant), nil
			}
		}
	}
	members, err := graph.MembersByClass(s.Graph, s.Schema.TypeProperty())
	if err != nil {
		return "", err
	}
	for _, class := range dataSetClasses {
		if cubes := members[class]; cubes != nil && cubes.GetCardinality() == 1 {
			if named, err := s.Labeler.Named(cubes.ToArray()); err != nil || named == 0 {
				return "", err
			}
			terms, err := s.Graph.Terms(cubes.ToArray())
			if err != nil {
				return "", err
			}
			names, err := s.Labeler.OfTerms(terms)
			if err != nil {
				return "", err
			}
			return subjectOfTitle(names[0]), nil
		}
	}
	return "", nil
}

// subject names the series of a data set: by the subject of its title, unless another
// has the same.
func (key seriesKey) subject(code int) string {
	titles := key.Dimension.Labels
	if key.by != nil {
		titles = key.names
	}
	title := titles[code]
	i := slices.IndexFunc(titles, func(other string) bool { return other != title && subjectOfTitle(other) == subjectOfTitle(title) })
	if i < 0 {
		return subjectOfTitle(title)
	}
	own := slices.DeleteFunc(strings.Fields(title), func(word string) bool { return slices.Contains(strings.Fields(titles[i]), word) })
	if len(own) == 1 && moneyWords[strings.ToLower(own[0])] {
		return own[0]
	}
	return title
}

var subtitle = regexp.MustCompile(`(?i)( [-–] |: |\. |, | \(| (by|por|según|par|selon|nach|naar) ).*| data ?set$`)

// subjectOfTitle drops from the title of a data set how it is broken down.
func subjectOfTitle(title string) string {
	if subject := subtitle.ReplaceAllString(title, ""); len(subject) > 3 && (strings.Contains(subject, " ") || !strings.HasPrefix(title, subject+". ")) {
		return subject
	}
	return title
}
