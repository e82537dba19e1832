package surprise_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/surprise"
)

// group tabulates facts by their keys, keys[d][fact], with their ranks if any.
func group(keys [][]uint32, ranks []float64) surprise.GroupStats {
	t := surprise.GroupStats{Keys: make([][]uint32, len(keys))}
	places := make(map[[4]uint32]int)
	for fact := range keys[0] {
		var key [4]uint32
		for d := range keys {
			key[d] = keys[d][fact]
		}
		g, ok := places[key]
		if !ok {
			g, places[key] = len(places), len(places)
			t.Facts = append(t.Facts, 0)
			for d := range keys {
				t.Keys[d] = append(t.Keys[d], key[d])
			}
			if ranks != nil {
				t.Sum, t.Squares = append(t.Sum, 0), append(t.Squares, 0)
			}
		}
		t.Facts[g]++
		if ranks != nil {
			t.Sum[g] += ranks[fact]
			t.Squares[g] += ranks[fact] * ranks[fact]
		}
	}
	return t
}

func draw[T any](n int, value func(i int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	return values
}

func codes(r *rand.Rand, n, distinct int) []uint32 {
	return draw(n, func(int) uint32 { return uint32(r.IntN(distinct)) })
}

func TestRanksAreMidranks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.SampledFrom([]float64{-1e300, -2, 0, 0.5, 3, 1e300}), 1, 50).Draw(t, "values")
		for i, rank := range surprise.NewRanks(values).Values {
			var below float64
			for _, v := range values {
				if v < values[i] {
					below++
				} else if v == values[i] {
					below += 0.5
				}
			}
			if want := below/float64(len(values)) - 0.5; math.Abs(rank-want) > 1e-12 {
				t.Fatalf("rank of %v is %v, want %v", values[i], rank, want)
			}
		}
	})
}

// unexplained fits y by least squares on an indicator for each value of each
// factor, and returns the residual sum of squares.
func unexplained(t *testing.T, y []float64, factors ...[]uint32) float64 {
	t.Helper()
	const width = 16
	x := mat.NewDense(len(y), width*len(factors), nil)
	for f, factor := range factors {
		for fact, code := range factor {
			x.Set(fact, f*width+int(code), 1)
		}
	}
	var svd mat.SVD
	if !svd.Factorize(x, mat.SVDThin) {
		t.Fatal("no decomposition")
	}
	var coefficients, fitted mat.VecDense
	svd.SolveVecTo(&coefficients, mat.NewVecDense(len(y), y), svd.Rank(1e-10))
	fitted.MulVec(x, &coefficients)
	fitted.SubVec(&fitted, mat.NewVecDense(len(y), y))
	return mat.Dot(&fitted, &fitted)
}

func TestLevelIsWhatRegressionExplains(t *testing.T) {
	for seed := range uint64(10) {
		const n = 600
		r := rand.New(rand.NewPCG(seed, 0))
		a, b := codes(r, n, 3), codes(r, n, 4)
		cells := draw(n, func(i int) uint32 { return 4*a[i] + b[i] })
		ranks := surprise.NewRanks(draw(n, func(i int) float64 { return r.NormFloat64() + float64((a[i]+b[i])%2) + 0.3*float64(a[i]) }))
		y := ranks.Values
		total := stat.PopVariance(y, nil) * n

		one, want := ranks.Difference(group([][]uint32{a}, y)).Size(), 1-unexplained(t, y, a)/total
		if math.Abs(one-want) > 1e-6 {
			t.Errorf("seed %d: one dimension explains %v, want %v", seed, one, want)
		}
		two, want := ranks.Difference(group([][]uint32{a, b}, y)).Size(), (unexplained(t, y, a, b)-unexplained(t, y, cells))/total
		if math.Abs(two-want) > 1e-6 {
			t.Errorf("seed %d: the interaction explains %v, want %v", seed, two, want)
		}
	}
}

func TestAssociationIsMutualInformation(t *testing.T) {
	table := surprise.GroupStats{Keys: [][]uint32{{0, 0, 1, 1}, {0, 1, 0, 1}}, Facts: []float64{300, 20, 100, 580}}
	information := stat.Entropy([]float64{0.32, 0.68}) + stat.Entropy([]float64{0.4, 0.6}) - stat.Entropy([]float64{0.3, 0.02, 0.1, 0.58})
	// Pearson's statistic is the smaller here, and gives a little less.
	if got, most := surprise.Association(table).Size(), 1-math.Exp(-2*information); got > most || got < 0.9*most {
		t.Errorf("size %v, want just under %v", got, most)
	}
}

