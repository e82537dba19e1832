package question

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

// An exception is a series or a fact that departs from its peers, or an effect that
// reverses in every slice.
var exceptionQuestion = question{insight.Exception, []variant{
	{weight: 0.95, applies: cubeSeries, answer: answerDepartingSeries},
	{weight: 0.75, applies: averageSeries, effects: interactionEffects, fullEffect: 0.15, answer: answerDepartingSeries},
	{weight: 0.85, applies: ranksFacts, answer: ranked(answerOutlier)},
	{weight: 1, applies: mayReverse, effects: reversalEffects, fullEffect: 0.03, answer: answerReversal},
}}

func cubeSeries(c *Candidate) bool { return c.inCube() && c.overTime() && len(c.Dimensions) == 2 }

func averageSeries(c *Candidate) bool {
	return c.hasShape(insight.Avg, 2) && c.overTime() && !c.inCube() && model.IsNominal(c.Dimensions[1]) && !c.measuresYears()
}

func mayReverse(c *Candidate) bool {
	return averagesPairs(c) && c.Dimensions[1].Distinct == 2 && c.Dimensions[0].MultiValued+c.Dimensions[1].MultiValued == 0
}

// A change is one series between the first and the last period.
type change struct {
	label    string
	from, to point
	size     float64 // relative for an amount that adds up, else the difference
}

// changes returns those of the series that have both ends, the greatest rise first.
func (f *Finding) changes() []change {
	keys, labels := f.seriesKeys()
	all := make([]series, len(keys))
	ends := make(map[[2]float64]int)
	var usual [2]float64
	for i, key := range keys {
		if f.inCube() {
			all[i] = f.balanced(key)
		} else {
			all[i] = f.series(func(g aggregate.Group) bool { return g.Keys[1] == key && g.Facts >= 10 })
		}
		if s := all[i]; len(s) > 1 {
			pair := [2]float64{s[0].at, s[len(s)-1].at}
			if ends[pair]++; ends[pair] > ends[usual] {
				usual = pair
			}
		}
	}
	var changes []change
	for i, s := range all {
		from := slices.IndexFunc(s, func(p point) bool { return p.at == usual[0] })
		to := slices.IndexFunc(s, func(p point) bool { return p.at == usual[1] })
		if from < 0 || to <= from || f.Function == insight.Sum && s[from].value <= 0 {
			continue
		}
		c := change{labels[keys[i]], s[from], s[to], s[to].value - s[from].value}
		if f.Function == insight.Sum {
			c.size /= s[from].value
		}
		changes = append(changes, c)
	}
	slices.SortStableFunc(changes, func(a, b change) int { return sign(a.size, b.size) })
	return changes
}

func (c change) verb() string { return series{c.from, c.to}.verb(0, 1) }

func (c change) isSignificant() bool { return series{c.from, c.to}.differs(0, 1) }

// answerDepartingSeries compares the series that changed most with the one at the other extreme: "…
// for “rye” rose by 20% …, while for “oats” it fell by 6%".
func answerDepartingSeries(f *Finding) Statement {
	changes := f.changes()
	if f.Function == insight.Sum && len(changes) > 0 {
		// Small series are dropped: a few more cases make a large percentage of them.
		starts := make([]float64, len(changes))
		for i, c := range changes {
			starts[i] = c.from.value
		}
		least := max(aggregate.Median(starts)/5, min(100, slices.Max(starts)/10))
		changes = slices.DeleteFunc(changes, func(c change) bool { return c.from.value < least })
	}
	if len(changes) < 2 {
		return reject("fewer than two series span the same periods")
	}
	best, other, middle := changes[0], changes[len(changes)-1], changes[len(changes)/2].size
	if middle-other.size > best.size-middle && len(changes) > 2 || len(changes) == 2 && -other.size > best.size {
		best, other = other, best
	}
	if !best.isSignificant() || !other.isSignificant() {
		return reject("the medians do not bear the changes out")
	}
	if f.Function == insight.Sum && max(best.size, other.size) > manyTimes {
		return reject("its series start from next to nothing, so their growth does not compare")
	}
	gap := math.Abs(best.size - other.size)
	if f.Function != insight.Sum {
		gap /= max(math.Abs(best.from.value), math.Abs(best.to.value))
	}
	f.penalize(0.15+0.85*ramp(gap, 0.03, 0.2), "the series move alike")
	if best.verb() == other.verb() {
		f.penalize(0.75, "the series all go one way")
	}
	v := f.values(best.from.value, best.to.value, other.from.value, other.to.value)
	by := func(c change) string {
		if f.Function == insight.Sum {
			return c.verb() + " by " + human.Percent(math.Abs(c.size))
		}
		return c.verb()
	}
	f.Lead = best.label
	return state(
		"the "+brief(f.quantity())+" "+by(best)+" for "+name(best.label)+" and "+by(other)+" for "+name(other.label),
		"the "+f.subject()+" for "+noun(f.Dimensions[1].Label)+" "+quoted(best.label)+f.byTime()+" "+by(best)+", from "+v[0]+" "+best.from.when+" to "+v[1]+" "+best.to.when+
			", while for "+quoted(other.label)+" it "+by(other)+", from "+v[2]+" to "+v[3],
		insight.Lines, best.from.group, best.to.group, other.from.group, other.to.group,
	)
}

