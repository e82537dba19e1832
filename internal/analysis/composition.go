package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
)

// compositions compares how the amounts of a data cube divide. A bar there is one
// observation, with its other dimensions at their totals. So it differs from the
// rest only in how its amount divides over the values of those dimensions.
func (a *Analysis) compositions(m *ModelledSet, picked []SliceRequest) (found []Difference, err error) {
	apart := a.Part("", picked...).slicedBy()
	for i, held := range a.Slice {
		levels := m.Levels(held.Attribute.ID())
		if len(held.Keys) != 1 || levels == nil || slices.Contains(levels, held.Keys[0]) {
			continue // it is held at no total
		}
		opened := a.Part("")
		opened.Slice[i].Keys = levels
		s, err := opened.sides(m, picked)
		if err != nil {
			return nil, unlessNoSlice(err)
		}
		key, err := a.Dimension(m.Selector.ID(), held.Attribute)
		if err != nil {
			return nil, err
		}
		for _, c := range m.Columns {
			if c.Measure != nil && m.Penalty(c).Factor > 0 && m.addsUp(c) && len(m.pooled(c, apart)) == 0 && key.MultiValued == 0 {
				found = append(found, s.inComposition(key, c))
			}
		}
	}
	return found, nil
}

// inComposition finds the value of a key whose share of a measure's sum differs most.
// The sums are exact, so nothing is tested.
func (s sides) inComposition(key, measure *attribute.Column) Difference {
	sums := make([]Pair[float64], len(key.Dimension.Keys))
	var total Pair[float64]
	for fact, side := range s.of {
		for _, x := range measure.Measure.Of(fact) {
			if side != outside && x < 0 {
				return Difference{} // it has no shares
			} else if side != outside {
				sums[key.Dimension.Of(fact)[0]][side] += x
				total[side] += x
			}
		}
	}
	if total[own] == 0 || total[rest] == 0 || math.IsInf(total[own]+total[rest], 0) {
		return Difference{}
	}
	for code := range sums {
		sums[code] = Pair[float64]{sums[code][own] / total[own], sums[code][rest] / total[rest]}
	}
	best := 0
	for code := range sums {
		if cohensH(sums[code]) > cohensH(sums[best]) {
			best = code
		}
	}
	if human.Percent(sums[best][own]) == human.Percent(sums[best][rest]) {
		return Difference{}
	}
	d := Difference{Attribute: key, Of: measure, Heading: label.Capital(measure.Label) + " by " + key.Label, strength: 1 + cohensH(sums[best])}
	d.setRows(key.Dimension, sums, best)
	d.Sentence = s.sentence(s.facts, fmt.Sprintf("under %s, %s makes up %s of the summed %s here, against %s for the rest",
		quoted(key.Label), quoted(d.Rows[0].Label), human.Percent(sums[best][own]), quoted(measure.Label), human.Percent(sums[best][rest])))
	d.Notes = append(d.Notes, fmt.Sprintf("In place of the total of %s, this adds up its parts: %s against %s.",
		quoted(key.Label), human.Count(s.facts[own], s.set.Name.One, s.set.Name.Many), human.Int(s.facts[rest])))
	return d
}
