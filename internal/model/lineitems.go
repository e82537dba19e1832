package model

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// itemKeys returns the keys of a series of money whose observations are line items, as in a budget.
// Several items may agree on all keys.
func (s *AnnotatedSet) itemKeys(v *View) []*Field {
	m := v.Fields[0]
	if !isMoneyFlow(m) || s.correctedRole(m) == attribute.Role(Rate) {
		return nil
	}
	var keys []*Field
	for _, f := range v.Fields {
		own := isDirect(f.Column) || len(f.Path) == 2 && f.Path[0] == ofSlice && f.Derivation() == ""
		if IsNominal(f.Column) && own && !f.Classifies && f.MultiValued == 0 && f.Distinct > 1 && f.Support*10 >= v.Size()*8 {
			keys = append(keys, f)
		}
	}
	slices.SortStableFunc(keys, func(a, b *Field) int { return len(a.Label) - len(b.Label) })
	for _, f := range slices.Clone(keys) {
		if i := slices.Index(keys, f); slices.ContainsFunc(keys[:i], func(shorter *Field) bool {
			return shorter.Distinct == f.Distinct && determines(shorter.Dimension, f.Dimension, v.Size())
		}) {
			keys = slices.Delete(keys, i, i+1)
		}
	}
	if year := fiscalYear(v); year != nil {
		keys = append(keys, year)
	}
	return keys
}

// isMoneyFlow reports whether a measure is money spent or received, rather than a price.
func isMoneyFlow(m *Field) bool {
	words := append(wordsOf(m.Column), splitWords(m.Label)...)
	return !words.include(rateWords) && (isMoney(m.Measure.Unit) || words.include(moneyWords))
}

// fiscalYear returns the years that every observation has, itself or by its data set.
func fiscalYear(v *View) *Field {
	return find(v.Fields, func(f *Field) bool {
		return isYear(f.Column) && (len(f.Path) == 1 || f.Path[0] == qb+"dataSet") &&
			f.Distinct > 1 && f.Support == v.Size() && f.MultiValued == 0
	})
}

// isSparse reports whether a period has few of the combinations of the axes' values.
func (c *dataCube) isSparse() bool {
	cells := 1.0
	for _, a := range c.axes {
		cells *= float64(a.Distinct)
	}
	facts := float64(c.measure.Support) * float64(c.Parent.Total) / float64(c.Parent.Members.GetCardinality())
	if c.time != nil {
		facts /= float64(c.time.Distinct)
	}
	if isMoneyFlow(c.measure) {
		return facts < cells/5
	}
	// Two axes alone may be sparse because they are levels of one hierarchy.
	return facts < cells/50 && len(c.axes) > 2
}

// relabel labels the values again within the slice. Each year of a budget may have its own code
// list with the same names, which need no suffixes within one year.
func (v *View) relabel() error {
	for i, f := range v.Fields {
		if f.Kind != attribute.Resources || !IsNominal(f.Column) || !slices.ContainsFunc(f.Dimension.Labels, func(text string) bool { return strings.HasSuffix(text, ")") }) {
			continue
		}
		c, d := *f.Column, *f.Dimension
		var err error
		if d.Labels, err = v.Parent.labeler.OfTerms(d.Keys); err != nil {
			return err
		}
		c.Dimension = &d
		v.Fields[i], v.Columns[i] = f.with(&c), &c
	}
	return nil
}
