package earlystop

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

// raggedLattice has skewed dimensions and measures of many scales, with gaps,
// several values and heavy tails among them.
func raggedLattice(seed uint64, facts int) cube.Lattice {
	random := rand.New(rand.NewPCG(seed, 0))
	l := cube.Lattice{Nodes: cube.AllNodes(3)}
	for d := range 3 {
		cardinality := 2 + random.IntN(12)
		offsets, codes := column(random, facts, d, func(int) uint32 { return uint32(random.IntN(1 + random.IntN(cardinality))) })
		l.Dimensions = append(l.Dimensions, must(cube.NewDimension(cardinality, offsets, codes)))
	}
	for m := range 6 {
		scale, sigma := math.Pow(10, 3*random.Float64()), 2.5*random.Float64()
		l.Measures = append(l.Measures, must(cube.NewMeasure(column(random, facts, m%3, func(fact int) float64 {
			return scale * (lognormal(sigma)(random) - float64(l.Dimensions[0].Codes(uint32(fact))[0]%3))
		}))))
	}
	return l
}

// column gives each fact 0 to most values, or exactly one if most is 0.
func column[T any](random *rand.Rand, facts, most int, value func(fact int) T) (offsets []uint32, values []T) {
	offsets = []uint32{0}
	for fact := range facts {
		n := 1
		if most > 0 {
			n = random.IntN(most + 1)
		}
		for range n {
			values = append(values, value(fact))
		}
		offsets = append(offsets, uint32(len(values)))
	}
	return offsets, values
}

// top returns the k best scores, and the number of aggregates evaluated.
func top(ctx context.Context, lattices []cube.Lattice, score stats.Score, k int) (best []float64, aggregates int) {
	for _, l := range lattices {
		for i, s := range must(cube.Summarize(ctx, l, cube.Options{})) {
			all := []stats.Moments{s.Facts}
			for m := range s.Measures {
				for fn, moments := range s.Measures[m] {
					if l.Nodes[i].Wants(m).Has(cube.Func(fn)) {
						all = append(all, moments)
					}
				}
			}
			aggregates += len(all)
			for _, moments := range all {
				if v, ok := score.Of(moments); ok {
					best = append(best, v)
				}
			}
		}
	}
	slices.SortFunc(best, func(a, b float64) int { return cmp.Compare(b, a) })
	return best[:min(k, len(best))], aggregates
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(a)) }

// Groups no larger than the first batch are read whole, so nothing is left to chance.
func TestSmallGroupsLoseNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var lattices []cube.Lattice
		for range rapid.IntRange(0, 3).Draw(t, "lattices") {
			l := raggedLattice(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, batches[0]).Draw(t, "facts"))
			l.Nodes[2].Funcs = []cube.FuncSet{0, cube.Funcs(cube.Avg), 0, cube.AllFuncs, 0, cube.Funcs(cube.Count)}
			lattices = append(lattices, l)
		}
		opts := Options{K: rapid.IntRange(1, 30).Draw(t, "k"), Score: rapid.SampledFrom(scores).Draw(t, "score")}
		r := must(Prune(t.Context(), lattices, opts))
		want, before := top(t.Context(), lattices, opts.Score, opts.K)
		got, after := top(t.Context(), r.Lattices, opts.Score, opts.K)
		if !slices.EqualFunc(got, want, near) {
			t.Fatalf("the best scores are %v, and %v after pruning", want, got)
		}
		if r.Aggregates != before || r.Pruned != before-after {
			t.Fatalf("reported %d of %d pruned; %d of %d are left", r.Pruned, r.Aggregates, after, before)
		}
	})
}

func TestKeepsTheTopAndPrunesHalf(t *testing.T) {
	for _, score := range scores {
		var kept, wanted, pruned, aggregates int
		for seed := range uint64(10) {
			lattices := []cube.Lattice{raggedLattice(seed, 20_000), raggedLattice(seed+100, 5000)}
			for _, k := range []int{3, 5, 10} {
				r := must(Prune(t.Context(), lattices, Options{K: k, Score: score, Seed: seed}))
				want, _ := top(t.Context(), lattices, score, k)
				got, _ := top(t.Context(), r.Lattices, score, k)
				for _, v := range got {
					if v > want[k-1] || near(v, want[k-1]) {
						kept++
					}
				}
				wanted, pruned, aggregates = wanted+k, pruned+r.Pruned, aggregates+r.Aggregates
			}
		}
		t.Logf("%v: kept %d of %d, pruned %d of %d", score, kept, wanted, pruned, aggregates)
		if kept*100 < wanted*95 || score == stats.Variance && pruned*2 < aggregates {
			t.Errorf("%v: kept too few or pruned too little", score)
		}
	}
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	lattices := []cube.Lattice{raggedLattice(1, 20_000), raggedLattice(2, 20_000), raggedLattice(3, 5000)}
	one := must(Prune(t.Context(), lattices, Options{K: 10, Seed: 7, Workers: 1}))
	many := must(Prune(t.Context(), lattices, Options{K: 10, Seed: 7, Workers: 5}))
	if !reflect.DeepEqual(one, many) {
		t.Errorf("one worker pruned %d, five pruned %d or other ones", one.Pruned, many.Pruned)
	}
}

func TestErrors(t *testing.T) {
	lattices := []cube.Lattice{raggedLattice(1, 100)}
	if _, err := Prune(t.Context(), lattices, Options{}); err == nil {
		t.Error("k = 0 is accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Prune(ctx, lattices, Options{K: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestSurePruningLosesNothing(t *testing.T) {
	pruned := 0
	rapid.Check(t, func(t *rapid.T) {
		lattices := []cube.Lattice{raggedLattice(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 2000).Draw(t, "facts")), raggedLattice(1, 300)}
		opts := Options{K: rapid.IntRange(1, 30).Draw(t, "k"), Score: rapid.SampledFrom(scores).Draw(t, "score"), Sure: true}
		r := must(Prune(t.Context(), lattices, opts))
		want, _ := top(t.Context(), lattices, opts.Score, opts.K)
		if got, _ := top(t.Context(), r.Lattices, opts.Score, opts.K); !slices.EqualFunc(got, want, near) {
			t.Fatalf("the best scores are %v, and %v after pruning", want, got)
		}
		pruned += r.Pruned
	})
	if pruned == 0 {
		t.Error("nothing was pruned")
	}
}

func TestUnwantedCountsDisplaceNothing(t *testing.T) {
	l := cube.Lattice{
		Dimensions: []*cube.Dimension{must(cube.NewDimension(2, nil, []uint32{0, 0, 0, 1}))},
		Measures:   []*cube.Measure{must(cube.NewMeasure(nil, []float64{0.1, 0.1, 0.1, 0.2}))},
		Nodes:      []cube.Node{{Dims: 1, Funcs: []cube.FuncSet{cube.Funcs(cube.Avg)}}},
	}
	for _, noCounts := range []bool{false, true} {
		r := must(Prune(t.Context(), []cube.Lattice{l}, Options{K: 1, NoCounts: noCounts}))
		if kept := r.Lattices[0].Nodes[0].Wants(0).Has(cube.Avg); kept != noCounts {
			t.Errorf("with NoCounts %v, the average is kept: %v", noCounts, kept)
		}
	}
}
