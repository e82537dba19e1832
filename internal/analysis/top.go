package analysis

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/narrate"
	"github.com/spade/spade/internal/search"
)

// reserves is how many runners-up of a search on a sample the endpoint also
// evaluates, since its answers may change the order.
const reserves = 3

// Top searches the crawl and returns the best insights.
func (a *Analysis) Top(ctx context.Context, o search.Options) (*insight.Result, error) {
	sets, err := a.FactSets(ctx)
	if err != nil {
		return nil, err
	}
	result, err := a.result(sets, o.Score)
	if err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, steeringWarnings(sets, o)...)

	k := o.K
	if slices.ContainsFunc(sets, func(s *aggregate.FactSet) bool { return s.Sampled }) {
		o.K += reserves
	}
	a.Progress("search", 0, 0)
	found, err := search.Run(ctx, sets, o)
	if err != nil {
		return nil, err
	}
	result.Aggregates = insight.Aggregates{Enumerated: found.Enumerated, Pruned: found.Pruned}
	for i, f := range found.Best {
		a.Progress("insights", i, len(found.Best))
		switch in, err := a.insight(ctx, f, o.Score, false); {
		case errors.Is(err, aggregate.ErrOverflow):
			result.Warnings = append(result.Warnings, "Left out: "+narrate.Title(f.Aggregate)+", since "+err.Error()+".")
		case err != nil:
			return nil, err
		default:
			result.Insights = append(result.Insights, in)
		}
	}
	if o.K > k {
		slices.SortStableFunc(result.Insights, func(x, y insight.Insight) int { return cmp.Compare(y.Score, x.Score) })
	}
	result.Insights = result.Insights[:min(k, len(result.Insights))]
	for i := range result.Insights {
		result.Insights[i].Rank = i + 1
	}
	return result, nil
}

// steeringWarnings says where an option could not do what it was meant to.
func steeringWarnings(sets []*aggregate.FactSet, o search.Options) []string {
	var warnings []string
	if o.EarlyStop && o.Score == search.Surprise {
		warnings = append(warnings, "--early-stop has no effect on the surprise score: every aggregate was evaluated.")
	}
	for _, excluded := range o.Exclude {
		if len(involving(sets, excluded)) == 0 {
			warnings = append(warnings, "--exclude "+excluded.ID()+" matches no attribute.")
		}
	}
	for _, wanted := range o.With {
		switch columns := involving(sets, wanted); {
		case len(columns) == 0:
			warnings = append(warnings, "--with "+wanted.ID()+" matches no attribute that the search uses; spade aggregate takes any.")
		case !slices.ContainsFunc(columns, func(c *attribute.Column) bool { return c.Dimension != nil || c.Measure != nil }):
			warnings = append(warnings, "--with "+wanted.ID()+" was passed over ("+columns[0].NotDimension+"); spade aggregate takes any attribute.")
		}
	}
	return warnings
}

func involving(sets []*aggregate.FactSet, a attribute.Attribute) []*attribute.Column {
	var columns []*attribute.Column
	for _, set := range sets {
		for _, c := range set.Columns {
			if c.Involves(a) {
				columns = append(columns, c)
			}
		}
	}
	return columns
}
