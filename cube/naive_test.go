package cube

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/subset"
	"github.com/spade/spade/stats"
)

// data is a fact set in the plainest form: column, fact, values.
type data struct {
	dims     [][][]uint32
	measures [][][]float64
}

func flatten[T any](column [][]T) (offsets []uint32, values []T) {
	offsets = []uint32{0}
	for _, own := range column {
		values = append(values, own...)
		offsets = append(offsets, uint32(len(values)))
	}
	return offsets, values
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (d data) lattice(nodes []Node) Lattice {
	l := Lattice{Nodes: nodes}
	for _, column := range d.dims {
		offsets, codes := flatten(column)
		l.Dimensions = append(l.Dimensions, must(NewDimension(math.MaxUint32+1, offsets, codes)))
	}
	for _, column := range d.measures {
		l.Measures = append(l.Measures, must(NewMeasure(flatten(column))))
	}
	return l
}

type key = [MaxDimensions]uint32

// spell returns the set of keys that a fact's values spell.
func spell(dims [][][]uint32, fact int) map[key]bool {
	keys := map[key]bool{{}: true}
	for i, column := range dims {
		longer := map[key]bool{}
		for k := range keys {
			for _, k[i] = range column[fact] {
				longer[k] = true
			}
		}
		keys = longer
	}
	return keys
}

// naive groups the facts for one node, straight from the definition.
func (d data) naive(n Node) Table {
	members := map[key][]int{}
	for fact := range d.dims[0] {
		for k := range spell(subset.Pick(n.Dims, d.dims), fact) {
			members[k] = append(members[k], fact)
		}
	}
	t := Table{Keys: make([][]uint32, n.Dims.Len()), Cells: make([][]Cell, len(d.measures))}
	for _, k := range slices.SortedFunc(maps.Keys(members), func(a, b key) int { return slices.Compare(a[:], b[:]) }) {
		for i := range t.Keys {
			t.Keys[i] = append(t.Keys[i], k[i])
		}
		t.Facts = append(t.Facts, uint32(len(members[k])))
		for m, column := range d.measures {
			if n.Wants(m) != 0 {
				t.Cells[m] = append(t.Cells[m], naiveCell(column, members[k]))
			}
		}
	}
	return t
}

func naiveCell(column [][]float64, facts []int) Cell {
	c := Cell{Min: math.Inf(1), Max: math.Inf(-1)}
	for _, f := range facts {
		if len(column[f]) > 0 {
			c.Facts++
		}
		for _, v := range column[f] {
			c.Count++
			c.Sum, c.Min, c.Max = c.Sum+v, math.Min(c.Min, v), math.Max(c.Max, v)
		}
	}
	return c
}

// drawColumn draws a column that is regular, has gaps, has several values, or both.
func drawColumn[T any](t *rapid.T, facts int, value *rapid.Generator[T]) [][]T {
	fewest, most := rapid.IntRange(0, 1).Draw(t, "fewest"), rapid.SampledFrom([]int{1, 1, 3}).Draw(t, "most")
	return rapid.SliceOfN(rapid.SliceOfN(value, fewest, most), facts, facts).Draw(t, "column")
}

func drawData(t *rapid.T, value *rapid.Generator[float64]) data {
	var d data
	facts := rapid.IntRange(0, 40).Draw(t, "facts")
	for range rapid.IntRange(1, MaxDimensions).Draw(t, "dimensions") {
		spacing := rapid.SampledFrom([]uint32{1, 1, 200_000, math.MaxUint32 / 5}).Draw(t, "spacing")
		code := rapid.Map(rapid.Uint32Range(0, rapid.Uint32Range(0, 5).Draw(t, "highest")), func(c uint32) uint32 { return c * spacing })
		d.dims = append(d.dims, drawColumn(t, facts, code))
	}
	for range rapid.IntRange(0, 6).Draw(t, "measures") {
		d.measures = append(d.measures, drawColumn(t, facts, value))
	}
	return d
}

func drawNodes(t *rapid.T, d data) []Node {
	nodes := rapid.Permutation(AllNodes(len(d.dims))).Draw(t, "nodes")
	nodes = nodes[rapid.IntRange(0, len(nodes)).Draw(t, "dropped"):]
	funcs := rapid.OneOf(rapid.Just(FuncSet(0)), rapid.Map(rapid.Uint8Max(uint8(AllFuncs)), func(b uint8) FuncSet { return FuncSet(b) }))
	for i := range nodes {
		if rapid.Bool().Draw(t, "selective") {
			nodes[i].Funcs = rapid.SliceOfN(funcs, len(d.measures), len(d.measures)).Draw(t, "funcs")
		}
	}
	return nodes
}

func drawOptions(t *rapid.T) Options {
	return Options{
		Workers:       rapid.IntRange(0, 5).Draw(t, "workers"),
		partitionSize: rapid.IntRange(0, 40).Draw(t, "partition size"),
		maxEntries:    rapid.SampledFrom([]int{0, 0, 1, 25, 100}).Draw(t, "entries"),
	}
}

// quarters add up exactly in any order.
var quarters = rapid.Map(rapid.IntRange(-400, 400), func(n int) float64 { return float64(n) / 4 })

func TestGroupEqualsNaiveGrouping(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := drawData(t, quarters)
		l := d.lattice(drawNodes(t, d))
		for i, got := range must(Group(t.Context(), l, drawOptions(t))) {
			if diff := cmp.Diff(d.naive(l.Nodes[i]), got, cmpopts.EquateEmpty()); diff != "" {
				t.Fatalf("node %04b (-naive +cube):\n%s", l.Nodes[i].Dims, diff)
			}
		}
	})
}

