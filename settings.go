package spade

import (
	"fmt"
	"strings"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/names"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
)

// settings resolves all that the options say about reading and searching a crawl.
func (p *plan) settings(crawled *snapshot.Result) (s analysis.Settings, err error) {
	s = analysis.Settings{
		Endpoint: p.source.client.URL(), Client: p.source.online(), Progress: p.source.report,
		Languages: p.Languages, Prefixes: names.Prefixes(crawled.Survey.Schema.Wikibase, p.Prefixes), Seed: p.Seed,
		Thresholds: attribute.Thresholds{
			PathLength: p.PathLength, MinSupport: p.MinSupport, MaxValues: p.MaxValues,
			MinKeywordShare: p.MinKeywordShare, MaxKeywords: p.MaxKeywords, MaxBins: p.MaxBins, Underived: !p.Derive,
		},
	}
	if s.Slice, err = p.slices(); err == nil {
		err = p.correct(&s)
	}
	return s, err
}

// steering resolves the options of a search. It takes the seed and the least support from its settings.
func (p *plan) steering() (o analysis.Options, err error) {
	o = analysis.Options{Questions: p.Questions, Dismiss: p.Dismiss, Diverse: p.Diverse, Explain: p.Explain}
	o.K, o.MaxDimensions, o.Score, o.EarlyStop = p.K, p.MaxDimensions, p.Score, p.EarlyStop
	if o.Exclude, err = p.names.Attributes("--exclude", p.Exclude...); err == nil {
		o.With, err = p.names.Attributes("--with", p.With...)
	}
	return o, err
}

// selectors resolves the fact sets that the options name.
func (p *plan) selectors() ([]graph.Selector, error) {
	var selectors []graph.Selector
	for _, name := range p.Classes {
		class, err := p.names.IRI(names.Class, name)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, graph.Selector{Class: class, Subclasses: p.Subclasses})
	}
	for _, having := range p.Having {
		if len(having) == 0 {
			return nil, usage.Errorf("--having needs a property")
		}
		properties, err := p.names.IRIs(names.Property, having)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, graph.Selector{Having: properties})
	}
	for _, text := range p.Where {
		pattern, err := p.names.Pattern(text)
		if err != nil {
			return nil, err
		}
		selectors = append(selectors, graph.Selector{Where: pattern})
	}
	for _, id := range p.Nodes {
		selectors = append(selectors, graph.Selector{Node: strings.TrimSuffix(strings.TrimPrefix(id, "node("), ")")})
	}
	return p.names.StatementsOf(selectors, p.Statements)
}

// slices resolves the conditions that the facts must meet.
func (p *plan) slices() (requests []analysis.SliceRequest, err error) {
	for _, text := range p.Slice {
		name, typed, _ := cutAssignment(text)
		attributes, err := p.names.Attributes("--slice", name)
		if err != nil {
			return nil, err
		}
		value, err := p.names.Value(attributes[0], typed)
		if err != nil {
			return nil, fmt.Errorf("--slice: %w", err)
		}
		requests = append(requests, analysis.SliceRequest{Attribute: attributes[0], Values: []string{value}})
	}
	return requests, nil
}

// correct resolves the options that correct the model.
func (p *plan) correct(s *analysis.Settings) (err error) {
	s.Thresholds.Corrections, s.Totals = make(map[string]attribute.Correction), make(map[string][]string)
	for _, flag := range []struct {
		name  string
		texts []string
	}{{"--role", p.Roles}, {"--unit", p.Units}, {"--missing", p.Missing}, {"--total", p.Totals}} {
		for _, text := range flag.texts {
			if err := p.correctProperty(s, flag.name, text); err != nil {
				return fmt.Errorf("%s: %w", flag.name, err)
			}
		}
	}
	if s.Names, err = p.names.IRIs(names.Property, p.Names); err != nil {
		return fmt.Errorf("--name: %w", err)
	}
	if s.Ignore, err = p.names.IRIs(names.Class, p.Ignore); err != nil {
		return fmt.Errorf("--ignore: %w", err)
	}
	return nil
}

func (p *plan) correctProperty(s *analysis.Settings, flag, assignment string) error {
	name, value, _ := cutAssignment(assignment)
	property, err := p.names.IRI(names.Property, name)
	if err == nil && (flag == "--missing" || flag == "--total") {
		value, err = p.names.Value(attribute.Attribute{Path: []string{property}}, value)
	}
	if err != nil {
		return err
	}
	c := s.Thresholds.Corrections[property]
	switch flag {
	case "--total":
		s.Totals[property] = append(s.Totals[property], value)
		return nil
	case "--missing":
		c.Missing = append(c.Missing, value)
	case "--role":
		err = setOnce(&c.Role, attribute.Role(value), property)
	case "--unit":
		err = setOnce(&c.Unit, value, property)
	}
	s.Thresholds.Corrections[property] = c
	return err
}

func setOnce[T ~string](field *T, value T, property string) error {
	if *field != "" && *field != value {
		return usage.Errorf("<%s> is given both %q and %q; drop one of them", property, *field, value)
	}
	*field = value
	return nil
}
