package attribute

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func onceEach(numbers []float64) (values []weighted) {
	for _, n := range numbers {
		values = append(values, weighted{n, 1})
	}
	return values
}

func TestBinEdges(t *testing.T) {
	for _, c := range []struct{ values, want []float64 }{
		{nil, []float64{0}},
		{[]float64{7, 7}, []float64{7}},
		{[]float64{152, 160, 171, 185, 199, 199}, []float64{150, 160, 170, 180, 190}},
		{[]float64{0.3, 0.4, 0.7, 0.7}, []float64{0.3, 0.4, 0.5, 0.6, 0.7}},
		{[]float64{-12, 3, 14, 14}, []float64{-20, -10, 0, 10}},
		{[]float64{2, 3, 8, 20, 70, 900, 40000, 40000}, []float64{0, 10, 100, 1000, 10000}},
	} {
		if got := binEdges(onceEach(c.values), 5); !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.values, got, c.want)
		}
	}
}

func TestBinEdges_RiseAndReadApart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(0, 1e4), rapid.Float64Range(1e9, 1e9+1))
		values, limit := rapid.SliceOfN(number, 1, 60).Draw(t, "values"), rapid.IntRange(2, 50).Draw(t, "limit")
		edges := binEdges(onceEach(values), limit)
		if len(edges) == 0 || len(edges) > limit {
			t.Fatalf("edges %v", edges)
		}
		for i, key := range edgeTerms(edges) {
			if n, ok := key.Number(); !ok || n != edges[i] {
				t.Errorf("edge %v has the key %s", edges[i], key)
			}
			if i > 0 && (edges[i] <= edges[i-1] || edgeName(edges[i]) == edgeName(edges[i-1])) {
				t.Errorf("edges %v do not rise at %s", edges, edgeName(edges[i]))
			}
		}
	})
}

func TestBinEdges_AreRoundInAnyUnit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := rapid.SliceOfN(rapid.IntRange(-50, 100_000), 2, 60).Draw(t, "digits")
		exponent, limit := rapid.IntRange(-6, 6).Draw(t, "exponent"), rapid.IntRange(2, 12).Draw(t, "limit")
		edgesAt := func(exponent int) []float64 {
			values := make([]float64, len(whole))
			for i, digits := range whole {
				values[i] = scaled(float64(digits), exponent)
			}
			return binEdges(onceEach(values), limit)
		}
		small, large := edgesAt(exponent), edgesAt(exponent+3)
		if !slices.EqualFunc(small, large, func(x, y float64) bool { return math.Abs(1000*x-y) <= 1e-12*math.Abs(y) }) {
			t.Fatalf("%v, but %v for values 1,000 times as large", small, large)
		}
		for _, edge := range small {
			if round, _ := strconv.ParseFloat(strconv.FormatFloat(edge, 'g', 8, 64), 64); round != edge {
				t.Errorf("the edge %v is not round", edge)
			}
		}
	})
}
