package question

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
)

// A share is the part that one group has of the facts, or of an additive measure.
var shareQuestion = question{insight.Share, []variant{
	{weight: 1, applies: countsGroups, answer: ranked(answerShareOfFacts)},
	{weight: 1, applies: sumsGroups, answer: rankedTotals(answerShareOfTotal)},
	{weight: 1, applies: splitsCube, answer: ranked(answerShareInCube)},
}}

// leastShare is the share below which the leader question gives the better sentence.
const leastShare = 0.18

var (
	noLargeShare = reject("no group holds a large share")
	noWhole      = reject("with negative values, its groups are no parts of a whole")
)

func splitsCube(c *Candidate) bool {
	return ranksAxis(c) && c.Function == insight.Sum && !c.View.Field(c.Dimensions[0]).Overlaps
}

// weighShare penalizes a split that is even, or that is nearly all one group.
func (r ranking) weighShare(share float64) {
	if r.sumsLedger() { // even an even split of revenue is of interest
		r.penalize(0.75+0.25*r.prominence(), "the groups are much alike")
	} else {
		r.penalize(0.25+0.75*r.prominence(), "the groups are much alike")
	}
	r.penalize(1-0.75*ramp(share, 0.93, 0.99), "nearly all have the same value")
	if !model.IsDemographic(r.Dimensions[0]) && !r.sumsLedger() {
		r.penalize(1-0.45*ramp(share, 0.5, 0.8), "its commonest value is likely just the usual case")
	}
}

// answerShareOfFacts: "105 of the 300 ships (35%) have flag “Malta”, ahead of …".
func answerShareOfFacts(f *Finding, r ranking) Statement {
	d, g, next, all := f.Dimensions[0], r.first(), r.second(), f.Whole.Facts
	share := float64(g.Facts) / float64(all)
	if share < leastShare || len(r.leaders) > 1 {
		return noLargeShare
	}
	r.weighShare(share)
	r.weighCount()
	if d.Kind == attribute.Booleans {
		f.penalize(0.55, "a yes or no is a small finding")
		if len(f.Groups) == 2 && next.Labels[0] == "true" {
			g, r.leaders = next, r.runners
		}
	}
	predicate := conditionOf(d, g.Labels[0]).predicate
	figure := func(known string) string {
		return human.Int(g.Facts) + " of the " + f.facts(all) + known + " (" + percent(g.Facts, all) + ")"
	}
	behind := r.ahead(human.Int(next.Facts) + " (" + percent(next.Facts, all) + ")")
	sentence := figure(f.whereKnown(d)) + " " + predicate
	if d.Derivation() != "" {
		sentence = figure(f.known(d)) + " " + predicate
	}
	switch {
	case d.Kind == attribute.Booleans:
	case isNoun(d.Label) && d.Derivation() == "":
		sentence = name(g.Labels[0]) + " is " + commonest(d.Label) + ", with " + figure(f.whereKnown(d)) + behind
	case f.View.Field(d).Class != "":
		return reject("a share among those of one kind is hard to put into words")
	default:
		sentence += behind
	}
	// A headline has no room to say what its percentage is of.
	headline := percent(g.Facts, all) + " of " + f.many() + " " + predicate
	switch {
	case f.known(d) == "" || f.basis != insight.Endpoint && percent(g.Facts, all) == percent(g.Facts, f.Set.Size()):
	case isNoun(d.Label) && d.Derivation() == "" && d.Kind != attribute.Booleans:
		headline = name(g.Labels[0]) + " is " + commonest(brief(d.Label)) + " of " + f.many()
	default:
		headline = f.facts(g.Facts) + " " + predicate
	}
	return state(headline, sentence, f.rankingChart(), r.leaders...)
}

// answerShareOfTotal: "Sales with region “North” account for 35% of the total value …".
func answerShareOfTotal(f *Finding, r ranking) Statement {
	if !f.arePartsOfWhole() {
		return noWhole
	}
	share := r.first().Value / f.Whole.Value
	if share < leastShare {
		return noLargeShare
	}
	r.weighShare(share)
	members, have := f.members(r.first())
	v := f.values(r.first().Value, f.Whole.Value, r.second().Value)
	of, headline := "", f.valueName(r.first(), 0)+" accounts for "+human.Percent(share)+" of the "+brief(f.quantity())+f.ofFacts()
	if known := f.known(f.Dimensions[0]); known != "" {
		of, headline = " of those"+known, f.valueName(r.first(), 0)+" leads in "+brief(f.quantity())+f.ofFacts()
	}
	return state(
		headline,
		members+" "+map[string]string{"have": "account", "has": "accounts"}[have]+" for "+human.Percent(share)+" of the "+f.quantity()+of+
			": "+v[0]+" of "+v[1]+r.ahead(v[2]),
		f.rankingChart(), r.leaders...,
	)
}

func (f *Finding) arePartsOfWhole() bool {
	return f.Whole.Value > 0 && !slices.ContainsFunc(f.Groups, func(g aggregate.Group) bool { return g.Value < 0 || sign(f.Whole.Value, g.Value) > 0 })
}

// answerShareInCube: "North accounts for 51% of the output across both regions in 2017 …".
func answerShareInCube(f *Finding, r ranking) Statement {
	const many = 8 // values, past which a ranking says it better
	r.weighSums()
	if !f.arePartsOfWhole() {
		return noWhole
	}
	share := r.first().Value / f.Whole.Value
	if len(r.leaders) > 1 || len(f.Groups) > many && share < leastShare && model.IsNominal(f.Dimensions[0]) {
		return noLargeShare
	}
	f.penalize(0.7+0.3*r.prominence(), "the groups are much alike")
	v := f.values(r.first().Value, f.Whole.Value, r.second().Value)
	amount, across := f.amount(), "the "+human.Int(len(f.Groups))
	if len(f.Groups) == 2 {
		across = "both"
	} else if f.basis == insight.Endpoint && f.Limit > 0 {
		across = "all"
	}
	return state(
		name(f.Lead)+" accounts for "+human.Percent(share)+" of the "+brief(amount)+" across "+across+" "+plural(brief(f.Dimensions[0].Label)),
		name(f.Lead)+" accounts for "+human.Percent(share)+" of the "+amount+" across "+across+" "+plural(f.Dimensions[0].Label)+f.when()+": "+v[0]+" of "+v[1]+r.ahead(v[2]),
		f.rankingChart(), r.leaders...,
	)
}
