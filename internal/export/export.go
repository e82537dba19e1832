// Package export writes a table of facts for other programs: as CSV for a
// spreadsheet, or as plain tables of SQLite.
package export

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
)

// A column is an attribute with a unique name.
type column struct {
	*analysis.Column
	name string
}

// iriSuffix names the column that holds the IRIs behind the labels of another.
const iriSuffix = " IRI"

// columnsOf returns every property of the facts, and the paths and derived
// attributes that the search uses.
func columnsOf(ctx context.Context, t *analysis.FactTable) (columns []column, err error) {
	taken := map[string]bool{"id": true, "iri": true, "name": true} // in lower case, as SQL compares them
	for _, c := range t.Attributes {
		if !isExported(c) {
			continue
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		values, err := t.Column(c)
		if err != nil {
			return nil, err
		}
		label := human.Line(c.Label)
		if values.Unit != "" {
			label += " (" + human.Line(values.Unit) + ")"
		}
		name := label
		for n := 2; taken[strings.ToLower(name)] || taken[strings.ToLower(name+iriSuffix)]; n++ {
			name = label + " " + strconv.Itoa(n)
		}
		taken[strings.ToLower(name)], taken[strings.ToLower(name+iriSuffix)] = true, true
		columns = append(columns, column{values, name})
	}
	// The facts' own properties come first.
	slices.SortStableFunc(columns, func(a, b column) int { return a.distance() - b.distance() })
	return columns, nil
}

func isExported(c *attribute.Column) bool {
	stated := c.Derivation() == "" && c.Neighbours == 0 && c.Support > 0 && c.Kind != attribute.Blanks
	return stated || c.Dimension != nil || c.Measure != nil
}

// distance orders columns: own properties, then those of neighbours, then derived attributes.
func (c column) distance() int { return 2*len(c.Derivations) + min(1, c.Neighbours) }

// eachFact calls f for every row. It looks up the facts' names in batches.
func eachFact(ctx context.Context, t *analysis.FactTable, f func(row int, fact analysis.Value) error) error {
	const batch = 10_000
	for from := 0; from < t.Len(); from += batch {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		facts, err := t.Facts(from, min(from+batch, t.Len()))
		for i := 0; err == nil && i < len(facts); i++ {
			err = f(from+i, facts[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// leftOut describes the values that the columns omit, such as text among numbers.
func leftOut(columns []column) (notes []string) {
	for _, c := range columns {
		for _, loss := range c.LeftOut {
			if note := loss.String(); c.Derivation() == "" && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}
