package question

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
)

// The leader is the named thing that has the most, or is the highest.
var leaderQuestion = question{insight.Leader, []variant{
	{weight: 0.97, applies: countsGroups, answer: ranked(answerMost)},
	{weight: 0.97, applies: sumsGroups, answer: rankedTotals(answerLargestTotal)},
	{weight: 1, applies: ranksFacts, answer: ranked(answerHighestFact)},
	{weight: 0.9, applies: ranksHighs, answer: ranked(answerHighestValue)},
	{weight: 0.97, applies: ranksAxis, answer: ranked(answerHighestInCube)},
	{weight: 0.85, applies: countsPartners, answer: ranked(answerPartners)},
}}

func countsGroups(c *Candidate) bool { return c.hasShape(insight.Count, 1) && !c.overTime() }

func sumsGroups(c *Candidate) bool {
	return c.hasShape(insight.Sum, 1) && !c.overTime() && !c.inCube() && !c.Dimensions[0].IsSelf()
}

func ranksFacts(c *Candidate) bool {
	return len(c.Dimensions) == 1 && c.Dimensions[0].IsSelf() && c.Measure != nil && c.Function != insight.Count && c.Function != insight.Min
}

func ranksHighs(c *Candidate) bool {
	return c.hasShape(insight.Max, 1) && c.View.Field(c.Dimensions[0]) == identifyingDimension(c.View)
}

func ranksAxis(c *Candidate) bool { return c.inCube() && len(c.Dimensions) == 1 && !c.overTime() }

func countsPartners(c *Candidate) bool {
	return c.hasShape(insight.Count, 2) && arePartners(c.View.Field(c.Dimensions[0]), c.View.Field(c.Dimensions[1]))
}

// arePartners reports whether two dimensions each name one of very many
// individuals, who may be seen together, as a director and an actor are.
func arePartners(a, b *model.Field) bool {
	const many = 500
	individuals := func(f *model.Field) bool {
		return model.IsNominal(f.Column) && !f.IsSelf() && f.Named > 0.5 && f.Neighbours == 0 && f.Distinct >= many && f.Distinct*8 > f.Support && !endsBackwards(f.Column)
	}
	return individuals(a) && individuals(b) && a.Path[0] != b.Path[0] && a.Digest != b.Digest
}

// answerMost: "Oslo is the port with the most ships: 17, ahead of Riga with 16".
func answerMost(f *Finding, r ranking) Statement {
	r.weighCount()
	f.penalize(0.25+0.75*r.prominence(), "the lead is not clear")
	r.weighNames()
	f.penalize(0.5+0.5*ramp(float64(len(f.Groups)), 2, 8), "so few groups are better told as shares")
	if f.View.Field(f.Dimensions[0]).Class != "" {
		f.penalize(1-0.8*ramp(r.first().Value/float64(f.Whole.Facts), 0.8, 0.95), "nearly all have the same value")
	} else {
		f.penalize(1-0.9*ramp(r.first().Value/float64(f.Whole.Facts), 0.4, 0.9), "so large a lead is better told as a share")
	}
	d, most := f.Dimensions[0], r.first().Facts
	predicate := conditionOf(d, f.Lead).predicate
	headline := f.facts(most) + " " + predicate + ", the most"
	sentence := r.names("is the "+singular(d.Label), "are the "+plural(d.Label)) + " with the most " + f.many()
	_, isVerb := label.Verb(d.Label)
	switch link := cmp.Or(label.Attributive(d.Label), d.Label); {
	case d.Kind != attribute.Booleans && d.Derivation() == "" && isNoun(d.Label):
		headline = r.names("is the top "+singular(brief(d.Label)), "are the top "+plural(brief(d.Label))) + ", with " + f.facts(most) + r.each()
	case len(r.leaders) > 1:
		return tie
	case d.Derivation() == "" && label.EndsInPreposition(link):
		sentence = "more " + f.many() + " " + predicate + " than " + link[strings.LastIndexByte(link, ' ')+1:] + " any other" + f.className(d)
	case d.Derivation() == "" && isVerb:
		sentence = "more " + f.many() + " " + predicate + " than any other" + f.className(d)
	default:
		members, _ := f.members(r.first())
		headline = members + " are the most numerous"
		sentence = headline
	}
	sentence += ": " + human.Int(most) + r.each()
	if most*10 >= f.Whole.Facts && len(r.leaders) == 1 && (f.known(d) == "" || isNoun(d.Label)) {
		sentence += " of the " + human.Int(f.Whole.Facts) + f.whereKnown(d) + " (" + percent(most, f.Whole.Facts) + ")"
	}
	return state(headline, sentence+r.ahead(human.Int(r.second().Facts)), f.rankingChart(), r.leaders...)
}

