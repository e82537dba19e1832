package crawl

import (
	"context"
	"fmt"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

const (
	partClasses = 30
	// usualTriples is a guess at the triples of a resource, for want of counts.
	usualTriples = 20
)

// crawlPart reads a sample of each of the largest classes, all of them together
// about as large as the budget.
func (c *crawler) crawlPart(ctx context.Context) (int64, error) {
	survey, err := c.survey(ctx)
	if err != nil {
		return 0, err
	}
	var selectors []graph.Selector
	for _, class := range survey.Classes {
		if len(selectors) < partClasses && rdf.Spellable(class.IRI) {
			selectors = append(selectors, graph.Selector{Class: class.IRI})
		}
	}
	perResource := int64(usualTriples)
	if len(selectors) == 0 {
		selectors, _ = factset.ChooseFromSurvey(c.request.read(survey))
	} else if survey.Partial == "" {
		perResource = min(survey.Triples/sumOf(survey.Classes)+1, 10*usualTriples)
	}
	p := &plan{scope: c.request.scope(graph.Part), survey: &survey}
	c.request.MaxFacts = int(max(1, c.request.Budget/perResource/int64(max(1, len(selectors)))))
	if err := c.aimAll(ctx, p, selectors); err != nil {
		return 0, err
	}
	return c.crawlScoped(ctx, p, nil)
}

// Coverage says what part of the graph the snapshots hold, or "" if one holds all.
func (res *Result) Coverage() string {
	if res.Whole != nil {
		return ""
	}
	if len(res.Sets) == 0 {
		return "counts only: no resource was read"
	}
	var read, total uint64
	for _, set := range res.Sets {
		read, total = read+set.Members.GetCardinality(), total+uint64(set.Total)
	}
	members := "all " + human.Count(total, "member", "members")
	if read < total {
		members = fmt.Sprintf("a sample of %s of the %s members", human.Int(read), human.Int(total))
	}
	if s := res.Snapshots[0]; s.Scope.Extent == graph.Part {
		reason := errPastBudget
		if s.Unread.TooCostly {
			reason = errPastLimits
		}
		return fmt.Sprintf("%s of the largest %s, since %v", members, human.Count(len(res.Sets), "fact set", "fact sets"), reason)
	}
	return fmt.Sprintf("%s of %s, and their neighbours", members, human.Count(len(res.Sets), "fact set", "fact sets"))
}
