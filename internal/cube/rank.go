package cube

import (
	"math/bits"
	"slices"
)

// keep is rank as if every key below limit occurred, which spares most of the work.
func keep[K sortKey](ranks []uint32, keys []K, limit uint64) []K {
	for i, k := range keys {
		ranks[i] = uint32(k)
	}
	for k := range limit {
		keys[k] = K(k)
	}
	return keys[:limit]
}

// rank sets ranks[i] to the number of distinct keys below keys[i], and returns
// the distinct keys in order, in the memory of keys. All keys are below limit.
func rank[K sortKey](ranks []uint32, keys []K, limit uint64) []K {
	// A word of the bitmap costs far less than a key costs to sort, but takes as much memory.
	n := uint64(len(keys))
	if limit/64 > max(n, min(32*n, 1<<20)) {
		return rankBySorting(ranks, keys)
	}
	words := borrow[uint64](int(limit/64 + 1))
	below := borrow[uint32](len(words))
	defer giveBack(words)
	defer giveBack(below)

	clear(words)
	for _, k := range keys {
		words[k/64] |= 1 << (k % 64)
	}
	count := 0
	for w, word := range words {
		below[w] = uint32(count)
		count += bits.OnesCount64(word)
	}
	for i, k := range keys {
		ranks[i] = below[k/64] + uint32(bits.OnesCount64(words[k/64]&(1<<(k%64)-1)))
	}
	distinct := keys[:0]
	for w, word := range words {
		for ; word != 0; word &= word - 1 {
			distinct = append(distinct, K(w)*64+K(bits.TrailingZeros64(word)))
		}
	}
	return distinct
}

func rankBySorting[K sortKey](ranks []uint32, keys []K) []K {
	sorted := borrow[K](len(keys))
	defer giveBack(sorted)
	copy(sorted, keys)
	slices.Sort(sorted)
	distinct := slices.Compact(sorted)
	for i, k := range keys {
		r, _ := slices.BinarySearch(distinct, k)
		ranks[i] = uint32(r)
	}
	return append(keys[:0], distinct...)
}
