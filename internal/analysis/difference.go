package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// A Difference is one attribute that tells the two sides apart.
type Difference struct {
	Attribute *attribute.Column
	// Heading names the attribute, and Sentence states the first of the rows.
	Heading, Sentence string
	// Rows hold medians if Medians is set, and else shares: of the facts, or of the
	// sum of the measure Of.
	Rows    []Contrast
	Medians bool
	Of      *attribute.Column
	Notes   []string

	strength float64
}

// A Contrast is one figure of both sides. Key is set if it is about one value.
type Contrast struct {
	Key     *rdf.Term
	Label   string
	Figures Pair[float64]
}

// cohensH is the distance between two shares. By it, 1% against 5% is as far as 40% against 52%.
func cohensH(share Pair[float64]) float64 {
	return 2 * math.Abs(math.Asin(math.Sqrt(share[own]))-math.Asin(math.Sqrt(share[rest])))
}

// noise is the distance that chance could give to sides of these sizes, with Bonferroni's
// correction for all values and attributes. A few facts would never pass it, so they are not tested.
func (s sides) noise(sizes Pair[int], values int) float64 {
	if s.facts[own] < FewFacts {
		return 0
	}
	const falseAlarms = 0.1
	z := math.Sqrt2 * math.Erfcinv(falseAlarms/float64(values*len(s.set.Columns)))
	return z * math.Sqrt(1/float64(sizes[own])+1/float64(sizes[rest]))
}

func shares(hits, of Pair[int]) Pair[float64] {
	return Pair[float64]{float64(hits[own]) / float64(of[own]), float64(hits[rest]) / float64(of[rest])}
}

// inValues finds the value whose share differs most, among the facts that have any.
func (s sides) inValues(c *attribute.Column) Difference {
	counts := make([]Pair[int], len(c.Dimension.Keys))
	var known Pair[int]
	several := false
	for fact, side := range s.of {
		if codes := c.Dimension.Of(fact); side != outside && len(codes) > 0 {
			known[side]++
			several = several || len(codes) > 1
			for _, code := range codes {
				counts[code][side]++
			}
		}
	}
	if known[own] == 0 || known[rest] == 0 {
		return Difference{}
	}
	d := Difference{Heading: label.Capital(c.Label), Notes: sentences(c.Dimension.LeftOut)}
	all, best, chance := make([]Pair[float64], len(counts)), 0, s.noise(known, len(counts))
	for code, count := range counts {
		all[code] = shares(count, known)
		strength := cohensH(all[code]) - chance
		if all[code][own] < all[code][rest] {
			strength *= 0.6 // what the facts have says more of them than what they lack
		}
		if key := c.Dimension.Keys[code]; key.Kind == rdf.IRI && slices.ContainsFunc(s.slice, func(held aggregate.Condition) bool { return slices.Contains(held.Keys, key) }) {
			strength *= 0.1 // it is what the slice is about
		}
		if strength > d.strength {
			best, d.strength = code, strength
		}
	}
	if !slices.ContainsFunc(counts, func(n Pair[int]) bool { return n[own] > 0 && n[rest] > 0 }) {
		d.strength *= 0.1 // the sides share no value, as two countries share no city
	}
	if several {
		d.Notes = append(d.Notes, "Some have several values, and count under each.")
	}
	d.setRows(c.Dimension, all, best)
	d.Sentence = s.sentence(known, s.have(quoted(d.Rows[0].Label)+" under "+quoted(c.Label), all[best]))
	return d
}

// have words which shares of the two sides have something.
func (s sides) have(what string, share Pair[float64]) string {
	name, others := s.set.Name, human.Percent(share[rest])+" of the rest"
	switch {
	case s.facts[own] > 1:
		return human.Percent(share[own]) + " of these " + name.Many + " have " + what + ", against " + others
	case share[own] > 0:
		return "this " + name.One + " has " + what + ", which " + others + " have"
	default:
		return "this " + name.One + " lacks " + what + ", which " + others + " have"
	}
}

// setRows shows the best value, and then the others that differ most.
func (d *Difference) setRows(values *attribute.Dimension, shares []Pair[float64], best int) {
	const most = 5
	apart := func(code int) float64 { return math.Abs(shares[code][own] - shares[code][rest]) }
	others := slices.DeleteFunc(indices(len(shares)), func(code int) bool { return code == best || shares[code] == Pair[float64]{} })
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(apart(b), apart(a)) })
	shown := min(len(others), most-1)
	if !slices.ContainsFunc(others, func(code int) bool { return shares[code][own] > 0 }) {
		shown = min(shown, 2) // rows of zeros say little
	}
	if hidden := len(others) - shown; hidden > 0 {
		others, d.Notes = others[:shown], append(d.Notes, "Not shown: "+human.Count(hidden, "other value", "other values")+".")
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(shares[b][own], shares[a][own]) })
	for _, code := range slices.Insert(others, 0, best) {
		d.Rows = append(d.Rows, Contrast{&values.Keys[code], values.Labels[code], shares[code]})
	}
}

