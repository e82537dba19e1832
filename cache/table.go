package cache

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/rdf"
)

// A Table is a fact set with its data.
type Table struct {
	FactSet
	// Facts are in the order of [rdf.Compare].
	Facts []rdf.Term
	// Attributes are those that Spade found fit to group by or to aggregate. There are
	// none until it has analysed the set.
	Attributes []Attribute
}

// An Attribute gives each fact of a table any number of values. They are the values
// that Spade analyses, so blank nodes and unreadable numbers are left out.
type Attribute struct {
	ID        string // with full IRIs, as in year(<http://example.org/opened>)
	Label     string
	Dimension bool // it has Terms
	Measure   bool // it has Numbers

	stored cachedb.AttributeTable
}

// Table reads a fact set of a crawl, given the ID of each.
func (f *File) Table(crawl int64, factSet string) (table *Table, err error) {
	err = cachedb.Inspect(f.path, func(c *cachedb.Cache) error {
		s, err := c.Snapshot(crawl)
		if err != nil {
			return err
		}
		defer s.Close()
		table, err = readTable(s, factSet)
		return err
	})
	return table, err
}

func readTable(s *cachedb.Snapshot, id string) (*Table, error) {
	sets, err := storedSets(s)
	if err != nil {
		return nil, err
	}
	set, ok := sets[id]
	if !ok {
		return nil, fmt.Errorf("crawl %d has no fact set %q; File.Crawls lists those that it has", s.ID, id)
	}
	t := &Table{FactSet: set.FactSet}
	var tables []cachedb.AttributeTable
	if t.Facts, err = s.Terms(set.members.ToArray()); err == nil && set.attributes != nil {
		tables, err = set.attributes()
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(t.Facts, rdf.Compare)
	for _, stored := range tables {
		var detail struct{ Label string }
		if err := json.Unmarshal(stored.Detail, &detail); err != nil {
			return nil, fmt.Errorf("attribute %s: %w", stored.ID, err)
		}
		if a := (Attribute{stored.ID, detail.Label, len(stored.Codes) > 0, len(stored.Numbers) > 0, stored}); a.Dimension || a.Measure {
			t.Attributes = append(t.Attributes, a)
		}
	}
	return t, nil
}

// Terms returns the values by which the table's Facts[fact] is grouped.
func (a Attribute) Terms(fact int) (terms []rdf.Term) {
	for _, code := range valuesOf(fact, a.stored.CodeOffsets, a.stored.Codes) {
		terms = append(terms, a.stored.Keys[code])
	}
	return terms
}

// Numbers returns the values that the table's Facts[fact] adds to an aggregate.
func (a Attribute) Numbers(fact int) []float64 {
	return slices.Clone(valuesOf(fact, a.stored.NumberOffsets, a.stored.Numbers))
}

// valuesOf returns a fact's part of a column. With no offsets, each fact has one value.
func valuesOf[T any](fact int, offsets []uint32, values []T) []T {
	switch {
	case len(values) == 0:
		return nil
	case offsets == nil:
		return values[fact : fact+1]
	default:
		return values[offsets[fact]:offsets[fact+1]]
	}
}
