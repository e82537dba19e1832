package question

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

// A contrast is a difference between groups in a measure.
var contrastQuestion = question{insight.Contrast, []variant{
	{weight: 0.95, applies: averagesGroups, effects: differenceEffects, fullEffect: 0.12, answer: answerContrast},
	{weight: 0.9, applies: averagesPairs, effects: interactionEffects, fullEffect: 0.15, answer: answerInteraction},
	{weight: 0.85, applies: crossesAxes, answer: answerCubeContrast},
}}

func averagesGroups(c *Candidate) bool {
	return c.hasShape(insight.Avg, 1) && !c.overTime() && !c.inCube() && !c.Dimensions[0].IsSelf() && (!c.measuresYears() || model.IsNominal(c.Dimensions[0]))
}

func averagesPairs(c *Candidate) bool {
	return c.hasShape(insight.Avg, 2) && !c.overTime() && !c.inCube() && !c.measuresYears()
}

func crossesAxes(c *Candidate) bool { return c.inCube() && len(c.Dimensions) == 2 && !c.overTime() }

func differenceEffects(c *Candidate, r *search.Relation) []surprise.Effect {
	effects := []surprise.Effect{r.Ranks.Difference(r.Stats)}
	if r.HasIndependentGroups() {
		effects = append(effects, r.Ranks.ExtremeGroup(r.Stats, r.Facts))
	}
	if c.Ordered() {
		effects = append(effects, r.Ranks.Trend(r.Stats))
	}
	return effects
}

// interactionEffects measures what the two dimensions explain only together.
func interactionEffects(_ *Candidate, r *search.Relation) []surprise.Effect {
	return []surprise.Effect{r.Ranks.Difference(r.Stats)}
}

// answerContrast names the highest group, or the lowest if that is further from the rest.
func answerContrast(f *Finding) Statement {
	least := f.leastFacts()
	large := f.largeGroups(least)
	if len(large) < 2 {
		return reject("fewer than two groups have " + human.Int(least) + " " + f.many())
	}
	f.weighDefinition(large)
	high, low := f.Groups[large[0]], f.Groups[large[len(large)-1]]
	scale := max(math.Abs(high.Value), math.Abs(low.Value))
	if f.measuresYears() {
		scale = 2 * (f.Measure.Range.Max - f.Measure.Range.Min)
	}
	f.penalize(0.2+0.8*ramp((high.Value-low.Value)/scale, 0.03, 0.18), "the groups differ little")
	if inOrder := slices.Sorted(slices.Values(large)); f.Ordered() && !model.IsCyclic(f.Dimensions[0]) && f.isMonotonic(inOrder) {
		return f.answerSlope(inOrder[0], inOrder[len(inOrder)-1])
	}
	if len(large) == 2 {
		return f.answerTwoGroups(large[0], large[1])
	}
	return f.answerExtremeGroup(large, least)
}

func (f *Finding) answerTwoGroups(first, second int) Statement {
	high, low := f.Groups[first], f.Groups[second]
	if sign(low.Value, high.Value) <= 0 || sign(low.Median, high.Median) <= 0 {
		return reject("the medians do not bear the averages out")
	}
	members, have := f.members(high)
	others, _ := f.members(low)
	v := f.values(high.Value, low.Value)
	return state(
		members+" "+have+" the "+map[bool]string{false: "higher ", true: "later "}[f.measuresYears()]+brief(f.quantity()),
		members+" "+have+" an "+f.quantity()+" of "+v[0]+", "+f.against(high.Value, low.Value, v[1])+" for "+others,
		insight.Bars, first,
	)
}

