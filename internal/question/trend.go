package question

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

// A trend is a rise, a fall, a peak or a break in a series or a share.
var trendForms = []form{
	{question: insight.Trend, weight: 0.97, suits: totalsOverTime, tell: tellTotalTrend},
	{question: insight.Trend, weight: 1, suits: cubeOverTime, tell: tellCubeTrend},
	{question: insight.Trend, weight: 0.6, suits: peaksOverTime, tell: tellPeak},
	{question: insight.Trend, weight: 0.9, suits: averagesOverTime, effects: orderedEffects, ample: 0.15, tell: tellAverageTrend},
	{question: insight.Trend, weight: 0.85, suits: sharesOverTime, effects: shareTrendEffects, ample: 0.05, tell: tellShareTrend},
}

func totalsOverTime(c *Candidate) bool {
	return (c.shaped(insight.Count, 1) || c.shaped(insight.Sum, 1)) && c.overTime() && !c.inCube()
}

// manyTimes is the growth past which a percentage means nothing to a reader.
const manyTimes = 10

// fewSeries is the most that one sentence follows side by side.
const fewSeries = 3

func cubeOverTime(c *Candidate) bool {
	return c.inCube() && c.overTime() && (len(c.Dimensions) == 1 || c.Dimensions[1].Distinct <= fewSeries)
}

func averagesOverTime(c *Candidate) bool {
	return c.shaped(insight.Avg, 1) && c.overTime() && !c.inCube() && !c.measuresYears()
}

func sharesOverTime(c *Candidate) bool {
	return c.shaped(insight.Count, 2) && c.overTime() && !model.IsTime(c.Dimensions[1]) && !model.IsCyclic(c.Dimensions[1])
}

// along says which time is meant, where the facts may have several.
func (f *Finding) along() string {
	if d := f.Dimensions[0]; !isBareTime(d.Label) && !f.observed() && !f.View.IsOwnDate(d) {
		return ", by " + noun(d.Label) + ","
	}
	return ""
}

// tellTotalTrend: "The number of ships rose from 24 in the 1950s to …".
func tellTotalTrend(f *Finding) {
	s := f.withoutThinEnds(f.series(func(aggregate.Group) bool { return true }))
	if len(s) < 3 {
		f.fail("it has fewer than three complete periods")
		return
	}
	// Totals of equally many values in each period are figures of record, as a census's are.
	recorded := f.Measure != nil && !slices.ContainsFunc(s, func(p point) bool { return f.Groups[p.group].Facts != f.Groups[s[0].group].Facts })
	for i, p := range s {
		if !recorded {
			s[i].noise = math.Abs(p.value) / math.Sqrt(float64(f.Groups[p.group].Facts))
		}
	}
	if model.IsLifeDate(f.Dimensions[0]) {
		f.mark(0.88, "when things began and ended mostly shows what the graph covers")
	}
	if event := lifeEvent(f.Dimensions[0].PathLabel); (event == "birth" || event == "death") && f.Measure == nil && f.tellBusiestPeriod(s) {
		return
	}
	subject, stops := "the "+f.subject(), s.stops()
	if stops == nil {
		f.tellSteady(s, subject)
		return
	}
	if f.Measure != nil && slices.ContainsFunc(s.groups(stops), func(i int) bool { return f.Groups[i].Facts < 2 || f.Groups[i].Max > f.Groups[i].Value/2 }) {
		f.fail("its turn is owed to one " + f.Set.Name.One)
		return
	}
	if f.Measure != nil && f.isUnevenlyKnown(s.groups(stops)) {
		f.fail("the amount is known for more " + f.many() + " in one period than in another")
		return
	}
	if s.hasHoles() {
		f.mark(0.3+0.7*ramp(float64(len(s)), 3, 8), "it has a few periods, far apart")
	}
	f.weighParents(s[stops[0]], s[stops[1]])
	f.mark(0.5+0.5*ramp(s.change(), 0.1, 0.6), "it changes little")
	f.mark(0.6+0.4*ramp(s.fit(stops), 0, 0.5), "it goes up and down")
	figures := f.values(s.values(stops)...)
	sentence := subject + f.along() + " " + s.course(stops, figures)
	if d := f.Dimensions[0]; d.Support*10 < f.Set.Size()*9 && f.known(d) != "" {
		sentence += ", among those with a known date"
	}
	f.say(f.headlineOf(subject, s.gist(stops, figures)), sentence, insight.Lines, s.groups(stops)...)
}