// inMedian compares the medians of a measure. Its strength is the gap between their
// places among the values of the rest, and so on the scale of the other kinds.
func (s sides) inMedian(c *attribute.Column) Difference {
	var values [2][]float64
	var known Pair[int]
	for fact, side := range s.of {
		if numbers := c.Measure.Of(fact); side != outside && len(numbers) > 0 {
			known[side]++
			values[side] = append(values[side], numbers...)
		}
	}
	median := Pair[float64]{aggregate.Median(values[own]), aggregate.Median(values[rest])} // which sorts them
	texts := [2]string{human.Number(median[own]), human.Number(median[rest])}
	if texts[own] == texts[rest] || known[own] == 0 || known[rest] == 0 {
		return Difference{}
	}
	place := func(x float64) float64 {
		below, _ := slices.BinarySearch(values[rest], x)
		upTo, _ := slices.BinarySearch(values[rest], math.Nextafter(x, math.Inf(1)))
		return float64(below+upTo) / float64(2*len(values[rest]))
	}
	d := Difference{
		Heading: label.Capital(c.Label), Rows: []Contrast{{Label: "median", Figures: median}}, Medians: true, Notes: sentences(c.Measure.LeftOut),
		// The rest is at a half, which leaves half the room for a gap.
		strength: 1.5 * (cohensH(Pair[float64]{place(median[own]), place(median[rest])}) - s.noise(known, 1)),
	}
	name := quoted(c.Label)
	if c.Measure.Unit != "" {
		name += " (" + human.Line(c.Measure.Unit) + ")"
	}
	if s.facts[own] == 1 && len(values[own]) == 1 {
		d.Sentence = s.sentence(known, fmt.Sprintf("this %s has %s under %s, against a median of %s for the rest", s.set.Name.One, texts[own], name, texts[rest]))
	} else {
		d.Sentence = s.sentence(known, fmt.Sprintf("the median of %s is %s here, against %s for the rest", name, texts[own], texts[rest]))
	}
	if len(values[own])+len(values[rest]) > known[own]+known[rest] {
		d.Notes = append(d.Notes, "Some have several values, and each value counts.")
	}
	return d
}

// hasAllValues reports whether every fact with c's path has a value of c, so that
// c tells who has the path at all.
func (s sides) hasAllValues(c *attribute.Column) bool {
	lost := c.Dimension != nil && len(c.Dimension.LeftOut) > 0 || c.Measure != nil && len(c.Measure.LeftOut) > 0
	return !lost && c.Times == nil && slices.ContainsFunc(s.set.Columns, func(path *attribute.Column) bool {
		return path.Derivation() == "" && path.Times == nil && slices.Equal(path.Path, c.Path) && path.Support == c.Support
	})
}

// inPresence compares how many facts have a value at all.
func (s sides) inPresence(c *attribute.Column) Difference {
	var known Pair[int]
	for fact, side := range s.of {
		if side != outside && (c.Dimension != nil && len(c.Dimension.Of(fact)) > 0 || c.Dimension == nil && len(c.Measure.Of(fact)) > 0) {
			known[side]++
		}
	}
	share := shares(known, s.facts)
	return Difference{
		Heading: label.Capital(c.PathLabel), Rows: []Contrast{{Label: "is known", Figures: share}},
		Sentence: s.sentence(s.facts, s.have("a known value under "+quoted(c.PathLabel), share)),
		// It may say more of the records than of the things, above all where it is slight.
		strength: 0.5 * (cohensH(share) - s.noise(s.facts, 1)) * math.Abs(share[own]-share[rest]),
	}
}

// sentence finishes a sentence with the facts that it rests on.
func (s sides) sentence(known Pair[int], text string) string {
	if known != s.facts {
		text += fmt.Sprintf(", counting only those with a known value: %s here and %s of the rest", human.Int(known[own]), human.Int(known[rest]))
	}
	if s.set.Sampled {
		text = "in the sample, " + text
	}
	return label.Capital(text) + "."
}

func sentences(losses []attribute.Loss) (notes []string) {
	for _, loss := range losses {
		notes = append(notes, "In the whole set, "+loss.String())
	}
	return notes
}
