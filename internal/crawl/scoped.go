package crawl

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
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
	// asked are the routes of the request's paths, and incoming those that nobody
	// asked for, which have so many links.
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
			err = c.tieNamed(ctx, selectors)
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
	return p, c.aimAll(ctx, p, factset.Unique(subjects))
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
	return p, c.aimAll(ctx, p, selectors)
}

func (c *crawl) aimAll(ctx context.Context, p *plan, selectors []graph.Selector) error {
	for i, selector := range selectors {
		t, err := c.aim(ctx, selector, c.basis(p))
		if err != nil {
			return err
		}
		p.targets = append(p.targets, t)
		c.report("survey", int64(i+1), int64(len(selectors)))
	}
	p.asked = c.routesOf(p)
	return c.planIncoming(ctx, p)
}

// basis returns what is known of the graph, as the request reads it.
func (c *crawl) basis(p *plan) graph.Survey {
	var survey graph.Survey
	if p.survey != nil {
		survey = *p.survey
	}
	survey.Schema = c.schema
	return c.request.Interpret(survey)
}

// evidence returns what must be unchanged for the plan's crawl to resume. A
// Wikibase changes by the second, so its counts are left out.
func (c *crawl) evidence(p *plan) (evidence []string) {
	for _, t := range p.targets {
		evidence = append(evidence, t.Selector.ID(), t.Pattern.String())
		if c.schema.Wikibase == nil {
			evidence = append(evidence, fmt.Sprint(t.Total))
		}
	}
	for _, r := range p.routes() {
		evidence = append(evidence, fmt.Sprint(r.hops))
	}
	return evidence
}

// crawlRound reads the members of the plan's sets, their triples, those of
// their neighbours, the longer paths, and labels.
func (c *crawl) crawlRound(ctx context.Context, p *plan, task string) (int64, error) {
	if err := c.begin(p.scope, task); err != nil {
		return 0, err
	}
	defer c.writer.Close()
	w := &walk{crawl: c, plan: p, inBlankScope: roaring.New(), linksRead: make(map[string]*roaring.Bitmap)}
	if err := w.findMembers(ctx); err != nil {
		return 0, err
	}
	c.listed = time.Now()
	rings, err := w.readRings(ctx)
	if err != nil {
		return 0, err
	}
	ends, err := w.readPaths(ctx)
	if err != nil {
		return 0, err
	}
	var ending cachedb.Ending
	if ending.Reach, err = w.reach(); err != nil {
		return 0, err
	}
	if c.schema.Wikibase != nil {
		sampled := slices.ContainsFunc(p.targets, func(t *target) bool { return t.Sampled })
		if ending.Replace, err = c.readValues(ctx, sampled); err != nil {
			return 0, err
		}
		if err := c.judgeProperties(ctx); err != nil {
			return 0, err
		}
	}
	if ending.Record, err = c.record(p); err != nil {
		return 0, err
	}
	if p.survey == nil && p.scope.Infer && c.schema.Wikibase == nil {
		// Only now is it known which other terms the facts use.
		if err := c.tieSurveyed(ctx, ending.Record.Survey); err != nil {
			return 0, err
		}
		ending.Record.Survey.Schema = c.schema
	}
	if c.extends(p) {
		if err := c.readShapes(ctx, ending.Record.Survey.Properties); err != nil {
			return 0, err
		}
	}
	unread := roaring.Or(rings[len(rings)-1], ends)
	switch {
	case c.schema.Wikibase != nil:
		unread.Or(w.inRings) // no ring came with its labels
	case p.scope.Extent == graph.Part:
		unread.Clear() // they would join the summary as resources with nothing but a label
	}
	if err := c.readLabels(ctx, unread, vocabulary(ending.Record.Survey, ending.Record.Sets)); err != nil {
		return 0, err
	}
	if err := w.checkDescribed(ctx, unread); err != nil {
		return 0, err
	}
	return c.finish(ctx, ending)
}

