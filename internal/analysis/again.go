package analysis

import (
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/rdf"
)

// Again evaluates the insights of another run on this crawl, each in the slice that it had.
func (a *Analysis) Again(ctx context.Context, earlier []*insight.Insight, score string) ([]insight.Former, error) {
	former := make([]insight.Former, len(earlier))
	for i, in := range earlier {
		again, err := a.again(ctx, in, score)
		former[i] = insight.Former{ID: in.ID, Insight: again}
		switch _, gone := errors.AsType[*factset.UnknownError](err); {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case gone:
			former[i].Failure = "one of its properties is gone"
		case errors.Is(err, ErrNoSlice):
			former[i].Failure = "no fact is in its slice any more"
		case err != nil:
			former[i].Failure = err.Error()
		}
	}
	return former, nil
}

func (a *Analysis) again(ctx context.Context, in *insight.Insight, score string) (*insight.Insight, error) {
	part := a.Part(in.FactSet.ID)
	if len(part.sets) == 0 {
		return nil, errors.New(in.FactSet.Label + " is not among the analysed fact sets")
	}
	request, slice, err := requestOf(in)
	if err != nil {
		return nil, err
	}
	part.Slice = slice
	result, err := part.One(ctx, in.FactSet.ID, request, score)
	if err != nil {
		return nil, err
	}
	again := &result.Insights[0]
	if !slices.EqualFunc(in.Slice, again.Slice, func(x, y insight.Condition) bool { return len(x.Keys) == len(y.Keys) }) {
		return nil, errors.New("its slice cannot be formed again")
	}
	return again, nil
}

// requestOf reads the IDs and keys of a stored insight. They hold full IRIs, so no name is looked up.
func requestOf(in *insight.Insight) (r Request, slice []SliceRequest, failure error) {
	parse := func(id string) attribute.Attribute {
		a, err := attribute.ParseID(id)
		failure = errors.Join(failure, err)
		return a
	}
	r.Function = in.Function
	for _, d := range in.Dimensions {
		r.By = append(r.By, parse(d.ID))
	}
	if in.Measure != nil {
		r.Measure = new(parse(in.Measure.ID))
	}
	for _, c := range in.Slice {
		condition := SliceRequest{Attribute: parse(c.ID)}
		for _, text := range c.Keys {
			key, err := rdf.ParseTerm(text)
			condition.Keys, failure = append(condition.Keys, key), errors.Join(failure, err)
		}
		slice = append(slice, condition)
	}
	return r, slice, failure
}
