package surprise

import "slices"

// Ranks replace each value of a measure by its midrank, scaled from -½ to ½. They have no unit, and
// are robust to outliers.
type Ranks struct {
	Values  []float64
	Squares []float64

	variance, kurtosis float64
}

// maxQuantiles is the size of the sample that values are ranked against. Up to it, ranks are exact;
// beyond it, close values may tie.
const maxQuantiles = 1 << 12

// NewRanks ranks values. Equal values share the middle of their places.
func NewRanks(values []float64) Ranks {
	r := Ranks{Values: make([]float64, len(values)), Squares: make([]float64, len(values))}
	if len(values) == 0 {
		return r
	}
	quantiles, places := quantilesOf(values)
	index := newIndex(quantiles)
	var second, fourth float64
	for i, v := range values {
		rank := places[index.floor(v)]
		square := rank * rank
		r.Values[i], r.Squares[i] = rank, square
		second, fourth = second+square, fourth+square*square
	}
	if r.variance = second / float64(len(values)); r.variance > 0 {
		r.kurtosis = fourth / second / r.variance
	}
	return r
}

// quantilesOf returns rising distinct values and the place of each.
func quantilesOf(values []float64) (quantiles, places []float64) {
	sample := make([]float64, min(len(values), maxQuantiles))
	for i := range sample {
		sample[i] = values[i*len(values)/len(sample)]
	}
	slices.Sort(sample)
	for start, end := 0, 0; start < len(sample); start = end {
		for end < len(sample) && sample[end] == sample[start] {
			end++
		}
		quantiles = append(quantiles, sample[start])
		places = append(places, float64(start+end)/float64(2*len(sample))-0.5)
	}
	return quantiles, places
}

// An index cuts the range of some sorted values into equal buckets, so that a
// search looks at one or two values unless they are very skewed.
type index struct {
	sorted []float64
	scale  float64  // buckets per unit
	before []uint16 // the number of values before each bucket, then of all
}

func newIndex(sorted []float64) index {
	buckets := 8 * len(sorted)
	x := index{sorted, float64(buckets) / (sorted[len(sorted)-1] - sorted[0]), make([]uint16, buckets+1)}
	for _, v := range sorted {
		x.before[x.bucket(v)+1]++
	}
	for b := range buckets {
		x.before[b+1] += x.before[b]
	}
	return x
}

// bucket never falls as v rises, even where the range is 0 or overflows.
func (x *index) bucket(v float64) int {
	switch b := (v - x.sorted[0]) * x.scale; {
	case b >= float64(len(x.before)-2):
		return len(x.before) - 2
	case b > 0:
		return int(b)
	default:
		return 0
	}
}

// floor returns the place of the last value that is at most v, or 0. Its one
// condition compiles without a branch, which suits values that come in no order.
func (x *index) floor(v float64) int {
	b := x.bucket(v)
	base := max(int(x.before[b]), 1) - 1
	for n := int(x.before[b+1]) - base; n > 1; n -= n / 2 {
		step := 0
		if x.sorted[base+n/2] <= v {
			step = 1
		}
		base += step * (n / 2)
	}
	return base
}

// leastGroup is the fewest facts that a group needs to count. Where nearly all
// values tie, it takes more facts to expect a few of the others.
func (r Ranks) leastGroup() float64 { return max(5, 2.5*r.kurtosis) }
