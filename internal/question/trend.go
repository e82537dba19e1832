package question

import (
	"cmp"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
)

// A trend is a rise, a fall, a peak or a break in a series or a share.
var trendQuestion = question{insight.Trend, []variant{
	{weight: 0.97, applies: totalsOverTime, answer: answerTotalTrend},
	{weight: 1, applies: cubeOverTime, answer: answerCubeTrend},
	{weight: 0.6, applies: peaksOverTime, answer: answerPeak},
	{weight: 0.9, applies: averagesOverTime, effects: orderedEffects, fullEffect: 0.15, answer: answerAverageTrend},
	{weight: 0.85, applies: sharesOverTime, effects: shareTrendEffects, fullEffect: 0.05, answer: answerShareTrend},
}}

func totalsOverTime(c *Candidate) bool {
	return (c.hasShape(insight.Count, 1) || c.hasShape(insight.Sum, 1)) && c.overTime() && !c.inCube()
}

// manyTimes is the growth factor above which a percentage is hard to read.
const manyTimes = 10

func averagesOverTime(c *Candidate) bool {
	return c.hasShape(insight.Avg, 1) && c.overTime() && !c.inCube() && !c.measuresYears()
}

// answerTotalTrend: "The number of ships rose from 24 in the 1950s to …".
func answerTotalTrend(f *Finding) Statement {
	s := f.withoutSparseEnds(f.series(func(aggregate.Group) bool { return true }))
	if len(s) < 3 {
		return reject("it has fewer than three complete periods")
	}
	// Totals of equally many values in each period are census figures, with no sampling noise.
	recorded := f.Measure != nil && !slices.ContainsFunc(s, func(p point) bool { return f.Groups[p.group].Facts != f.Groups[s[0].group].Facts })
	for i, p := range s {
		if !recorded {
			s[i].noise = math.Abs(p.value) / math.Sqrt(float64(f.Groups[p.group].Facts))
		}
	}
	if model.IsLifeDate(f.Dimensions[0]) {
		f.penalize(0.88, "when things began and ended mostly shows what the graph covers")
	}
	if event := lifeEvent(f.Dimensions[0].PathLabel); (event == "birth" || event == "death") && f.Measure == nil {
		f.penalize(0.8, "every group of people has a commonest age")
		if order := f.byValue(); s[s.peak()].group == order[0] && !equal(f.Groups[order[0]].Value, f.Groups[order[1]].Value) {
			return f.answerBusiestPeriod(s)
		}
	}
	subject, points := "the "+f.subject(), s.keyPoints()
	if points == nil {
		return f.answerFlat(s, subject)
	}
	if f.Measure != nil && slices.ContainsFunc(s.groups(points), func(i int) bool { return f.Groups[i].Facts < 2 || f.Groups[i].Max > f.Groups[i].Value/2 }) {
		return reject("its turn is owed to one " + f.Set.Name.One)
	}
	if f.Measure != nil && f.isUnevenlyKnown(s.groups(points)) {
		return reject("the amount is known for more " + f.many() + " in one period than in another")
	}
	if s.hasGaps() {
		f.penalize(0.3+0.7*ramp(float64(len(s)), 3, 8), "it has a few periods, far apart")
	}
	f.weighParents(s[points[0]], s[points[1]])
	f.penalize(0.5+0.5*ramp(s.relativeRange(), 0.1, 0.6), "it changes little")
	f.penalize(0.6+0.4*ramp(s.fit(points), 0, 0.5), "it goes up and down")
	figures := f.values(s.values(points)...)
	sentence := subject + f.byTime() + " " + s.course(points, figures)
	if d := f.Dimensions[0]; d.Support*10 < f.Set.Size()*9 && f.known(d) != "" {
		sentence += ", among those with a known date"
	}
	return state(f.headlineOf(subject, s.summary(points, figures)), sentence, insight.Lines, s.groups(points)...)
}

// withoutSparseEnds trims the periods with very few facts from both ends of a series. A measure is
// left whole if all its periods have few.
func (f *Finding) withoutSparseEnds(s series) series {
	const few = 4
	facts := func(p point) int { return f.Groups[p.group].Facts }
	if !slices.ContainsFunc(s, func(p point) bool { return facts(p) >= few }) && f.Measure != nil {
		return s
	}
	thin := func(p point) bool { return facts(p) < few || facts(p) < 10 && facts(p)*15 < facts(s[s.peak()]) }
	for len(s) > 3 {
		switch {
		case thin(s[0]):
			s = s[1:]
		case thin(s[len(s)-1]):
			s = s[:len(s)-1]
		default:
			return s
		}
	}
	return s
}

