package stats_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/spade/spade/stats"
)

func momentsOf(values ...float64) (m stats.Moments) {
	m.Add(values...)
	return m
}

func TestMomentsAgreeWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		eighths := rapid.Map(rapid.IntRange(-8000, 8000), func(n int) float64 { return float64(n) / 8 })
		values := rapid.SliceOfN(eighths, 2, 200).Filter(func(v []float64) bool {
			return stat.StdDev(v, nil) > 1
		}).Draw(t, "values")

		// Ours get the values far from zero, in pieces; gonum gets them plain.
		offset := rapid.SampledFrom([]float64{0, 1e8}).Draw(t, "offset")
		var m stats.Moments
		for piece := range slices.Chunk(values, rapid.IntRange(1, 200).Draw(t, "piece")) {
			var part stats.Moments
			for run := range slices.Chunk(piece, rapid.IntRange(1, 200).Draw(t, "run")) {
				run = slices.Clone(run)
				for i := range run {
					run[i] += offset
				}
				part.Add(run...)
			}
			m.Merge(part)
		}
		variance := stat.Variance(values, nil)
		for name, pair := range map[string][2]float64{
			"count":    {float64(m.Count()), float64(len(values))},
			"mean":     {m.Mean() - offset, stat.Mean(values, nil)},
			"variance": {m.Variance(), variance},
			"skewness": {m.Skewness(), stat.Moment(3, values, nil) / math.Pow(variance, 1.5)},
			"kurtosis": {m.Kurtosis(), stat.Moment(4, values, nil)/math.Pow(stat.Moment(2, values, nil), 2) - 3},
		} {
			if !scalar.EqualWithinAbsOrRel(pair[0], pair[1], 1e-6, 1e-6) {
				t.Errorf("%s = %v, gonum has %v", name, pair[0], pair[1])
			}
		}
	})
}

func TestNoScore(t *testing.T) {
	var averages []float64
	total := 0.0
	for n := 1.0; n <= 1000; n++ {
		total += 0.1
		averages = append(averages, total/n)
	}
	if slices.Min(averages) == slices.Max(averages) {
		t.Fatal("the averages were meant to differ by rounding")
	}
	for name, values := range map[string][]float64{
		"no group":                 nil,
		"one group":                {7},
		"zeros":                    {0, 0, 0},
		"equal values":             {-0.3, -0.3, -0.3},
		"averages of equal values": averages,
		"overflow":                 {-1e300, 0, 1e300},
	} {
		for _, s := range []stats.Score{stats.Variance, stats.Skewness, stats.Kurtosis} {
			if score, ok := s.Of(momentsOf(values...)); ok {
				t.Errorf("%s: %v = %v, want no score", name, s, score)
			}
		}
	}
}

func TestSmallDifferencesScore(t *testing.T) {
	for _, values := range [][]float64{{1e-30, 2e-30}, {1e7, 1e7 + 1}, {-1, 1}} {
		if _, ok := stats.Variance.Of(momentsOf(values...)); !ok {
			t.Errorf("%v has no score", values)
		}
	}
}

func TestParseScore(t *testing.T) {
	for _, want := range []stats.Score{stats.Variance, stats.Skewness, stats.Kurtosis} {
		if got, err := stats.ParseScore(want.String()); got != want || err != nil {
			t.Errorf("ParseScore(%q) = %v, %v", want, got, err)
		}
	}
	if _, err := stats.ParseScore("median"); err == nil {
		t.Error("median is taken for a score")
	}
}
