package question

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/aggregate"
)

func TestAreCompact_HidesNoCut(t *testing.T) {
	compact := 0
	rapid.Check(t, func(t *rapid.T) {
		// Three clumps and one far value put the deciles anywhere around the bound.
		clumps := []float64{0, float64(rapid.IntRange(0, 30).Draw(t, "middle")), 30}
		values := rapid.SliceOfN(rapid.SampledFrom(clumps), 20, 80).Draw(t, "values")
		for far := -400.0; far <= 400; far += 5 {
			sorted := append(slices.Clone(values), far)
			if !areCompact(sorted) {
				continue
			}
			compact++
			for range 2 { // each end
				if found := cuts(sorted, aggregate.Median(sorted)); len(found) > 0 {
					t.Fatalf("%v is cut at %v", sorted, found)
				}
				for i := range sorted {
					sorted[i] = -sorted[i]
				}
			}
		}
	})
	if compact == 0 {
		t.Error("no values were compact")
	}
}
