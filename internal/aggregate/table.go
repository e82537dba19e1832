package aggregate

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/rdf"
)

// A Table is an aggregate's result, and the figures to compare its groups with.
type Table struct {
	Groups []Group
	// Whole takes together the facts that are in some group, each once.
	Whole Group
	// Margins[d] does the same for each key of dimension d. They cannot be added
	// up from the groups, in several of which a fact may be. One dimension has none.
	Margins []map[rdf.Term]Group
}

// A Group is the function's value over some facts.
type Group struct {
	Keys   []rdf.Term
	Labels []string
	Value  float64
	Facts  int
	// Median and Max are those of the measure's numbers, and Value without one.
	// They tell a group that is high from one that holds a high value.
	Median, Max float64
}

// ErrOverflow reports a sum that no float64 holds.
var ErrOverflow = errors.New("the values are too large to add up")

// Functions maps the cube's functions to their names.
var Functions = [cube.NumFuncs]insight.Function{
	cube.Count: insight.Count, cube.Sum: insight.Sum, cube.Avg: insight.Avg, cube.Min: insight.Min, cube.Max: insight.Max,
}

func (a Aggregate) lattice() cube.Lattice {
	l := a.Set.Lattice(a.Dimensions, a.Attributes()[len(a.Dimensions):])
	l.Nodes = []cube.Node{{Dims: 1<<len(a.Dimensions) - 1}}
	return l
}

// Group returns the aggregate's groups as the cube gives them, for all functions.
func (a Aggregate) Group(ctx context.Context, options cube.Options) (cube.Table, error) {
	tables, err := cube.Group(ctx, a.lattice(), options)
	if err != nil {
		return cube.Table{}, err
	}
	return tables[0], nil
}

// Evaluate computes the aggregate from the facts that were read.
func (a Aggregate) Evaluate(ctx context.Context) (*Table, error) {
	result, err := a.Group(ctx, cube.Options{})
	if err != nil {
		return nil, err
	}
	t := new(Table)
	for g, facts := range result.Facts {
		cell := cube.Cell{Facts: facts}
		if a.Measure != nil {
			cell = result.Cells[0][g]
		}
		if cell.Facts == 0 {
			continue
		}
		group := a.group(cell)
		for d, c := range a.Dimensions {
			code := result.Keys[d][g]
			group.Keys, group.Labels = append(group.Keys, c.Dimension.Keys[code]), append(group.Labels, c.Dimension.Labels[code])
		}
		t.Groups = append(t.Groups, group)
	}
	a.addMargins(t)
	if a.Function == insight.Avg {
		a.addMedians(t)
	}
	if isInfinite(t.Whole) || slices.ContainsFunc(t.Groups, isInfinite) {
		return nil, ErrOverflow
	}
	a.Sort(t)
	return t, nil
}

func isInfinite(g Group) bool { return math.IsInf(g.Value, 0) || math.IsNaN(g.Value) }

// Sort puts the groups in key order if all dimensions are ordered, and else by
// falling value.
func (a Aggregate) Sort(t *Table) {
	slices.SortFunc(t.Groups, func(x, y Group) int {
		order := 0
		if !a.Ordered() {
			order = cmp.Compare(y.Value, x.Value)
		}
		for d := 0; order == 0 && d < len(a.Dimensions); d++ {
			order = attribute.CompareKeys(a.Dimensions[d].Dimension.Scale, x.Keys[d], y.Keys[d])
		}
		return order
	})
}

// Ordered reports whether every dimension's keys have an order of their own.
func (a Aggregate) Ordered() bool {
	return !slices.ContainsFunc(a.Dimensions, func(c *attribute.Column) bool { return c.Dimension.Scale == insight.Nominal })
}

func (a Aggregate) group(c cube.Cell) Group {
	g := Group{Facts: int(c.Facts), Value: float64(c.Facts)}
	g.Max = g.Value
	if a.Measure != nil && c.Facts > 0 {
		g.Value, g.Max = c.Value(cube.Func(slices.Index(Functions[:], a.Function))), c.Max
	}
	g.Median = g.Value
	return g
}

func (a Aggregate) addMargins(t *Table) {
	lattice := a.lattice()
	var whole cube.Cell
	var margins [][]cube.Cell
	var partial []*cube.Dimension // those that a fact may lack
	for d, c := range a.Dimensions {
		if len(a.Dimensions) > 1 {
			margins = append(margins, make([]cube.Cell, len(c.Dimension.Keys)))
		}
		if c.Dimension.Offsets != nil {
			partial = append(partial, lattice.Dimensions[d])
		}
	}
	for fact := range uint32(a.Set.Size()) {
		cell := cube.Cell{Facts: 1}
		if a.Measure != nil {
			cell = lattice.Measures[0].Cell(fact)
		}
		if cell.Facts == 0 || slices.ContainsFunc(partial, func(d *cube.Dimension) bool { return len(d.Codes(fact)) == 0 }) {
			continue
		}
		merge(&whole, cell)
		for d := range margins {
			for _, code := range lattice.Dimensions[d].Codes(fact) {
				merge(&margins[d][code], cell)
			}
		}
	}
	t.Whole = a.group(whole)
	for d := range margins {
		groups := make(map[rdf.Term]Group)
		for code, cell := range margins[d] {
			groups[a.Dimensions[d].Dimension.Keys[code]] = a.group(cell)
		}
		t.Margins = append(t.Margins, groups)
	}
}

func merge(into *cube.Cell, c cube.Cell) {
	if into.Facts == 0 {
		*into = c
		return
	}
	into.Facts += c.Facts
	into.Count += c.Count
	into.Sum += c.Sum
	into.Min, into.Max = min(into.Min, c.Min), max(into.Max, c.Max)
}
