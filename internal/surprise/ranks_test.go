package surprise

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestIndexEqualsALinearSearch(t *testing.T) {
	value := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3), rapid.SampledFrom([]float64{0, 1, 1.7e308, -1.7e308, 5e-324}))
	rapid.Check(t, func(t *rapid.T) {
		sorted := slices.Compact(slices.Sorted(slices.Values(rapid.SliceOfN(value, 1, 20).Draw(t, "values"))))
		index := newIndex(sorted)
		for _, v := range append(rapid.SliceOfN(value, 1, 20).Draw(t, "sought"), sorted...) {
			want := 0
			for i, s := range sorted {
				if s <= v {
					want = i
				}
			}
			if got := index.floor(v); got != want {
				t.Fatalf("floor(%v) in %v = %d, want %d", v, sorted, got, want)
			}
		}
	})
}
