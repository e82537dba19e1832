package attribute

import (
	"fmt"
	"sync/atomic"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// Thresholds decide which attributes are derived, and which may be dimensions
// and measures.
type Thresholds struct {
	// PathLength is the most steps that a path takes after its first: 1 gives
	// <p>/<q>, and 0 no paths at all.
	PathLength int `json:"pathLength"`
	// MinSupport is the least share of the facts that must have an attribute.
	MinSupport float64 `json:"minSupport"`
	// MaxValues is the most distinct values of a dimension.
	MaxValues int `json:"maxValues"`
	// MinKeywordShare is the least share of the texts that a keyword is in,
	// and MaxKeywords the most keywords of one attribute.
	MinKeywordShare float64 `json:"minKeywordShare"`
	MaxKeywords     int     `json:"maxKeywords"`
	// MaxBins is the most bins of a number.
	MaxBins int `json:"maxBins"`
	// Underived leaves out every derivation, and paths with them.
	Underived bool `json:"underived,omitempty"`
	// Corrections are the user's, by the IRI of a path's last property.
	Corrections map[string]Correction `json:"corrections,omitempty"`
}

// A Correction overrules what the values of one property suggest.
type Correction struct {
	Role Role   `json:"role,omitempty"`
	Unit string `json:"unit,omitempty"`
	// Missing lists the spellings, or the IRIs, that stand for no value.
	Missing []string `json:"missing,omitempty"`
}

// A Reader reads the attributes of one fact set.
type Reader struct {
	*Source
	Thresholds
	set     graph.FactSet
	facts   *table                 // gives each fact itself
	failure *atomic.Pointer[error] // see forCall
}

// Reader returns a reader for set. Facts are numbered in the order of their
// IRIs, so that results do not depend on the order of an engine's replies.
func (s *Source) Reader(set graph.FactSet, thresholds Thresholds) (*Reader, error) {
	nodes := set.Members.ToArray()
	terms, err := s.graph.Terms(nodes)
	if err != nil {
		return nil, err
	}
	facts, codes := &table{values: terms, nodes: nodes}, sequence(len(nodes))
	sortByTerm(codes, terms)
	facts.assign(lists{sequence(len(nodes) + 1), codes})
	return &Reader{Source: s, Thresholds: thresholds, set: set, facts: facts}, nil
}

// Fact returns the resource behind a number that columns give a fact.
func (r *Reader) Fact(fact int) rdf.Term { return r.facts.values[r.facts.codes[fact]] }

// Column reads any attribute, whatever its role and however rare, both as a
// dimension and as a measure.
func (r *Reader) Column(a Attribute) (*Column, error) {
	r = r.forCall()
	t, err := r.path(a.Path)
	if err != nil {
		return nil, err
	}
	if a.Times != nil {
		times, err := r.path(a.Times)
		if err != nil {
			return nil, err
		}
		t = r.product(t, times)
	}
	if len(a.Derivations) == 0 {
		t = t.knownTo(wikibase.ToDay) // a plain date claims to be exact to the day
	}
	path := r.describe(t)
	if a.Times == nil && !isSelf(a.Path) {
		r.describeValues(path, t)
	}
	c := path
	for _, name := range a.Derivations {
		d, _ := derivationNamed(name)
		t = r.derive(d, t)
		c = r.describeDerived(t, path)
	}
	c.Measure, c.Dimension = r.measure(t), r.dimension(t, c.Role)
	if err := r.err(); err != nil {
		return nil, err
	}
	return c, nil
}

// path returns the table at the end of some steps, or says why they cannot be taken.
func (r *Reader) path(steps []string) (*table, error) {
	if isSelf(steps) {
		return r.self(), nil
	}
	t := r.facts
	for i, step := range steps {
		if reason := r.unreadable(step); reason != "" {
			return nil, fmt.Errorf("%s cannot be used: it is %s", pathID(steps[i:i+1]), reason)
		}
		if err := r.checkReached(t, step); err != nil {
			return nil, err
		}
		t = r.step(t, step, i == len(steps)-1)
	}
	return t, nil
}

// unreadable says what is wrong with a step that no attribute may take.
func (r *Reader) unreadable(step string) string {
	property, _ := Inverse(step)
	for _, p := range r.schema.Ontology.Subproperties(property) {
		if reason := r.schema.Skipped[p]; reason != "" {
			return reason
		}
		if !rdf.Writable(p) {
			return "an IRI that SPARQL cannot spell"
		}
	}
	return ""
}

// sampled reports whether a query will meet values that were not read. It then needs
// every guard, not only those that the values at hand call for.
func (r *Reader) sampled() bool { return r.set.Sampled }

// self returns the table that gives each fact itself.
func (r *Reader) self() *table {
	const label = "item"
	facts := r.facts
	t := &table{
		Attribute: Attribute{Path: []string{Self}}, label: label, leafLabel: label, pathLabel: label,
		lists: facts.lists, values: facts.values, counts: facts.counts, nodes: facts.nodes, parent: facts,
		owners: ownership{values: facts.facts(), sharing: 1, count: float64(facts.facts())},
	}
	t.fragment.Fanout = 1
	t.fragment.bind("?"+label, "?fact")
	return t
}
