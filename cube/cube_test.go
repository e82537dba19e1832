package cube

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The paper's running example: Dos Santos has one nationality and companies in
// three areas; Ghosn has four nationalities, two areas and no gender.
func TestTwoCEOs(t *testing.T) {
	const nationality, gender, area DimSet = 1, 2, 4
	const netWorth, age = 0, 1
	const manufacturer = 2
	ceos := data{
		dims:     [][][]uint32{{{0}, {1, 2, 3, 4}}, {{0}, {}}, {{1, manufacturer, 3}, {0, manufacturer}}},
		measures: [][][]float64{{{2.8e9}, {120e6}}, {{47}, {66}}},
	}
	tables := must(Group(t.Context(), ceos.lattice(AllNodes(3)), Options{}))
	byArea := tables[area-1]
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"groups of the root", float64(len(tables[(nationality|gender|area)-1].Facts)), 3},
		{"groups by nationality and area", float64(len(tables[(nationality|area)-1].Facts)), 11},
		{"women, whom plain roll-up makes 3", float64(tables[gender-1].Facts[0]), 1},
		{"manufacturers, whom plain roll-up makes 5", float64(byArea.Facts[manufacturer]), 2},
		{"variation 1, their net worth", byArea.Cells[netWorth][manufacturer].Value(Sum), 2.92e9},
		{"variation 2, their average age", byArea.Cells[age][manufacturer].Value(Avg), 56.5},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}

	// Where sum(distinct) and avg(distinct) fail too.
	ceos.measures[netWorth] = [][]float64{{1e9}, {1e9}}
	byArea = must(Group(t.Context(), ceos.lattice(AllNodes(3)), Options{}))[area-1]
	if got := byArea.Cells[netWorth][manufacturer].Sum; got != 2e9 {
		t.Errorf("equal net worths add up to %v, want 2e9", got)
	}
}

// randomData gives each fact fewest to most values in every column.
func randomData(facts, dims, cardinality, measures, fewest, most int) data {
	r := rand.New(rand.NewPCG(1, 2))
	d := data{dims: make([][][]uint32, dims), measures: make([][][]float64, measures)}
	for range facts {
		for i := range d.dims {
			codes := make([]uint32, fewest+r.IntN(most-fewest+1))
			for j := range codes {
				codes[j] = r.Uint32N(uint32(cardinality))
			}
			d.dims[i] = append(d.dims[i], codes)
		}
		for i := range d.measures {
			values := make([]float64, fewest+r.IntN(most-fewest+1))
			for j := range values {
				values[j] = float64(r.IntN(1000))
			}
			d.measures[i] = append(d.measures[i], values)
		}
	}
	return d
}

func TestLargeShapes(t *testing.T) {
	for name, d := range map[string]data{
		"several partitions":      randomData(30_000, 3, 30, 3, 1, 1),
		"past a Roaring block":    randomData(70_000, 2, 5, 1, 0, 1),
		"a million values by 4":   randomData(1000, 4, 1_000_000, 1, 0, 2),
		"sparse and multi-valued": randomData(1000, 4, 100, 2, 0, 3),
	} {
		t.Run(name, func(t *testing.T) {
			l := d.lattice(AllNodes(len(d.dims)))
			for i, got := range must(Group(t.Context(), l, Options{})) {
				want := d.naive(l.Nodes[i])
				if !slices.EqualFunc(got.Keys, want.Keys, slices.Equal) || !slices.Equal(got.Facts, want.Facts) ||
					!slices.EqualFunc(got.Cells, want.Cells, slices.Equal) {
					t.Errorf("node %04b differs from naive grouping", l.Nodes[i].Dims)
				}
			}
		})
	}
}

// largestRun notes the most entries that the engine listed at once.
type largestRun struct {
	sink           // nil: its lattices have no measures
	largest, total int
}

func (s *largestRun) putGroups(_ int, _ [][]uint32, facts []uint32) {
	entries := 0
	for _, n := range facts {
		entries += int(n)
	}
	s.largest, s.total = max(s.largest, entries), s.total+entries
}

