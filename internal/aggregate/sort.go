package aggregate

import (
	"math"
	"slices"
)

// SortNumbers sorts finite numbers. Many are sorted by radix, which is four times
// as fast as by comparison.
func SortNumbers(values []float64) {
	const many, digit, digits = 1500, 11, 6
	if len(values) < many {
		slices.Sort(values)
		return
	}
	keys, spare := make([]uint64, len(values)), make([]uint64, len(values))
	var counts [digits][1 << digit]uint32
	for i, v := range values {
		// Flipping the sign, and all bits of a negative number, makes them order as integers.
		bits := math.Float64bits(v)
		keys[i] = bits ^ (uint64(int64(bits)>>63) | 1<<63)
		for d := range digits {
			counts[d][keys[i]>>(d*digit)%(1<<digit)]++
		}
	}
	for d := range digits {
		next, shift := &counts[d], d*digit
		if int(next[keys[0]>>shift%(1<<digit)]) == len(keys) {
			continue // all have the same digit, as whole numbers do in the low ones
		}
		var start uint32
		for i, n := range next {
			next[i], start = start, start+n
		}
		for _, key := range keys {
			place := &next[key>>shift%(1<<digit)]
			spare[*place] = key
			*place++
		}
		keys, spare = spare, keys
	}
	for i, key := range keys {
		values[i] = math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
	}
}

// middle is [Median] for a caller that needs no order. Of many values it sorts only
// those between two bounds, which a sample puts just around the middle.
func middle(values []float64) float64 {
	const sampled, margin = 128, 17 // the margin is three standard errors
	n := len(values)
	if n < 4*sampled {
		return Median(values)
	}
	sample := make([]float64, sampled)
	for i := range sample {
		sample[i] = values[i*n/sampled]
	}
	slices.Sort(sample)
	low, high := sample[sampled/2-margin], sample[sampled/2+margin]
	between, below, kept := make([]float64, n), 0, 0
	for _, x := range values { // with no branch, since values come in no order
		between[kept] = x
		below += one(x < low)
		kept += one(x >= low) & one(x <= high)
	}
	if below > (n-1)/2 || below+kept <= n/2 {
		return Median(values) // the sample misled
	}
	SortNumbers(between[:kept])
	return between[(n-1)/2-below]/2 + between[n/2-below]/2
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
