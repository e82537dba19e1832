package question

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
)

// An association is a pair of values of two dimensions that occur together.
var associationQuestion = question{insight.Association, []variant{
	{weight: 0.85, applies: countsPairs, effects: associationEffects, fullEffect: 0.08, answer: answerAssociation},
}}

// nearlyAlways is the share above which an association looks like a definition.
const nearlyAlways = 0.97

func countsPairs(c *Candidate) bool {
	return c.hasShape(insight.Count, 2) && !c.overTime() && !slices.ContainsFunc(c.Dimensions, model.IsCyclic)
}

func associationEffects(c *Candidate, r *search.Relation) []surprise.Effect {
	effects := []surprise.Effect{surprise.Association(r.Stats)}
	if r.HasIndependentGroups() {
		echoes := c.cognates(r)
		effects = append(effects, surprise.ExtremePair(r.Stats, r.Facts, func(g int) bool { return !echoes(g) }))
	}
	return effects
}

// cognates returns a test of whether a group pairs a value with itself or with a cognate, as
// "guitar" and "guitarist".
func (c *Candidate) cognates(r *search.Relation) func(group int) bool {
	x, y := c.View.Field(c.Dimensions[0]), c.View.Field(c.Dimensions[1])
	if !haveNames(x.Column, y.Column) {
		return func(int) bool { return false }
	}
	xs, ys := x.Stems(), y.Stems()
	return func(group int) bool {
		i, j := r.Stats.Keys[0][group], r.Stats.Keys[1][group]
		return x.Kind == attribute.Resources && x.Dimension.Keys[i] == y.Dimension.Keys[j] || xs[i].Echoes(ys[j])
	}
}

// haveNames reports whether equal labels of two dimensions would mean one thing.
// The few values of a scale, such as yes and no or low and high, do not.
func haveNames(x, y *attribute.Column) bool {
	const scale = 5
	sameScale := x.Distinct <= scale && slices.Equal(x.Dimension.Labels, y.Dimension.Labels)
	return model.IsNominal(x) && model.IsNominal(y) && !sameScale
}

// answerAssociation names the most strongly associated pair of values, as a share of the rarer one.
func answerAssociation(f *Finding) Statement {
	if f.Margins == nil {
		return reject("the endpoint gave no totals for each dimension alone")
	}
	best, ok := f.strongestPair()
	if !ok {
		return reject("no pair of values is much commoner than the rest")
	}
	g, given, other := f.Groups[best], f.conditioningDimension(best), 1-f.conditioningDimension(best)
	among := f.Margins[given][g.Keys[given]].Facts
	rest, restWith := f.Whole.Facts-among, f.Margins[other][g.Keys[other]].Facts-g.Facts
	share := float64(g.Facts) / float64(among)
	f.penalize(0.4+0.6*ramp(share-float64(restWith)/float64(rest), 0.05, 0.4), "the difference is small")
	f.penalize(0.5+0.5*ramp(float64(g.Facts)/float64(f.Whole.Facts), 0.005, 0.07), "it is about few "+f.many())
	f.penalize(0.3+0.7*ramp(float64(among)/float64(f.factsWithValue(best, given)), 0.2, 0.7), "it is known for few of the "+f.many()+" that it is about")
	if haveNames(f.Dimensions[0], f.Dimensions[1]) && g.Labels[0] == g.Labels[1] {
		f.penalize(0.2, "a value goes with its namesake")
	}
	if share > nearlyAlways || restWith == 0 {
		f.penalize(0.5, "a rule with no exception is likely a definition")
	}

	x, y := f.Dimensions[given], f.Dimensions[other]
	qualifier, predicate := conditionOf(x, g.Labels[given]).qualifier, conditionOf(y, g.Labels[other]).predicate
	sentence := f.many() + " " + qualifier + " " + predicate + " in " + percent(g.Facts, among) + " of cases (" + human.Int(g.Facts) + " of "
	switch all := f.factsWithValue(best, given); {
	case all > among:
		sentence += "the " + human.Int(among) + " for which that is known, out of " + human.Int(all) + " in all)"
	case f.basis == insight.Endpoint && f.known(y) != "":
		sentence += "the " + human.Int(among) + " for which that is known)"
	default:
		sentence += human.Int(among) + ")"
	}
	sentence += ", against " + percent(restWith, rest) + " of the rest"
	if f.known(x, y) != "" {
		sentence += " where both are known"
	}
	often := "more often"
	if 2*g.Facts > f.factsWithValue(best, given) && (f.basis != insight.Endpoint || f.known(y) == "") {
		often = "mostly"
	}
	f.Lead = g.Labels[given]
	return state(f.many()+" "+qualifier+" "+adverbial(predicate, often), sentence, insight.Grid, best)
}

// conditioningDimension returns the dimension that a sentence conditions on: that of the rarer
// value, which gives the higher share. If both are about as common, it is that of the commoner
// value, which contrasts more with the rest.
func (f *Finding) conditioningDimension(group int) int {
	g := f.Groups[group]
	x, y := f.Margins[0][g.Keys[0]].Facts, f.Margins[1][g.Keys[1]].Facts
	if alike := 2*max(x, y) < 3*min(x, y); (x > y) != alike {
		return 1
	}
	return 0
}

func (f *Finding) strongestPair() (int, bool) {
	least := max(5, min(20, f.Whole.Facts/100))
	var stems [2]map[string]label.Stems
	for d, c := range f.Dimensions {
		stems[d] = make(map[string]label.Stems)
		for code, s := range f.View.Field(c).Stems() {
			stems[d][c.Dimension.Labels[code]] = s
		}
	}
	named := haveNames(f.Dimensions[0], f.Dimensions[1])
	excess := func(i int) float64 {
		g := f.Groups[i]
		x, y, all := float64(f.Margins[0][g.Keys[0]].Facts), float64(f.Margins[1][g.Keys[1]].Facts), float64(f.Whole.Facts)
		rarer, commoner := min(x, y), max(x, y)
		if g.Facts < least || all-commoner < 1 || all-rarer < float64(least) || g.Value/rarer < 1.3*(commoner-g.Value)/(all-rarer) {
			return 0
		}
		// The deviance, weighted by the share that the sentence will give.
		expected := x * y / all
		excess := (g.Value*math.Log(g.Value/expected) - g.Value + expected) * math.Sqrt(g.Value/rarer)
		if f.isOpaque(i) || slices.Contains(g.Labels, "false") || named && (g.Keys[0] == g.Keys[1] || stems[0][g.Labels[0]].Echoes(stems[1][g.Labels[1]])) {
			excess /= 20
		}
		if g.Value > nearlyAlways*rarer {
			excess /= 3
		}
		return excess
	}
	best := argmax(f.all(), excess)
	return best, excess(best) > 0
}