func TestFactsWithManyValuesAreSliced(t *testing.T) {
	const facts, values = 100, 40
	all := make([]uint32, values)
	for i := range all {
		all[i] = uint32(i)
	}
	column := slices.Repeat([][]uint32{all}, facts)
	l := data{dims: [][][]uint32{column, column, column}}.lattice([]Node{{Dims: 0b111}})
	var seen largestRun
	if err := evaluate(t.Context(), l, Options{}, &seen); err != nil {
		t.Fatal(err)
	}
	if want := facts * values * values * values; seen.total != want || seen.largest > 1<<20 {
		t.Errorf("listed %d entries, %d at once; want %d, at most %d at once", seen.total, seen.largest, want, 1<<20)
	}
}

func TestSpanningTree(t *testing.T) {
	// Dimension 0 is multi-valued; 1 has few values and 2 has many.
	d := randomData(2000, 1, 4, 0, 1, 2)
	d.dims = append(d.dims, randomData(2000, 1, 3, 0, 1, 1).dims[0], randomData(2000, 2, 20, 0, 1, 1).dims[1])
	e := &evaluation{Lattice: d.lattice(AllNodes(3)), out: &largestRun{}, workers: newWorkers(1), maxEntries: 1e6}
	parents := map[DimSet]DimSet{}
	for _, family := range e.families() {
		e.plan(t.Context(), family)
		for _, n := range family {
			if n.parent != nil {
				parents[n.Dims] = n.parent.Dims
			}
		}
	}
	want := map[DimSet]DimSet{0b011: 0b111, 0b101: 0b111, 0b001: 0b011, 0b010: 0b110, 0b100: 0b110}
	if diff := cmp.Diff(want, parents); diff != "" {
		t.Errorf("parents (-want +got):\n%s", diff)
	}
}

// canceller cancels the evaluation at its first result.
type canceller struct {
	sink   // nil: its lattice has no regular measure
	cancel context.CancelFunc
	calls  int
}

func (c *canceller) putGroups(int, [][]uint32, []uint32) { c.calls++; c.cancel() }
func (c *canceller) putCells(int, int, []Cell)           { c.calls++ }

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	out := &canceller{cancel: cancel}
	err := evaluate(ctx, randomData(100, 3, 5, 3, 0, 1).lattice(AllNodes(3)), Options{Workers: 1}, out)
	if !errors.Is(err, context.Canceled) || out.calls != 1 {
		t.Errorf("got %v after %d results, want cancellation after 1", err, out.calls)
	}
}

func TestBadInput(t *testing.T) {
	second := func(_ any, err error) error { return err }
	group := func(l Lattice) error { return second(Group(t.Context(), l, Options{})) }
	one, two := must(NewDimension(1, nil, []uint32{0})), must(NewDimension(1, nil, []uint32{0, 0}))
	for want, err := range map[string]error{
		"not below the cardinality":  second(NewDimension(2, nil, []uint32{2})),
		"run from 0":                 second(NewDimension(2, []uint32{0, 2}, []uint32{1})),
		"must not decrease":          second(NewMeasure([]uint32{0, 2, 1}, []float64{1})),
		"NaN is not a finite":        second(NewMeasure(nil, []float64{math.NaN()})),
		"-Inf is not a finite":       second(NewMeasure(nil, []float64{math.Inf(-1)})),
		"1 to 4 dimensions":          group(Lattice{}),
		"dimension 1 has 2 facts":    group(Lattice{Dimensions: []*Dimension{one, two}}),
		"measure 0 has 0 facts":      group(Lattice{Dimensions: []*Dimension{one}, Measures: []*Measure{{}}}),
		"no set of the lattice's":    group(Lattice{Dimensions: []*Dimension{one}, Nodes: []Node{{Dims: 2}}}),
		"repeats the dimensions":     group(Lattice{Dimensions: []*Dimension{one}, Nodes: []Node{{Dims: 1}, {Dims: 1}}}),
		"functions for 1 measures, ": group(Lattice{Dimensions: []*Dimension{one}, Nodes: []Node{{Dims: 1, Funcs: []FuncSet{0}}}}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
