package question

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
)

// Options steer the questions.
type Options struct {
	search.Options
	// Questions lists those to ask; all if it is empty.
	Questions []insight.Question
	// Similarity is shared with package rank, which makes many of the same comparisons.
	Similarity *model.Similarity
}

const (
	// leastEffect is the size below which an effect is real but not worth a look.
	leastEffect = 0.01
	// leastWeight is the prior weight that a view needs to be searched for relations.
	leastWeight = 0.2
)

// Ask returns the candidates of the views, and the number of relations that it tested. A relation
// that is not significant is kept only if it looks strong, with a weight of 0, so that its absence
// can be explained.
func Ask(ctx context.Context, views []*model.View, o Options) (candidates []*Candidate, tested int, err error) {
	var scopes []search.Scope
	var searched []*model.View
	for _, v := range views {
		for _, a := range descriptiveAggregates(v, o) {
			candidates = append(candidates, o.candidates(v, a, true)...)
		}
		if v.Cuboid == nil && !v.Winners && (v.Penalties.Weight() >= leastWeight || len(o.With) > 0) {
			scopes, searched = append(scopes, scopeOf(v)), append(searched, v)
		}
	}
	var mu sync.Mutex
	tested, err = search.Relations(ctx, scopes, o.Options, func(r *search.Relation) error {
		for _, c := range o.candidates(searched[r.Scope], r.Aggregate, false) {
			if worth, err := c.test(ctx, r, o.Similarity); err != nil {
				return err
			} else if worth {
				mu.Lock()
				candidates = append(candidates, c)
				mu.Unlock()
			}
		}
		return nil
	})
	return candidates, tested, err
}

// candidates returns one for each variant that applies to a, among the descriptive variants or
// among the tested ones.
func (o Options) candidates(view *model.View, a aggregate.Aggregate, descriptive bool) []*Candidate {
	var candidates []*Candidate
	for _, q := range questions {
		for _, v := range q.variants {
			c := &Candidate{Aggregate: a, View: view, Effect: 1, question: q.name, variant: v}
			if c.IsDescriptive() == descriptive && (len(o.Questions) == 0 || slices.Contains(o.Questions, q.name)) && v.applies(c) {
				if descriptive {
					c.weigh(c.leastSupport())
				}
				candidates = append(candidates, c)
			}
		}
	}
	return candidates
}

// descriptiveAggregates lists the aggregates of a view that need no significance test: counts and
// sums by one dimension, single facts by a measure, and the cuboid of a data cube.
func descriptiveAggregates(v *model.View, o Options) []aggregate.Aggregate {
	var all []aggregate.Aggregate
	add := func(measure *attribute.Column, f insight.Function, dimensions ...*attribute.Column) {
		all = append(all, aggregate.Aggregate{Set: v.FactSet, Dimensions: dimensions, Measure: measure, Function: f})
	}
	for i, d := range v.Fields {
		if v.Cuboid != nil || d.Dimension == nil || d.Dimension.Scale == insight.Ordinal && !model.IsCyclic(d.Column) {
			continue
		}
		if !v.MeasuresOnly && !d.IsSelf() {
			add(nil, insight.Count, d.Column)
		}
		for _, m := range v.Fields {
			switch {
			case m.Measure == nil || m.Role == attribute.CalendarYear || attribute.Related(d.Attribute, m.Attribute) && m.Times == nil:
			case d.IsSelf() && m.Sharing <= 1.01, v.IsStream() && attribute.IsTime(d.Column):
				add(m.Column, insight.Max, d.Column)
			case !d.IsSelf() && m.Additivity != model.Rate && (model.IsNominal(d.Column) || m.Additivity == model.Flow && v.Parent.Kind != model.Things):
				add(m.Column, insight.Sum, d.Column)
			}
		}
		for _, other := range v.Fields[:i] {
			if !v.MeasuresOnly && arePartners(other, d) {
				add(nil, insight.Count, other.Column, d.Column)
			}
		}
	}
	all = append(all, highestValues(v)...)
	if v.Cuboid != nil {
		all = append(all, *v.Cuboid)
	}
	return slices.DeleteFunc(all, func(a aggregate.Aggregate) bool {
		return len(a.Dimensions) > o.MaxDimensions || slices.ContainsFunc(a.Attributes(), o.Excludes) || !o.Involved(a.Attributes())
	})
}

func scopeOf(v *model.View) search.Scope {
	const manyNumbers = 24 // their bins read better
	scope := search.Scope{Set: v.FactSet, Weight: v.Penalties.Weight(), Counts: !v.MeasuresOnly, Priors: make(map[*attribute.Column]float64)}
	for _, f := range v.Fields {
		if !f.LongTail && (!model.IsCount(f.Column) || !endsBackwards(f.Column)) { // facts that nothing points to would be missed
			scope.Priors[f.Column] = f.Penalties.Weight()
		}
	}
	scope.Dimension = func(c *attribute.Column) bool {
		return c.Role != attribute.Amount || model.IsCount(c) || c.Distinct <= manyNumbers
	}
	return scope
}

// test tests the candidate's effects for significance, and reports whether it is worth keeping.
func (c *Candidate) test(ctx context.Context, r *search.Relation, similarity *model.Similarity) (bool, error) {
	const striking = 0.1 // an effect so large that a user may ask why it is not shown
	effects := c.variant.effects(c, r)
	size, err := r.AdjustedSize(ctx, effects...)
	if err != nil {
		return false, err
	}
	raw := slices.MaxFunc(effects, func(a, b surprise.Effect) int { return int(math.Copysign(1, a.Size()-b.Size())) }).Size()
	if size < leastEffect {
		c.Effect = math.Sqrt(min(1, raw/c.variant.fullEffect))
		c.weigh(r.Facts)
		c.penalize(0, "chance could give it, among so many candidates")
		return raw >= striking, nil
	}
	c.Effect = math.Sqrt(min(1, size/c.variant.fullEffect)) // on the scale of a correlation
	c.weigh(r.Facts)
	c.weighRelation(r, raw, similarity)
	return true, nil
}

// endsBackwards reports whether c's last step follows a link backwards.
func endsBackwards(c *attribute.Column) bool {
	_, inverse := attribute.Inverse(c.Leaf())
	return inverse
}

// hasShape reports whether the candidate has a function and so many dimensions.
func (c *Candidate) hasShape(function insight.Function, dimensions int) bool {
	return c.Function == function && len(c.Dimensions) == dimensions && (function != insight.Count || c.Measure == nil)
}

func (c *Candidate) overTime() bool { return attribute.IsTime(c.Dimensions[0]) }

// inCube reports whether the candidate is a table of a data cube.
func (c *Candidate) inCube() bool { return c.View.Cuboid != nil }

func (c *Candidate) measuresYears() bool {
	return c.Measure != nil && c.Measure.Role == attribute.CalendarYear
}
