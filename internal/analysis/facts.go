package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// A FactTable has a row for each fact of a slice, at first in the order of their IRIs.
type FactTable struct {
	// Result says what the table rests on. It has no insights.
	Result *insight.Result
	// Slice spells the conditions with full IRIs, and is empty if there are none.
	Slice string
	// Attributes describe those of the whole set, but for the facts themselves.
	// [FactTable.Column] gives their values.
	Attributes []*attribute.Column

	set  *openSet
	rows []int // places among the set's members
}

// Table returns the facts of the set with an ID.
func (a *Analysis) Table(ctx context.Context, set string) (*FactTable, error) {
	t := &FactTable{set: a.open(set)}
	whole, err := t.set.withCatalog(ctx)
	t.set.saveCatalog()
	if err != nil {
		return nil, err
	}
	part, err := a.Narrowed(whole)
	if err != nil {
		return nil, err
	}
	conditions := make([]string, len(part.Slice))
	for i, c := range part.Slice {
		conditions[i] = c.String()
	}
	t.Slice = strings.Join(conditions, ", ")
	t.rows = make([]int, part.Size())
	for i := range t.rows {
		t.rows[i] = part.Member(i)
	}
	t.Attributes = slices.DeleteFunc(slices.Clone(whole.Columns), func(c *attribute.Column) bool { return c.IsSelf() })
	t.Result, err = a.result([]*aggregate.FactSet{whole}, "")
	return t, err
}

// Len returns the number of rows.
func (t *FactTable) Len() int { return len(t.rows) }

// A Value is a fact, or a value of one.
type Value struct {
	// Text is a resource's name, or a literal. A number has every digit.
	Text string
	IRI  string // empty for a literal and a blank node
	// Number is set in a column that is Numeric.
	Number float64
}

// Facts names the facts of the rows from one up to another.
func (t *FactTable) Facts(from, to int) ([]Value, error) {
	reader, err := t.set.reader()
	if err != nil {
		return nil, err
	}
	facts := make([]Value, to-from)
	var iris []string
	for i, member := range t.rows[from:to] {
		if term := reader.Fact(member); term.Kind == rdf.IRI {
			facts[i].IRI, iris = term.Value, append(iris, term.Value)
		}
	}
	names, err := t.set.labeler.Of(iris...)
	if err != nil {
		return nil, err
	}
	for i := range facts {
		if facts[i].IRI != "" {
			facts[i].Text, names = names[0], names[1:]
		}
	}
	return facts, nil
}

// A Column gives the values of one attribute, row by row.
type Column struct {
	// Column is the attribute as the catalog describes it.
	*attribute.Column
	// Numeric is set if all values are numbers, Linked if some are resources, and
	// Several if some fact of the set has more than one.
	Numeric, Linked, Several bool
	Unit                     string
	LeftOut                  []attribute.Loss

	table  *FactTable
	values *attribute.Column // as a measure if it is an amount, else as a dimension
}

// Column returns the values of one of the table's Attributes. Those of an amount
// are the ones that an aggregate adds up.
func (t *FactTable) Column(c *attribute.Column) (*Column, error) {
	as := asDimension
	if c.Measure != nil || c.Role == attribute.Amount && c.Kind == attribute.Numbers {
		as = asMeasure
	}
	values, err := t.set.column(c.Attribute, as)
	if err != nil {
		return nil, err
	}
	column := &Column{Column: c, table: t, values: values}
	if m := values.Measure; m != nil {
		column.Numeric, column.Several, column.Unit, column.LeftOut = true, hasSeveral(m.Offsets), m.Unit, m.LeftOut
		return column, nil
	}
	d := values.Dimension
	column.Numeric, column.Several, column.LeftOut = len(d.Keys) > 0, hasSeveral(d.Offsets), d.LeftOut
	for code, key := range d.Keys {
		column.Numeric = column.Numeric && isPlainNumber(key, d.Labels[code])
		column.Linked = column.Linked || key.Kind == rdf.IRI
	}
	return column, nil
}

func hasSeveral(offsets []uint32) bool {
	for i := 1; i < len(offsets); i++ {
		if offsets[i]-offsets[i-1] > 1 {
			return true
		}
	}
	return false
}

// isPlainNumber is false for a code spelled in digits, a number too long for a
// float64, and one that stands for something else, as 1960 does for "1960s".
func isPlainNumber(key rdf.Term, text string) bool {
	const exactDigits = 15
	_, finite := key.Number()
	return finite && key.IsNumeric() && len(key.Value) <= exactDigits && text == label.OfLiteral(key)
}

// AppendValues appends the values of a row.
func (c *Column) AppendValues(values []Value, row int) []Value {
	fact := c.table.rows[row]
	if m := c.values.Measure; m != nil {
		for _, n := range m.Of(fact) {
			values = append(values, Value{Text: strconv.FormatFloat(n, 'f', -1, 64), Number: n})
		}
		return values
	}
	d := c.values.Dimension
	for _, code := range d.Of(fact) {
		v := Value{Text: d.Labels[code]}
		if key := d.Keys[code]; key.Kind == rdf.IRI {
			v.IRI = key.Value
		} else if c.Numeric {
			v.Number, _ = key.Number()
		}
		values = append(values, v)
	}
	return values
}

// Sort orders the rows by their lowest value of c, or by their highest if falling.
// Those with none come last.
func (t *FactTable) Sort(c *Column, falling bool) {
	type row struct {
		fact int
		key  float64
	}
	sign, places := 1.0, c.places()
	if falling {
		sign = -1
	}
	rows := make([]row, len(t.rows))
	for i, fact := range t.rows {
		key := math.Inf(1)
		if m := c.values.Measure; m != nil {
			for _, n := range m.Of(fact) {
				key = min(key, sign*n)
			}
		} else {
			for _, code := range c.values.Dimension.Of(fact) {
				key = min(key, sign*places[code])
			}
		}
		rows[i] = row{fact, key}
	}
	slices.SortFunc(rows, func(a, b row) int { return cmp.Or(cmp.Compare(a.key, b.key), a.fact-b.fact) })
	for i, r := range rows {
		t.rows[i] = r.fact
	}
}

// places ranks the keys of a dimension: numbers and periods in their own order,
// and the rest by their labels.
func (c *Column) places() []float64 {
	d := c.values.Dimension
	if d == nil {
		return nil
	}
	codes, places := indices(len(d.Keys)), make([]float64, len(d.Keys))
	if c.Numeric {
		slices.SortFunc(codes, func(a, b int) int { return attribute.CompareKeys(insight.Ordinal, d.Keys[a], d.Keys[b]) })
	} else if d.Scale == insight.Nominal {
		slices.SortFunc(codes, func(a, b int) int { return strings.Compare(strings.ToLower(d.Labels[a]), strings.ToLower(d.Labels[b])) })
	}
	for place, code := range codes {
		places[code] = float64(place)
	}
	return places
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
