package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/rdf"
)

// A Pair holds a figure for some facts, and the same figure for the rest.
type Pair[T int | float64] [2]T

// The sides of a [Pair], and that of the facts outside the slice.
const (
	own = iota
	rest
	outside
)

// A Comparison says what tells some facts of a slice from the rest of it.
type Comparison struct {
	Facts       Pair[int]
	Differences []Difference // the greatest first
}

// A Difference is one attribute that tells the two sides apart.
type Difference struct {
	Attribute *attribute.Column
	// Heading names the attribute, and Sentence states the first of the rows.
	Heading, Sentence string
	Rows              []Contrast
	// Medians is set where the rows hold medians, and not shares of the facts.
	Medians bool
	Notes   []string

	strength float64
}

// A Contrast is one figure of both sides. Key is set if it is about one value.
type Contrast struct {
	Key     *rdf.Term
	Label   string
	Figures Pair[float64]
}

// Compare holds the facts of the slice that also meet some conditions against
// those that do not. It leaves out the excluded attributes.
func (a *Analysis) Compare(ctx context.Context, m *Meaning, conditions []SliceRequest, excluded []attribute.Attribute) (*Comparison, error) {
	within := a.Part("", conditions...)
	all, err := a.Narrowed(m.FactSet)
	if err != nil {
		return nil, err
	}
	part, err := within.Narrowed(m.FactSet)
	if err != nil {
		return nil, err
	}
	s := newSides(m.FactSet, all, part)
	var found []Difference
	for _, c := range m.Columns {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		weight := m.Doubt(c).Factor
		if weight == 0 || c.IsSelf() || relatedToAny(c, within.slicedBy()) || slices.ContainsFunc(excluded, c.Involves) {
			continue
		}
		for _, d := range s.differences(c, len(m.pooled(c, within.slicedBy())) == 0) {
			d.Attribute, d.strength = c, d.strength*weight
			found = append(found, d)
		}
	}
	return &Comparison{s.facts, strongest(found)}, nil
}

// strongest keeps the best difference of each attribute and of all that is made of it.
func strongest(found []Difference) (kept []Difference) {
	const most, least, perLink = 12, 0.03, 3
	slices.SortStableFunc(found, func(a, b Difference) int { return cmp.Compare(b.strength, a.strength) })
	links := make(map[string]int)
	for _, d := range found {
		c := d.Attribute
		told := slices.ContainsFunc(kept, func(k Difference) bool { return attribute.Related(k.Attribute.Attribute, c.Attribute) })
		if d.strength >= least && len(kept) < most && !told && links[c.Path[0]] < perLink {
			links[c.Path[0]]++
			kept = append(kept, d)
		}
	}
	return kept
}

// sides splits a whole fact set for a comparison.
type sides struct {
	set   *aggregate.FactSet
	of    []uint8 // by fact
	facts Pair[int]
}

func newSides(set, all, part *aggregate.FactSet) sides {
	s := sides{set, slices.Repeat([]uint8{outside}, set.Size()), Pair[int]{part.Size(), all.Size() - part.Size()}}
	for fact := range all.Size() {
		s.of[all.Member(fact)] = rest
	}
	for fact := range part.Size() {
		s.of[part.Member(fact)] = own
	}
	return s
}

// differences returns the ways in which one attribute may tell the sides apart.
func (s sides) differences(c *attribute.Column, poolable bool) (found []Difference) {
	if s.facts[rest] == 0 {
		return nil
	}
	if c.Measure != nil && poolable {
		found = append(found, s.inMedian(c))
	}
	if c.Dimension != nil && (poolable || c.Measure == nil) {
		found = append(found, s.inValues(c))
	}
	if s.hasAllValues(c) {
		found = append(found, s.inPresence(c))
	}
	return found
}

// effect is the part of the gap between two shares that chance would not give in
// so many tries. It is Cohen's h, for which 1% against 5% is as far as 40% against 52%.
func effect(hits, of Pair[int], tries int) float64 {
	if of[own] == 0 || of[rest] == 0 {
		return 0
	}
	share := shares(hits, of)
	h := 2 * math.Abs(math.Asin(math.Sqrt(share[own]))-math.Asin(math.Sqrt(share[rest])))
	z := math.Sqrt(2 * math.Log(50*float64(tries)))
	return h - z*math.Sqrt(1/float64(of[own])+1/float64(of[rest]))
}

func shares(hits, of Pair[int]) Pair[float64] {
	return Pair[float64]{float64(hits[own]) / float64(max(1, of[own])), float64(hits[rest]) / float64(max(1, of[rest]))}
}

