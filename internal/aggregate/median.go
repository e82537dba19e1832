package aggregate

import (
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/rdf"
)

// A Key identifies a group by its keys, in the order of the dimensions.
type Key [cube.MaxDimensions]rdf.Term

// Key returns the group's keys as a map's key.
func (g Group) Key() (key Key) {
	copy(key[:], g.Keys)
	return key
}

// A cell is a [Key] as codes.
type cell [cube.MaxDimensions]uint32

// cells appends the groups that a fact is in.
func (a Aggregate) cells(cells []cell, fact int) []cell {
	cells = append(cells, cell{})
	for d, c := range a.Dimensions {
		codes, n := c.Dimension.Of(fact), len(cells)
		if len(codes) == 0 {
			return cells[:0]
		}
		for i := range n {
			for _, code := range codes[1:] {
				more := cells[i]
				more[d] = code
				cells = append(cells, more)
			}
			cells[i][d] = codes[0]
		}
	}
	return cells
}

// Numbers returns the measure's numbers in each group, and in all groups together.
func (a Aggregate) Numbers() (groups map[Key][]float64, whole []float64) {
	byCell := make(map[cell][]float64)
	var cells []cell
	for fact := range a.Set.Size() {
		values := a.Measure.Measure.Of(fact)
		if cells = a.cells(cells[:0], fact); len(cells) == 0 || len(values) == 0 {
			continue
		}
		whole = append(whole, values...)
		for _, c := range cells {
			byCell[c] = append(byCell[c], values...)
		}
	}
	groups = make(map[Key][]float64, len(byCell))
	for c, values := range byCell {
		var key Key
		for d, column := range a.Dimensions {
			key[d] = column.Dimension.Keys[c[d]]
		}
		groups[key] = values
	}
	return groups, whole
}

// addMedians computes what the cube cannot, since a median does not roll up.
func (a Aggregate) addMedians(t *Table) {
	groups, whole := a.Numbers()
	for i, g := range t.Groups {
		t.Groups[i].Median = Median(groups[g.Key()])
	}
	t.Whole.Median = Median(whole)
	for d, margin := range t.Margins {
		numbers := make([][]float64, len(a.Dimensions[d].Dimension.Keys))
		var cells []cell
		for fact := range a.Set.Size() {
			if cells = a.cells(cells[:0], fact); len(cells) > 0 {
				for _, code := range a.Dimensions[d].Dimension.Of(fact) {
					numbers[code] = append(numbers[code], a.Measure.Measure.Of(fact)...)
				}
			}
		}
		for code, key := range a.Dimensions[d].Dimension.Keys {
			g := margin[key]
			g.Median = Median(numbers[code])
			margin[key] = g
		}
	}
}

// Median sorts values in place and returns their middle, or 0 if there are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sortNumbers(values)
	return values[(len(values)-1)/2]/2 + values[len(values)/2]/2
}

// AdoptMedians gives a table that an endpoint computed the medians of a sample's,
// since SPARQL has none. A group that the sample lacks keeps its value.
func (t *Table) AdoptMedians(sample *Table, averages bool) {
	known := make(map[Key]Group, len(sample.Groups))
	for _, g := range sample.Groups {
		known[g.Key()] = g
	}
	adopt := func(g *Group, from Group) {
		if g.Median, g.Max = g.Value, from.Max; averages && from.Facts > 0 {
			g.Median = from.Median
		}
	}
	for i := range t.Groups {
		adopt(&t.Groups[i], known[t.Groups[i].Key()])
	}
	adopt(&t.Whole, sample.Whole)
	for d, margin := range t.Margins {
		for key, g := range margin {
			adopt(&g, sample.Margins[d][key])
			margin[key] = g
		}
	}
}
