package model

import (
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
)

// Additivity says over what the values of a measure may be summed.
type Additivity string

// The additivities. A user may give each as a property's role.
const (
	Flow  Additivity = "flow"  // over everything, as sales
	Stock Additivity = "stock" // not over time, as population
	Rate  Additivity = "rate"  // never, as a price or a rank
)

var additivityWords = map[Additivity]string{
	Flow: "a flow: it adds up", Stock: "a stock: it adds up, but not over time", Rate: "a rate, price or size that does not add up",
}

const corrected = "your correction"

// readMeasure describes the distribution of a measure, and whether it adds up.
func (s *Set) readMeasure(f *Field) {
	values := sample(f.Measure.Values)
	if len(values) == 0 {
		return
	}
	var mean float64
	for _, v := range values {
		mean += min(v, quantile(values, 0.98)) / float64(len(values)) // a wild value makes no skew
	}
	above, _ := slices.BinarySearch(values, math.Nextafter(mean, math.Inf(1)))
	f.Skewed = (len(values)-above)*5 < len(values)*2
	if zero := quantile(values, 0.02) == 0 && quantile(values, 0.4) == 0; zero {
		f.mark(0.6, quoted(f.Label)+" is often zero")
	}
	switch {
	case IsCount(f.Column) && f.PathRole == attribute.Category:
		f.mark(0.75, "how many tags a fact has says more of its editors than of it")
	case f.MultiValued*5 > f.Support && len(f.Path) == 1:
		f.mark(0.5, quoted(f.Label)+" has several values, which may be of different dates")
	case f.Sharing > 1.2:
		f.mark(0.6, quoted(f.Label)+" belongs to neighbours that facts share")
	}
	if f.Times == nil && slices.ContainsFunc(s.Columns, func(c *attribute.Column) bool {
		return c.Times != nil && (slices.Equal(c.Path, f.Path) || slices.Equal(c.Times, f.Path))
	}) {
		f.mark(0.6, quoted(f.Label)+" is a factor of an amount that says more")
	}
	if words := splitWords(f.LeafLabel); len(words) > 0 && words.allIn(calendarWords) && f.Derivation() == "" && quantile(values, 1) <= 366 {
		f.mark(0.05, quoted(f.Label)+" seems to be a part of a date")
	}
	if wordsOf(f.Column).endIn(positionWords) || f.LeafLabel == "volume" && s.hasProperty("pages", "issue", "journal") {
		f.mark(0.15, quoted(f.Label)+" seems to be a position, not an amount")
	}
	if slices.ContainsFunc(s.Columns, func(d *attribute.Column) bool {
		return isDirect(f.Column) && isDirect(d) && IsNominal(d) && strings.HasPrefix(f.Label, d.Label+" ") && f.Distinct <= d.Distinct && d.Distinct*3 < d.Support*2
	}) {
		f.mark(0.15, quoted(f.Label)+" is copied from what the facts belong to")
	}
	if s.declaresObservations() && slices.ContainsFunc(s.Columns, func(whole *attribute.Column) bool {
		return whole.Measure != nil && isDirect(whole) && strings.HasPrefix(f.Label, whole.Label+" ")
	}) {
		f.mark(0.5, quoted(f.Label)+" seems to be a part of another amount")
	}
	if unit := s.looseUnit(f); unit != nil {
		s.concludeOf(f, "in more than one unit", "facts have several values of "+quoted(unit.Label))
		f.mark(0.02, quoted(f.Label)+" mixes the units of "+quoted(unit.Label))
	}
	if ratio := s.unitGap(f, values); ratio > 0 {
		s.concludeOf(f, "in more than one unit", "its values form two clusters, one "+human.Number(ratio)+" times the other, and no attribute tells them apart")
		f.mark(0.05, quoted(f.Label)+" seems to mix units")
	}
	var evidence string
	if f.Adds, evidence = s.additivity(f, values); evidence != "" && !IsCount(f.Column) && len(f.Path) == 1 {
		s.concludeOf(f, additivityWords[f.Adds], evidence)
	}
}

// looseUnit returns the unit that stands beside each value of f, where a fact has
// values in several. No slice of the facts can then tell the units apart.
func (s *Set) looseUnit(f *Field) *attribute.Column {
	i := slices.IndexFunc(s.Columns, func(c *attribute.Column) bool {
		beside := len(c.Path) > 1 && slices.Equal(c.Path[:len(c.Path)-1], f.Path[:len(f.Path)-1]) && c.Derivation() == "" && f.Derivation() == ""
		return beside && c.MultiValued*20 > c.Support && (among(c.Leaf(), unitProperties) || splitWords(c.LeafLabel).endIn(unitWords))
	})
	if i < 0 {
		return nil
	}
	return s.Columns[i]
}

func (s *Set) hasProperty(labels ...string) bool {
	return slices.ContainsFunc(s.Columns, func(c *attribute.Column) bool { return isDirect(c) && slices.Contains(labels, c.Label) })
}

// additivity is Rate unless there is a reason to add up: a sum that means
// nothing is worse than a missing one.
func (s *Set) additivity(f *Field, sorted []float64) (Additivity, string) {
	if adds := Additivity(s.options.Corrections[f.Leaf()].Role); additivityWords[adds] != "" && f.Derivation() == "" {
		return adds, corrected
	}
	words := wordsOf(f.Column)
	switch {
	case f.Times != nil:
		return Flow, "a price times a quantity"
	case IsCount(f.Column) || f.Sharing > 1.01 || f.MultiValued*50 > f.Support && len(f.Path) == 1:
		return Rate, ""
	case words.include(rateWords) || strings.Contains(f.Label+f.Measure.Unit, "%"):
		return Rate, "its name"
	case quantile(sorted, 0.05) < 0 || unitNames[f.Measure.Unit].quantity == "duration":
		return Rate, ""
	case words.include(stockWords):
		return Stock, "its name"
	case words.include(flowWords):
		return Flow, "its name"
	case isMoney(f.Measure.Unit):
		return Flow, "its unit"
	default:
		return Rate, ""
	}
}

// unitGap returns the ratio between two tight clusters of values with next to
// nothing between them, as heights in metres and centimetres have, or else 0.
func (s *Set) unitGap(f *Field, sorted []float64) float64 {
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
		separating := slices.DeleteFunc(slices.Clone(s.Columns), func(d *attribute.Column) bool { return !IsNominal(d) || !s.separates(d, f.Measure, cut) })
		if len(separating) == 0 {
			return ratio
		}
		if d := slices.MinFunc(separating, func(a, b *attribute.Column) int { return a.Distinct - b.Distinct }); ratio > twoScales && d.Distinct == 2 {
			f.Scales = d
		}
		return 0
	}
	return 0
}

// separates reports whether each value of d has its facts on one side of a cut.
func (s *Set) separates(d *attribute.Column, m *attribute.Measure, cut float64) bool {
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

// sample returns up to a few thousand of the values, evenly taken and sorted.
func sample(values []float64) []float64 {
	const enough = 4096
	taken := make([]float64, min(enough, len(values)))
	for i := range taken {
		taken[i] = values[i*len(values)/len(taken)]
	}
	slices.Sort(taken)
	return taken
}

func quantile(sorted []float64, q float64) float64 { return sorted[int(q*float64(len(sorted)-1))] }

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}
