package aggregate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSortNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pool := rapid.SliceOfN(rapid.Float64(), 1, 50).Draw(t, "pool")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		got := make([]float64, random.IntN(4000))
		for i := range got {
			got[i] = pool[random.IntN(len(pool))]
		}
		want := slices.Sorted(slices.Values(got))
		if sortNumbers(got); !slices.Equal(want, got) {
			t.Errorf("%d numbers are out of order", len(got))
		}
	})
}