// answerOutlier names a fact that is far above peers with similar values. In a skewed measure, such
// a fact is merely the leader.
func answerOutlier(f *Finding, r ranking) Statement {
	m, first, second := f.View.Field(f.Measure), r.first().Value, r.second().Value
	values := slices.Clone(f.Measure.Measure.Values)
	median := aggregate.Median(values)
	lower, upper := values[len(values)/4], values[len(values)*3/4]
	// The maximum of many values is always far out, so it must exceed the expected
	// maximum of a log-normal distribution with these quartiles.
	reach := 1.15 * math.Sqrt(2*math.Log(float64(len(values)))) * math.Log(upper/lower) / 1.349
	if len(r.leaders) > 1 || m.Additivity != model.Rate || f.basis == insight.Endpoint || m.MultiValued > 0 || model.IsCount(m.Column) ||
		lower <= 0 || math.Log(first/median) < max(reach, math.Log(2)) || first < 1.3*second || first > suspectRatio(m)*second || second > 10*median {
		return reject("no one " + f.Set.Name.One + " stands apart from peers that are alike")
	}
	if r.isNumbered() {
		f.penalize(0.25, "a fact that is numbered rather than named is no news by itself")
	}
	v := f.values(first, median, second)
	return state(
		name(f.Lead)+" stands apart in "+brief(noun(m.Label)),
		name(f.Lead)+" has the highest "+noun(m.Label)+" by far: "+v[0]+", "+f.against(first, median, "median of "+v[1])+" among the "+f.facts(f.Whole.Facts)+f.known(m.Column)+r.ahead(v[2]),
		insight.Ranking, r.leaders...,
	)
}

func reversalEffects(_ *Candidate, r *search.Relation) []surprise.Effect {
	return []surprise.Effect{r.Ranks.Reversal(r.Stats)}
}

// answerReversal reports Simpson's paradox: one side is higher overall, but lower within every value
// of the other dimension that has enough of both.
func answerReversal(f *Finding) Statement {
	keys, labels := f.seriesKeys()
	if f.Margins == nil || len(keys) != 2 {
		return reject("it has no two sides to compare")
	}
	if f.Margins[1][keys[0]].Value < f.Margins[1][keys[1]].Value {
		slices.Reverse(keys)
	}
	high, low := f.Margins[1][keys[0]], f.Margins[1][keys[1]]
	sides := make(map[[2]rdf.Term]int)
	for _, i := range f.largeGroups(5) {
		sides[[2]rdf.Term(f.Groups[i].Keys)] = i
	}
	var subjects []int
	holds := sign(low.Value, high.Value) > 0 && sign(low.Median, high.Median) > 0
	for _, i := range f.largeGroups(5) {
		if g := f.Groups[i]; g.Keys[1] == keys[1] {
			if j, both := sides[[2]rdf.Term{g.Keys[0], keys[0]}]; both {
				holds = holds && sign(f.Groups[j].Value, g.Value) > 0 && sign(f.Groups[j].Median, g.Median) > 0
				subjects = append(subjects, i)
			}
		}
	}
	if !holds || len(subjects) < 2 {
		return reject("the difference does not reverse in every slice, by the medians too")
	}
	v, d := f.values(high.Value, low.Value), f.Dimensions[1]
	within := "each " + noun(f.Dimensions[0].Label)
	if len(subjects) < len(f.Margins[0]) {
		within += " that has five or more of both"
	}
	return state(
		f.valueName(aggregate.Group{Labels: []string{"", labels[keys[0]]}}, 1)+" has the higher "+brief(f.quantity())+" overall, but not by "+noun(f.Dimensions[0].Label),
		f.many()+" "+conditionOf(d, labels[keys[0]]).qualifier+f.known(f.Dimensions[0])+" have a higher "+f.quantity()+" than those "+conditionOf(d, labels[keys[1]]).qualifier+
			", "+v[0]+" against "+v[1]+", yet a lower one within "+within,
		insight.Grid, subjects[:min(len(subjects), 6)]...,
	)
}
