package aggregate

import (
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/rdf"
)

// A Key identifies a group by its keys, in the order of the dimensions.
type Key [cube.MaxDimensions]rdf.Term

// Key returns the group's keys as a map's key.
func (g Group) Key() (key Key) {
	copy(key[:], g.Keys)
	return key
}

// Numbers returns the measure's numbers in each group, and in all groups together.
func (a Aggregate) Numbers() (groups map[Key][]float64, whole []float64) {
	facts := a.grouped()
	cells, e := a.cells(facts)
	groups = make(map[Key][]float64, len(cells))
	for c, values := range a.gather(e, len(cells)) {
		if len(values) > 0 {
			groups[cells[c]] = values
		}
	}
	if a.Measure.Measure.Offsets == nil && len(facts) == a.Set.Size() {
		return groups, slices.Clone(a.Measure.Measure.Values)
	}
	return groups, a.gather(entries{facts, make([]uint32, len(facts))}, 1)[0]
}

// grouped lists the facts that are in some group.
func (a Aggregate) grouped() []uint32 {
	facts := make([]uint32, a.Set.Size())
	for i := range facts {
		facts[i] = uint32(i)
	}
	keep := func(offsets []uint32) {
		if offsets != nil {
			facts = slices.DeleteFunc(facts, func(fact uint32) bool { return offsets[fact] == offsets[fact+1] })
		}
	}
	keep(a.Measure.Measure.Offsets)
	for _, c := range a.Dimensions {
		keep(c.Dimension.Offsets)
	}
	return facts
}

// entries put facts[i] into the cell numbered cells[i]. A fact may be in several.
type entries struct{ facts, cells []uint32 }

// entriesOf puts each of some facts under each of its codes in a dimension.
func entriesOf(facts []uint32, d *attribute.Dimension) entries {
	if d.Offsets == nil && len(facts) == len(d.Codes) {
		return entries{facts, d.Codes}
	}
	e := entries{make([]uint32, 0, len(facts)), make([]uint32, 0, len(facts))}
	for _, fact := range facts {
		for _, code := range d.Of(int(fact)) {
			e.facts, e.cells = append(e.facts, fact), append(e.cells, code)
		}
	}
	return e
}

// cells splits some facts by one dimension after another. It returns the keys of each cell.
func (a Aggregate) cells(facts []uint32) ([]Key, entries) {
	first := a.Dimensions[0].Dimension
	keys, e := make([]Key, len(first.Keys)), entriesOf(facts, first)
	for code, key := range first.Keys {
		keys[code][0] = key
	}
	for d := 1; d < len(a.Dimensions); d++ {
		dimension := a.Dimensions[d].Dimension
		var finerKeys []Key
		finer, numbers := entries{make([]uint32, 0, len(e.facts)), make([]uint32, 0, len(e.facts))}, make(map[uint64]uint32)
		for i, fact := range e.facts {
			for _, code := range dimension.Of(int(fact)) {
				pair := uint64(e.cells[i])<<32 | uint64(code)
				cell, known := numbers[pair]
				if !known {
					cell, finerKeys = uint32(len(finerKeys)), append(finerKeys, keys[e.cells[i]])
					numbers[pair], finerKeys[cell][d] = cell, dimension.Keys[code]
				}
				finer.facts, finer.cells = append(finer.facts, fact), append(finer.cells, cell)
			}
		}
		keys, e = finerKeys, finer
	}
	return keys, e
}

// gather returns the measure's numbers in each of so many cells. It counts them
// first, so that they share one array.
func (a Aggregate) gather(e entries, cells int) [][]float64 {
	m, sizes, all := a.Measure.Measure, make([]int, cells), 0
	for i, fact := range e.facts {
		n := len(m.Of(int(fact)))
		sizes[e.cells[i]] += n
		all += n
	}
	numbers, room, next := make([][]float64, cells), make([]float64, all), make([]int, cells)
	start := 0
	for cell, size := range sizes {
		numbers[cell], next[cell] = room[start:start+size:start+size], start
		start += size
	}
	for i, fact := range e.facts {
		for _, x := range m.Of(int(fact)) {
			room[next[e.cells[i]]] = x
			next[e.cells[i]]++
		}
	}
	return numbers
}

// addMedians computes what the cube cannot, since a median does not roll up.
func (a Aggregate) addMedians(t *Table) {
	groups, whole := a.Numbers()
	for i, g := range t.Groups {
		t.Groups[i].Median = middle(groups[g.Key()])
	}
	t.Whole.Median = middle(whole)
	for d, margin := range t.Margins {
		dimension := a.Dimensions[d].Dimension
		for code, numbers := range a.gather(entriesOf(a.grouped(), dimension), len(dimension.Keys)) {
			g := margin[dimension.Keys[code]]
			g.Median = middle(numbers)
			margin[dimension.Keys[code]] = g
		}
	}
}

// Median sorts values in place and returns their middle, or 0 if there are none.
func Median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	SortNumbers(values)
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
