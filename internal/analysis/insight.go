package analysis

import (
	"context"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/narrate"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/search"
)

// insight evaluates what was found, at the endpoint if it was found on a sample,
// and gives it its words and its query. With unscored, it also scores it.
func (a *Analysis) insight(ctx context.Context, f search.Found, score string, unscored bool) (insight.Insight, error) {
	table, err := f.Evaluate(ctx)
	if err == nil && unscored {
		f.Score, err = search.Score(ctx, f.Aggregate, table, score)
	}
	if err != nil {
		return insight.Insight{}, err
	}
	q := query.New(f.Aggregate, a.Prefixes)
	in := a.describe(f, q)
	if f.Set.Sampled {
		exact, whyNot, err := a.evaluateAtEndpoint(ctx, f.Set, q)
		switch {
		case err != nil:
			return insight.Insight{}, err
		case exact == nil:
			in.Basis = insight.Sample
			in.Warnings = append(in.Warnings, "The figures are those of the sample: "+whyNot+".")
		default:
			in.Basis, in.Score, table = insight.Endpoint, search.Rescore(f, table, exact, score), exact
			for i := range in.Warnings {
				in.Warnings[i] = "In the sample: " + in.Warnings[i]
			}
		}
	}
	fill(&in, table, narrate.Describe(f.Aggregate, table, f.Focus, in.Basis == insight.Sample))
	return in, nil
}

// describe returns all of an insight that does not depend on its groups.
func (a *Analysis) describe(f search.Found, q *query.Query) insight.Insight {
	in := insight.Insight{
		ID: f.ID(), Title: narrate.Title(f.Aggregate), Score: f.Score,
		FactSet: describeSet(f.Set), Function: f.Function, Basis: insight.AllFacts, NoQuery: q.Inexpressible,
	}
	for d, c := range f.Dimensions {
		in.Dimensions = append(in.Dimensions, insight.Dimension{
			ID: c.ID(), Label: c.Label, Variable: q.Variables[d], Scale: c.Dimension.Scale, MultiValued: c.MultiValued > 0,
		})
	}
	if m := f.Measure; m != nil {
		in.Measure = &insight.Measure{ID: m.ID(), Label: m.Label, Unit: m.Measure.Unit, Year: m.Role == attribute.CalendarYear}
	}
	if in.NoQuery == "" {
		in.SPARQL, in.LabelledSPARQL = q.Text(in.Title), q.Labelled(in.Title, a.Languages)
	}
	for _, twin := range f.Twins {
		in.Folded = append(in.Folded, insight.Twin{ID: twin.ID(), Title: narrate.Title(twin.Aggregate), Reason: twin.Reason})
	}
	for _, loss := range f.LeftOut() {
		in.Warnings = append(in.Warnings, loss.String())
	}
	in.Warnings = append(slices.Compact(in.Warnings), doubts(f.Aggregate)...)
	return in
}

func describeSet(s *aggregate.FactSet) insight.FactSet {
	set := insight.FactSet{ID: s.Selector.ID(), Label: s.Name.Label, Noun: s.Name.Many, Facts: s.Total, Sampled: s.Sampled, Bias: s.Bias}
	if s.Sampled {
		set.SampleSize = s.Size()
	}
	return set
}

func fill(in *insight.Insight, t *aggregate.Table, finding narrate.Finding) {
	in.Finding, in.Facts = finding.Sentence, t.Whole.Facts
	if t.Whole.Facts > 0 {
		in.Overall = &t.Whole.Value
	}
	in.Groups = make([]insight.Group, len(t.Groups))
	for i, g := range t.Groups {
		keys := make([]string, len(g.Keys))
		for d, key := range g.Keys {
			keys[d] = key.String()
		}
		in.Groups[i] = insight.Group{Keys: keys, Labels: g.Labels, Value: g.Value, Facts: g.Facts}
	}
	for _, i := range finding.Groups {
		in.Groups[i].StandsOut = true
	}
}

// doubts names what makes a true sum or average easy to misread.
func doubts(a aggregate.Aggregate) []string {
	if a.Function != insight.Sum && a.Function != insight.Avg {
		return nil
	}
	m := a.Measure
	var notes []string
	if m.MultiValued*20 >= m.Support && m.MultiValued > 0 {
		notes = append(notes, human.Count(m.MultiValued, "fact has", "facts have")+" several values of "+m.Label+", and each value counts.")
	}
	var total, wildest float64
	for _, v := range m.Measure.Values {
		if total += math.Abs(v); math.Abs(v) > math.Abs(wildest) {
			wildest = v
		}
	}
	const enough = 50 // values, for one to be out of proportion
	if share := math.Abs(wildest) / total; len(m.Measure.Values) >= enough && share > 0.25 {
		notes = append(notes, "One value of "+m.Label+", "+human.Number(wildest)+", is "+human.Percent(share)+" of the total and sways every figure that it is part of.")
	}
	return notes
}
