package aggregate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSortNumbersAndMiddle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pool := rapid.SliceOfN(rapid.Float64(), 1, 50).Draw(t, "pool")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		got := make([]float64, random.IntN(4000))
		for i := range got {
			got[i] = pool[random.IntN(len(pool))]
		}
		for i, misleads := 0, random.IntN(3) == 0; misleads && i < 128 && len(got) > 0; i++ {
			got[i*len(got)/128] = pool[0] // all that the sample sees
		}
		want := slices.Sorted(slices.Values(got))
		if n := len(want); n > 0 && middle(slices.Clone(got)) != want[(n-1)/2]/2+want[n/2]/2 {
			t.Errorf("the middle of %d numbers is wrong", n)
		}
		if SortNumbers(got); !slices.Equal(want, got) {
			t.Errorf("%d numbers are out of order", len(got))
		}
	})
}