// withoutThinEnds starts and ends a series where there are enough facts to speak of.
// Where no period has, nothing is gained by that.
func (f *Finding) withoutThinEnds(s series) series {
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

// tellBusiestPeriod tells births and deaths by their peak. That they then fall away is
// no change in the world: the young are not in the graph yet.
func (f *Finding) tellBusiestPeriod(s series) bool {
	f.mark(0.8, "every group of people has a commonest age")
	order, d := f.byValue(f.all()), f.Dimensions[0]
	first, second := f.Groups[order[0]], f.Groups[order[1]]
	if s[s.peak()].group != order[0] || equal(first.Value, second.Value) {
		return false
	}
	if s.stops() == nil {
		f.mark(0.3, "no period stands out")
	}
	gist := "more " + f.many() + " " + conditionOf(d, first.Labels[0]).predicate + " than in any other " + cmp.Or(d.Derivation(), "period")
	f.say(gist, gist+": "+human.Int(first.Facts)+" of the "+human.Int(f.Whole.Facts)+f.whereKnown(d)+" ("+percent(first.Facts, f.Whole.Facts)+")", insight.Lines, order[0])
	return true
}

// headlineOf says which time is meant after the gist, where that is not plain.
func (f *Finding) headlineOf(subject, gist string) string {
	if d := f.Dimensions[0]; f.along() != "" {
		return brief(subject) + " " + gist + ", by " + noun(d.Label)
	}
	return brief(subject) + " " + gist
}

// tellSteady gives the range of a series that goes nowhere. That sales are flat
// is worth knowing; that a count is, hardly.
func (f *Finding) tellSteady(s series, subject string) {
	if equal(s[s.peak()].value, s[s.trough()].value) {
		f.fail("it never changes")
		return
	}
	if s.change() > 0.3 || s.hasHoles() && !f.inCube() {
		f.fail("it goes up and down with no clear course")
		return
	}
	if f.Measure == nil {
		f.mark(0.2, "it hardly changes")
	} else {
		f.mark(0.75, "it hardly changes")
	}
	v := f.values(s[s.trough()].value, s[s.peak()].value)
	f.say(
		brief(subject)+" held steady",
		subject+f.along()+" stayed between "+v[0]+" and "+v[1]+" from "+bare(s[0].when)+" to "+bare(s[len(s)-1].when)+", and was highest "+s[s.peak()].when,
		insight.Lines, s[s.peak()].group,
	)
}

// orderedEffects asks whether groups differ, and whether they do so steadily.
func orderedEffects(_ *Candidate, r *search.Relation) []surprise.Effect {
	return []surprise.Effect{r.Ranks.Level(r.Table), r.Ranks.Trend(r.Table)}
}

// tellAverageTrend: "The average length of songs rose from 180 in the 1960s to …".
func tellAverageTrend(f *Finding) {
	least := f.leastFacts()
	s := f.series(func(g aggregate.Group) bool { return g.Facts >= least })
	stops := s.stops()
	if stops == nil {
		f.fail("the averages and the medians do not take one clear course")
		return
	}
	f.mark(0.4+0.6*ramp(s.change(), 0.02, 0.2), "it changes little")
	f.mark(0.5+0.5*ramp(s.fit(stops), 0, 0.5), "it goes up and down")
	subject := "the " + f.subject()
	figures := f.values(s.values(stops)...)
	gist := s.gist(stops, figures)
	if len(stops) == 3 && len(s) < len(f.Groups) { // a thin period may be higher
		gist = s.verb(stops[0], stops[1]) + ", then " + s.verb(stops[1], stops[2])
	}
	f.say(f.headlineOf(subject, gist), subject+f.along()+" "+s.course(stops, figures), insight.Lines, s.groups(stops)...)
}

// balanced returns the series of one value of a cube's second dimension, or of the
// whole table, without the periods in which its sum lacks some of its parts.
func (f *Finding) balanced(key rdf.Term) series {
	of := func(g aggregate.Group) bool { return len(g.Keys) == 1 || g.Keys[1] == key }
	if f.View.Items {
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
			f.gappy = append(f.gappy, g.Keys[0])
		}
		return of(g) && partsOf(g) == usual
	})
}

