package model

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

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

// Covers reports whether a period of c is complete and not a stray.
func (t *Timeline) Covers(c *attribute.Column, key rdf.Term) bool {
	start, _ := Span(c, key)
	return !start.Before(t.From) && !start.After(t.To)
}

// newTimeline finds the strays and the incomplete periods at both ends of c.
// finest groups the same dates, in the greatest detail that is at hand.
func (s *AnnotatedSet) newTimeline(c, finest *attribute.Column, facts int) *Timeline {
	const fewSampled = 30 // facts per period; with fewer, gaps may be due to sampling
	now := s.options.Now
	t := &Timeline{Incomplete: make(map[rdf.Term]string)}
	keys, counts := c.Dimension.Keys, c.Dimension.Frequencies()
	if len(keys) == 0 {
		return t
	}
	first, last := withoutStrays(c, counts)
	thin := s.Sampled && c.Values < fewSampled*len(keys)
	if !thin {
		t.flagAdjacentStrays(c, first, last)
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
		var starts, ends []float64
		for i := first; i < last; i++ {
			starts, ends = append(starts, covers[i+1].from), append(ends, covers[i].to)
		}
		slices.Sort(starts)
		slices.Sort(ends)
		const slack = 0.08 // of a period: just under a month of a year
		early, late := covers[last].to < ends[len(ends)/2]-slack, covers[first].from > starts[len(starts)/2]+slack
		if early && !unended && covers[last].to > 0 {
			t.Incomplete[keys[last]] = "the data end with " + finest.Dimension.Labels[covers[last].latest]
			last--
		}
		if late && covers[first].to > 0 {
			t.Incomplete[keys[first]] = "the data begin with " + finest.Dimension.Labels[covers[first].earliest]
			first++
		}
	} else if last-first >= 2 && !thin {
		// With no finer grain, a sudden drop at either end is most likely a partial period.
		if counts[last] < 0.5*min(counts[last-1], counts[last-2]) && !unended {
			t.Incomplete[keys[last]] = "it has far fewer facts than those before it"
			last--
		}
		if counts[first] < 0.4*counts[first+1] && counts[first+1] > 0.75*counts[first+2] {
			t.Incomplete[keys[first]] = "it has far fewer facts than those after it"
			first++
		}
	}
	t.From, t.To = startOf(c, min(first, len(keys)-1)), startOf(c, last)
	return t
}

// flagAdjacentStrays flags a stray next to the series as incomplete, since a chart would show it as
// a collapse.
func (t *Timeline) flagAdjacentStrays(c *attribute.Column, first, last int) {
	keys := c.Dimension.Keys
	for _, before := range []int{first - 1, last} {
		if before < 0 || before+1 == len(keys) {
			continue
		}
		_, end := Span(c, keys[before])
		if start := startOf(c, before+1); start.Equal(end) && before == last {
			t.Incomplete[keys[last+1]] = "it has next to no facts"
		} else if start.Equal(end) {
			t.Incomplete[keys[before]] = "it has next to no facts"
		}
	}
}

// withoutStrays returns the first and the last period of the series proper. A stray period has
// almost no facts or lies far from the rest, and is likely a typing error or a placeholder.
func withoutStrays(c *attribute.Column, counts []float64) (first, last int) {
	all := floats.Sum(counts)
	at := func(code int) float64 { return float64(startOf(c, code).Unix()) }
	last = len(counts) - 1
	usual := all / float64(len(counts))
	stray := func(code, next, far int) bool {
		gap, rest := math.Abs(at(code)-at(next)), math.Abs(at(far)-at(next))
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
