package attribute

import (
	"math"
	"math/bits"
	"slices"
)

// A histogram finds exact quantiles by sorting only the bucket that holds each.
type histogram struct {
	values          []float64
	least, greatest float64
	origin          uint64 // the ordinal of least
	shift           int    // from ordinals to buckets
	counts          []int
}

// newHistogram takes at least one value, and no NaN.
func newHistogram(values []float64) *histogram {
	bucketBits := min(16, bits.Len(uint(len(values))))
	h := &histogram{values: values, least: slices.Min(values), greatest: slices.Max(values)}
	h.origin = ordinal(h.least)
	h.shift = max(0, bits.Len64(ordinal(h.greatest)-h.origin)-bucketBits)
	h.counts = make([]int, h.bucket(h.greatest)+1)
	for _, x := range values {
		h.counts[h.bucket(x)]++
	}
	return h
}

// ordinal numbers all floats in rising order.
func ordinal(x float64) uint64 {
	if math.Signbit(x) {
		return ^math.Float64bits(x)
	}
	return math.Float64bits(x) | 1<<63
}

func (h *histogram) bucket(x float64) int { return int((ordinal(x) - h.origin) >> h.shift) }

// quantile returns the value that lies a share q of the way through the sorted values.
func (h *histogram) quantile(q float64) float64 {
	rank, bucket := int(q*float64(len(h.values)-1)), 0
	for ; rank >= h.counts[bucket]; bucket++ {
		rank -= h.counts[bucket]
	}
	near := make([]float64, 0, h.counts[bucket])
	for _, x := range h.values {
		if h.bucket(x) == bucket {
			near = append(near, x)
		}
	}
	slices.Sort(near)
	return near[rank]
}
