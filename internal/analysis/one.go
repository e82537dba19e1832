package analysis

import (
	"cmp"
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// A Request names one aggregate of a fact set.
type Request struct {
	By       []attribute.Attribute
	Measure  *attribute.Attribute // nil for a count of facts
	Function insight.Function
	// Label, if set, is what the measure is to be called.
	Label string
}

// Attributes returns the dimensions, then the measure if there is one.
func (r Request) Attributes() []attribute.Attribute {
	if r.Measure == nil {
		return r.By
	}
	return append(slices.Clip(r.By), *r.Measure)
}

// One evaluates one aggregate on the fact set with an ID, whatever the search
// would think of its attributes. The result has that one insight.
func (a *Analysis) One(ctx context.Context, set string, r Request, score string) (*insight.Result, error) {
	whole, err := a.open(set).withColumnsOf(r)
	if err != nil {
		return nil, err
	}
	result, err := a.result([]*aggregate.FactSet{whole}, score)
	if err != nil {
		return nil, err
	}
	sets, err := a.sliced([]*aggregate.FactSet{whole})
	if err != nil {
		return nil, err
	}
	one := aggregate.Aggregate{Set: sets[0], Dimensions: sets[0].Columns[:len(r.By)], Function: r.Function}
	if r.Measure != nil {
		one.Measure = sets[0].Columns[len(r.By)]
	}
	in, err := a.evaluated(ctx, one, score)
	in.Warnings = append(a.unreadWarnings(), in.Warnings...) // it may be shown without its result
	result.Aggregates.Enumerated, result.Insights = 1, []insight.Insight{in}
	return result, err
}

// withColumnsOf returns the set with the attributes of r in their order, and then
// the finer grains of its dates.
func (s *openSet) withColumnsOf(r Request) (*aggregate.FactSet, error) {
	asked := r.Attributes()
	var columns []*attribute.Column
	for i, wanted := range slices.Concat(asked, attribute.FinerGrains(r.By)) {
		as := asDimension
		if r.Measure != nil && i == len(r.By) {
			as = asMeasure
		}
		c, err := s.column(wanted, as)
		if err == nil && i < len(asked) {
			err = checkKnown(s.Set, c)
		}
		if err != nil {
			return nil, err
		}
		if as == asMeasure {
			c.Label = cmp.Or(r.Label, c.Label) // c is a copy
		}
		columns = append(columns, c)
	}
	return s.with(columns)
}
