package cube

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestSampleDrawsMembers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d, perGroup := drawData(t, quarters), rapid.IntRange(0, 8).Draw(t, "per group")
		want := d.naive(Node{Dims: 1<<len(d.dims) - 1})
		strata := must(Sample(t.Context(), d.lattice(nil).Dimensions, perGroup, rand.New(rand.NewPCG(1, 1))))
		if len(strata) != len(want.Facts) {
			t.Fatalf("%d strata for %d groups", len(strata), len(want.Facts))
		}
		for g, s := range strata {
			distinct := slices.Compact(slices.Sorted(slices.Values(s.Facts)))
			if s.Size != int(want.Facts[g]) || len(distinct) != min(perGroup, s.Size) {
				t.Fatalf("group %d of %d facts has the stratum %v", g, want.Facts[g], s)
			}
			for _, fact := range s.Facts {
				for i, column := range d.dims {
					if !slices.Contains(column[fact], want.Keys[i][g]) {
						t.Fatalf("fact %d is not in group %d", fact, g)
					}
				}
			}
		}
	})
}

func TestSampleIsUniformAtEveryPlace(t *testing.T) {
	const facts, perGroup, draws = 5, 3, 10_000
	dims := []*Dimension{must(NewDimension(1, nil, make([]uint32, facts)))}
	random := rand.New(rand.NewPCG(1, 1))
	var seen [perGroup][facts]int
	for range draws {
		for place, fact := range must(Sample(t.Context(), dims, perGroup, random))[0].Facts {
			seen[place][fact]++
		}
	}
	for place, counts := range seen {
		if slices.Min(counts[:]) < 1850 || slices.Max(counts[:]) > 2150 {
			t.Errorf("place %d held the facts %v times, want about %d each", place, counts, draws/facts)
		}
	}
}
