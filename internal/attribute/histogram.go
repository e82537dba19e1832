package attribute

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A weighted is a number that occurs one or more times.
type weighted struct {
	number float64
	times  int
}

// A histogram finds exact quantiles by sorting only the bucket that holds each.
type histogram struct {
	values          []weighted
	total           int
	least, greatest float64
	origin          uint64 // the ordinal of least
	shift           int    // from ordinals to buckets
	counts          []int
}

// newHistogram takes at least one value, and no NaN.
func newHistogram(values []weighted) *histogram {
	h := &histogram{values: values, least: math.Inf(1), greatest: math.Inf(-1)}
	for _, v := range values {
		h.least, h.greatest, h.total = min(h.least, v.number), max(h.greatest, v.number), h.total+v.times
	}
	bucketBits := min(16, bits.Len(uint(len(values))))
	h.origin = ordinal(h.least)
	h.shift = max(0, bits.Len64(ordinal(h.greatest)-h.origin)-bucketBits)
	h.counts = make([]int, h.bucket(h.greatest)+1)
	for _, v := range values {
		h.counts[h.bucket(v.number)] += v.times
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
	rank, bucket := int(q*float64(h.total-1)), 0
	for ; rank >= h.counts[bucket]; bucket++ {
		rank -= h.counts[bucket]
	}
	var near []weighted
	for _, v := range h.values {
		if h.bucket(v.number) == bucket {
			near = append(near, v)
		}
	}
	slices.SortFunc(near, func(a, b weighted) int { return cmp.Compare(a.number, b.number) })
	for ; rank >= near[0].times; near = near[1:] {
		rank -= near[0].times
	}
	return near[0].number
}
