package aggregate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
)

// A FactSet is a set of facts with its attributes. Their columns are prepared
// for the cube once, and shared by every lattice.
type FactSet struct {
	graph.FactSet
	// Crawl identifies the crawl that numbers the members.
	Crawl int64
	// Blank is set when most members are blank nodes.
	Blank   bool
	Schema  graph.Schema
	Name    label.SetName
	Columns []*attribute.Column
	// Slice narrows the members to the facts that meet every condition.
	Slice []Condition

	facts    []uint32 // those of the slice, as places among the members
	prepared *preparedColumns
}

// NewFactSet prepares the columns of set, and reports one that is malformed.
func NewFactSet(set graph.FactSet, schema graph.Schema, name label.SetName, columns []*attribute.Column) (*FactSet, error) {
	s := &FactSet{FactSet: set, Schema: schema, Name: name, Columns: columns, prepared: new(preparedColumns)}
	for _, c := range columns {
		var err error
		if c.Dimension != nil {
			_, err = s.prepared.dimension(c.Dimension)
		}
		if c.Measure != nil && err == nil {
			_, err = s.prepared.measure(c.Measure)
		}
		if err != nil {
			return nil, fmt.Errorf("attribute %s: %w", c.ID(), err)
		}
	}
	return s, nil
}

// String spells the set and its slice with full IRIs.
func (s *FactSet) String() string {
	if len(s.Slice) == 0 {
		return s.Selector.ID()
	}
	conditions := make([]string, len(s.Slice))
	for i, c := range s.Slice {
		conditions[i] = c.String()
	}
	slices.Sort(conditions)
	return s.Selector.ID() + " with " + strings.Join(conditions, ", ")
}

// Size returns the number of facts that were read and are in the slice.
func (s *FactSet) Size() int {
	if len(s.Slice) > 0 {
		return len(s.facts)
	}
	return int(s.Members.GetCardinality())
}

// Within reports whether the members of s are a part of those of a larger set.
func (s *FactSet) Within(other *FactSet) bool {
	n := s.Members.GetCardinality()
	return s.Crawl == other.Crawl && n < other.Members.GetCardinality() && s.Members.AndCardinality(other.Members) == n
}

// Lattice returns the lattice over any columns of the set's facts, with no node
// wanted yet. It is safe for concurrent use.
func (s *FactSet) Lattice(dimensions, measures []*attribute.Column) cube.Lattice {
	var l cube.Lattice
	for _, c := range dimensions {
		l.Dimensions = append(l.Dimensions, wellFormed(s.prepared.dimension(c.Dimension)))
	}
	for _, c := range measures {
		l.Measures = append(l.Measures, wellFormed(s.prepared.measure(c.Measure)))
	}
	return l
}
