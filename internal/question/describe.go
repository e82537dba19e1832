package question

import (
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
)

// Describe words an aggregate that a user or one of the paper's scores chose. It keeps the figures
// of t, wild values included. The best-scoring question gives the words; if none has an answer,
// they state the highest and the lowest group.
func Describe(ctx context.Context, v *model.View, a aggregate.Aggregate, t *aggregate.Table, basis insight.Basis) (*Finding, error) {
	plain := Candidate{Aggregate: a, View: v}
	notes, err := plain.wildNotes()
	if err != nil {
		return nil, err
	}
	candidates, err := plain.applicable(ctx)
	if err != nil {
		return nil, err
	}
	var best *Finding
	for _, c := range candidates {
		f := &Finding{Candidate: *c, Table: t, basis: basis, wild: notes}
		if f.answer(); f.Failure == "" && (best == nil || f.Score() > best.Score()) {
			best = f
		}
	}
	if best == nil {
		best = &Finding{Candidate: plain, Table: t, basis: basis, wild: notes}
		best.Statement = best.answerExtremes()
		best.finish()
	}
	best.Limit = a.Limit
	return best, nil
}

// applicable returns the questions that can be asked of the candidate's aggregate. A relation is
// tested on its own, with no correction for multiple tests.
func (c *Candidate) applicable(ctx context.Context) ([]*Candidate, error) {
	if len(c.Dimensions) > 2 || slices.ContainsFunc(c.Attributes(), func(column *attribute.Column) bool { return column.Support == 0 }) {
		return nil, nil
	}
	o := Options{Similarity: new(model.Similarity)}
	candidates := o.candidates(c.View, c.Aggregate, true)
	relations := o.candidates(c.View, c.Aggregate, false)
	if len(relations) == 0 {
		return candidates, nil
	}
	r, err := search.Relate(ctx, c.Aggregate)
	for i := 0; r != nil && err == nil && i < len(relations); i++ {
		if _, err = relations[i].test(ctx, r, o.Similarity); relations[i].Bound() > 0 {
			candidates = append(candidates, relations[i])
		}
	}
	return candidates, err
}

// wildNotes returns a note on the wild values that sway a sum or an average, if there are any.
func (c *Candidate) wildNotes() ([]string, error) {
	b := wildBounds(c.Aggregate)
	if b == unbounded {
		return nil, nil
	}
	list, err := c.listOutside(b)
	return []string{"A few wild values sway these figures: " + list + "."}, err
}

// answerExtremes states the highest and the lowest figure, and claims nothing of
// the groups that have them.
func (f *Finding) answerExtremes() Statement {
	title := "the " + f.subject()
	if len(f.Groups) == 0 {
		return state("no groups", "none of the "+f.many()+" has a value for all of these attributes", "")
	}
	order := f.byValue()
	high, low := f.Groups[order[0]], f.Groups[order[len(order)-1]]
	v := f.values(high.Value, low.Value)
	switch {
	case len(order) == 1:
		return state("one group", title+" is "+v[0]+" "+f.forGroup(high)+", the only group", "")
	case equal(high.Value, low.Value):
		return state(brief(title)+" is the same in all groups", title+" is "+v[0]+" in all "+human.Int(len(order))+" groups", "")
	default:
		return state(brief(title)+" ranges from "+v[1]+" to "+v[0], title+" ranges from "+v[1]+" "+f.forGroup(low)+" to "+v[0]+" "+f.forGroup(high), "", order[0])
	}
}

// forGroup names a group after its figure, and says so if it is tiny or incomplete.
func (f *Finding) forGroup(g aggregate.Group) string {
	members, _ := f.members(g)
	text := "for " + members
	if f.Measure != nil && g.Facts < 5 && !f.IsSingle() {
		text += " (" + f.facts(g.Facts) + ")"
	}
	if f.Incomplete(g) {
		text += " (an incomplete period)"
	}
	return text
}