// findMembers settles the members of each target, and drops the empty ones.
func (w *walk) findMembers(ctx context.Context) error {
	countedEmpty := slices.DeleteFunc(slices.Clone(w.targets), func(t *target) bool { return t.Total > 0 })
	for i, t := range w.targets {
		w.report("members", int64(i), int64(len(w.targets)))
		if err := w.listOnce(ctx, t); err != nil {
			return err
		}
	}
	w.report("members", int64(len(w.targets)), int64(len(w.targets)))
	if slices.ContainsFunc(w.targets, func(t *target) bool { return t.hasBlanks }) {
		if err := w.readBlankMembers(ctx); err != nil {
			return err
		}
	}
	d, err := w.draft()
	if err != nil {
		return err
	}
	for i, t := range w.targets {
		blanks, err := w.subjectsOf(blankMembers(i))
		if err != nil {
			return err
		}
		if t.Members.Or(blanks); !t.Sampled {
			t.Total = int(t.Members.GetCardinality())
		}
		if t.FactSet, err = factset.Sample(d, t.FactSet, t.most, w.request.Seed); err != nil {
			return err
		}
		if err := w.sampleForRound(d, t); err != nil {
			return err
		}
		switch {
		case t.Members.IsEmpty() && t.hasBlanks:
			return fmt.Errorf("could not read the members of %s, which are blank nodes: %v", t.name(), w.gaps)
		case t.Members.IsEmpty() && !w.scope.Chosen:
			return w.withUnreadGraphs(ctx, w.explainNoMembers(ctx, t.Selector))
		}
	}
	return w.checkChosen(countedEmpty)
}

func (w *walk) readBlankMembers(ctx context.Context) error {
	if err := w.readBlanksOnce(ctx); err != nil || w.blanksLost {
		return err
	}
	for i, pattern := range w.members() {
		if pattern == "" {
			continue
		}
		if err := w.checkBlanks(ctx, "the members of "+w.targets[i].name(), blankMembers(i), pattern); err != nil {
			return err
		}
	}
	return nil
}

// record describes what has been read.
func (c *crawl) record(p *plan) (r cachedb.Record, err error) {
	_, repeated, err := c.writer.Done(stepRepeats)
	if err != nil {
		return r, err
	}
	c.schema.Repeats = c.schema.Repeats || repeated
	r = cachedb.Record{Scope: p.scope, Omissions: p.omissions}
	if p.survey != nil {
		r.Survey = *p.survey
	} else if r.Survey, err = c.surveyScoped(p); err != nil {
		return r, err
	}
	r.Survey.Schema = c.schema
	for _, t := range p.targets {
		if t.Members.IsEmpty() {
			r.Omissions = append(r.Omissions, graph.Omission{Selector: t.Selector, Reason: "no members"})
			continue
		}
		// Reading may have shown that the endpoint repeats triples.
		if t.stated {
			t.Pattern, err = factset.StatedPattern(t.Selector, c.schema)
		} else {
			t.Pattern, err = factset.Pattern(t.Selector, c.basis(p))
		}
		if err != nil {
			return r, err
		}
		r.Sets = append(r.Sets, t.FactSet)
	}
	r.Sets = append(r.Sets, c.wiki.statements...)
	return r, nil
}

// surveyScoped counts the classes and properties that the crawl met.
func (c *crawl) surveyScoped(p *plan) (graph.Survey, error) {
	d, err := c.draft()
	if err != nil {
		return graph.Survey{}, err
	}
	// A label or an incoming link comes again with the triples of its subject.
	twice := nameProperties()
	for _, r := range p.routes() {
		for _, h := range r.hops {
			twice = append(twice, h.properties...)
		}
	}
	for i, t := range d.tallies {
		if slices.Contains(twice, t.IRI) {
			edges, err := d.Edges(t.IRI)
			if err != nil {
				return graph.Survey{}, err
			}
			d.tallies[i].Count = int64(len(edges.Subjects))
		}
	}
	s := graph.Survey{Properties: d.tallies, Partial: "counts cover only the fact sets that were read and their neighbours"}
	classes, err := graph.MembersByClass(d, c.schema.TypeProperty())
	for class, members := range classes {
		s.Classes = append(s.Classes, graph.Tally{IRI: class, Count: int64(members.GetCardinality())})
	}
	graph.SortTallies(s.Classes)
	graph.SortTallies(s.Properties)
	return s, err
}