// signatures returns a number for each group of a cube that is the same where the
// groups are sums of the same parts. A sample cannot tell.
func (f *Finding) signatures() map[aggregate.Key]float64 {
	if f.parts == nil && f.View.Parts != nil && !f.Set.Sampled {
		f.parts = make(map[aggregate.Key]float64)
		numbers, _ := aggregate.Aggregate{Set: f.Set, Dimensions: f.Dimensions, Measure: f.View.Parts}.Numbers()
		for key, values := range numbers {
			f.parts[key] = floats.Sum(values)
		}
	}
	return f.parts
}

// seriesKeys lists the values of the second dimension, each with its label, the
// largest first.
func (f *Finding) seriesKeys() (keys []rdf.Term, labels map[rdf.Term]string) {
	labels = make(map[rdf.Term]string)
	for _, i := range f.byValue(f.all()) {
		g := f.Groups[i]
		key := g.Keys[len(g.Keys)-1]
		if _, seen := labels[key]; !seen {
			keys, labels[key] = append(keys, key), g.Labels[len(g.Keys)-1]
		}
	}
	return keys, labels
}

// tellCubeTrend follows a cube's total, or a few of its series, with any break.
func tellCubeTrend(f *Finding) {
	keys, labels := f.seriesKeys()
	s, subject := f.balanced(keys[0]), "the "+f.quantity()
	if len(s) < 2 {
		f.fail("it has fewer than two complete periods")
		return
	}
	if len(f.Dimensions) > 1 {
		subject += " for " + noun(f.Dimensions[1].Label) + " " + quoted(labels[keys[0]])
	}
	stops, gist, ending := s.stops(), "", ""
	if at := s.jump(); at > 0 {
		stops, ending = []int{at - 1, at}, ", by far its largest step: the series may have a break there"
		if at > 1 && s.moves(0, at-1) {
			stops = []int{0, at - 1, at}
		}
		gist = s.verb(at-1, at) + " abruptly " + s[at].when
	} else if stops == nil {
		f.tellSteady(s, subject)
		return
	} else {
		gist = s.gist(stops, f.values(s.values(stops)...))
		f.mark(0.7+0.3*ramp(s.change(), 0, 0.05), "it changes little")
		f.mark(0.6+0.4*ramp(s.fit(stops), 0, 0.5), "it goes up and down")
	}
	if s.isRunningTotal() {
		f.mark(0.4, "a running total can only rise")
	}
	sentence, subjects := subject+" "+s.course(stops, f.values(s.values(stops)...)), s.groups(stops)
	if len(stops) == 2 && ending == "" && f.Function == insight.Sum && s[0].value > 0 && s[stops[1]].value < manyTimes*s[0].value {
		sentence += ", by " + human.Percent(math.Abs(s[stops[1]].value/s[0].value-1))
	}
	sentence += ending
	if len(f.Dimensions) > 1 && f.Function == insight.Sum {
		f.mark(0.8, "the whole says it more simply")
	}
	for _, key := range keys[1:] {
		if len(f.Dimensions) == 1 {
			break
		}
		other := slices.DeleteFunc(f.balanced(key), func(p point) bool {
			return !slices.ContainsFunc(stops, func(stop int) bool { return s[stop].at == p.at })
		})
		if len(other) == len(stops) {
			sentence += "; for " + quoted(labels[key]) + " the figures are " + human.List(f.values(other.values(other.indexes())...))
			subjects = append(subjects, other.groups(other.indexes())...)
		}
	}
	f.say(brief(subject)+" "+gist, sentence, insight.Lines, subjects...)
}

