package cube

import (
	"math"
	"math/bits"
)

// A grouping numbers the groups of a node one dimension at a time. Numbers stay
// in key order and below the number of entries at every step, so that keys never
// overflow, whatever the cardinalities.
//
// Its entries are pairs of fact and group, then the groups of the node's parent.
type grouping struct {
	groups  []uint32   // the group of each entry
	facts   []uint32   // the fact of each pair, ascending
	keys    [][]uint32 // by dimension, then by group
	workers *workers
}

// newGrouping puts everything into one group. It takes over facts.
func newGrouping(w *workers, parentGroups int, facts []uint32) grouping {
	g := grouping{groups: borrow[uint32](parentGroups + len(facts)), facts: facts, workers: w}
	clear(g.groups)
	return g
}

// A sortKey is a group's number followed by the bits of a code.
type sortKey interface{ uint32 | uint64 }

// refine splits the groups by one more dimension, in which the parent's groups
// have the codes parentKeys. Only the last step must leave no group empty.
func (g *grouping) refine(parentKeys []uint32, d *Dimension, last bool) {
	shift := uint(bits.Len32(d.high))
	limit := uint64(1) << shift
	if len(g.keys) > 0 {
		limit *= uint64(len(g.keys[0]))
	}
	old := g.groups
	defer recycle(old)
	if limit > math.MaxUint32 || shift == 32 {
		keys := sortKeys[uint64](g, parentKeys, d, shift)
		defer recycle(keys)
		g.groups = borrow[uint32](len(keys))
		addKeys(g, rank(g.workers, g.groups, keys, limit), shift)
		return
	}
	g.groups = sortKeys[uint32](g, parentKeys, d, shift)
	if last || limit > uint64(len(g.groups))/8 {
		addKeys(g, rank(g.workers, g.groups, g.groups, limit), shift)
		return
	}
	all := borrow[uint32](int(limit)) // so few keys that each can be a group, with no ranking
	for key := range all {
		all[key] = uint32(key)
	}
	addKeys(g, all, shift)
}

// sortKeys returns a key for each code that an entry has in d, and repeats its fact as often.
func sortKeys[K sortKey](g *grouping, parentKeys []uint32, d *Dimension, shift uint) []K {
	facts, groups, offsets, codes := g.facts, g.groups, d.offsets, d.codes
	pairs, scale := g.countCodes(d), K(1)<<shift
	keys := borrow[K](pairs + len(parentKeys))
	for i, group := range groups[len(facts):] {
		keys[pairs+i] = K(group)*scale + K(parentKeys[i])
	}
	if d.multiValued {
		repeated, n := borrow[uint32](pairs), 0
		for i, f := range facts {
			for _, code := range codes[offsets[f]:offsets[f+1]] {
				keys[n], repeated[n] = K(groups[i])*scale+K(code), f
				n++
			}
		}
		recycle(facts)
		g.facts = repeated
		return keys
	}
	g.workers.split(pairs, func(from, to int) {
		keys, groups := keys[from:to], groups[from:to]
		for i, f := range facts[from:to] {
			if offsets != nil {
				f = offsets[f]
			}
			keys[i] = K(groups[i])*scale + K(codes[f])
		}
	})
	return keys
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

// addKeys decodes the sort keys of the new groups into codes, and recycles them.
func addKeys[K sortKey](g *grouping, distinct []K, shift uint) {
	old := g.keys
	defer recycle(old...)
	defer recycle(distinct)
	g.keys = make([][]uint32, len(old)+1)
	for d := range g.keys {
		g.keys[d] = borrow[uint32](len(distinct))
	}
	g.workers.split(len(distinct), func(from, to int) {
		for d, codes := range old {
			column := g.keys[d][from:to]
			for i, key := range distinct[from:to] {
				column[i] = codes[uint64(key)>>(shift&63)]
			}
		}
		column, mask := g.keys[len(old)][from:to], K(1)<<shift-1
		for i, key := range distinct[from:to] {
			column[i] = uint32(key & mask)
		}
	})
}