// answerLargestTotal: "Oslo is the port with the largest total cargo of ships: 90, ahead of …".
func answerLargestTotal(f *Finding, r ranking) Statement {
	f.penalize(0.25+0.75*r.prominence(), "the lead is not clear")
	f.penalize(1-0.9*ramp(r.first().Value/f.Whole.Value, 0.4, 0.9), "so large a lead is better told as a share")
	members, have := f.members(r.first())
	v := f.values(r.first().Value, r.second().Value)
	sentence := members + " " + have + " the largest " + f.quantity()
	if d := f.Dimensions[0]; d.Kind != attribute.Booleans && d.Derivation() == "" && isNoun(d.Label) {
		sentence = name(f.Lead) + " is the " + singular(d.Label) + " with the largest " + f.quantity() + f.ofFacts()
	}
	return state(f.valueName(r.first(), 0)+" leads in "+brief(f.quantity())+f.ofFacts(), sentence+": "+v[0]+r.ahead(v[1]), f.rankingChart(), r.leaders...)
}

// answerHighestFact: "Aurora has the highest tonnage of the 300 ships …".
func answerHighestFact(f *Finding, r ranking) Statement {
	r.weighHighest()
	if r.isNumbered() {
		f.penalize(0.5, "its facts are numbered rather than named")
	}
	m, first, second := f.View.Field(f.Measure), r.first().Value, r.second().Value
	v := f.values(first, second)
	highest := "the highest " + noun(m.Label)
	if model.IsCount(m.Column) {
		highest = "the most " + plural(m.PathLabel)
	}
	sentence := r.names("has", "have") + " " + highest + " of the " + f.facts(f.Whole.Facts)
	if f.known(m.Column) != "" && model.IsCount(m.Column) {
		sentence += " that have any"
	} else {
		sentence += f.whereKnown(m.Column)
	}
	sentence += ": " + v[0] + r.each()
	if total := f.total(); m.Additivity != model.Rate && f.Groups[len(f.Groups)-1].Value >= 0 && first >= total/4 && m.MultiValued == 0 && f.basis != insight.Endpoint {
		sentence += ", or " + human.Percent(first/total) + " of their total"
	}
	return state(r.names("has", "have")+" "+brief(highest)+" of all "+f.many(), sentence+r.ahead(v[1]), insight.Ranking, r.leaders...)
}

// weighHighest penalizes a maximum that is unremarkable, or that looks like an error.
func (r ranking) weighHighest() {
	m := r.View.Field(r.Measure)
	suspect := suspectRatio(m)
	first, second := r.first().Value, r.second().Value
	if model.IsCount(m.Column) {
		r.penalize(0.3+0.55*ramp(first/second, 1.15, 1.5), "a narrow lead in a number of values says more of how the graph is kept")
	}
	if m.Additivity == model.Rate && !model.IsCount(m.Column) {
		r.penalize(0.8, quoted(m.Label)+" does not add up, so its highest value says less")
		r.penalize(1-0.35*ramp(math.Log10(float64(r.Whole.Facts)), 2, 3.5)*(1-ramp(first/second, 1.3, 2)), "one of so many is bound to be highest")
	}
	r.penalize(0.45+0.55*r.prominence(), "the lead is not clear")
	r.penalize(0.4+0.6*ramp(float64(m.Distinct), 4, 12), quoted(m.Label)+" has few different values")
	if second > 0 && first > suspect*second {
		r.penalize(0.2, "a value so far beyond all others may be an error")
		r.Notes = append(r.Notes, "The first value is over "+human.Number(suspect)+" times the next, and may be an error.")
	}
}

// suspectRatio is the ratio to the runner-up above which a value looks like an error. It is higher
// for a skewed measure.
func suspectRatio(m *model.Field) float64 {
	if m.Skewed {
		return 20
	}
	return 5
}

