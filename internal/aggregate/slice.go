package aggregate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/rdf"
)

// A Condition holds for the facts that have one of some keys of a dimension.
type Condition struct {
	Column *attribute.Column
	Keys   []rdf.Term
	Labels []string
}

// String spells the condition with full IRIs, whatever the order of its keys.
func (c Condition) String() string {
	keys := make([]string, len(c.Keys))
	for i, key := range c.Keys {
		keys[i] = key.String()
	}
	slices.Sort(keys)
	return c.Column.ID() + "=" + strings.Join(keys, "|")
}

// Sliced returns the set of the facts that meet all conditions, with columns
// over just those facts. The conditions' columns and the given ones are over the
// facts of s, but need not be among its Columns. Members and Total remain those
// of the whole.
func (s *FactSet) Sliced(conditions []Condition, columns []*attribute.Column) (*FactSet, error) {
	out := *s
	out.Columns, out.prepared = columns, new(preparedColumns)
	if len(conditions) == 0 {
		return &out, nil
	}
	facts := make([]uint32, s.Size())
	for i := range facts {
		facts[i] = uint32(i)
	}
	for _, c := range conditions {
		d := c.Column.Dimension
		if d == nil {
			return nil, fmt.Errorf("cannot slice by %s: it is no dimension", c.Column.ID())
		}
		wanted := make([]bool, len(d.Keys))
		for code, key := range d.Keys {
			wanted[code] = slices.Contains(c.Keys, key)
		}
		facts = slices.DeleteFunc(facts, func(fact uint32) bool {
			return !slices.ContainsFunc(d.Of(int(fact)), func(code uint32) bool { return wanted[code] })
		})
	}
	out.Slice, out.facts = slices.Concat(s.Slice, conditions), make([]uint32, len(facts))
	for i, fact := range facts {
		out.facts[i] = uint32(s.Member(int(fact)))
	}
	out.Columns = make([]*attribute.Column, len(columns))
	for i, c := range columns {
		out.Columns[i] = c.Gather(facts)
	}
	return &out, nil
}

// Member returns the place of a fact among all members, in the order of their IRIs.
func (s *FactSet) Member(fact int) int {
	if len(s.Slice) == 0 {
		return fact
	}
	return int(s.facts[fact])
}