// inValues finds the value whose share differs most, among the facts that have any.
func (s sides) inValues(c *attribute.Column) Difference {
	const rows = 5
	d := c.Dimension
	counts := make([]Pair[int], len(d.Keys))
	var known Pair[int]
	several := false
	for fact, side := range s.of {
		if codes := d.Of(fact); side != outside && len(codes) > 0 {
			known[side]++
			several = several || len(codes) > 1
			for _, code := range codes {
				counts[code][side]++
			}
		}
	}
	best, strength := -1, 0.0
	for code, count := range counts {
		e := effect(count, known, len(counts))
		if share := shares(count, known); share[own] < share[rest] {
			e *= 0.6 // what the facts have says more of them than what they lack
		}
		if e > strength {
			best, strength = code, e
		}
	}
	if best < 0 {
		return Difference{}
	}
	diff := Difference{Heading: label.Capital(c.Label), Notes: sentences(d.LeftOut), strength: strength}
	larger := func(code int) float64 { share := shares(counts[code], known); return max(share[own], share[rest]) }
	others := slices.DeleteFunc(indices(len(counts)), func(code int) bool { return code == best || larger(code) == 0 })
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(larger(b), larger(a)) })
	for _, code := range slices.Concat([]int{best}, others[:min(rows-1, len(others))]) {
		diff.Rows = append(diff.Rows, Contrast{&d.Keys[code], d.Labels[code], shares(counts[code], known)})
	}
	first := diff.Rows[0]
	diff.Sentence = s.say(known, "under %s, %s of these %s have %s, against %s of the rest",
		quoted(c.Label), human.Percent(first.Figures[own]), s.set.Name.Many, quoted(first.Label), human.Percent(first.Figures[rest]))
	if several {
		diff.Notes = append(diff.Notes, "Some have several values, and count under each.")
	}
	if hidden := len(others) + 1 - len(diff.Rows); hidden > 0 {
		diff.Notes = append(diff.Notes, "Not shown: "+human.Count(hidden, "other value", "other values")+".")
	}
	return diff
}

// inMedian compares the medians of a measure. Its strength is that of the shares
// of values beyond the median of the rest, and so on the scale of the other kinds.
func (s sides) inMedian(c *attribute.Column) Difference {
	var values [2][]float64
	var known Pair[int]
	for fact, side := range s.of {
		if numbers := c.Measure.Of(fact); side != outside && len(numbers) > 0 {
			known[side]++
			values[side] = append(values[side], numbers...)
		}
	}
	median := Pair[float64]{aggregate.Median(values[own]), aggregate.Median(values[rest])}
	texts := [2]string{human.Number(median[own]), human.Number(median[rest])}
	if texts[own] == texts[rest] || known[own] == 0 || known[rest] == 0 {
		return Difference{}
	}
	var beyond Pair[int] // as a number of facts, which are the evidence
	for side, numbers := range values {
		n := 0
		for _, x := range numbers {
			if cmp.Compare(x, median[rest]) == cmp.Compare(median[own], median[rest]) {
				n++
			}
		}
		beyond[side] = n * known[side] / len(numbers)
	}
	name := quoted(c.Label)
	if c.Measure.Unit != "" {
		name += " (" + human.Line(c.Measure.Unit) + ")"
	}
	diff := Difference{
		Heading: label.Capital(c.Label), Rows: []Contrast{{Label: "median", Figures: median}}, Medians: true,
		Notes: sentences(c.Measure.LeftOut), strength: 1.5 * effect(beyond, known, 1), // the rest is at a half, which halves the room for h
	}
	diff.Sentence = s.say(known, "the median of %s is %s for these %s, against %s for the rest", name, texts[own], s.set.Name.Many, texts[rest])
	if len(values[own])+len(values[rest]) > known[own]+known[rest] {
		diff.Notes = append(diff.Notes, "Some have several values, and each value counts.")
	}
	return diff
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
		Sentence: s.say(s.facts, "%s is known for %s of these %s, against %s of the rest",
			quoted(c.PathLabel), human.Percent(share[own]), s.set.Name.Many, human.Percent(share[rest])),
		strength: 0.5 * effect(known, s.facts, 1), // it may say more of the records than of the things
	}
}

// say finishes a sentence with the facts that it rests on.
func (s sides) say(known Pair[int], format string, operands ...any) string {
	text := fmt.Sprintf(format, operands...)
	if known != s.facts {
		text += fmt.Sprintf(", counting only those with a known value (%s and %s)", human.Int(known[own]), human.Int(known[rest]))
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
