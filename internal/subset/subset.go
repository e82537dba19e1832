// Package subset applies a bit set to a slice.
package subset

import "math/bits"

// Pick returns each all[i] for which bit i of set is 1.
func Pick[S ~uint8, T any](set S, all []T) []T {
	picked := make([]T, 0, bits.OnesCount8(uint8(set)))
	for i, v := range all {
		if set&(1<<i) != 0 {
			picked = append(picked, v)
		}
	}
	return picked
}
