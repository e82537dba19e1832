package cube

import "iter"

// A scan routes facts to the cells of a node. Its entries, pairs of fact and
// group, are laid out partition by partition.
//
// Gathering a measure for each partition would fetch every cache line of it
// many times. So where there are several, the measure is read once and scattered
// into slots, which keep each partition's facts together.
type scan struct {
	cells   []uint32 // for each entry, its cell within the partition
	sources []uint32 // for each entry, its slot, or its fact if there are no slots
	starts  []uint32 // the first entry of each partition, then the number of entries

	facts, slots []uint32 // facts[i] goes into slots[i]; facts ascend

	groups, partitionSize int
}

// A partition is a range of a node's groups, with the entries that feed them.
type partition struct {
	firstGroup, endGroup int
	firstEntry, endEntry uint32
}

// newScan has the entries (facts[i], groups[i]), which are in the order of facts,
// in one partition. It takes over both slices.
func newScan(facts, groups []uint32, groupCount int) scan {
	return scan{cells: groups, sources: facts, starts: []uint32{0, uint32(len(facts))}, groups: groupCount, partitionSize: groupCount}
}

// partition lays out the entries in partitions of 1<<bits groups. For two
// partitions or fewer, scattering costs more than it saves.
func (s *scan) partition(bits int) {
	facts, groups, shift := s.sources, s.cells, uint(bits)&31
	if s.groups <= 2<<shift {
		return
	}
	s.partitionSize = 1 << shift
	// A run of entries with the same fact and partition shares a slot.
	run := func(i int) uint64 { return uint64(facts[i])<<32 | uint64(groups[i]>>shift) }
	type cursor struct{ entry, slot uint32 }
	next := make([]cursor, (s.groups-1)>>shift+2)
	last := ^uint64(0)
	for i, g := range groups {
		c := &next[g>>shift+1]
		c.entry++
		c.slot += differ(run(i), last)
		last = run(i)
	}
	s.starts = make([]uint32, len(next))
	for p := 1; p < len(next); p++ {
		next[p] = cursor{next[p].entry + next[p-1].entry, next[p].slot + next[p-1].slot}
		s.starts[p] = next[p].entry
	}
	slots := next[len(next)-1].slot
	s.facts, s.slots = facts[:slots], groups[:slots] // written no faster than they are read
	s.cells, s.sources = borrow[uint32](len(facts)), borrow[uint32](len(facts))
	last, filled := ^uint64(0), uint32(0)
	for i, g := range groups {
		c, fresh := &next[g>>shift], differ(run(i), last)
		last, filled, c.slot = run(i), filled+fresh, c.slot+fresh
		s.facts[filled-1], s.slots[filled-1] = facts[i], c.slot-1
		s.cells[c.entry], s.sources[c.entry] = g&(1<<shift-1), c.slot-1
		c.entry++
	}
}

// differ returns 1 or 0, without a branch.
func differ(a, b uint64) uint32 {
	if a != b {
		return 1
	}
	return 0
}

func (s *scan) partitions() iter.Seq[partition] {
	return func(yield func(partition) bool) {
		for p := range len(s.starts) - 1 {
			first, end := p*s.partitionSize, min((p+1)*s.partitionSize, s.groups)
			if !yield(partition{first, end, s.starts[p], s.starts[p+1]}) {
				return
			}
		}
	}
}

func (s *scan) release() { recycle(s.cells, s.sources, s.facts, s.slots) }
