package question

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// fewSeries is the most that one sentence follows side by side.
const fewSeries = 3

func cubeOverTime(c *Candidate) bool {
	return c.inCube() && c.overTime() && (len(c.Dimensions) == 1 || c.Dimensions[1].Distinct <= fewSeries)
}

// answerCubeTrend follows a cube's total, or a few of its series, with any break.
func answerCubeTrend(f *Finding) Statement {
	keys, labels := f.seriesKeys()
	s, subject := f.balanced(keys[0]), "the "+f.quantity()
	if len(s) < 2 {
		return reject("it has fewer than two complete periods")
	}
	var others []rdf.Term // the series that are compared with the first
	if len(f.Dimensions) > 1 {
		others = keys[1:]
		subject += " for " + noun(f.Dimensions[1].Label) + " " + quoted(labels[keys[0]])
	}
	points, summary, ending := s.keyPoints(), "", ""
	if at := s.breakPoint(); at > 0 {
		points, ending = []int{at - 1, at}, ", by far its largest step: the series may have a break there"
		if at > 1 && s.differs(0, at-1) {
			points = []int{0, at - 1, at}
		}
		summary = s.verb(at-1, at) + " abruptly " + s[at].when
	} else if points == nil {
		return f.answerFlat(s, subject)
	} else {
		summary = s.summary(points, f.values(s.values(points)...))
		f.penalize(0.7+0.3*ramp(s.relativeRange(), 0, 0.05), "it changes little")
		f.penalize(0.6+0.4*ramp(s.fit(points), 0, 0.5), "it goes up and down")
	}
	if s.isRunningTotal() {
		f.penalize(0.4, "a running total can only rise")
	}
	sentence, subjects := subject+" "+s.course(points, f.values(s.values(points)...)), s.groups(points)
	if len(points) == 2 && ending == "" && f.Function == insight.Sum && s[0].value > 0 && s[points[1]].value < manyTimes*s[0].value {
		sentence += ", by " + human.Percent(math.Abs(s[points[1]].value/s[0].value-1))
	}
	sentence += ending
	if len(f.Dimensions) > 1 && f.Function == insight.Sum {
		f.penalize(0.8, "the whole says it more simply")
	}
	for _, key := range others {
		other := slices.DeleteFunc(f.balanced(key), func(p point) bool {
			return !slices.ContainsFunc(points, func(index int) bool { return s[index].at == p.at })
		})
		if len(other) == len(points) {
			sentence += "; for " + quoted(labels[key]) + " the figures are " + human.List(f.values(other.values(other.indexes())...))
			subjects = append(subjects, other.groups(other.indexes())...)
		}
	}
	return state(brief(subject)+" "+summary, sentence, insight.Lines, subjects...)
}

// balanced returns the series of one value of a cube's second dimension, or of the
// whole table, without the periods in which its sum lacks some of its parts.
func (f *Finding) balanced(key rdf.Term) series {
	of := func(g aggregate.Group) bool { return len(g.Keys) == 1 || g.Keys[1] == key }
	if f.View.LineItems {
		return f.series(of)
	}
	type parts struct {
		facts     int
		signature float64
	}
	partsOf := func(g aggregate.Group) parts { return parts{g.Facts, f.signatures()[g.Key()]} }
	periods := make(map[parts]int)
	var usual parts
	for _, g := range f.Groups {
		if of(g) {
			p := partsOf(g)
			if periods[p]++; periods[p] > periods[usual] || periods[p] == periods[usual] && p.facts > usual.facts {
				usual = p
			}
		}
	}
	return f.series(func(g aggregate.Group) bool {
		if of(g) && partsOf(g) != usual && len(g.Keys) == 1 {
			f.incomplete = append(f.incomplete, g.Keys[0])
		}
		return of(g) && partsOf(g) == usual
	})
}

// signatures returns a number for each group of a cube that is the same where the
// groups are sums of the same parts. A sample cannot tell.
func (f *Finding) signatures() map[aggregate.Key]float64 {
	if f.parts == nil && f.View.Signature != nil && !f.Set.Sampled {
		f.parts = make(map[aggregate.Key]float64)
		numbers, _ := aggregate.Aggregate{Set: f.Set, Dimensions: f.Dimensions, Measure: f.View.Signature}.Numbers()
		for key, values := range numbers {
			f.parts[key] = floats.Sum(values)
		}
	}
	return f.parts
}
