package aggregate

import (
	"math"
	"slices"
)

// sortNumbers sorts finite numbers. Many are sorted by radix, which is four times
// as fast as by comparison: medians take most of the time of one aggregate.
func sortNumbers(values []float64) {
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
