package question

import (
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
)

// A share is who holds how much of a total: of the facts, or of an amount that adds up.
var shareForms = []form{
	{question: insight.Share, weight: 1, suits: countsGroups, tell: tellShareOfFacts},
	{question: insight.Share, weight: 1, suits: sumsGroups, tell: tellShareOfTotal},
	{question: insight.Share, weight: 1, suits: splitsCube, tell: tellShareInCube},
}

// leastShare is the part of a total below which a ranking says it better.
const leastShare = 0.18

func splitsCube(c *Candidate) bool {
	return ranksAxis(c) && c.Function == insight.Sum && !c.View.Field(c.Dimensions[0]).Overlaps
}

// weighShare marks down a split that is even, or that is all one group.
func (r ranking) weighShare(share float64) {
	switch {
	case share < leastShare:
		r.fail("no group holds a large share")
	case len(r.leaders) > 1:
		r.fail("several groups tie for first place")
	}
	if r.isTakings() { // how they split is worth knowing, even if evenly
		r.mark(0.75+0.25*r.prominence(), "the groups are much alike")
	} else {
		r.mark(0.25+0.75*r.prominence(), "the groups are much alike")
	}
	r.mark(1-0.75*ramp(share, 0.93, 0.99), "nearly all have the same value")
	if !model.IsDemographic(r.Dimensions[0]) && !r.isTakings() {
		r.mark(1-0.45*ramp(share, 0.5, 0.8), "its commonest value is likely just the usual case")
	}
}

// tellShareOfFacts: "105 of the 300 ships (35%) have flag “Malta”, ahead of …".
func tellShareOfFacts(f *Finding) {
	r, ok := f.rank()
	if !ok {
		return
	}
	d, g, next, all := f.Dimensions[0], r.first(), r.second(), f.Whole.Facts
	r.weighShare(float64(g.Facts) / float64(all))
	r.weighCount()
	if d.Kind == attribute.Booleans {
		f.mark(0.55, "a yes or no is a small finding")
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
		f.fail("a share among those of one kind is hard to put into words")
		return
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
	f.say(headline, sentence, f.rankingChart(), r.leaders...)
}

// tellShareOfTotal: "Sales with region “North” account for 35% of the total value …".
func tellShareOfTotal(f *Finding) {
	r, ok := f.rankTotals()
	if !ok || !f.arePartsOfWhole() {
		return
	}
	share := r.first().Value / f.Whole.Value
	r.weighShare(share)
	members, have := f.members(r.first())
	v := f.values(r.first().Value, f.Whole.Value, r.second().Value)
	of, headline := "", f.called(r.first(), 0)+" accounts for "+human.Percent(share)+" of the "+brief(f.quantity())+f.ofFacts()
	if known := f.known(f.Dimensions[0]); known != "" {
		of, headline = " of those"+known, f.called(r.first(), 0)+" leads in "+brief(f.quantity())+f.ofFacts()
	}
	f.say(
		headline,
		members+" "+map[string]string{"have": "account", "has": "accounts"}[have]+" for "+human.Percent(share)+" of the "+f.quantity()+of+
			": "+v[0]+" of "+v[1]+r.ahead(v[2]),
		f.rankingChart(), r.leaders...,
	)
}

func (f *Finding) ofFacts() string {
	if f.observed() {
		return ""
	}
	return " of " + f.many()
}

func (f *Finding) arePartsOfWhole() bool {
	if f.Whole.Value <= 0 || slices.ContainsFunc(f.Groups, func(g aggregate.Group) bool { return g.Value < 0 || sign(f.Whole.Value, g.Value) > 0 }) {
		f.fail("with negative values, its groups are no parts of a whole")
	}
	return f.Failure == ""
}

// tellShareInCube: "North accounts for 51% of the output across both regions in 2017 …".
func tellShareInCube(f *Finding) {
	const many = 8 // values, past which a ranking says it better
	r, ok := f.rankAxis()
	if !ok || !f.arePartsOfWhole() {
		return
	}
	share := r.first().Value / f.Whole.Value
	if len(r.leaders) > 1 || len(f.Groups) > many && share < leastShare && model.IsNominal(f.Dimensions[0]) {
		f.fail("no group holds a large share")
		return
	}
	f.mark(0.7+0.3*r.prominence(), "the groups are much alike")
	v := f.values(r.first().Value, f.Whole.Value, r.second().Value)
	amount, across := f.amount(), "the "+human.Int(len(f.Groups))
	if len(f.Groups) == 2 {
		across = "both"
	} else if f.basis == insight.Endpoint && f.Limit > 0 {
		across = "all"
	}
	f.say(
		name(f.Lead)+" accounts for "+human.Percent(share)+" of the "+brief(amount)+" across "+across+" "+plural(brief(f.Dimensions[0].Label)),
		name(f.Lead)+" accounts for "+human.Percent(share)+" of the "+amount+" across "+across+" "+plural(f.Dimensions[0].Label)+f.when()+": "+v[0]+" of "+v[1]+r.ahead(v[2]),
		f.rankingChart(), r.leaders...,
	)
}

// commonest suits a label in the singular, or in the plural: "languages spoken".
func commonest(of string) string {
	if first, _, _ := strings.Cut(of, " "); strings.HasSuffix(first, "s") && !strings.HasSuffix(first, "'s") && label.Plural(first) == first {
		return "the commonest of the " + of
	}
	return "the commonest " + of
}
