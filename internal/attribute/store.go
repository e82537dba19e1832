package attribute

import (
	"encoding/json"
	"fmt"

	"github.com/spade/spade/internal/cachedb"
)

// Store returns columns as the cache keeps them.
func Store(columns []*Column) ([]cachedb.AttributeTable, error) {
	tables := make([]cachedb.AttributeTable, len(columns))
	for i, c := range columns {
		detail, err := json.Marshal(c)
		if err != nil {
			return nil, err
		}
		t := cachedb.AttributeTable{
			ID: c.ID(), Role: string(c.Role), Kind: string(c.Kind), Detail: detail,
			Support: c.Support, Distinct: c.Distinct, MultiValued: c.MultiValued,
		}
		if c.Range != nil {
			t.Min, t.Max = &c.Range.Min, &c.Range.Max
		}
		if d := c.Dimension; d != nil {
			t.Keys, t.CodeOffsets, t.Codes = d.Keys, d.Offsets, d.Codes
		}
		if m := c.Measure; m != nil {
			t.NumberOffsets, t.Numbers = m.Offsets, m.Values
		}
		tables[i] = t
	}
	return tables, nil
}

// Load is the inverse of [Store].
func Load(tables []cachedb.AttributeTable) ([]*Column, error) {
	columns := make([]*Column, len(tables))
	for i, t := range tables {
		c := new(Column)
		if err := json.Unmarshal(t.Detail, c); err != nil {
			return nil, fmt.Errorf("cached attribute %s: %w", t.ID, err)
		}
		if d := c.Dimension; d != nil {
			d.Keys, d.Offsets, d.Codes = t.Keys, t.CodeOffsets, t.Codes
		}
		if m := c.Measure; m != nil {
			m.Offsets, m.Values = t.NumberOffsets, t.Numbers
		}
		columns[i] = c
	}
	return columns, nil
}