func (f *Finding) answerExtremeGroup(large []int, least int) Statement {
	direction, best, opposite := 1, large[0], large[len(large)-1]
	middle := f.Groups[large[len(large)/2]].Value
	if middle-f.Groups[opposite].Value > 2*(f.Groups[best].Value-middle) && len(large) > 3 {
		direction, best, opposite = -1, opposite, best
	}
	g, other := f.Groups[best], f.Groups[opposite]
	beyond := func(groups []int, figure func(aggregate.Group) float64) int {
		return len(slices.DeleteFunc(slices.Clone(groups), func(i int) bool { return i == best || sign(figure(g), figure(f.Groups[i])) == -direction }))
	}
	value, median := func(g aggregate.Group) float64 { return g.Value }, func(g aggregate.Group) float64 { return g.Median }
	if sign(f.Whole.Value, g.Value) != direction || sign(f.Whole.Median, g.Median) != direction || beyond(large, median) > len(large)/4 {
		return reject("the medians do not bear the averages out")
	}
	if f.isOpaque(best) {
		f.penalize(0.3, "the group that stands out has no name")
	}
	if f.Ordered() && !model.IsCyclic(f.Dimensions[0]) {
		f.penalize(0.4, "one number stands out, with no rise or fall along the others")
	}
	if !f.ofObservations() {
		f.penalize(0.6+0.4*max(ramp(float64(g.Facts), 30, 150), ramp(float64(g.Facts)/float64(f.Whole.Facts), 0.005, 0.04)), "it is about few "+f.many())
	}
	members, have := f.members(g)
	v := f.values(g.Value, f.Whole.Value, other.Value)
	word := map[int][2]string{1: {"highest", "high"}, -1: {"lowest", "low"}}[direction]
	if f.measuresYears() {
		word = map[int][2]string{1: {"latest", "late"}, -1: {"earliest", "relatively early"}}[direction]
	}
	headline := members + " " + have + " a " + word[1] + " " + brief(f.quantity())
	sentence := members + " " + have + " an " + f.quantity() + " of " + v[0]
	// A superlative must hold for the medians too, and must mention any groups left out.
	if beyond(large, median) == 0 && beyond(large, value) == 0 {
		sentence = members + " " + have + " the " + word[0] + " " + f.quantity()
		if beyond(f.all(), value) > 0 {
			sentence += " of any group of " + human.Int(least) + " or more"
			f.penalize(0.85, "smaller groups go further")
		} else {
			headline = members + " " + have + " the " + word[0] + " " + brief(f.quantity())
		}
		sentence += ": " + v[0]
	} else {
		f.penalize(0.85, "by the medians, another group comes first")
	}
	sentence += ", " + f.against(g.Value, f.Whole.Value, v[1]) + " " + f.overall()
	if sign(other.Median, f.Whole.Median) == direction && !f.isOpaque(opposite) {
		sentence += "; for " + quoted(other.Labels[0]) + " it is " + v[2]
	}
	f.Lead = g.Labels[0]
	return state(headline, sentence, insight.Bars, best)
}

// isMonotonic reports whether some groups, in order, rise or fall by Spearman's
// correlation, and whether the first and the last do so by their medians too.
func (f *Finding) isMonotonic(groups []int) bool {
	const leastCorrelation = 0.8
	var places, values []float64
	for place, i := range groups {
		places, values = append(places, float64(place)), append(values, f.Groups[i].Value)
	}
	first, last := f.Groups[groups[0]], f.Groups[groups[len(groups)-1]]
	direction := sign(first.Value, last.Value)
	return len(groups) >= 3 && direction == sign(first.Median, last.Median) &&
		float64(direction)*stat.Correlation(places, surprise.NewRanks(values).Values, nil) >= leastCorrelation
}

func (f *Finding) answerSlope(from, to int) Statement {
	first, last := f.Groups[from], f.Groups[to]
	d, v := f.Dimensions[0], f.values(first.Value, last.Value)
	along := d.Label
	if d.Derivation() != "" && !model.IsCount(d) {
		along = d.PathLabel
	}
	summary := "the " + f.subject() + " " + map[int]string{1: "rises", -1: "falls"}[sign(first.Value, last.Value)] + " with " + noun(along)
	return state(summary, summary+", from "+v[0]+" for those "+conditionOf(d, first.Labels[0]).qualifier+" to "+v[1]+" for those "+conditionOf(d, last.Labels[0]).qualifier,
		insight.Bars, from, to)
}

// weighDefinition penalizes groups that are defined by the measure: each has a single value of it,
// or a range that ends where the next begins, like the halves of a match.
func (f *Finding) weighDefinition(large []int) {
	numbers, _ := f.Numbers()
	var constant, adjacent, all float64
	var floor float64 // of the group above
	for place, i := range large {
		values := numbers[f.Groups[i].Key()]
		if aggregate.SortNumbers(values); len(values) == 0 {
			continue
		}
		n, low, high := float64(len(values)), values[len(values)/50], values[len(values)-1-len(values)/50]
		if all += n; values[len(values)/20] == values[len(values)-1-len(values)/20] {
			constant += n
		}
		if place == 0 || math.Abs(high-floor) <= (high-low)/8 {
			adjacent += n
		}
		floor = low
	}
	fewValues := f.Measure.Distinct <= 5 || model.IsCount(f.Measure) // they tie by chance
	switch {
	case constant >= 0.9*all || !fewValues && constant >= 0.3*all:
		f.penalize(0.15, "the dimension fixes the measure")
	case adjacent >= 0.8*all && !f.ofObservations():
		f.penalize(0.25, "each group's range ends where the next begins, as by a definition")
	}
}

