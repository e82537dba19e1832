package surprise

import (
	"slices"
)

// Ranks replace each value of a measure by its place among all, from -½ to ½.
// They have no unit, and a wild value is merely the highest.
type Ranks struct {
	Values  []float64
	Squares []float64

	variance, kurtosis float64
}

// maxLandmarks is the most values that places are measured against. Up to it,
// ranks are exact; beyond it, close values may tie.
const maxLandmarks = 1 << 12

// NewRanks ranks values. Equal values share the middle of their places.
func NewRanks(values []float64) Ranks {
	landmarks, places := landmarksOf(values)
	r := Ranks{Values: make([]float64, len(values)), Squares: make([]float64, len(values))}
	var fourth float64
	for i, v := range values {
		rank := places[floor(landmarks, v)]
		r.Values[i], r.Squares[i] = rank, rank*rank
		r.variance += rank * rank / float64(len(values))
		fourth += rank * rank * rank * rank / float64(len(values))
	}
	if r.variance > 0 {
		r.kurtosis = fourth / (r.variance * r.variance)
	}
	return r
}

// landmarksOf returns rising distinct values and the place of each.
func landmarksOf(values []float64) (landmarks, places []float64) {
	sample := make([]float64, min(len(values), maxLandmarks))
	for i := range sample {
		sample[i] = values[i*len(values)/len(sample)]
	}
	slices.Sort(sample)
	for start, end := 0, 0; start < len(sample); start = end {
		for end < len(sample) && sample[end] == sample[start] {
			end++
		}
		landmarks = append(landmarks, sample[start])
		places = append(places, float64(start+end)/float64(2*len(sample))-0.5)
	}
	return landmarks, places
}

// floor returns the index of the last of sorted that is at most v, or 0. Its one
// condition compiles without a branch, which suits values that come in no order.
func floor(sorted []float64, v float64) int {
	base := 0
	for n := len(sorted); n > 1; n -= n / 2 {
		step := 0
		if sorted[base+n/2] <= v {
			step = 1
		}
		base += step * (n / 2)
	}
	return base
}

// leastGroup is the fewest facts that a group needs to count. Where nearly all
// values tie, it takes more facts to expect a few of the others.
func (r Ranks) leastGroup() float64 { return max(5, 2.5*r.kurtosis) }
