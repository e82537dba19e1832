package model

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/rdf"
)

// A Timeline says which periods of a dimension of time can carry a trend.
type Timeline struct {
	// Incomplete maps a first or last period that the data cover only in part to
	// the evidence, such as "the data end in April 2024".
	Incomplete map[rdf.Term]string
	// From and To bound the periods that are neither incomplete nor strays.
	From, To time.Time
}

// Holds reports whether a period of c is complete and no stray.
func (t *Timeline) Holds(c *attribute.Column, key rdf.Term) bool {
	start, _ := Span(c, key)
	return !start.Before(t.From) && !start.After(t.To)
}

var yearsOfGrain = map[string]int{attribute.Century: 100, attribute.Decade: 10}

// Span returns when a period of c starts, and when the next does.
func Span(c *attribute.Column, key rdf.Term) (start, end time.Time) {
	if c.Dimension.Scale == insight.Period {
		start, end, _ = key.Period()
		return start, end
	}
	const furthest = 1e9 // years that a time.Time holds with ease
	year, _ := key.Number()
	start = time.Date(int(max(-furthest, min(furthest, year))), time.January, 1, 0, 0, 0, 0, time.UTC)
	return start, start.AddDate(cmp.Or(yearsOfGrain[c.Derivation()], 1), 0, 0)
}

// grains lists the derivations of time, coarsest first. "" is a graph's own periods.
var grains = []string{attribute.Century, attribute.Decade, attribute.Year, attribute.Quarter, attribute.Month, attribute.Day, ""}

// grainsOf returns the fields that group by the same dates as f, coarsest first.
func grainsOf(fields []*Field, f *Field) []*Field {
	same := keep(fields, func(other *Field) bool { return IsTime(other.Column) && slices.Equal(other.Path, f.Path) })
	slices.SortFunc(same, func(a, b *Field) int {
		return slices.Index(grains, a.Derivation()) - slices.Index(grains, b.Derivation())
	})
	return same
}

// atNaturalGrain keeps one grain of each date, with its timeline.
func (s *Set) atNaturalGrain(fields []*Field, facts int) []*Field {
	var kept []*Field
	for _, f := range fields {
		if !IsTime(f.Column) {
			kept = append(kept, f)
		} else if all := grainsOf(fields, f); f == naturalGrain(all) {
			f = f.with(f.Column)
			f.Timeline = s.newTimeline(f.Column, finestOf(all, f).Column, facts)
			kept = append(kept, f)
		}
	}
	return kept
}

// finestOf returns the finest of some grains that nearly all the dates of f have. Those
// that are known to the year alone do not show in which month the data end.
func finestOf(all []*Field, f *Field) *Field {
	for _, finer := range slices.Backward(all) {
		if finer.Support*10 >= f.Support*9 {
			return finer
		}
	}
	return f
}

// averageYears returns the facts' own years as measures, so that groups can be
// told apart by how old they are.
func (s *Set) averageYears(fields []*Field, v *View) []*Field {
	const leastSpan = 20
	var measures []*Field
	for _, f := range fields {
		if f.Derivation() != attribute.Year || f.Dimension == nil || f.Neighbours > 0 || f.MultiValued*20 > f.Support || v.Measured || mainPeriods(f) < leastSpan {
			continue
		}
		c, d := *f.Column, f.Dimension
		c.Dimension, c.Digest = nil, ^c.Digest
		c.Measure = &attribute.Measure{Offsets: d.Offsets, Fragment: d.Fragment, Number: d.Fragment.Variable, LeftOut: d.LeftOut}
		for _, code := range d.Codes {
			year, _ := d.Keys[code].Number()
			c.Measure.Values = append(c.Measure.Values, year)
		}
		m := f.with(&c)
		m.Adds = Rate
		m.mark(0.6, "a share over time says more than an average year")
		measures = append(measures, m)
	}
	return measures
}

