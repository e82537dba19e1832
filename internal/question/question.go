// Package question turns a graph's aggregates into findings, by asking of each: who
// leads, who has what share, what changed, what differs, what is associated and
// what departs from its peers. A question is a file, and an entry in questions.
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

// questions lists every question, in the order that users see.
var questions = []question{leaderQuestion, shareQuestion, trendQuestion, contrastQuestion, associationQuestion, exceptionQuestion}

// Names returns the names of all the questions.
func Names() []insight.Question {
	var names []insight.Question
	for _, q := range questions {
		names = append(names, q.name)
	}
	return names
}

type question struct {
	name     insight.Question
	variants []variant
}

// A variant is a question as it is asked of one shape of aggregate.
type variant struct {
	// weight is its prior weight, relative to the other variants.
	weight  float64
	applies func(c *Candidate) bool
	// effects returns the effects of which one must be significant. It is nil for a
	// descriptive variant, which only states figures.
	effects func(c *Candidate, r *search.Relation) []surprise.Effect
	// fullEffect is the effect size above which the score stops growing.
	fullEffect float64
	// answer reads the finding's table. It may add penalties and notes to the finding.
	answer func(f *Finding) Statement
}

// A Candidate is a question asked of one aggregate, before its groups are looked at.
type Candidate struct {
	aggregate.Aggregate
	View *model.View
	// Effect is the strength of its relation, up to 1. It is 1 if the candidate is descriptive.
	Effect    float64
	Penalties model.Penalties

	question insight.Question
	variant  variant
}

// Question returns the question that is asked.
func (c *Candidate) Question() insight.Question { return c.question }

// IsDescriptive reports whether the candidate only states figures, and so needs no significance test.
func (c *Candidate) IsDescriptive() bool { return c.variant.effects == nil }

// Bound returns a score that its finding cannot exceed.
func (c *Candidate) Bound() float64 { return c.variant.weight * c.Effect * c.Penalties.Weight() }

// Fields returns the meaning of each of its attributes.
func (c *Candidate) Fields() []*model.Field {
	var fields []*model.Field
	for _, column := range c.Attributes() {
		fields = append(fields, c.View.Field(column))
	}
	return fields
}

// Copies returns up to three versions of the candidate, each with an attribute replaced by another
// that has identical values.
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

func (c *Candidate) penalize(factor float64, reason string) {
	c.Penalties = c.Penalties.With(factor, reason)
}

// A Statement answers a question from a table, or says why the table does not.
type Statement struct {
	// Failure says why there is no answer. If it is set, the other fields are not.
	Failure string

	Headline, Sentence string
	Chart              insight.Chart
	// Subjects are the indexes of the groups that the sentence is about.
	Subjects []int
}

func state(headline, sentence string, chart insight.Chart, subjects ...int) Statement {
	subjects = slices.DeleteFunc(subjects, func(group int) bool { return group < 0 })
	return Statement{Headline: headline, Sentence: sentence, Chart: chart, Subjects: subjects}
}

func reject(reason string) Statement { return Statement{Failure: reason} }

// A Finding is a candidate with its table and its answer. Its aggregate may differ from
// the candidate's by a limit, and by wild values that are left out.
type Finding struct {
	Candidate
	*aggregate.Table
	Statement
	// Lead is the label of the value that a ranking puts first.
	Lead string
	// Notes say what was left out, and what makes the figures easy to misread.
	Notes []string

	basis      insight.Basis
	wild       []string                  // notes on the values that were left out
	leftOut    int                       // their number
	parts      map[aggregate.Key]float64 // see signatures
	incomplete []rdf.Term                // the periods of a cube that lack observations
}

// Score is the variant's weight times the effect times the penalties, from 0 to 1.
func (f *Finding) Score() float64 {
	if f.Failure != "" {
		return 0
	}
	return f.Bound()
}

// Answer evaluates the candidate's aggregate and looks for the answer in it.
func (c *Candidate) Answer(ctx context.Context) (*Finding, error) {
	f := &Finding{Candidate: *c, basis: insight.AllFacts}
	err := f.leaveOutWildValues()
	if err != nil {
		return nil, err
	}
	if f.Table, err = f.Evaluate(ctx); err != nil {
		return nil, err
	}
	f.answer()
	return f, nil
}

// AnswerAgain asks the same question of another table of the finding's aggregate: the endpoint's
// own, or a sample's, which the sentence then mentions.
func (f *Finding) AnswerAgain(c *Candidate, t *aggregate.Table, basis insight.Basis) *Finding {
	again := &Finding{Candidate: *c, Table: t, basis: basis, wild: f.wild, leftOut: f.leftOut}
	again.Aggregate = f.Aggregate
	again.answer()
	return again
}

func (f *Finding) answer() {
	switch {
	case len(f.Groups) < 2:
		f.Failure = "it has fewer than two groups"
	case f.Whole.Facts == 0:
		f.Failure = "the endpoint gave no figure to compare its groups with"
	case f.basis == insight.Sample && (f.Question() == insight.Leader || slices.ContainsFunc(f.Dimensions, (*attribute.Column).IsSelf)):
		f.Failure = "a sample cannot tell who leads"
	default:
		if f.Statement = f.variant.answer(f); f.Failure == "" {
			f.finish()
		}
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
