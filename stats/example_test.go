package stats_test

import (
	"fmt"

	"github.com/spade/spade/stats"
)

// Two streams are summarised apart, then merged. An offset of a hundred million,
// which would ruin a plain sum of squares, costs no precision.
func Example() {
	const offset = 1e8
	var first, second stats.Moments
	first.Add(offset+10, offset+11, offset+12)
	second.Add(offset+10, offset+2)
	first.Merge(second)
	for _, s := range []stats.Score{stats.Variance, stats.Skewness, stats.Kurtosis} {
		score, _ := s.Of(first)
		fmt.Printf("%v %.2f\n", s, score)
	}
	// Output:
	// variance 16.00
	// skewness 0.96
	// kurtosis 0.05
}