// shareTrendEffects asks whether the mix of values changes, and whether any one
// value's share moves steadily.
func shareTrendEffects(_ *Candidate, r *search.Relation) []surprise.Effect {
	return []surprise.Effect{surprise.Association(r.Table), surprise.Drift(r.Table, r.Facts)}
}

// tellShareTrend follows the value whose share changes most.
func tellShareTrend(f *Finding) {
	if f.Margins == nil {
		f.fail("the endpoint gave no totals for its periods")
		return
	}
	d := f.Dimensions[1]
	keys, labels := f.seriesKeys()
	var all []series
	var moving []int
	for i, key := range keys[:min(len(keys), 30)] {
		all = append(all, f.shares(key))
		if all[i].stops() != nil && !model.IsOpaque(key, labels[key]) && (d.Kind != attribute.Booleans || labels[key] == "true") {
			moving = append(moving, i)
		}
	}
	if len(moving) == 0 {
		f.fail("no value's share takes a clear course")
		return
	}
	// Of two values that mirror each other, the rarer one is the news.
	best := strongest(moving, func(i int) float64 {
		s, usual := all[i], float64(f.Margins[1][keys[i]].Facts)/float64(f.Whole.Facts)
		return (s[s.peak()].value - s[s.trough()].value) * (0.3 + s.fit(s.stops())) / math.Pow(usual, 0.2)
	})
	s, stops := all[best], all[best].stops()
	high, low := s[s.peak()].value, s[s.trough()].value
	f.mark(0.3+0.7*max(ramp(high-low, 0.03, 0.2), ramp(high, 0.05, 0.1)*ramp(1-low/high, 0.4, 0.8)), "the share changes little")
	f.mark(0.5+0.5*ramp(s.fit(stops), 0, 0.5), "it goes up and down")
	if peak := s[s.peak()].group; peak >= 0 {
		f.mark(0.3+0.7*ramp(float64(f.Groups[peak].Facts), 5, 15), "even at its height, the share is a handful of "+f.many())
	}
	if low < high/25 && d.Distinct > 20 && d.Kind == attribute.Resources {
		f.mark(0.45, "one of so many is bound to come and go")
	}
	if model.IsLifeDate(f.Dimensions[0]) {
		f.mark(0.85, "a date of birth is a roundabout way to tell the time")
	}
	figures := make([]string, len(stops))
	for i, value := range s.values(stops) {
		figures[i] = human.Percent(value)
	}
	subject := "the share of " + f.many() + " " + conditionOf(d, labels[keys[best]]).qualifier
	sentence := subject + f.along() + " " + s.course(stops, figures)
	if f.known(d) != "" {
		sentence += ", among those for which it is known"
	}
	gist := s.verb(stops[0], stops[1]) + " to " + figures[1] + " " + s[stops[1]].when
	f.Lead = labels[keys[best]]
	f.say(f.headlineOf(subject, gist), sentence, insight.Shares, s.groups(stops)...)
}

// shares returns the series of one value's share, over the periods with enough facts.
func (f *Finding) shares(value rdf.Term) series {
	least := max(10, min(30, f.Whole.Facts/50))
	var s series
	index := make(map[rdf.Term]int)
	for i, g := range f.Groups {
		all := float64(f.Margins[0][g.Keys[0]].Facts)
		p, holds := f.point(g.Keys[0], g.Labels[0])
		if !holds || all < float64(least) {
			continue
		}
		if _, seen := index[g.Keys[0]]; !seen {
			p.noise = 1 / all
			index[g.Keys[0]], s = len(s), append(s, p)
		}
		if g.Keys[1] == value {
			p = s[index[g.Keys[0]]]
			p.group, p.value, p.median = i, g.Value/all, g.Value/all
			p.noise = max(p.noise, math.Sqrt(p.value*(1-p.value)/all))
			s[index[g.Keys[0]]] = p
		}
	}
	slices.SortStableFunc(s, func(a, b point) int { return -sign(a.at, b.at) })
	return s
}