// answerBusiestPeriod reports births and deaths by their peak. The fall after it is an artefact: the
// young are not in the graph yet.
func (f *Finding) answerBusiestPeriod(s series) Statement {
	peak := s[s.peak()].group
	first, d := f.Groups[peak], f.Dimensions[0]
	if s.keyPoints() == nil {
		f.penalize(0.3, "no period stands out")
	}
	summary := "more " + f.many() + " " + conditionOf(d, first.Labels[0]).predicate + " than in any other " + cmp.Or(d.Derivation(), "period")
	return state(summary, summary+": "+human.Int(first.Facts)+" of the "+human.Int(f.Whole.Facts)+f.whereKnown(d)+" ("+percent(first.Facts, f.Whole.Facts)+")", insight.Lines, peak)
}

// headlineOf says which time is meant after the summary, where that is not plain.
func (f *Finding) headlineOf(subject, summary string) string {
	if d := f.Dimensions[0]; f.byTime() != "" {
		return brief(subject) + " " + summary + ", by " + noun(d.Label)
	}
	return brief(subject) + " " + summary
}

// answerFlat gives the range of a flat series. A flat measure is of some interest, a flat count of
// little.
func (f *Finding) answerFlat(s series, subject string) Statement {
	if equal(s[s.peak()].value, s[s.trough()].value) {
		return reject("it never changes")
	}
	if s.relativeRange() > 0.3 || s.hasGaps() && !f.inCube() {
		return reject("it goes up and down with no clear course")
	}
	if f.Measure == nil {
		f.penalize(0.2, "it hardly changes")
	} else {
		f.penalize(0.75, "it hardly changes")
	}
	v := f.values(s[s.trough()].value, s[s.peak()].value)
	return state(
		brief(subject)+" held steady",
		subject+f.byTime()+" stayed between "+v[0]+" and "+v[1]+" from "+withoutPreposition(s[0].when)+" to "+withoutPreposition(s[len(s)-1].when)+", and was highest "+s[s.peak()].when,
		insight.Lines, s[s.peak()].group,
	)
}

// orderedEffects measures whether the groups differ, and whether they do so monotonically.
func orderedEffects(_ *Candidate, r *search.Relation) []surprise.Effect {
	return []surprise.Effect{r.Ranks.Difference(r.Stats), r.Ranks.Trend(r.Stats)}
}

// answerAverageTrend: "The average length of songs rose from 180 in the 1960s to …".
func answerAverageTrend(f *Finding) Statement {
	least := f.leastFacts()
	s := f.series(func(g aggregate.Group) bool { return g.Facts >= least })
	points := s.keyPoints()
	if points == nil {
		return reject("the averages and the medians do not take one clear course")
	}
	f.penalize(0.4+0.6*ramp(s.relativeRange(), 0.02, 0.2), "it changes little")
	f.penalize(0.5+0.5*ramp(s.fit(points), 0, 0.5), "it goes up and down")
	subject := "the " + f.subject()
	figures := f.values(s.values(points)...)
	summary := s.summary(points, figures)
	if len(points) == 3 && len(s) < len(f.Groups) { // a thin period may be higher
		summary = s.verb(points[0], points[1]) + ", then " + s.verb(points[1], points[2])
	}
	return state(f.headlineOf(subject, summary), subject+f.byTime()+" "+s.course(points, figures), insight.Lines, s.groups(points)...)
}

// peaksOverTime applies to the highest readings of a sensor in each period.
func peaksOverTime(c *Candidate) bool {
	return c.hasShape(insight.Max, 1) && c.overTime() && c.View.IsStream()
}

// answerPeak: "The highest flow of any reading is 90, in May 2024; in no other month is it above 71".
func answerPeak(f *Finding) Statement {
	order, d := f.byValue(), f.Dimensions[0]
	first, second := f.Groups[order[0]], f.Groups[order[1]]
	if equal(first.Value, second.Value) {
		return reject("several periods tie for first place")
	}
	if second.Value <= 0 || first.Value > suspectRatio(f.View.Field(f.Measure))*second.Value {
		f.penalize(0.1, "a value so far beyond all others may be an error")
	}
	f.penalize(0.35+0.65*ramp(first.Value/second.Value, 1, 1.3), "the peak is not clear")
	v, when := f.values(first.Value, second.Value), period(d, first.Labels[0])
	return state(
		"the "+brief(noun(f.Measure.Label))+" had its highest reading "+when,
		"the highest "+noun(f.Measure.Label)+" of any reading"+f.known(d)+" is "+v[0]+", "+when+"; the highest of any other "+cmp.Or(d.Derivation(), "period")+" is "+v[1],
		insight.Lines, order[0],
	)
}