// naturalGrain prefers years, goes coarser where they are too many or too thin to
// read, and finer where they are too few.
func naturalGrain(all []*Field) *Field {
	const fewest, most, thin = 4, 40, 12
	byName := func(name string) *Field {
		if i := slices.IndexFunc(all, func(f *Field) bool { return f.Derivation() == name }); i >= 0 {
			return all[i]
		}
		return nil
	}
	year, decade, century := byName(attribute.Year), byName(attribute.Decade), byName(attribute.Century)
	switch years := mainPeriods(year); {
	case century != nil && mainPeriods(decade) > most:
		return century
	case decade != nil && (year == nil || years > most || year.Values < thin*years && mainPeriods(decade) >= fewest):
		return decade
	case years >= fewest:
		return year
	}
	for _, name := range []string{"", attribute.Month, attribute.Day} {
		if f := byName(name); mainPeriods(f) > fewest+1 {
			return f
		}
	}
	return cmp.Or(year, all[len(all)-1])
}

// isEntryDate reports a date of creation with so few periods that it is the record's: things
// come into being over many years, and their records in a few batches.
func isEntryDate(f *Field) bool {
	const fewYears = 5
	brief := f.Derivation() == attribute.Day || f.Derivation() == attribute.Year && f.Distinct <= fewYears
	return brief && (wordsOf(f.Column).include(entryWords) || strings.HasPrefix(f.Leaf(), prov))
}

// isHeaped reports whether two of many years, and no neighbours, have most of the facts.
func isHeaped(f *Field) bool {
	const many = 8
	if f.Derivation() != attribute.Year {
		return false
	}
	d := f.Dimension
	counts := frequencies(d)
	top := commonest(counts)
	if len(top) < many {
		return false
	}
	a, _ := d.Keys[top[0]].Number()
	b, _ := d.Keys[top[1]].Number()
	return max(a-b, b-a) > 1 && counts[top[0]]+counts[top[1]] > 0.55*float64(len(d.Codes))
}

// mainPeriods counts the periods that are left without the first and last
// hundredth of the facts.
func mainPeriods(f *Field) int {
	if f == nil {
		return 0
	}
	n, before, all := 0, 0.0, float64(f.Values)
	for _, count := range frequencies(f.Dimension) {
		if before+count > all/100 && before < all*99/100 {
			n++
		}
		before += count
	}
	return n
}

// newTimeline finds the strays and the incomplete periods at both ends of c.
// finest groups the same dates, in the greatest detail that is at hand.
func (s *Set) newTimeline(c, finest *attribute.Column, facts int) *Timeline {
	const fewSampled = 30 // facts in a period, below which its gaps may be the sample's
	now := s.options.Now
	t := &Timeline{Incomplete: make(map[rdf.Term]string)}
	keys, counts := c.Dimension.Keys, frequencies(c.Dimension)
	if len(keys) == 0 {
		return t
	}
	first, last := withoutStrays(c, counts)
	thin := s.Sampled && c.Values < fewSampled*len(keys)
	if !thin {
		t.markFringes(c, first, last)
	}
	unended := false
	for ; last > first && !now.IsZero(); last-- {
		if _, end := Span(c, keys[last]); !end.After(now) {
			break
		}
		t.Incomplete[keys[last]], unended = "it had not ended at the time of the crawl", true
	}
	if finest != c && last > first && !thin {
		covers := coverage(c, finest, facts)
		usual := func(end func(cover) float64, codes []cover) float64 {
			ends := make([]float64, len(codes))
			for i, other := range codes {
				ends[i] = end(other)
			}
			slices.Sort(ends)
			return ends[len(ends)/2]
		}
		const slack = 0.08 // of a period: just under a month of a year
		early := covers[last].to < usual(func(c cover) float64 { return c.to }, covers[first:last])-slack
		late := covers[first].from > usual(func(c cover) float64 { return c.from }, covers[first+1:last+1])+slack
		if early && !unended && covers[last].to > 0 {
			t.Incomplete[keys[last]] = "the data end with " + finest.Dimension.Labels[covers[last].latest]
			last--
		}
		if late && covers[first].to > 0 {
			t.Incomplete[keys[first]] = "the data begin with " + finest.Dimension.Labels[covers[first].earliest]
			first++
		}
	} else if last-first >= 2 && !thin {
		// With nothing finer to go by, a sudden collapse at either end is most likely a part.
		if counts[last] < 0.5*min(counts[last-1], counts[last-2]) && !unended {
			t.Incomplete[keys[last]] = "it has far fewer facts than those before it"
			last--
		}
		if counts[first] < 0.4*counts[first+1] && counts[first+1] > 0.75*counts[first+2] {
			t.Incomplete[keys[first]] = "it has far fewer facts than those after it"
			first++
		}
	}
	t.From, _ = Span(c, keys[min(first, len(keys)-1)])
	t.To, _ = Span(c, keys[last])
	return t
}

