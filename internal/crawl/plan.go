package crawl

import (
	"context"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A plan is a scoped crawl before any of it is read.
type plan struct {
	scope     graph.Scope
	targets   []*target
	omissions []graph.Omission
	// survey is of the whole graph. It is nil if the sets were named, which
	// spares the endpoint the counting.
	survey *graph.Survey
	// asked are the routes of the request's paths, and incoming those of the links
	// to the members, which number incomingLinks.
	asked, incoming []route
	incomingLinks   int64
}

func (p *plan) routes() []route { return slices.Concat(p.asked, p.incoming) }

// planNamed plans the crawl of some selectors.
func (c *crawl) planNamed(ctx context.Context, selectors []graph.Selector) (*plan, error) {
	var err error
	if c.schema.Wikibase != nil {
		err = c.readPropertyTypes(ctx)
	} else if c.request.Infer {
		if err = c.readOntology(ctx); err == nil {
			err = c.addEquivalentsOfNamed(ctx, selectors)
		}
	}
	if err != nil {
		return nil, err
	}
	p := &plan{scope: c.scopeOf(graph.Scoped)}
	subjects := make([]graph.Selector, len(selectors))
	for i, selector := range selectors {
		subjects[i] = selector.Subjects() // statements are read by way of their subjects
	}
	return p, c.addTargets(ctx, p, factset.Unique(subjects))
}

// planChosen plans the crawl of the sets that a survey suggests.
func (c *crawl) planChosen(ctx context.Context) (*plan, error) {
	if c.schema.Wikibase != nil {
		return c.planWikibase(ctx)
	}
	survey, err := c.survey(ctx)
	if err != nil {
		return nil, err
	}
	selectors, omissions, err := factset.ChooseStated(c.request.Interpret(survey), func(class string) (map[rdf.Term][]string, error) {
		return c.typesOfFirst(ctx, class)
	})
	if err != nil {
		return nil, err
	}
	p := &plan{scope: c.scopeOf(graph.Scoped), omissions: omissions, survey: &survey}
	return p, c.addTargets(ctx, p, selectors)
}

func (c *crawl) addTargets(ctx context.Context, p *plan, selectors []graph.Selector) error {
	for i, selector := range selectors {
		t, err := c.newTarget(ctx, selector, c.knownSurvey(p))
		if err != nil {
			return err
		}
		p.targets = append(p.targets, t)
		c.report("survey", int64(i+1), int64(len(selectors)))
	}
	p.asked = c.routesOf(p)
	return c.planIncoming(ctx, p)
}

// knownSurvey returns what is known of the graph, as the request reads it.
func (c *crawl) knownSurvey(p *plan) graph.Survey {
	var survey graph.Survey
	if p.survey != nil {
		survey = *p.survey
	}
	survey.Schema = c.schema
	return c.request.Interpret(survey)
}

// fingerprint returns what must be unchanged for the plan's crawl to resume.
func (c *crawl) fingerprint(p *plan) (fingerprint []string) {
	for _, t := range p.targets {
		fingerprint = append(fingerprint, t.Selector.ID(), t.Pattern.String())
		if !c.volatile() {
			fingerprint = append(fingerprint, fmt.Sprint(t.Total))
		}
	}
	for _, r := range p.routes() {
		fingerprint = append(fingerprint, fmt.Sprint(r.hops))
	}
	return fingerprint
}

// usualTriples is a guess at the triples of a resource, for want of counts.
const usualTriples = 20

// planPart plans a sample of each of the largest classes, all of them together
// about as large as the budget.
func (c *crawl) planPart(ctx context.Context) (*plan, error) {
	survey, err := c.survey(ctx)
	if err != nil {
		return nil, err
	}
	selectors, perResource := factset.LargestClasses(survey), int64(usualTriples)
	if len(selectors) == 0 {
		selectors, _ = factset.ChooseFromSurvey(c.request.Interpret(survey))
	} else if survey.Partial == "" {
		perResource = min(survey.Triples/sumOf(survey.Classes)+1, 10*usualTriples)
	}
	p := &plan{scope: c.scopeOf(graph.Part), survey: &survey}
	c.request.MaxFacts = int(max(1, c.request.Budget/perResource/int64(max(1, len(selectors)))))
	return p, c.addTargets(ctx, p, selectors)
}
