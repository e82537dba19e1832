package question

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
)

// standIn returns the dimension that comes nearest to naming facts that have no names
// of their own, as its payee does a payment. It is nil if none does.
func standIn(v *model.View) *model.Field {
	const many = 20
	if v.Table != nil || v.Of.Kind == model.Observations || slices.ContainsFunc(v.Fields, (*model.Field).IsSelf) {
		return nil
	}
	var best *model.Field
	for _, f := range v.Fields {
		named := f.Kind == attribute.Resources && f.Named > 0.5 || f.Kind == attribute.Strings && f.Role != attribute.Code
		if named && model.IsNominal(f.Column) && f.Derivation() == "" && f.Neighbours == 0 && f.MultiValued == 0 && f.Distinct >= many &&
			f.Support*10 >= v.Size()*8 && f.Marks.Weight() >= 0.5 && (best == nil || f.Distinct > best.Distinct) {
			best = f
		}
	}
	return best
}

// highestValues lists the highest value of each of the facts' own amounts, by their stand-in.
func highestValues(v *model.View) []aggregate.Aggregate {
	var all []aggregate.Aggregate
	d := standIn(v)
	for _, m := range v.Fields {
		if d != nil && m.Measure != nil && m.Role == attribute.Amount && m.Neighbours == 0 && !model.IsCount(m.Column) {
			all = append(all, aggregate.Aggregate{Set: v.FactSet, Dimensions: []*attribute.Column{d.Column}, Measure: m.Column, Function: insight.Max})
		}
	}
	return all
}

// tellHighestValue: "The highest amount of any of the 300 payments is 90, for one with payee “Acme” …".
func tellHighestValue(f *Finding) {
	r, ok := f.rank()
	if !ok {
		return
	}
	if len(r.leaders) > 1 {
		f.fail("several groups tie for first place")
		return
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
	f.say(
		name(f.Lead)+" has "+brief(highest)+" of a single "+f.Set.Name.One,
		highest+" of any of the "+f.facts(f.Whole.Facts)+known+" is "+v[0]+", for one "+qualifier+r.ahead(v[1]),
		insight.Ranking, r.leaders...,
	)
}

// peaksOverTime suits the highest readings of a sensor, period by period.
func peaksOverTime(c *Candidate) bool {
	return c.shaped(insight.Max, 1) && c.overTime() && c.View.IsStream()
}

// tellPeak: "The highest flow of any reading is 90, in May 2024; in no other month is it above 71".
func tellPeak(f *Finding) {
	order, d := f.byValue(f.all()), f.Dimensions[0]
	first, second := f.Groups[order[0]], f.Groups[order[1]]
	if equal(first.Value, second.Value) {
		f.fail("several periods tie for first place")
		return
	}
	if second.Value <= 0 || first.Value > suspectLead(f.View.Field(f.Measure))*second.Value {
		f.mark(0.1, "a value so far beyond all others may be an error")
	}
	f.mark(0.35+0.65*ramp(first.Value/second.Value, 1, 1.3), "the peak is not clear")
	v, when := f.values(first.Value, second.Value), period(d, first.Labels[0])
	f.say(
		"the "+brief(noun(f.Measure.Label))+" had its highest reading "+when,
		"the highest "+noun(f.Measure.Label)+" of any reading"+f.known(d)+" is "+v[0]+", "+when+"; the highest of any other "+cmp.Or(d.Derivation(), "period")+" is "+v[1],
		insight.Lines, order[0],
	)
}
