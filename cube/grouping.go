package cube

import (
	"math/bits"
	"slices"
)

// A grouping numbers the groups of a node one dimension at a time. Numbers stay
// in key order and below the number of entries at every step, so that keys never
// overflow, whatever the cardinalities.
//
// Its entries are pairs of fact and group, then the groups of the node's parent.
type grouping struct {
	groups []uint32   // the group of each entry
	facts  []uint32   // the fact of each pair, ascending
	keys   [][]uint32 // by dimension, then by group
}

// newGrouping puts everything into one group. It takes over facts.
func newGrouping(parentGroups int, facts []uint32) grouping {
	g := grouping{groups: borrow[uint32](parentGroups + len(facts)), facts: facts}
	clear(g.groups)
	return g
}

// refine splits the groups by one more dimension, in which the parent's groups
// have the codes parentKeys. Only the last step must leave no group empty.
func (g *grouping) refine(parentKeys []uint32, d *Dimension, last bool) {
	shift := uint(bits.Len32(d.high)) & 63
	pairs := g.countCodes(d)
	keys := borrow[uint64](pairs + len(parentKeys))
	for i, group := range g.groups[len(g.facts):] {
		keys[pairs+i] = uint64(group)<<shift | uint64(parentKeys[i])
	}
	g.expand(keys[:pairs], g.groups, d, shift)

	before := 1
	if len(g.keys) > 0 {
		before = len(g.keys[0])
	}
	giveBack(g.groups)
	g.groups = borrow[uint32](len(keys))
	var distinct []uint64
	if limit := uint64(before) << shift; last || limit > uint64(len(keys))/8 {
		distinct = rank(g.groups, keys, limit)
	} else {
		distinct = keep(g.groups, keys, limit)
	}

	for k, old := range g.keys {
		column := borrow[uint32](len(distinct))
		for i, key := range distinct {
			column[i] = old[key>>shift]
		}
		g.keys[k] = column
		giveBack(old)
	}
	column := borrow[uint32](len(distinct))
	for i, key := range distinct {
		column[i] = uint32(key & (1<<shift - 1))
	}
	g.keys = append(g.keys, column)
	giveBack(keys)
}

func (g *grouping) countCodes(d *Dimension) int {
	if !d.multiValued {
		return len(g.facts)
	}
	n := 0
	for _, f := range g.facts {
		n += int(d.offsets[f+1] - d.offsets[f])
	}
	return n
}

// expand writes a key for each code that an entry's fact has in d, and repeats
// the fact as often.
func (g *grouping) expand(keys []uint64, groups []uint32, d *Dimension, shift uint) {
	shift &= 63 // spares the compiler a check on every shift
	switch {
	case d.offsets == nil:
		for i, f := range g.facts {
			keys[i] = uint64(groups[i])<<shift | uint64(d.codes[f])
		}
	case !d.multiValued:
		for i, f := range g.facts {
			keys[i] = uint64(groups[i])<<shift | uint64(d.codes[d.offsets[f]])
		}
	default:
		facts, n := borrow[uint32](len(keys)), 0
		for i, f := range g.facts {
			for _, code := range d.codes[d.offsets[f]:d.offsets[f+1]] {
				keys[n], facts[n] = uint64(groups[i])<<shift|uint64(code), f
				n++
			}
		}
		giveBack(g.facts)
		g.facts = facts
	}
}

// keep is rank as if every key below limit occurred, which spares most of the work.
func keep(ranks []uint32, keys []uint64, limit uint64) []uint64 {
	for i, k := range keys {
		ranks[i] = uint32(k)
	}
	for k := range limit {
		keys[k] = k
	}
	return keys[:limit]
}

// rank sets ranks[i] to the number of distinct keys below keys[i], and returns
// the distinct keys in order, in the memory of keys. All keys are below limit.
func rank(ranks []uint32, keys []uint64, limit uint64) []uint64 {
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
			distinct = append(distinct, uint64(w)*64+uint64(bits.TrailingZeros64(word)))
		}
	}
	return distinct
}

func rankBySorting(ranks []uint32, keys []uint64) []uint64 {
	sorted := borrow[uint64](len(keys))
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