// answerInteraction names the pair of values whose average is furthest from what
// each of them gives alone.
func answerInteraction(f *Finding) Statement {
	if f.Margins == nil {
		return reject("the endpoint gave no figures for each dimension alone")
	}
	departure := func(i int) float64 {
		g := f.Groups[i]
		x, y := f.Margins[0][g.Keys[0]], f.Margins[1][g.Keys[1]]
		direction := sign(x.Value, g.Value)
		if direction != sign(y.Value, g.Value) || direction != sign(x.Median, g.Median) || direction != sign(y.Median, g.Median) {
			return 0
		}
		return min(math.Abs(g.Value-x.Value), math.Abs(g.Value-y.Value)) * math.Pow(float64(g.Facts), 0.25)
	}
	large := slices.DeleteFunc(f.largeGroups(5), f.isOpaque)
	if len(large) == 0 || departure(argmax(large, departure)) == 0 {
		return reject("no pair of values departs from both of them alone, by the medians too")
	}
	best := argmax(large, departure)
	g := f.Groups[best]
	members, have := f.members(g)
	x, y := f.Margins[0][g.Keys[0]], f.Margins[1][g.Keys[1]]
	v := f.values(g.Value, x.Value, y.Value)
	sentence := members + " " + have + " an " + f.quantity() + " of " + v[0] + ", against " + v[1] + " for all " + conditionOf(f.Dimensions[0], g.Labels[0]).qualifier +
		" and " + v[2] + " for all " + conditionOf(f.Dimensions[1], g.Labels[1]).qualifier
	if f.known(f.Dimensions...) != "" {
		sentence += ", where both are known"
	}
	word := map[int]string{1: "high", -1: "low"}[sign(x.Value, g.Value)]
	return state("the "+brief(f.quantity())+" is "+word+" where "+f.valueName(g, 0)+" meets "+f.valueName(g, 1), sentence, insight.Grid, best)
}

// answerCubeContrast finds the value of one axis that differs most along the other:
// "Crop “rye” makes up 30% of the harvest of North, but 4% of that of South".
func answerCubeContrast(f *Finding) Statement {
	// Take the more uneven axis for the places, and the other for their parts.
	totals := [2]map[rdf.Term]float64{{}, {}}
	var unevenness [2]float64
	for d := range totals {
		var largest float64
		for _, g := range f.Groups {
			totals[d][g.Keys[d]] += g.Value
			largest = max(largest, totals[d][g.Keys[d]])
		}
		unevenness[d] = largest * float64(len(totals[d]))
	}
	part, place := 0, 1
	if model.IsPlace(f.Dimensions[0]) || !model.IsPlace(f.Dimensions[1]) && unevenness[0] > unevenness[1] {
		part, place = 1, 0
	}
	additive := f.Function == insight.Sum && !f.View.Field(f.Dimensions[part]).Overlaps
	const leastTotal = 500 // below it, a share is a handful of cases
	parts := make(map[rdf.Term]int)
	for _, g := range f.Groups {
		parts[g.Keys[place]]++
	}
	figure := func(i int) float64 {
		if g := f.Groups[i]; additive {
			return g.Value / totals[place][g.Keys[place]]
		}
		return f.Groups[i].Value
	}
	var rows [][]int
	index := make(map[rdf.Term]int)
	for i, g := range f.Groups {
		if additive && (totals[place][g.Keys[place]] < leastTotal || parts[g.Keys[place]] != f.View.Field(f.Dimensions[part]).PartCount || g.Value < 0) {
			continue
		}
		if _, seen := index[g.Keys[part]]; !seen {
			index[g.Keys[part]], rows = len(rows), append(rows, nil)
		}
		rows[index[g.Keys[part]]] = append(rows[index[g.Keys[part]]], i)
	}
	if len(rows) == 0 {
		return reject("its groups are too small for shares, or lack some of their parts")
	}
	ends := func(row int) (high, low int) {
		return argmax(rows[row], figure), argmax(rows[row], func(i int) float64 { return -figure(i) })
	}
	high, low := ends(argmax(sequence(0, len(rows)-1), func(row int) float64 { high, low := ends(row); return figure(high) - figure(low) }))
	if equal(figure(high), figure(low)) {
		return reject("its groups do not differ")
	}
	f.penalize(0.2+0.8*ramp((figure(high)-figure(low))/max(math.Abs(figure(high)), math.Abs(figure(low))), 0.05, 0.4), "the groups differ little")
	h, l := f.Groups[high], f.Groups[low]
	what, v := noun(f.Dimensions[part].Label)+" "+quoted(h.Labels[part]), f.values(h.Value, l.Value)
	f.Lead = h.Labels[place]
	if !additive {
		return state("the "+brief(f.quantity())+" for "+name(h.Labels[part])+" is highest in "+name(h.Labels[place]),
			"the "+f.quantity()+" for "+what+f.when()+" ranges from "+v[1]+" for "+name(l.Labels[place])+" to "+v[0]+" for "+name(h.Labels[place]), insight.Grid, high, low)
	}
	amount := f.amount()
	return state(name(h.Labels[part])+" weighs more in "+name(h.Labels[place])+" than in "+name(l.Labels[place]),
		what+" makes up "+human.Percent(figure(high))+" of the "+amount+" of "+name(h.Labels[place])+f.when()+", but "+human.Percent(figure(low))+" of that of "+name(l.Labels[place]),
		insight.Grid, high, low)
}
