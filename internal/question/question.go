// Package question asks what is worth telling of a graph's aggregates: who
// leads, who holds what share, what changed, what differs, what goes together and
// what departs from its peers. Each question has a file.
//
// A [Finding] holds its statistic, the groups that it is about, its words and its
// chart, all worked out in one place from one table, so that they cannot
// disagree. Its sentence states figures and an association, never a cause.
package question

import (
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

// A form is one question, as it is asked of one shape of aggregate.
type form struct {
	question insight.Question
	// weight is how much a reader cares for it, beside the other forms.
	weight float64
	suits  func(c *Candidate) bool
	// effects returns what must be beyond chance. It is nil for a matter of
	// record: a census needs no test.
	effects func(c *Candidate, r *search.Relation) []surprise.Effect
	// ample is the size past which a greater effect is no greater news.
	ample float64
	// tell fills in the finding from its table, or says why there is none.
	tell func(f *Finding)
}

// forms lists every form. Of two that suit an aggregate equally, the first tells it.
var forms = slices.Concat(shareForms, leaderForms, trendForms, contrastForms, associationForms, exceptionForms)

// A Candidate is a question asked of one aggregate, before its groups are looked at.
type Candidate struct {
	aggregate.Aggregate
	View *model.View
	// Effect is the strength of its relation, up to 1; 1 for a matter of record.
	Effect float64
	Marks  model.Marks

	form  *form
	focus []rdf.Term // the keys of the group that the effect rests on, if one
}

// Question returns the question that is asked.
func (c *Candidate) Question() insight.Question { return c.form.question }

// IsRecord reports whether the candidate states what is, rather than a relation.
func (c *Candidate) IsRecord() bool { return c.form.effects == nil }

// Bound returns a score that its finding cannot exceed.
func (c *Candidate) Bound() float64 { return c.form.weight * c.Effect * c.Marks.Weight() }

// Fields returns the meaning of each of its attributes.
func (c *Candidate) Fields() []*model.Field {
	var fields []*model.Field
	for _, column := range c.Attributes() {
		fields = append(fields, c.View.Field(column))
	}
	return fields
}

// Copies returns the candidate with an attribute replaced by another that has the
// very same values, for a few such attributes.
func (c *Candidate) Copies() []*Candidate {
	const most = 3
	var copies []*Candidate
	for i, f := range c.Fields() {
		for _, column := range f.Copies {
			twin := *c
			if i < len(c.Dimensions) {
				twin.Dimensions = slices.Replace(slices.Clone(c.Dimensions), i, i+1, column)
			} else {
				twin.Measure = column
			}
			copies = append(copies, &twin)
		}
	}
	return copies[:min(most, len(copies))]
}

func (c *Candidate) mark(factor float64, reason string) { c.Marks = c.Marks.With(factor, reason) }

// A Finding is the answer to a candidate's question. Its aggregate may differ from
// the candidate's by a limit, and by wild values that are left out.
type Finding struct {
	Candidate
	*aggregate.Table
	// Failure says why the table does not bear the question out. If it is set,
	// there are no words.
	Failure string

	Headline, Sentence string
	Chart              insight.Chart
	// Subjects are the indexes of the groups that the sentence is about.
	Subjects []int
	// Lead is the label of the value that a ranking puts first.
	Lead string
	// Notes say what was left out, and what makes the figures easy to misread.
	Notes []string

	basis   insight.Basis
	wild    []string                  // notes on the values that were left out
	leftOut int                       // their number
	parts   map[aggregate.Key]float64 // see signatures
	gappy   []rdf.Term                // the periods of a cube that lack observations
}

// Score is importance times strength times ease of reading, from 0 to 1.
func (f *Finding) Score() float64 {
	if f.Failure != "" {
		return 0
	}
	return f.Bound()
}

// Tell evaluates the candidate's aggregate and looks for the answer in it.
func (c *Candidate) Tell(ctx context.Context) (*Finding, error) {
	f := &Finding{Candidate: *c, basis: insight.AllFacts}
	err := f.leaveOutWildValues()
	if err != nil {
		return nil, err
	}
	if f.Table, err = f.Evaluate(ctx); err != nil {
		return nil, err
	}
	f.tell()
	return f, nil
}

// Retell asks the same of another table of the finding's aggregate: the
// endpoint's own, or that of a sample which is to be called one.
func (f *Finding) Retell(c *Candidate, t *aggregate.Table, basis insight.Basis) *Finding {
	again := &Finding{Candidate: *c, Table: t, basis: basis, wild: f.wild, leftOut: f.leftOut}
	again.Aggregate = f.Aggregate
	again.tell()
	return again
}

func (f *Finding) tell() {
	if len(f.Groups) < 2 {
		f.fail("it has fewer than two groups")
		return
	}
	if f.Whole.Facts == 0 {
		f.fail("the endpoint gave no figure to compare its groups with")
		return
	}
	if f.basis == insight.Sample && (f.Question() == insight.Leader || slices.ContainsFunc(f.Dimensions, (*attribute.Column).IsSelf)) {
		f.fail("a sample cannot tell who leads")
		return
	}
	if f.form.tell(f); f.Failure == "" {
		f.finish()
	}
}

// finish adds what every sentence must say of the facts behind it.
func (f *Finding) finish() {
	f.Sentence += f.slice()
	if f.leftOut > 0 && f.basis == insight.Endpoint {
		f.Sentence += ", without wild values"
	} else if f.leftOut > 0 {
		f.Sentence += ", without " + human.Count(f.leftOut, "wild value", "wild values")
	}
	f.Headline += f.sliceInBrief()
	if f.basis == insight.Sample {
		f.Headline += ", in a sample"
		f.Sentence = "in a sample of " + f.facts(int(f.Set.Members.GetCardinality())) + ", " + f.Sentence
	}
	f.Headline, f.Sentence = label.Capital(f.Headline), label.Capital(f.Sentence)+"."
	f.Notes = slices.Concat(f.wild, f.Notes, f.periodNotes())
	for _, field := range f.Fields() {
		f.Notes = slices.Concat(f.Notes, field.Notes, field.Doubts)
	}
}

func (f *Finding) fail(reason string) { f.Failure = reason }

// say gives the finding its words, its chart and the groups that it is about.
func (f *Finding) say(headline, sentence string, chart insight.Chart, subjects ...int) {
	f.Headline, f.Sentence, f.Chart = headline, sentence, chart
	f.Subjects = slices.DeleteFunc(subjects, func(group int) bool { return group < 0 })
}
