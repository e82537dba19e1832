package analysis

import (
	"cmp"
	"slices"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// result says what was analysed, and how completely. It has no insights yet.
func (a *Analysis) result(sets []*aggregate.FactSet, score string) (*insight.Result, error) {
	r := &insight.Result{
		Format: insight.Format, Endpoint: a.Endpoint, CrawledAt: a.crawledAt(), Score: score,
		Gaps: a.Gaps(), Wikibase: a.crawled.Survey.Schema.Wikibase != nil,
		FactSets: []insight.FactSet{}, Insights: []insight.Insight{},
	}
	r.Warnings = append(append([]string{}, r.Gaps...), a.unreadWarnings()...)
	for _, set := range sets {
		r.FactSets = append(r.FactSets, describeSet(set))
		if set.Sampled {
			r.Warnings = append(r.Warnings, sampleWarning(set))
		}
		for _, warning := range skipWarnings(set.Schema) {
			if !slices.Contains(r.Warnings, warning) {
				r.Warnings = append(r.Warnings, warning)
			}
		}
	}
	overview, err := a.overview()
	if err != nil {
		return nil, err
	}
	r.LeftOut, r.Outline = overview.leftOut, overview.outline
	r.Outline.Links, err = a.mainLinks(sets)
	return r, err
}

// Gaps names the data that could not be read.
func (a *Analysis) Gaps() (gaps []string) {
	for _, gap := range a.crawled.Gaps {
		gaps = append(gaps, label.Capital(gap.String())+".")
	}
	return gaps
}

// An overview is the part of a result that is the same for every question.
type overview struct {
	leftOut []insight.Omission
	outline insight.Outline // without its links
}

func (a *Analysis) newOverview() (s overview, err error) {
	survey := a.crawled.Survey
	s.outline.Triples, s.outline.Partial = survey.Triples, survey.Partial != ""
	if s.leftOut, err = a.omissions(); err != nil {
		return s, err
	}
	if s.outline.Classes, err = a.terms(survey.Classes); err != nil {
		return s, err
	}
	s.outline.Properties, err = a.terms(survey.Properties)
	return s, err
}

// crawledAt is the age of the oldest data.
func (a *Analysis) crawledAt() time.Time {
	oldest := a.crawled.Snapshots[0].Started
	for _, snapshot := range a.crawled.Snapshots {
		if snapshot.Started.Before(oldest) {
			oldest = snapshot.Started
		}
	}
	return oldest.UTC().Truncate(time.Second)
}

func sampleWarning(set *aggregate.FactSet) string {
	warning := "The search ran on a sample of " + human.Int(set.Size()) + " of the " + human.Int(set.Total) + " " + set.Name.Title
	if set.Bias != "" {
		return warning + ", which is biased: " + set.Bias + "."
	}
	return warning + "."
}

// skipWarnings names the properties that a crawl gave up on. A Wikibase's
// thousands of identifiers are skipped by rule, and need no mention.
func skipWarnings(schema graph.Schema) []string {
	var properties []string
	for property, reason := range schema.Skipped {
		if reason == graph.TooManyNeighbours {
			properties = append(properties, property)
		}
	}
	slices.Sort(properties)
	warnings := make([]string, len(properties))
	for i, property := range properties {
		warnings[i] = rdf.NewIRI(property).String() + " was left out: it is " + graph.TooManyNeighbours + "."
	}
	return warnings
}

func (a *Analysis) omissions() ([]insight.Omission, error) {
	var omissions []insight.Omission
	for _, o := range a.crawled.Omissions {
		name, err := a.labeler.OfSet(graph.FactSet{Selector: o.Selector})
		if err != nil {
			return nil, err
		}
		reason, err := a.labeler.InText(o.Reason)
		if err != nil {
			return nil, err
		}
		omissions = append(omissions, insight.Omission{ID: o.Selector.ID(), Label: name.Label, Facts: o.Facts, Reason: reason})
	}
	return omissions, nil
}

func (a *Analysis) mainLinks(sets []*aggregate.FactSet) (all []insight.Link, err error) {
	const most = 60
	if len(sets) < 2 {
		return nil, nil
	}
	for _, set := range sets {
		for _, c := range set.Columns {
			links, err := a.links(set, c, sets)
			if err != nil {
				return nil, err
			}
			all = append(all, links...)
		}
	}
	slices.SortStableFunc(all, func(x, y insight.Link) int { return cmp.Compare(y.Count, x.Count) })
	return all[:min(most, len(all))], nil
}

func (a *Analysis) terms(tallies []graph.Tally) ([]insight.Term, error) {
	iris := make([]string, len(tallies))
	for i, tally := range tallies {
		iris[i] = tally.IRI
	}
	labels, err := a.labeler.Of(iris...)
	if err != nil {
		return nil, err
	}
	terms := make([]insight.Term, len(tallies))
	for i, tally := range tallies {
		terms[i] = insight.Term{ID: rdf.NewIRI(tally.IRI).String(), Label: labels[i], Count: tally.Count}
	}
	return terms, nil
}

// links counts the triples by which a property of one set leads into the others.
func (a *Analysis) links(from *aggregate.FactSet, c *attribute.Column, sets []*aggregate.FactSet) ([]insight.Link, error) {
	if len(c.Path) > 1 || len(c.Derivations) > 0 || c.Kind != attribute.Resources && c.Kind != attribute.Blanks || c.Classifies {
		return nil, nil
	}
	snapshot := a.snapshots[from.Selector.ID()]
	edges, err := snapshot.Edges(c.Leaf())
	if err != nil {
		return nil, err
	}
	var targets []graph.Node
	for i, object := range edges.Objects {
		if node, ok := object.Node(); ok && from.Members.Contains(edges.Subjects[i]) {
			targets = append(targets, node)
		}
	}
	var links []insight.Link
	for _, to := range sets {
		if a.snapshots[to.Selector.ID()] != snapshot {
			continue // nodes are numbered within one crawl
		}
		link := insight.Link{From: from.Selector.ID(), To: to.Selector.ID(), Label: c.Label}
		for _, node := range targets {
			if to.Members.Contains(node) {
				link.Count++
			}
		}
		if link.Count > 0 {
			links = append(links, link)
		}
	}
	return links, nil
}
