package cube

import (
	"math/bits"
	"slices"
)

// rank sets ranks[i] to the number of distinct keys below keys[i], and returns
// the distinct keys in order, in a borrowed slice. All keys are below limit.
// The ranks may overwrite the keys.
func rank[K sortKey](w *workers, ranks []uint32, keys []K, limit uint64) []K {
	// A word of the bitmap costs far less than a key costs to sort, but takes as much memory.
	n := uint64(len(keys))
	if limit/64 > max(n, min(32*n, 1<<20)) {
		return rankBySorting(ranks, keys)
	}
	words := borrow[uint64](int(limit/64 + 1))
	below := borrow[uint32](len(words))
	defer recycle(words)
	defer recycle(below)

	clear(words)
	for _, k := range keys {
		words[k/64] |= 1 << (k % 64)
	}
	count := 0
	for i, word := range words {
		below[i] = uint32(count)
		count += bits.OnesCount64(word)
	}
	w.split(len(keys), func(from, to int) {
		words, below, ranks := words, below, ranks[from:to]
		for i, k := range keys[from:to] {
			ranks[i] = below[k/64] + uint32(bits.OnesCount64(words[k/64]&(1<<(k%64)-1)))
		}
	})
	distinct := borrow[K](count)[:0]
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			distinct = append(distinct, K(i)*64+K(bits.TrailingZeros64(word)))
		}
	}
	return distinct
}

func rankBySorting[K sortKey](ranks []uint32, keys []K) []K {
	sorted := borrow[K](len(keys))
	copy(sorted, keys)
	slices.Sort(sorted)
	distinct := slices.Compact(sorted)
	for i, k := range keys {
		r, _ := slices.BinarySearch(distinct, k)
		ranks[i] = uint32(r)
	}
	return distinct
}
