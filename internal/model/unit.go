package model

import (
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// withUnit moves a unit from the end of a measure's label to where a sentence can
// put it after the number: "mass (kg)" is "mass", in kg.
func (s *AnnotatedSet) withUnit(f *Field) *Field {
	if f.Measure.Unit != "" {
		s.concludeOf(f, "in "+f.Measure.Unit, "its values, its datatype or your correction")
	}
	if countedWords[f.Label] { // in lower case only
		c := *f.Column
		c.Label = "number of " + f.Label
		return f.with(&c)
	}
	parts := endsInUnit.FindStringSubmatch(f.LeafLabel)
	if parts == nil || f.Measure.Unit != "" || f.Derivation() != "" || f.Times != nil || !strings.HasSuffix(f.Label, f.LeafLabel) {
		return f
	}
	named, ok := unitNames[strings.ToLower(parts[2])]
	if !ok || strings.HasSuffix(parts[1], " per") || strings.HasSuffix(parts[1], " of") || named.unit == "%" && f.Range != nil && f.Range.Max <= 1 {
		return f
	}
	c, measure := *f.Column, *f.Measure
	c.Measure, measure.Unit = &measure, named.unit
	if c.Label = strings.TrimSuffix(f.Label, f.LeafLabel) + parts[1]; parts[1] == "" {
		c.Label += named.quantity
	}
	s.concludeOf(f, "in "+named.unit, "its label")
	if f.Additivity == Rate && f.Skewed && extensive.has(named.quantity) && f.Sharing <= 1.01 && !wordsOf(f.Column).include(rateWords) && s.correctedRole(f) == "" {
		f.Additivity = Stock
		s.concludeOf(f, additivityTexts[Stock], "its unit")
	}
	if named.unit == "bytes" {
		f.penalize(0.6, quoted(f.Label)+" is about a file")
	}
	return f.with(&c)
}

// IsIntervalScaled reports whether a measure's zero is arbitrary, as a temperature's is, so that
// ratios of its values mean nothing.
func IsIntervalScaled(c *attribute.Column) bool {
	return splitWords(c.Label+" "+c.Measure.Unit).include(intervalWords) || strings.Contains(c.Measure.Unit, "°")
}

// perValueUnit returns the unit stated beside each value of f, if single facts have values in
// several units. No slice of the facts can separate those.
func (s *AnnotatedSet) perValueUnit(f *Field) *attribute.Column {
	return find(s.Columns, func(c *attribute.Column) bool {
		beside := len(c.Path) > 1 && slices.Equal(holder(c), holder(f.Column)) && c.Derivation() == "" && f.Derivation() == ""
		return beside && c.MultiValued*20 > c.Support && (among(c.Leaf(), unitProperties) || splitWords(c.LeafLabel).endIn(unitWords))
	})
}

// unitGap detects mixed units, such as heights in metres and centimetres: two tight clusters with a
// wide gap. It returns their ratio, or 0 if there are none or a dimension explains them.
func (s *AnnotatedSet) unitGap(f *Field, sorted []float64) float64 {
	const leastGap, tight, twoScales = 10, 4, 50
	if len(sorted) < 30 || quantile(sorted, 0.02) <= 0 || IsCount(f.Column) {
		return 0
	}
	margin := len(sorted) / 100
	for i := len(sorted) / 10; i < len(sorted)*9/10; i++ {
		if sorted[i+1+margin] < leastGap*sorted[i] {
			continue
		}
		low, high := sorted[:i+1], sorted[i+1+margin:]
		if quantile(low, 0.8) > tight*quantile(low, 0.2) || quantile(high, 0.8) > tight*quantile(high, 0.2) {
			return 0
		}
		cut := math.Sqrt(sorted[i] * high[0])
		ratio := quantile(high, 0.5) / quantile(low, 0.5)
		separating := keep(s.Columns, func(d *attribute.Column) bool { return IsNominal(d) && s.separates(d, f.Measure, cut) })
		if len(separating) == 0 {
			return ratio
		}
		if d := slices.MinFunc(separating, func(a, b *attribute.Column) int { return a.Distinct - b.Distinct }); ratio > twoScales && d.Distinct == 2 {
			f.scaledBy = d
		}
		return 0
	}
	return 0
}

// separates reports whether each value of d has its facts on one side of a cut.
func (s *AnnotatedSet) separates(d *attribute.Column, m *attribute.Measure, cut float64) bool {
	if d.Distinct*5 > d.Support {
		return false
	}
	sides, facts := make([][2]int, len(d.Dimension.Keys)), 0
	for fact := range s.Size() {
		if codes, values := d.Dimension.Of(fact), m.Of(fact); len(codes) == 1 && len(values) > 0 {
			if facts++; values[0] < cut {
				sides[codes[0]][0]++
			} else {
				sides[codes[0]][1]++
			}
		}
	}
	strays := 0
	for _, n := range sides {
		strays += min(n[0], n[1])
	}
	return facts*2 > len(m.Values) && strays*50 < facts
}

// constantUnit returns the one unit that all the facts state, if they do.
func (s *AnnotatedSet) constantUnit(m *Field) string {
	for _, c := range s.Columns {
		stated := c.Neighbours == 0 && among(c.Leaf(), unitProperties) || len(c.Path) == 2 && c.Path[0] == qb+"dataSet" && splitWords(c.LeafLabel).endIn(unitWords)
		if c.Constant != "" && stated && c.Support*10 >= m.Support*9 && (isGeneric(m) || isMoney(c.Constant) && !wordsOf(m.Column).include(physicalWords)) {
			return c.Constant
		}
	}
	return ""
}
