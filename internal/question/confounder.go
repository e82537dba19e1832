package question

import (
	"slices"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
)

// weighParents penalizes a trend in a count that is explained by the number of the facts' parents:
// there are more goals because there are more matches.
func (f *Finding) weighParents(from, to point) {
	const same = 1.15 // a ratio that is no change
	if f.Measure != nil || f.Dimensions[0].Neighbours == 0 || len(f.View.Parent.Slice) > 0 {
		return
	}
	parent, perPeriod := f.parents()
	if parent == nil {
		return
	}
	rate := func(p point) float64 {
		code := slices.Index(f.Dimensions[0].Dimension.Keys, f.Groups[p.group].Keys[0])
		if code < 0 {
			return 0
		}
		return p.value / max(1, perPeriod[code])
	}
	if a, b := rate(from), rate(to); to.value > from.value && b < same*a || to.value < from.value && a < same*b {
		f.penalize(0.15, "it follows the number of "+plural(parent.Label)+", not that for each")
	}
}

// parents returns the finest link that groups the facts within periods, and how
// many of its values each period has.
func (f *Finding) parents() (parent *attribute.Column, perPeriod []float64) {
	const least = 3 // values to a period
	time := f.Dimensions[0].Dimension
	for _, c := range f.View.Parent.Columns {
		link := len(c.Path) == 1 && model.IsNominal(c) && c.Kind == attribute.Resources && c.MultiValued == 0 && !c.IsSelf()
		if !link || c.Distinct < least*len(time.Keys) || c.Distinct*3 > c.Support*2 || parent != nil && c.Distinct <= parent.Distinct {
			continue
		}
		if counts := f.valuesPerPeriod(c.Dimension); counts != nil {
			parent, perPeriod = c, counts
		}
	}
	return parent, perPeriod
}

// valuesPerPeriod counts in each period the values of d, which is over the whole set.
// It is nil if one is in several.
func (f *Finding) valuesPerPeriod(d *attribute.Dimension) []float64 {
	time := f.Dimensions[0].Dimension
	counts, period := make([]float64, len(time.Keys)), make(map[uint32]uint32)
	for fact := range f.Set.Size() {
		codes, periods := d.Of(f.Set.Member(fact)), time.Of(fact)
		if len(codes) == 0 || len(periods) == 0 {
			continue
		}
		if known, seen := period[codes[0]]; !seen {
			period[codes[0]] = periods[0]
			counts[periods[0]]++
		} else if known != periods[0] {
			return nil
		}
	}
	return counts
}
