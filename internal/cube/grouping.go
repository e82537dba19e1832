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

// A sortKey is a group's number followed by the bits of a code.
type sortKey interface{ uint32 | uint64 }

// refine splits the groups by one more dimension, in which the parent's groups
// have the codes parentKeys. Only the last step must leave no group empty.
func (g *grouping) refine(parentKeys []uint32, d *Dimension, last bool) {
	groups := 1
	if len(g.keys) > 0 {
		groups = len(g.keys[0])
	}
	s := step{g, parentKeys, d, uint(bits.Len32(d.high)), last}
	if limit := uint64(groups) << s.shift; limit <= math.MaxUint32 && s.shift < 32 {
		refineWith[uint32](s, limit) // half the memory to fill
	} else {
		refineWith[uint64](s, limit)
	}
}

// A step is one call of refine.
type step struct {
	*grouping
	parentKeys []uint32
	dim        *Dimension
	shift      uint // the number of bits of a code
	last       bool
}

// refineWith gives every entry a key below limit, and numbers the keys.
func refineWith[K sortKey](s step, limit uint64) {
	pairs, scale := s.countCodes(s.dim), K(1)<<s.shift
	keys := borrow[K](pairs + len(s.parentKeys))
	defer giveBack(keys)
	for i, group := range s.groups[len(s.facts):] {
		keys[pairs+i] = K(group)*scale + K(s.parentKeys[i])
	}
	expand(s.grouping, keys[:pairs], s.dim, scale)

	giveBack(s.groups)
	s.groups = borrow[uint32](len(keys))
	var distinct []K
	if s.last || limit > uint64(len(keys))/8 {
		distinct = rank(s.groups, keys, limit)
	} else {
		distinct = keep(s.groups, keys, limit)
	}
	for k, old := range s.keys {
		column := borrow[uint32](len(distinct))
		for i, key := range distinct {
			column[i] = old[key>>s.shift]
		}
		s.keys[k] = column
		giveBack(old)
	}
	column := borrow[uint32](len(distinct))
	for i, key := range distinct {
		column[i] = uint32(key & (scale - 1))
	}
	s.keys = append(s.keys, column)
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
func expand[K sortKey](g *grouping, keys []K, d *Dimension, scale K) {
	groups, offsets, codes := g.groups[:len(g.facts)], d.offsets, d.codes
	switch {
	case offsets == nil:
		for i, f := range g.facts {
			keys[i] = K(groups[i])*scale + K(codes[f])
		}
	case !d.multiValued:
		for i, f := range g.facts {
			keys[i] = K(groups[i])*scale + K(codes[offsets[f]])
		}
	default:
		facts, n := borrow[uint32](len(keys)), 0
		for i, f := range g.facts {
			for _, code := range codes[offsets[f]:offsets[f+1]] {
				keys[n], facts[n] = K(groups[i])*scale+K(code), f
				n++
			}
		}
		giveBack(g.facts)
		g.facts = facts
	}
}
