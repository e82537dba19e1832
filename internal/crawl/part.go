package crawl

import (
	"context"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
)

// usualTriples is a guess at the triples of a resource, for want of counts.
const usualTriples = 20

// crawlPart reads a sample of each of the largest classes, all of them together
// about as large as the budget.
func (c *crawl) crawlPart(ctx context.Context) (int64, error) {
	survey, err := c.survey(ctx)
	if err != nil {
		return 0, err
	}
	selectors, perResource := factset.LargestClasses(survey), int64(usualTriples)
	if len(selectors) == 0 {
		selectors, _ = factset.ChooseFromSurvey(c.request.Interpret(survey))
	} else if survey.Partial == "" {
		perResource = min(survey.Triples/sumOf(survey.Classes)+1, 10*usualTriples)
	}
	p := &plan{scope: c.scopeOf(graph.Part), survey: &survey}
	c.request.MaxFacts = int(max(1, c.request.Budget/perResource/int64(max(1, len(selectors)))))
	if err := c.aimAll(ctx, p, selectors); err != nil {
		return 0, err
	}
	return c.crawlScoped(ctx, p)
}
