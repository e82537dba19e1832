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
	subjects := mapped(selectors, graph.Selector.Subjects) // statements are read by way of their subjects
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

// maxRecounts is how many properties are counted one by one, where the links to
// the facts are too many to read them all.
const maxRecounts = 6

// planIncoming chooses the links to the members that are read by default: the
// common ones, up to a limit. No query counts past that limit, since a member may be
// a hub. Samples get none, since finding their members again would take a scan.
func (c *crawl) planIncoming(ctx context.Context, p *plan) error {
	from := slices.DeleteFunc(slices.Clone(p.targets), func(t *target) bool { return t.Total == 0 || t.Total > t.maxFacts })
	if !c.readsLongerPaths(p) || len(from) == 0 {
		return nil
	}
	var facts int
	least := from[0].Total
	for _, t := range from {
		facts, least = facts+t.Total, min(least, t.Total)
	}
	room, members := extraLimit(facts), c.membersPattern(from, "o")
	tallies, err := c.tally(ctx, "the links to the facts", limited(members+" "+anyTriple, room+1, "p"), "p", unknown)
	if err != nil {
		return onlyFatal(err)
	}
	partial := sumOf(tallies) > room
	tallies = slices.DeleteFunc(tallies, func(t graph.Tally) bool {
		return !rdf.Spellable(t.IRI) || float64(t.Count) < commonShare*float64(least)
	})
	if partial {
		tallies = tallies[:min(len(tallies), maxRecounts)]
		for i, t := range tallies {
			if tallies[i].Count, err = c.count(ctx, "s", limited(members+" ?s "+rdf.Ref(t.IRI)+" ?o", room+1, "s")); err != nil {
				return onlyFatal(err)
			}
		}
		graph.SortTallies(tallies)
	}
	links := hop{inverse: true, filtered: !partial}
	for _, t := range slices.Backward(tallies) {
		if p.incomingLinks+t.Count <= room {
			links.properties, p.incomingLinks = append(links.properties, t.IRI), p.incomingLinks+t.Count
		}
	}
	if slices.Sort(links.properties); len(links.properties) > 0 {
		p.incoming = []route{{from, []hop{links}}}
	}
	return nil
}
