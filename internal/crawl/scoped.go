package crawl

import (
	"context"
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
)

// crawlRound reads the members of the plan's sets, their triples, those of
// their neighbours, the longer paths, and labels.
func (c *crawl) crawlRound(ctx context.Context, p *plan, task string) (int64, error) {
	if err := c.begin(p.scope, task); err != nil {
		return 0, err
	}
	defer c.writer.Close()
	w := &walk{crawl: c, plan: p, inBlankScope: roaring.New(), linksRead: make(map[string]*roaring.Bitmap)}
	complete := w.complete
	if c.schema.Wikibase != nil {
		complete = w.completeWikibase
	}
	for _, step := range []func(context.Context) error{w.findMembers, w.readLevels, w.readRoutes, w.readLongerPaths, complete} {
		if err := step(ctx); err != nil {
			return 0, err
		}
	}
	return c.finish(ctx, w.ending)
}

// complete records the walk, reads the names of what it met, and checks that nothing was lost.
func (w *walk) complete(ctx context.Context) error {
	if err := w.record(); err != nil {
		return err
	}
	r := &w.ending.Record
	if w.plan.survey == nil && w.scope.Infer {
		// Only now is it known which other terms the facts use.
		if err := w.addEquivalentsOfSurveyed(ctx, r.Survey); err != nil {
			return err
		}
		r.Survey.Schema = w.schema
	}
	if w.readsLongerPaths(w.plan) {
		if err := w.readShapes(ctx, r.Survey.Properties); err != nil {
			return err
		}
	}
	if w.scope.Extent == graph.Part {
		w.outer.Clear() // they would join the summary as resources with nothing but a label
	}
	if err := w.readLabels(ctx, w.outer, vocabulary(r.Survey, r.Sets)); err != nil {
		return err
	}
	return w.checkDescribed(ctx)
}

// findMembers lists and samples the members of each target. A named one must have some.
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
		if t.FactSet, err = factset.Sample(d, t.FactSet, t.maxFacts, w.request.Seed); err != nil {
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
	for i, pattern := range w.blankMemberPatterns() {
		if pattern == "" {
			continue
		}
		if err := w.checkBlanks(ctx, "the members of "+w.targets[i].name(), blankMembers(i), pattern); err != nil {
			return err
		}
	}
	return nil
}

// record notes in the ending what has been read.
func (w *walk) record() (err error) {
	if w.ending.Reach, err = w.reach(); err != nil {
		return err
	}
	_, repeated, err := w.writer.Done(stepRepeats)
	if err != nil {
		return err
	}
	w.schema.Repeats = w.schema.Repeats || repeated
	p, r := w.plan, &w.ending.Record
	r.Scope, r.Omissions = p.scope, p.omissions
	if p.survey != nil {
		r.Survey = *p.survey
	} else if r.Survey, err = w.surveyScoped(p); err != nil {
		return err
	}
	r.Survey.Schema = w.schema
	for _, t := range p.targets {
		if t.Members.IsEmpty() {
			r.Omissions = append(r.Omissions, graph.Omission{Selector: t.Selector, Reason: "no members"})
			continue
		}
		// Reading may have shown that the endpoint repeats triples.
		if t.stated {
			t.Pattern, err = factset.StatedPattern(t.Selector, w.schema)
		} else {
			t.Pattern, err = factset.Pattern(t.Selector, w.knownSurvey(p))
		}
		if err != nil {
			return err
		}
		r.Sets = append(r.Sets, t.FactSet)
	}
	r.Sets = append(r.Sets, w.wiki.statements...)
	return nil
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