// answerHighestInCube: "North has the highest population of any region in 2024 …".
func answerHighestInCube(f *Finding, r ranking) Statement {
	r.weighSums()
	order := f.byValue()
	last, d := f.Groups[order[len(order)-1]], f.Dimensions[0]
	v := f.values(r.first().Value, r.second().Value, last.Value)
	f.penalize(0.7+0.3*r.prominence(), "the lead is not clear")
	among := " of any " + noun(d.Label)
	if len(f.Groups) == 2 {
		return state(name(f.Lead)+" has the higher "+brief(f.quantity()),
			r.names("has", "have")+" a higher "+f.quantity()+" than "+name(last.Labels[0])+f.when()+": "+v[0]+" against "+v[1], f.rankingChart(), r.leaders...)
	}
	sentence := r.names("has", "have") + " the highest " + f.quantity() + among + f.when() + ": " + v[0] + r.each() + r.ahead(v[1])
	if f.Limit == 0 && !equal(last.Value, f.Groups[order[len(order)-2]].Value) && len(order) > 3 {
		sentence += "; " + name(last.Labels[0]) + " has the lowest, " + v[2]
	}
	return state(r.names("has", "have")+" the highest "+brief(f.quantity()), sentence, f.rankingChart(), r.leaders...)
}

// answerPartners: "40 ships have builder “A” and have owner “B”; no other such pair …".
func answerPartners(f *Finding, r ranking) Statement {
	g := r.first()
	if g.Keys[0] == g.Keys[1] || label.DistinctiveStems(g.Labels[:1])[0].Echoes(label.DistinctiveStems(g.Labels[1:])[0]) {
		return reject("its commonest pair is one thing twice")
	}
	f.penalize(0.1+0.9*ramp(g.Value, 8, 40), "no pair is seen together often")
	sentence := f.facts(g.Facts) + " " + conditionOf(f.Dimensions[0], g.Labels[0]).predicate + " and " + conditionOf(f.Dimensions[1], g.Labels[1]).predicate +
		"; no other such pair shares more"
	f.Lead = ""
	return state(name(g.Labels[0])+" and "+name(g.Labels[1])+" share "+f.facts(g.Facts), sentence, insight.Ranking, r.leaders[0])
}

// identifyingDimension returns the dimension that best identifies unnamed facts, as the payee does
// a payment, or nil.
func identifyingDimension(v *model.View) *model.Field {
	const many = 20
	if v.Cuboid != nil || v.Parent.Kind == model.Observations || slices.ContainsFunc(v.Fields, (*model.Field).IsSelf) {
		return nil
	}
	var best *model.Field
	for _, f := range v.Fields {
		named := f.Kind == attribute.Resources && f.Named > 0.5 || f.Kind == attribute.Strings && f.Role != attribute.Code
		if named && model.IsNominal(f.Column) && f.Derivation() == "" && f.Neighbours == 0 && f.MultiValued == 0 && f.Distinct >= many &&
			f.Support*10 >= v.Size()*8 && f.Penalties.Weight() >= 0.5 && (best == nil || f.Distinct > best.Distinct) {
			best = f
		}
	}
	return best
}

// highestValues lists the maximum of each of the facts' own measures, by their identifying
// dimension.
func highestValues(v *model.View) []aggregate.Aggregate {
	var all []aggregate.Aggregate
	d := identifyingDimension(v)
	for _, m := range v.Fields {
		if d != nil && m.Measure != nil && m.Role == attribute.Amount && m.Neighbours == 0 && !model.IsCount(m.Column) {
			all = append(all, aggregate.Aggregate{Set: v.FactSet, Dimensions: []*attribute.Column{d.Column}, Measure: m.Column, Function: insight.Max})
		}
	}
	return all
}

// answerHighestValue: "The highest amount of any of the 300 payments is 90, for one with payee “Acme” …".
func answerHighestValue(f *Finding, r ranking) Statement {
	if len(r.leaders) > 1 {
		return tie
	}
	r.weighHighest()
	r.weighNames()
	d, v := f.Dimensions[0], f.values(r.first().Value, r.second().Value)
	highest, qualifier := "the highest "+noun(f.Measure.Label), conditionOf(d, f.Lead).qualifier
	if rest, ok := strings.CutPrefix(qualifier, "that are "); ok {
		qualifier = "that is " + rest
	} else if strings.HasPrefix(qualifier, "that ") {
		qualifier = "of those " + qualifier
	}
	known := f.whereKnown(f.Measure)
	if f.known(d) != "" {
		known = f.known(d, f.Measure)
	}
	return state(
		name(f.Lead)+" has "+brief(highest)+" of a single "+f.Set.Name.One,
		highest+" of any of the "+f.facts(f.Whole.Facts)+known+" is "+v[0]+", for one "+qualifier+r.ahead(v[1]),
		insight.Ranking, r.leaders...,
	)
}