func TestReversalNeedsEveryStratumToReverse(t *testing.T) {
	// Side 1 is mostly in the upper stratum, and so is higher overall whatever its step.
	reversal := func(step float64) float64 {
		strata := draw(400, func(i int) uint32 { return uint32(i / 200) })
		sides := draw(400, func(i int) uint32 { return strata[i] ^ uint32(1-min(1, i%5)) })
		ranks := surprise.NewRanks(draw(400, func(i int) float64 { return 100*float64(strata[i]) + step*float64(sides[i]) + float64(i%7) }))
		return ranks.Reversal(group([][]uint32{strata, sides}, ranks.Values)).Size()
	}
	if reversed, agreeing := reversal(-4), reversal(4); reversed == 0 || agreeing != 0 {
		t.Errorf("a reversal has the size %v, and an agreement %v", reversed, agreeing)
	}
}

func TestNoiseRarelyPassesForAnEffect(t *testing.T) {
	const n, runs, level = 400, 500, 0.02
	alarms := make(map[string]int)
	for seed := range uint64(runs) {
		r := rand.New(rand.NewPCG(seed, 1))
		skewed := draw(n, func(int) uint32 { return uint32(r.IntN(1 + r.IntN(12))) })
		even := codes(r, n, 3)
		ranks := surprise.NewRanks(draw(n, func(int) float64 { return math.Floor(r.ExpFloat64()) }))
		one, counts := group([][]uint32{skewed}, ranks.Values), group([][]uint32{skewed, even}, nil)
		for name, e := range map[string]surprise.Effect{
			"level":         ranks.Difference(one),
			"leading level": ranks.ExtremeGroup(one, n),
			"trend":         ranks.Trend(group([][]uint32{draw(n, func(i int) uint32 { return uint32(i / 50) })}, ranks.Values)),
			"reversal":      ranks.Reversal(group([][]uint32{skewed, codes(r, n, 2)}, ranks.Values)),
			"interaction":   ranks.Difference(group([][]uint32{skewed, even}, ranks.Values)),
			"association":   surprise.Association(counts),
			"leading pair":  surprise.ExtremePair(counts, n, func(int) bool { return true }),
			"drift":         surprise.ShareTrend(counts, n),
		} {
			if e.AdjustedSize(surprise.Test{Alpha: level}) > 0 {
				alarms[name]++
			}
		}
	}
	for name, count := range alarms {
		if float64(count) > 2*level*runs {
			t.Errorf("%s: %d alarms in %d runs at the level %v", name, count, runs, level)
		}
	}
}

func TestDispersionCountsRepeatedEvidence(t *testing.T) {
	const n, neighbours = 4000, 100
	r := rand.New(rand.NewPCG(2, 0))
	neighbour := codes(r, n, neighbours)
	property := draw(n, func(i int) uint32 { return neighbour[i] % 4 })
	own := draw(neighbours, func(int) float64 { return r.NormFloat64() })
	for _, test := range []struct {
		name        string
		value       func(fact int) float64
		least, most float64
	}{
		{"the property decides", func(i int) float64 { return float64(property[i]) + r.NormFloat64() }, 0.6, 1.5},
		{"each neighbour decides", func(i int) float64 { return own[neighbour[i]] }, 0.8 * n / neighbours, 1.3 * n / neighbours},
	} {
		values := draw(n, test.value)
		ranks := surprise.NewRanks(values).Values
		classes := draw(n, func(i int) uint32 { return uint32(min(1, max(0, values[i]*1e9))) })
		for kind, got := range map[string]float64{
			"ranks":  surprise.Overdispersion(group([][]uint32{neighbour}, ranks), group([][]uint32{property}, ranks)),
			"counts": surprise.Overdispersion(group([][]uint32{neighbour, classes}, nil), group([][]uint32{property, classes}, nil)),
		} {
			if got < test.least || got > test.most {
				t.Errorf("%s, by %s: %v, want %v to %v", test.name, kind, got, test.least, test.most)
			}
		}
	}
}

func TestDependency(t *testing.T) {
	const n = 1200
	r := rand.New(rand.NewPCG(3, 0))
	city := draw(n, func(i int) uint32 { return uint32(i % 24) })
	country := draw(n, func(i int) uint32 { return city[i] / 4 })
	unique := draw(n, func(i int) uint32 { return uint32(i) })
	dependency := func(from, to []uint32) float64 {
		return surprise.Dependency(group([][]uint32{from, to}, nil), 0, group([][]uint32{from}, nil).Facts)
	}
	if got := dependency(city, country); got != 1 {
		t.Errorf("a city fixes its country by %v", got)
	}
	if got := dependency(city, codes(r, n, 6)); got > 0.15 {
		t.Errorf("a city fixes noise by %v", got)
	}
	if got := dependency(unique, country); got != 0 {
		t.Errorf("values that occur once fix a country by %v", got)
	}
}
