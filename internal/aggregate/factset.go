package aggregate

import (
	"fmt"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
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

	dimensions map[*attribute.Column]*cube.Dimension
	measures   map[*attribute.Column]*cube.Measure
}

// NewFactSet prepares the columns of set.
func NewFactSet(set graph.FactSet, schema graph.Schema, name label.SetName, columns []*attribute.Column) (*FactSet, error) {
	s := &FactSet{
		FactSet: set, Schema: schema, Name: name, Columns: columns,
		dimensions: make(map[*attribute.Column]*cube.Dimension),
		measures:   make(map[*attribute.Column]*cube.Measure),
	}
	for _, c := range columns {
		var err error
		if d := c.Dimension; d != nil {
			s.dimensions[c], err = cube.NewDimension(len(d.Keys), d.Offsets, d.Codes)
		}
		if m := c.Measure; m != nil && err == nil {
			s.measures[c], err = cube.NewMeasure(m.Offsets, m.Values)
		}
		if err != nil {
			return nil, fmt.Errorf("attribute %s: %w", c.ID(), err)
		}
	}
	return s, nil
}

// Size returns the number of facts that were read.
func (s *FactSet) Size() int { return int(s.Members.GetCardinality()) }

// Within reports whether s is a part of a larger set.
func (s *FactSet) Within(other *FactSet) bool {
	return s.Crawl == other.Crawl && s.Size() < other.Size() && int(s.Members.AndCardinality(other.Members)) == s.Size()
}

// Lattice returns the lattice over some of the set's columns, with no node
// wanted yet.
func (s *FactSet) Lattice(dimensions, measures []*attribute.Column) cube.Lattice {
	var l cube.Lattice
	for _, c := range dimensions {
		l.Dimensions = append(l.Dimensions, s.dimensions[c])
	}
	for _, c := range measures {
		l.Measures = append(l.Measures, s.measures[c])
	}
	return l
}
