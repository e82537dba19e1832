package analysis

import (
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/query"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/rank"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/rdf"
)

// figures are an aggregate's table, and what it was computed from.
type figures struct {
	*aggregate.Table
	basis  insight.Basis
	whyNot string // the endpoint gave none, for a sample's
}

// figures returns the table of all the facts where it can: the one at hand, or the
// endpoint's if that one is a sample's.
func (a *Analysis) figures(ctx context.Context, g aggregate.Aggregate, t *aggregate.Table) (figures, error) {
	if !g.Set.Sampled {
		return figures{Table: t, basis: insight.AllFacts}, nil
	}
	if a.Client != nil {
		a.asking.Lock()
		defer a.asking.Unlock()
	}
	exact, whyNot, err := a.evaluateAtEndpoint(ctx, g.Set, query.New(g, a.Prefixes))
	if exact == nil {
		return figures{t, insight.Sample, whyNot}, err
	}
	exact.AdoptMedians(t, g.Function == insight.Avg)
	return figures{Table: exact, basis: insight.Endpoint}, nil
}

// chosen makes an insight of a finding. If it was found on a sample, its question is
// answered again from the figures, and it may no longer hold.
func (a *Analysis) chosen(e *rank.Entry, figures figures) (in insight.Insight, holds bool) {
	f, score := e.Finding, e.Score
	if figures.basis != insight.AllFacts {
		if f = f.AnswerAgain(e.Candidate, figures.Table, figures.basis); f.Failure != "" {
			return in, false
		}
		if e.Finding.Limit == 0 { // the head of a ranking does not show how far it stands out
			score = min(1, score*f.Score()/e.Finding.Score())
		} else {
			f.Limit = e.Finding.Limit
		}
	}
	in = a.insight(f, figures)
	in.Score = score
	for _, twin := range e.Copies() {
		in.Folded = append(in.Folded, insight.Twin{ID: twin.ID(), Title: twin.Title(), Reason: "the same values, under another name"})
	}
	for _, twin := range e.Twins {
		in.Folded = append(in.Folded, insight.Twin{ID: twin.ID(), Title: twin.Title(), Reason: twin.Reason})
	}
	return in, true
}

// evaluated makes an insight of any aggregate, and scores it on its own.
func (a *Analysis) evaluated(ctx context.Context, g aggregate.Aggregate, score string) (insight.Insight, error) {
	table, err := g.Evaluate(ctx)
	if err != nil {
		return insight.Insight{}, err
	}
	figures, err := a.figures(ctx, g, table)
	if err != nil {
		return insight.Insight{}, err
	}
	view := model.RawView(g, a.graphOf, a.modelOptions())
	view.Qualifiers = abbreviated(view.Qualifiers)
	f, err := question.Describe(ctx, view, g, figures.Table, figures.basis)
	if err != nil {
		return insight.Insight{}, err
	}
	in := a.insight(f, figures)
	if in.Score = f.Score(); score != Surprise {
		in.Score = search.Score(figures.Table, score)
	}
	return in, nil
}

// abbreviated keeps a condition on a whole level of a cube from filling the sentence.
func abbreviated(conditions []aggregate.Condition) []aggregate.Condition {
	const named = 3
	conditions = slices.Clone(conditions)
	for i, c := range conditions {
		if len(c.Labels) > named {
			conditions[i].Labels = []string{c.Labels[0], "one of " + human.Int(len(c.Labels)-1) + " others"}
		}
	}
	return conditions
}

func (a *Analysis) title(g aggregate.Aggregate) string {
	return (&question.Candidate{Aggregate: g, View: model.RawView(g, a.graphOf, a.modelOptions())}).Title()
}

// insight turns a finding into plain data, with its query. It has no score yet.
func (a *Analysis) insight(f *question.Finding, figures figures) insight.Insight {
	q := query.New(f.Aggregate, a.Prefixes)
	in := insight.Insight{
		ID: f.ID(), Title: f.Title(), Headline: f.Headline, Finding: f.Sentence, Question: f.Question(), Chart: f.Chart,
		FactSet: describeSet(f.Set), Function: f.Function, Basis: figures.basis, Limit: f.Limit, NoQuery: q.Inexpressible,
		Groups: groupsOf(f), Facts: f.Whole.Facts, Warnings: warningsOf(f, figures),
	}
	if f.Whole.Facts > 0 {
		in.Overall = &f.Whole.Value
	}
	for d, c := range f.Dimensions {
		in.Dimensions = append(in.Dimensions, insight.Dimension{
			ID: c.ID(), Label: c.Label, Variable: q.Variables[d], Scale: c.Dimension.Scale, MultiValued: c.MultiValued > 0,
		})
		if c.IsSelf() {
			in.Dimensions[d].Label = f.Set.Name.One
		}
	}
	if m := f.Measure; m != nil {
		in.Measure = &insight.Measure{ID: m.ID(), Label: m.Label, Unit: m.Measure.Unit, Year: m.Role == attribute.CalendarYear, Plain: f.IsSingle()}
	}
	for _, c := range f.Set.Slice {
		in.Slice = append(in.Slice, insight.Condition{ID: c.Column.ID(), Label: c.Column.Label, Keys: spell(c.Keys), Labels: c.Labels})
	}
	if in.NoQuery == "" {
		in.SPARQL, in.LabelledSPARQL = q.Text(in.Title), q.Labelled(in.Title, a.Languages)
	}
	return in
}

func groupsOf(f *question.Finding) []insight.Group {
	groups := make([]insight.Group, len(f.Groups))
	if f.Limit > 0 {
		groups = groups[:min(f.Limit, len(groups))]
	}
	for i := range groups {
		g := f.Groups[i]
		groups[i] = insight.Group{
			Keys: spell(g.Keys), Labels: g.Labels, Value: g.Value, Facts: g.Facts,
			StandsOut: slices.Contains(f.Subjects, i), Incomplete: f.Incomplete(g),
		}
		if f.Chart == insight.Shares {
			groups[i].Base = f.Margins[0][g.Keys[0]].Facts
		}
	}
	return groups
}

func spell(keys []rdf.Term) []string {
	spelled := make([]string, len(keys))
	for i, key := range keys {
		spelled[i] = key.String()
	}
	return spelled
}

func warningsOf(f *question.Finding, figures figures) []string {
	var warnings []string
	for _, loss := range f.LeftOut() {
		warnings = append(warnings, loss.String())
	}
	if f.Measure != nil && f.Function != insight.Count {
		warnings = append(warnings, unreadWarning(f.Measure)...)
	}
	if m := f.Measure; (f.Function == insight.Sum || f.Function == insight.Avg) && m.MultiValued*20 >= m.Support && m.MultiValued > 0 {
		warnings = append(warnings, human.Count(m.MultiValued, "fact has", "facts have")+" several values of "+m.Label+", and each value counts.")
	}
	for i := 0; figures.basis == insight.Endpoint && i < len(warnings); i++ {
		warnings[i] = "In the sample: " + warnings[i]
	}
	warnings = slices.Compact(append(warnings, f.Notes...))
	if figures.basis == insight.Sample {
		warnings = append(warnings, "The figures are those of the sample: "+figures.whyNot+".")
	}
	return warnings
}

func describeSet(s *aggregate.FactSet) insight.FactSet {
	set := insight.FactSet{ID: s.Selector.ID(), Label: s.Name.Label, Noun: s.Name.Many, Facts: s.Total, Sampled: s.Sampled, Bias: s.Bias}
	if s.Sampled {
		set.SampleSize = int(s.Members.GetCardinality())
	}
	return set
}
