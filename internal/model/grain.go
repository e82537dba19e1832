package model

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/timespan"
	"github.com/spade/spade/rdf"
)

var yearsOfGrain = map[string]int{attribute.Century: 100, attribute.Decade: 10}

// Span returns when a period of c starts, and when the next does.
func Span(c *attribute.Column, key rdf.Term) (start, end time.Time) {
	if c.Dimension.Scale == insight.Period {
		start, end, _ = timespan.Of(key)
		return start, end
	}
	const furthest = 1e9 // years that a time.Time holds with ease
	year, _ := key.Number()
	start = time.Date(int(max(-furthest, min(furthest, year))), time.January, 1, 0, 0, 0, 0, time.UTC)
	return start, start.AddDate(cmp.Or(yearsOfGrain[c.Derivation()], 1), 0, 0)
}

func startOf(c *attribute.Column, code int) time.Time {
	start, _ := Span(c, c.Dimension.Keys[code])
	return start
}

// grains lists the derivations of time, coarsest first. "" is a graph's own periods.
var grains = []string{attribute.Century, attribute.Decade, attribute.Year, attribute.Quarter, attribute.Month, attribute.Day, ""}

// grainsOf returns the fields that group by the same dates as f, coarsest first.
func grainsOf(fields []*Field, f *Field) []*Field {
	same := keep(fields, func(other *Field) bool { return attribute.IsTime(other.Column) && slices.Equal(other.Path, f.Path) })
	slices.SortFunc(same, func(a, b *Field) int {
		return slices.Index(grains, a.Derivation()) - slices.Index(grains, b.Derivation())
	})
	return same
}

// atNaturalGrain keeps one grain of each date, with its timeline.
func (s *AnnotatedSet) atNaturalGrain(fields []*Field, facts int) []*Field {
	var kept []*Field
	for _, f := range fields {
		if !attribute.IsTime(f.Column) {
			kept = append(kept, f)
		} else if all := grainsOf(fields, f); f == naturalGrain(all) {
			f = f.with(f.Column)
			f.Timeline = s.newTimeline(f.Column, finestOf(all, f).Column, facts)
			kept = append(kept, f)
		}
	}
	return kept
}

// finestOf returns the finest grain at which nearly all of f's dates are known. Dates that give
// only a year cannot show in which month the data end.
func finestOf(all []*Field, f *Field) *Field {
	for _, finer := range slices.Backward(all) {
		if finer.Support*10 >= f.Support*9 {
			return finer
		}
	}
	return f
}

// averageYears returns the facts' own years as measures, so that groups can be compared by age.
func (s *AnnotatedSet) averageYears(fields []*Field, v *View) []*Field {
	const leastSpan = 20
	var measures []*Field
	for _, f := range fields {
		if f.Derivation() != attribute.Year || f.Dimension == nil || f.Neighbours > 0 || f.MultiValued*20 > f.Support || v.MeasuresOnly || mainPeriods(f) < leastSpan {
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
		m.Additivity = Rate
		m.penalize(0.6, "a share over time says more than an average year")
		measures = append(measures, m)
	}
	return measures
}

// naturalGrain prefers years. It picks a coarser grain if they are too many or too sparse, and a
// finer one if they are too few.
func naturalGrain(all []*Field) *Field {
	const fewest, most, thin = 4, 40, 12
	byName := func(name string) *Field {
		return find(all, func(f *Field) bool { return f.Derivation() == name })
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

// isEntryDate reports whether a date of creation is likely that of the record. Things are created
// over many years, but their records in a few batches.
func isEntryDate(f *Field) bool {
	const fewYears = 5
	brief := f.Derivation() == attribute.Day || f.Derivation() == attribute.Year && f.Distinct <= fewYears
	return brief && (wordsOf(f.Column).include(entryWords) || strings.HasPrefix(f.Leaf(), prov))
}

// isHeaped reports heaping: two years that are not adjacent have most of the facts.
func isHeaped(f *Field) bool {
	const many = 8
	if f.Derivation() != attribute.Year {
		return false
	}
	d := f.Dimension
	counts := d.Frequencies()
	top := commonest(counts, many)
	if len(top) < many {
		return false
	}
	a, _ := d.Keys[top[0]].Number()
	b, _ := d.Keys[top[1]].Number()
	return math.Abs(a-b) > 1 && counts[top[0]]+counts[top[1]] > 0.55*float64(len(d.Codes))
}

// mainPeriods counts the periods between the 1st and the 99th percentile.
func mainPeriods(f *Field) int {
	if f == nil {
		return 0
	}
	n, before, all := 0, 0.0, float64(f.Values)
	for _, count := range f.Dimension.Frequencies() {
		if before+count > all/100 && before < all*99/100 {
			n++
		}
		before += count
	}
	return n
}
