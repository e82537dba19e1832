package model

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// join makes one series of those whose names differ only by a year or a place
// that the facts state: "Budget 2013" and "Budget 2014", or the humidity of each room.
func (s *Set) join(key *seriesKey) {
	fewest := key.Distinct
	for _, f := range s.fields {
		year := IsTime(f.Column) && (f.Derivation() == attribute.Year || f.Derivation() == "")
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

// isInstalment reports whether many data sets follow one another, each with periods of
// its own. They then tell no series apart, and are not worth showing.
func (s *Set) isInstalment(dataSet *Field) bool {
	const many = 12
	if dataSet.Distinct < many || s.options.Corrections[dataSet.Leaf()].Role != "" {
		return false
	}
	i := slices.IndexFunc(s.fields, func(f *Field) bool {
		return (IsTime(f.Column) || IsCyclic(f.Column)) && f.Neighbours == 0 && f.Distinct > 1 && f.Support == dataSet.Support && splitAlike(dataSet.Dimension, f.Dimension, s.Size())
	})
	if i >= 0 {
		s.conclude(dataSet.Label, "instalments of the same series", "each has one "+quoted(s.fields[i].Label))
		s.fields = keep(s.fields, func(f *Field) bool { return f.Path[0] != dataSet.Path[0] || IsTime(f.Column) })
	}
	return i >= 0
}

var separators = regexp.MustCompile(`[-–_\s,:]+|\(\s*\)`)

// namesWithout returns each label of key without the label of the value of d that
// goes with it. It returns nil if a key goes with several, or that leaves two alike.
func (s *Set) namesWithout(key, d *attribute.Dimension) []string {
	names := slices.Clone(key.Labels)
	partner := slices.Repeat([]int{-1}, len(names))
	for fact := range s.Size() {
		x, y := key.Of(fact), d.Of(fact)
		switch {
		case len(x) != 1 || len(y) != 1 || partner[x[0]] == int(y[0]):
		case partner[x[0]] >= 0:
			return nil
		default:
			partner[x[0]] = int(y[0])
			word := regexp.MustCompile(`(?i)(^|[^\pL\pN])` + regexp.QuoteMeta(strings.ToValidUTF8(d.Labels[y[0]], "")) + `($|[^\pL\pN])`)
			rest := strings.Join(strings.Fields(separators.ReplaceAllString(word.ReplaceAllString(names[x[0]], "$1$2"), " ")), " ")
			if rest != "" {
				names[x[0]] = rest
			}
		}
	}
	for code := range names { // two tables of one year are two series
		for other := range code {
			if names[code] == names[other] && partner[code] == partner[other] {
				return nil
			}
		}
	}
	return names
}

// nameByClass prefers the class of a joined series' sensors to what is left of its
// name, which is often an abbreviation, if no other series has that class.
func (s *Set) nameByClass(key *seriesKey) {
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

// first returns the first code of the series that a code belongs to.
func (key seriesKey) first(code int) int {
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
