package analysis

import (
	"context"
	"slices"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/summary"
)

// Summary describes the crawl: its classes, properties and fact sets, their
// attributes if wanted, and a quotient summary unless kind is empty.
func (a *Analysis) Summary(ctx context.Context, kind summary.Kind, attributes bool) (*summary.Summary, error) {
	s, err := quotient.Describe(quotient.Source{
		Graph: a.crawled.Snapshots[0], Survey: a.crawled.Survey, Whole: a.crawled.Whole != nil, Labels: a.labeler.Of,
	}, kind)
	if err != nil {
		return nil, err
	}
	s.Endpoint, s.CrawledAt, s.Gaps = a.Endpoint, a.crawledAt(), a.Gaps()
	s.Warnings = slices.Concat(s.Gaps, a.unreadWarnings())
	if coverage := a.crawled.Coverage(); kind != "" && coverage != "" {
		s.Warnings = append(s.Warnings, "The quotient summary covers "+coverage+".")
	}
	omissions, err := a.omissions()
	if err != nil {
		return nil, err
	}
	for _, o := range omissions {
		s.LeftOut = append(s.LeftOut, summary.Omission(o))
	}
	s.FactSets, err = a.summarizeSets(ctx, attributes)
	return s, err
}

// summarizeSets describes each fact set with what the model makes of it.
func (a *Analysis) summarizeSets(ctx context.Context, attributes bool) ([]summary.FactSet, error) {
	sets, err := a.FactSets(ctx)
	if err != nil {
		return nil, err
	}
	m, err := a.model(sets, search.Options{})
	if err != nil {
		return nil, err
	}
	var summarized []summary.FactSet
	for _, set := range sets {
		described, modelled := describeSet(set), m.Sets[slices.IndexFunc(m.Sets, func(s *model.AnnotatedSet) bool { return s.FactSet == set })]
		s := summary.FactSet{
			ID: described.ID, Label: described.Label, Facts: described.Facts, Sample: described.SampleSize, Pattern: set.Pattern.String(),
			Kind: string(modelled.Kind), Centrality: modelled.Centrality,
		}
		for _, c := range modelled.Conclusions {
			s.Model = append(s.Model, summary.Conclusion(c))
		}
		for i := 0; attributes && i < len(set.Columns); i++ {
			s.Attributes = append(s.Attributes, describeAttribute(set.Columns[i]))
		}
		summarized = append(summarized, s)
	}
	return summarized, nil
}

func describeAttribute(c *attribute.Column) summary.Attribute {
	described := summary.Attribute{
		ID: c.ID(), Label: c.Label, Role: string(c.Role), Kind: string(c.Kind),
		Support: c.Support, Distinct: c.Distinct, MultiValued: c.MultiValued,
		Dimension: c.Dimension != nil, Measure: c.Measure != nil,
	}
	if c.Range != nil {
		years := c.Role == attribute.CalendarYear || c.Kind == attribute.Dates
		described.Range = &summary.Range{Min: c.Range.Min, Max: c.Range.Max, Years: years}
	}
	var losses []attribute.Loss
	switch {
	case c.Measure != nil:
		losses = c.Measure.LeftOut
	case c.Dimension != nil:
		losses = c.Dimension.LeftOut
	case c.Role == attribute.Amount:
		described.PassedOver = c.NotMeasure
	default:
		described.PassedOver = c.NotDimension
	}
	for _, loss := range losses {
		described.LeftOut = append(described.LeftOut, summary.LeftOut{Values: loss.Values, Reason: loss.Reason})
	}
	return described
}
