package attribute

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// Thresholds decide which attributes are derived, and which may be dimensions
// and measures.
type Thresholds struct {
	// PathLength is the most steps that a path takes beyond a fact's neighbours'
	// own properties: 1 gives <p>/<q>, and 0 no paths at all.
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

// A Source is a graph whose fact sets can be read. It is safe for concurrent use.
type Source struct {
	graph   graph.Graph
	schema  graph.Schema
	labeler *label.Labeler
	ends    func() (map[string]ends, error) // see readEnds
	// ownMembers are those of [graph.OwnMembers].
	ownMembers func() (map[string]*roaring.Bitmap, error)
}

// NewSource returns a source that reads g under schema. It reads nothing yet.
func NewSource(g graph.Graph, schema graph.Schema, labeler *label.Labeler) *Source {
	s := &Source{graph: g, schema: schema, labeler: labeler}
	s.ends = sync.OnceValues(s.readEnds)
	s.ownMembers = sync.OnceValues(func() (map[string]*roaring.Bitmap, error) {
		members, err := graph.MembersByClass(g, schema.TypeProperty())
		return graph.OwnMembers(members, schema.Ontology), err
	})
	return s
}

// propertiesOf lists the properties that some value of t has.
func (s *Source) propertiesOf(t *table) ([]string, error) {
	nodes := t.resources
	if nodes.IsEmpty() {
		return nil, nil
	}
	ends, err := s.ends()
	if err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(ends)), func(property string) bool {
		return !ends[property].subjects.Intersects(nodes)
	}), nil
}

// A Reader reads the attributes of one fact set.
type Reader struct {
	*Source
	Thresholds
	set   graph.FactSet
	facts *table // gives each fact itself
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
	facts.assign(sequence(len(nodes)+1), codes)
	return &Reader{Source: s, Thresholds: thresholds, set: set, facts: facts}, nil
}

// Column reads any attribute, whatever its role and however rare, both as a
// dimension and as a measure.
func (r *Reader) Column(a Attribute) (*Column, error) {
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
		t = t.knownTo(wikibase.ToDay) // which is what a date says
	}
	path := r.describe(t)
	if a.Times == nil && !isSelf(a.Path) {
		if err := r.describeValues(path, t); err != nil {
			return nil, err
		}
	}
	c := path
	for _, name := range a.Derivations {
		d, _ := derivationNamed(name)
		t = r.derive(d, t)
		c = r.describe(t)
		c.PathRole, c.LeafLabel, c.Neighbours, c.Clerical = path.Role, path.LeafLabel, path.Neighbours, path.Clerical
	}
	c.Measure = r.measure(t)
	c.Dimension, err = r.dimension(t, c.Role)
	return c, err
}

func (r *Reader) path(steps []string) (*table, error) {
	if isSelf(steps) {
		return r.self(), nil
	}
	t := r.facts
	for i, step := range steps {
		if reason := r.unreadable(step); reason != "" {
			return nil, fmt.Errorf("%s cannot be used: it is %s", pathID(steps[i:i+1]), reason)
		}
		err := r.checkReached(t, step)
		if err != nil {
			return nil, err
		}
		if t, err = r.step(t, step, i == len(steps)-1); err != nil {
			return nil, err
		}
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

// unseen reports whether a query will meet values that were not read, and so
// needs every guard rather than those that the values at hand call for.
func (r *Reader) unseen() bool { return r.set.Sampled }

func sequence(n int) []uint32 {
	s := make([]uint32, n)
	for i := range s {
		s[i] = uint32(i)
	}
	return s
}