// markFringes calls incomplete a stray that touches the series, where a chart would
// show it as a collapse.
func (t *Timeline) markFringes(c *attribute.Column, first, last int) {
	keys := c.Dimension.Keys
	for _, before := range []int{first - 1, last} {
		if before < 0 || before+1 == len(keys) {
			continue
		}
		_, end := Span(c, keys[before])
		if start, _ := Span(c, keys[before+1]); start.Equal(end) && before == last {
			t.Incomplete[keys[last+1]] = "it has next to no facts"
		} else if start.Equal(end) {
			t.Incomplete[keys[before]] = "it has next to no facts"
		}
	}
}

// withoutStrays returns the first and the last period that belong to the series.
// A stray has next to no facts, or lies far from the rest: a typing error or a placeholder.
func withoutStrays(c *attribute.Column, counts []float64) (first, last int) {
	var all float64
	for _, n := range counts {
		all += n
	}
	at := func(code int) float64 {
		start, _ := Span(c, c.Dimension.Keys[code])
		return float64(start.Unix())
	}
	last = len(counts) - 1
	usual := all / float64(len(counts))
	stray := func(code, next, far int) bool {
		gap, rest := max(at(code)-at(next), at(next)-at(code)), max(at(far)-at(next), at(next)-at(far))
		return counts[code] < usual/50 || gap > rest && counts[code] < all/4 || gap > rest/3 && last-first > 6 && counts[code] < all/50
	}
	for last-first >= 3 {
		switch {
		case stray(first, first+1, last):
			first++
		case stray(last, last-1, first):
			last--
		default:
			return first, last
		}
	}
	return first, last
}

// A cover is the part of a period in which there are data, from 0 to 1.
type cover struct {
	from, to         float64
	earliest, latest uint32 // codes of the finer dimension
}

func coverage(c, finer *attribute.Column, facts int) []cover {
	covers := slices.Repeat([]cover{{from: 1}}, len(c.Dimension.Keys))
	seen := make([]bool, len(finer.Dimension.Keys))
	for fact := range facts {
		for _, fine := range finer.Dimension.Of(fact) {
			if seen[fine] {
				continue
			}
			seen[fine] = true
			from, to := Span(finer, finer.Dimension.Keys[fine])
			for _, code := range c.Dimension.Of(fact) {
				start, end := Span(c, c.Dimension.Keys[code])
				if from.Before(start) || !from.Before(end) {
					continue
				}
				place := func(t time.Time) float64 { return float64(t.Unix()-start.Unix()) / float64(end.Unix()-start.Unix()) }
				if place(from) < covers[code].from {
					covers[code].from, covers[code].earliest = place(from), fine
				}
				if place(to) > covers[code].to {
					covers[code].to, covers[code].latest = place(to), fine
				}
			}
		}
	}
	return covers
}

// interleaved returns the category that takes turns from year to year, as summer
// and winter games do. Pooled, its series would only zigzag.
func (s *Set) interleaved(fields []*Field) *Field {
	const leastTurns = 5
	var best *Field
	for _, year := range fields {
		if year.Derivation() != attribute.Year || year.Dimension == nil || year.MultiValued > 0 || year.Support*10 < s.Size()*9 {
			continue
		}
		for _, f := range fields {
			fit := IsNominal(f.Column) && f.Distinct <= 3 && f.Kind != attribute.Booleans && f.Values == s.Size() && f.MultiValued == 0
			// The category of the event that has the date says it best.
			if fit && (best == nil || f.Path[0] == year.Path[0] && best.Path[0] != year.Path[0]) && s.turns(year.Dimension, f.Dimension) >= leastTurns {
				best = f
			}
		}
	}
	return best
}

// turns counts how often the value of d changes from one period to the next. It
// is 0 unless each period has a single value, and enough facts to show it.
func (s *Set) turns(period, d *attribute.Dimension) int {
	values := slices.Repeat([]int{-1}, len(period.Keys))
	for fact := range s.Size() {
		for _, code := range period.Of(fact) {
			value := int(d.Of(fact)[0])
			if values[code] >= 0 && values[code] != value {
				return 0
			}
			values[code] = value
		}
	}
	return len(slices.Compact(values)) - 1
}
