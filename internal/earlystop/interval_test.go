package earlystop

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/spade/spade/stats"
)

func TestDerivativesAgreeWithFiniteDifferences(t *testing.T) {
	anyGroup := rapid.Custom(func(t *rapid.T) estimate {
		return estimate{rapid.Float64Range(-20, 20).Draw(t, "value"), rapid.Float64Range(0, 1).Draw(t, "variance")}
	})
	rapid.Check(t, func(t *rapid.T) {
		groups := append(rapid.SliceOfN(anyGroup, 0, 10).Draw(t, "groups"), estimate{-7, 0.5}, estimate{9, 0})
		for _, s := range scores {
			for i, g := range groups {
				got := correct(groups).derivative(s, g)
				want := fd.Derivative(func(y float64) float64 {
					groups[i].Value = y
					return correct(groups).signed(s)
				}, g.Value, &fd.Settings{Formula: fd.Central})
				groups[i] = g
				if !scalar.EqualWithinAbsOrRel(got, want, 1e-6, 1e-6) {
					t.Fatalf("%v in group %d: derivative %v, finite difference %v", s, i, got, want)
				}
			}
		}
	})
}

func TestExactEstimatesGiveTheScore(t *testing.T) {
	var m stats.Moments
	m.Add(9, 8, 9, 1)
	for _, s := range scores {
		want, _ := s.Of(m)
		got, ok := confidenceInterval(s, []estimate{{9, 0}, {8, 0}, {9, 0}, {1, 0}}, 0.95)
		if !ok || got.Low != got.High || math.Abs(got.Low-want) > 1e-12 {
			t.Errorf("%v: got %v, %v, want just %v", s, got, ok, want)
		}
	}
}

func TestOneOutlierReachesTheRange(t *testing.T) {
	for n := 2; n < 50; n++ {
		var m stats.Moments
		m.Add(append(make([]float64, n-1), 1)...)
		for _, s := range []stats.Score{stats.Skewness, stats.Kurtosis} {
			if got, _ := s.Of(m); math.Abs(got-scoreRange(s, n).High) > 1e-9 {
				t.Errorf("%v of %d groups is %v, and its range %v", s, n, got, scoreRange(s, n))
			}
		}
	}
}

func TestIntervalsHoldNormalErrors(t *testing.T) {
	const trials, sampleSize = 600, 60
	random := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		groups int
		spread float64
	}{{2, 0.2}, {4, 1}, {10, 1}, {50, 1}, {50, 0.2}, {500, 0.2}} {
		for _, s := range scores {
			held, given := 0, 0
			for range trials {
				var truth stats.Moments
				groups := make([]estimate, c.groups)
				for i := range groups {
					mean := c.spread * random.ExpFloat64()
					truth.Add(mean)
					groups[i] = estimate{mean + random.NormFloat64()/math.Sqrt(sampleSize), 1.0 / sampleSize}
				}
				want, _ := s.Of(truth)
				if in, ok := confidenceInterval(s, groups, 0.95); ok {
					given++
					if in.Low-1e-9 <= want && want <= in.High+1e-9 {
						held++
					}
				}
			}
			if given == 0 || held*10 < given*9 {
				t.Errorf("%v, %+v: %d of %d intervals held the score", s, c, held, given)
			}
		}
	}
}

func TestBoundVarianceAlwaysHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var sure, unsure []interval
		var values []float64
		slack := rapid.Float64Range(0, 5)
		for range rapid.IntRange(0, 8).Draw(t, "groups") {
			v := rapid.Float64Range(-20, 20).Draw(t, "value")
			in := interval{v - slack.Draw(t, "below"), v + slack.Draw(t, "above")}
			switch rapid.IntRange(0, 2).Draw(t, "kind") {
			case 0:
				sure, values = append(sure, in), append(values, v)
			case 1:
				unsure, values = append(unsure, in), append(values, v)
			default:
				unsure = append(unsure, in)
			}
		}
		want := 0.0
		if len(values) > 1 {
			want = stat.Variance(values, nil)
		}
		if got := boundVariance(sure, unsure); want < got.Low-1e-9 || want > got.High+1e-9 {
			t.Fatalf("variance %v is outside %v", want, got)
		}
	})
}
