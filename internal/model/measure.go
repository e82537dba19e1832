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

var additivityTexts = map[Additivity]string{
	Flow: "a flow: it adds up", Stock: "a stock: it adds up, but not over time", Rate: "a rate, price or size that does not add up",
}

// readMeasure describes the distribution of a measure, and whether it adds up.
func (s *AnnotatedSet) readMeasure(f *Field) {
	values := sample(f.Measure.Values)
	if len(values) == 0 {
		return
	}
	var mean float64
	for _, v := range values {
		mean += min(v, quantile(values, 0.98)) / float64(len(values)) // winsorized, so that an outlier makes no skew
	}
	above, _ := slices.BinarySearch(values, math.Nextafter(mean, math.Inf(1)))
	f.Skewed = (len(values)-above)*5 < len(values)*2
	if zero := quantile(values, 0.02) == 0 && quantile(values, 0.4) == 0; zero {
		f.penalize(0.6, quoted(f.Label)+" is often zero")
	}
	switch {
	case IsCount(f.Column) && f.PathRole == attribute.Category:
		f.penalize(0.75, "how many tags a fact has says more of its editors than of it")
	case f.MultiValued*5 > f.Support && len(f.Path) == 1:
		f.penalize(0.5, quoted(f.Label)+" has several values, which may be of different dates")
	case f.Sharing > 1.2:
		f.penalize(0.6, quoted(f.Label)+" belongs to neighbours that facts share")
	}
	if f.Times == nil && slices.ContainsFunc(s.Columns, func(c *attribute.Column) bool {
		return c.Times != nil && (slices.Equal(c.Path, f.Path) || slices.Equal(c.Times, f.Path))
	}) {
		f.penalize(0.6, quoted(f.Label)+" is a factor of an amount that says more")
	}
	if words := splitWords(f.LeafLabel); len(words) > 0 && words.allIn(calendarWords) && f.Derivation() == "" && quantile(values, 1) <= 366 {
		f.penalize(0.05, quoted(f.Label)+" seems to be a part of a date")
	}
	if wordsOf(f.Column).endIn(positionWords) || f.LeafLabel == "volume" && s.hasProperty("pages", "issue", "journal") {
		f.penalize(0.15, quoted(f.Label)+" seems to be a position, not an amount")
	}
	if slices.ContainsFunc(s.Columns, func(d *attribute.Column) bool {
		return isDirect(f.Column) && isDirect(d) && IsNominal(d) && strings.HasPrefix(f.Label, d.Label+" ") && f.Distinct <= d.Distinct && d.Distinct*3 < d.Support*2
	}) {
		f.penalize(0.15, quoted(f.Label)+" is copied from what the facts belong to")
	}
	if s.declaresObservations() && slices.ContainsFunc(s.Columns, func(whole *attribute.Column) bool {
		return whole.Measure != nil && isDirect(whole) && strings.HasPrefix(f.Label, whole.Label+" ")
	}) {
		f.penalize(0.5, quoted(f.Label)+" seems to be a part of another amount")
	}
	if unit := s.perValueUnit(f); unit != nil {
		s.concludeOf(f, "in more than one unit", "facts have several values of "+quoted(unit.Label))
		f.penalize(0.02, quoted(f.Label)+" mixes the units of "+quoted(unit.Label))
	}
	if ratio := s.unitGap(f, values); ratio > 0 {
		s.concludeOf(f, "in more than one unit", "its values form two clusters, one "+human.Number(ratio)+" times the other, and no attribute tells them apart")
		f.penalize(0.05, quoted(f.Label)+" seems to mix units")
	}
	var evidence string
	if f.Additivity, evidence = s.additivity(f, values); evidence != "" && !IsCount(f.Column) && len(f.Path) == 1 {
		s.concludeOf(f, additivityTexts[f.Additivity], evidence)
	}
}

func (s *AnnotatedSet) hasProperty(labels ...string) bool {
	return slices.ContainsFunc(s.Columns, func(c *attribute.Column) bool { return isDirect(c) && slices.Contains(labels, c.Label) })
}

// additivity is Rate unless there is evidence that the values add up: a meaningless sum is worse
// than a missing one.
func (s *AnnotatedSet) additivity(f *Field, sorted []float64) (Additivity, string) {
	if adds := Additivity(s.correctedRole(f)); additivityTexts[adds] != "" && f.Derivation() == "" {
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

func isFraction(v float64) bool { return v != math.Trunc(v) }

// inferAdditivity decides whether the cube's measure adds up. Totals that equal the sum of their
// parts are better evidence than the measure's name.
func (c *dataCube) inferAdditivity() {
	m, s := c.measure, c.Parent
	if additivityTexts[Additivity(s.correctedRole(m))] != "" {
		return
	}
	words := append(wordsOf(m.Column), splitWords(m.Label+" "+m.Measure.Unit)...)
	rate := words.include(rateWords) || strings.Contains(m.Label+m.Measure.Unit, "%")
	summed := slices.IndexFunc(c.axes, func(a *axis) bool { return a.addsUp })
	var evidence string
	if summed >= 0 && m.Range.Max > 101 {
		rate = false // sums are better evidence than the name
	} else if summed >= 0 && m.Range.Max >= 99 {
		rate = true
	}
	switch {
	case rate:
		m.Additivity, evidence = Rate, "its name or its unit"
	case summed >= 0:
		m.Additivity, evidence = Stock, "a total of "+quoted(c.axes[summed].Label)+" equals the sum of its parts"
	case slices.ContainsFunc(c.axes, func(a *axis) bool { return a.averages }):
		m.Additivity, evidence = Rate, "its totals lie between their parts"
	case c.layout == lineItems && isMoneyFlow(m):
		m.Additivity, evidence = Stock, "it is money"
	case m.Range.Min >= 0 && (isMoney(m.Measure.Unit) || !slices.ContainsFunc(m.Measure.Values, isFraction) && m.Range.Max > 200):
		m.Additivity, evidence = Stock, "it counts something, or is money"
	default:
		m.Additivity, evidence = Rate, "nothing shows that it adds up"
	}
	s.Conclusions = slices.DeleteFunc(s.Conclusions, func(old Conclusion) bool {
		return old.About == m.PathLabel && slices.Contains([]string{additivityTexts[Flow], additivityTexts[Stock], additivityTexts[Rate]}, old.Says)
	})
	s.conclude(m.Label, additivityTexts[m.Additivity], evidence)
	if rate && summed >= 0 {
		s.conclude(m.Label, "each part's share of a total", "it is a rate, yet its parts add up")
		m.IsShare = true
		m.penalize(0.6, quoted(m.Label)+" is each part's share of another measure")
	}
}
