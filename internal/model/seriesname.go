package model

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
)

// joinSeries makes one series of those whose names differ only by a year or a place
// that the facts state: "Budget 2013" and "Budget 2014", or the humidity of each room.
func (s *AnnotatedSet) joinSeries(key *seriesKey) {
	fewest := key.Distinct
	for _, f := range s.fields {
		year := isYear(f.Column)
		place := IsNominal(f.Column) && isDirect(f.Column) && (IsPlace(f.Column) || among(f.Leaf(), featureProperties))
		if f == key.Field || key.role == unit || !year && !place || f.MultiValued > 0 {
			continue
		}
		names := s.namesWithout(key.Dimension, f.Dimension)
		if n := len(slices.Compact(slices.Sorted(slices.Values(names)))); names != nil && n < fewest {
			fewest, key.names, key.by = n, names, f
		}
	}
	if key.by != nil {
		s.conclude(key.Label, "one series for each "+quoted(key.by.PathLabel)+", which are told together", "their names differ only in that")
		s.nameByClass(key)
	}
}

// namesWithout removes from each label of key the label of the value of d that goes with it. It
// returns nil if a key goes with several values, or if two keys become indistinguishable.
func (s *AnnotatedSet) namesWithout(key, d *attribute.Dimension) []string {
	names, partner := slices.Clone(key.Labels), partners(key, d, s.Size())
	if partner == nil {
		return nil
	}
	for code, other := range partner {
		if other >= 0 {
			word := regexp.MustCompile(`(?i)(^|[^\pL\pN])` + regexp.QuoteMeta(strings.ToValidUTF8(d.Labels[other], "")) + `($|[^\pL\pN])`)
			rest := separators.ReplaceAllString(word.ReplaceAllString(names[code], "$1$2"), " ")
			names[code] = cmp.Or(strings.Join(strings.Fields(rest), " "), names[code])
		}
	}
	for code := range names { // two tables of the same year are different series
		for other := range code {
			if names[code] == names[other] && partner[code] == partner[other] {
				return nil
			}
		}
	}
	return names
}

// nameByClass names a joined series after the class of its sensors, if no other series has that
// class. What is left of its own name is often an abbreviation.
func (s *AnnotatedSet) nameByClass(key *seriesKey) {
	for _, c := range s.Columns {
		if !c.Classifies || c.Dimension == nil || len(c.Path) != 2 || !among(c.Path[0], sensorProperties) {
			continue
		}
		facts, series := make(map[string]int), make([]map[string]int, len(c.Dimension.Keys))
		for fact := range s.Size() {
			for _, code := range key.Dimension.Of(fact) {
				facts[key.names[code]]++
				for _, class := range c.Dimension.Of(fact) {
					if series[class] == nil {
						series[class] = make(map[string]int)
					}
					series[class][key.names[code]]++
				}
			}
		}
		for code, name := range slices.Clone(key.names) {
			for class, of := range series {
				if what, ok := strings.CutSuffix(strings.ToLower(c.Dimension.Labels[class]), " sensor"); ok && len(of) == 1 && of[name] == facts[name] {
					key.names[code] = what
				}
			}
		}
	}
}

// firstCode returns the first code of the series that a code belongs to.
func (key seriesKey) firstCode(code int) int {
	if key.by == nil {
		return code
	}
	return slices.Index(key.names, key.names[code])
}

// members returns the codes of a series, and its name.
func (key seriesKey) members(code int) (codes []int, name string) {
	if key.by == nil {
		return []int{code}, key.Dimension.Labels[code]
	}
	for other, name := range key.names {
		if name == key.names[code] {
			codes = append(codes, other)
		}
	}
	return codes, key.names[code]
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
func (s *AnnotatedSet) dataSetName() (string, error) {
	for i, properties := range [][]string{indicatorProperties, tableProperties[:1]} {
		for _, c := range s.Columns {
			// The IRI of an indicator mostly says what it is, and that of a table does not.
			named := c.Named > 0 || i == 0 && !strings.ContainsFunc(c.Constant, unicode.IsDigit)
			if isDirect(c) && c.Constant != "" && named && among(c.Leaf(), properties) {
				return subjectOfTitle(c.Constant), nil
			}
		}
	}
	members, err := graph.MembersByClass(s.graph, s.Schema.TypeProperty())
	if err != nil {
		return "", err
	}
	for _, class := range dataSetClasses {
		if cubes := members[class]; cubes != nil && cubes.GetCardinality() == 1 {
			if named, err := s.labeler.Named(cubes.ToArray()); err != nil || named == 0 {
				return "", err
			}
			terms, err := s.graph.Terms(cubes.ToArray())
			if err != nil {
				return "", err
			}
			names, err := s.labeler.OfTerms(terms)
			if err != nil {
				return "", err
			}
			return subjectOfTitle(names[0]), nil
		}
	}
	return "", nil
}

// subject names a data set's series by the subject of its title, unless another title has the same.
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
	if len(own) == 1 && moneyWords.has(own[0]) {
		return own[0]
	}
	return title
}

// subjectOfTitle drops from the title of a data set how it is broken down.
func subjectOfTitle(title string) string {
	if subject := subtitle.ReplaceAllString(title, ""); len(subject) > 3 && (strings.Contains(subject, " ") || !strings.HasPrefix(title, subject+". ")) {
		return subject
	}
	return title
}