func TestSummarizeEqualsNaiveGrouping(t *testing.T) {
	alike := cmp.Options{cmpopts.EquateApprox(1e-9, 1e-9), cmpopts.EquateNaNs(), cmpopts.EquateEmpty(),
		cmp.Transformer("figures", func(m stats.Moments) []float64 {
			if !m.Varies() {
				return []float64{float64(m.Count()), m.Mean()}
			}
			return []float64{float64(m.Count()), m.Mean(), m.Variance(), m.Skewness(), m.Kurtosis()}
		})}
	rapid.Check(t, func(t *rapid.T) {
		d := drawData(t, quarters)
		l := d.lattice(drawNodes(t, d))
		for i, got := range must(Summarize(t.Context(), l, drawOptions(t))) {
			if diff := cmp.Diff(naiveSummary(d.naive(l.Nodes[i]), l.Nodes[i]), got, alike); diff != "" {
				t.Fatalf("node %04b (-naive +cube):\n%s", l.Nodes[i].Dims, diff)
			}
		}
	})
}

func naiveSummary(t Table, n Node) Summary {
	s := Summary{Measures: make([][NumFuncs]stats.Moments, len(t.Cells))}
	for _, facts := range t.Facts {
		s.Facts.Add(float64(facts))
	}
	for m, cells := range t.Cells {
		for _, c := range cells {
			for f := range Func(NumFuncs) {
				if c.Facts > 0 && n.Wants(m).Has(f) {
					s.Measures[m][f].Add(c.Value(f))
				}
			}
		}
	}
	return s
}

func TestWorkersDoNotChangeABit(t *testing.T) {
	sameBits := cmp.Options{cmp.AllowUnexported(stats.Moments{}),
		cmp.Comparer(func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) })}
	rapid.Check(t, func(t *rapid.T) {
		d := drawData(t, rapid.Float64Range(-1e9, 1e9))
		l, many := d.lattice(drawNodes(t, d)), drawOptions(t)
		one := many
		one.Workers = 1
		diff := cmp.Diff(must(Group(t.Context(), l, one)), must(Group(t.Context(), l, many)), sameBits) +
			cmp.Diff(must(Summarize(t.Context(), l, one)), must(Summarize(t.Context(), l, many)), sameBits)
		if diff != "" {
			t.Fatalf("-one worker +%d:\n%s", many.Workers, diff)
		}
	})
}

// Only so many facts are planned on several cores.
func TestManyFactsEqualNaiveGrouping(t *testing.T) {
	d := randomData(150_000, 3, 60, 0, 1, 1)
	l := d.lattice([]Node{{Dims: 0b111}, {Dims: 0b110}})
	for i, got := range must(Group(t.Context(), l, Options{Workers: 3})) {
		want := d.naive(l.Nodes[i])
		if !slices.Equal(got.Facts, want.Facts) || !slices.EqualFunc(got.Keys, want.Keys, slices.Equal) {
			t.Errorf("node %03b differs from naive grouping", l.Nodes[i].Dims)
		}
	}
}

// The powers of a run are summed about its first value, which here is far from the rest.
func TestAWildFirstGroupCostsNoPrecision(t *testing.T) {
	codes, values := make([]uint32, 1000), make([]float64, 1000)
	for i := range codes {
		codes[i], values[i] = uint32(i), 1e12+float64(i%7)
	}
	values[0] = 1e15
	var want stats.Moments
	want.Add(values...)
	l := Lattice{[]*Dimension{must(NewDimension(len(codes), nil, codes))}, []*Measure{must(NewMeasure(nil, values))}, AllNodes(1)}
	got := must(Summarize(t.Context(), l, Options{}))[0].Measures[0][Sum]
	figures := func(m stats.Moments) []float64 { return []float64{m.Mean(), m.Variance(), m.Skewness(), m.Kurtosis()} }
	if diff := cmp.Diff(figures(want), figures(got), cmpopts.EquateApprox(1e-9, 0)); diff != "" {
		t.Error(diff)
	}
}
