package cube

import (
	"iter"
	"slices"
)

// A scan routes facts to the cells of a node. Its entries, pairs of fact and
// group, have slots that are laid out partition by partition. A measure is read
// once, in the order of facts, and dealt into the slots; gathering it for each
// partition instead would fetch every cache line of it several times.
type scan struct {
	facts  []uint32 // the fact of each entry, ascending
	slots  []uint32 // the slot of each entry; nil if entry i has slot i
	cells  []uint32 // for each slot, the cell within its partition
	starts []uint32 // the first slot of each partition, then the number of slots

	groups, partitionBits int
}

// A partition is a range of a node's groups, with the slots that feed them.
type partition struct {
	firstGroup, endGroup int
	firstSlot, endSlot   uint32
}

// newScan lays out the entries (facts[i], groups[i]). It takes over facts.
func newScan(facts, groups []uint32, groupCount, partitionBits int) scan {
	s := scan{facts: facts, cells: indexPool.get(len(facts)), groups: groupCount, partitionBits: partitionBits}
	shift := uint(partitionBits) & 63
	if groupCount <= 1<<shift {
		copy(s.cells, groups)
		s.starts = []uint32{0, uint32(len(facts))}
		return s
	}
	s.starts = make([]uint32, (groupCount-1)>>shift+2)
	for _, g := range groups {
		s.starts[g>>shift+1]++
	}
	for p := 1; p < len(s.starts); p++ {
		s.starts[p] += s.starts[p-1]
	}
	next := slices.Clone(s.starts)
	s.slots = indexPool.get(len(facts))
	for i, g := range groups {
		slot := next[g>>shift]
		next[g>>shift]++
		s.slots[i], s.cells[slot] = slot, g&(1<<shift-1)
	}
	return s
}

func (s *scan) partitions() iter.Seq[partition] {
	return func(yield func(partition) bool) {
		for p := range len(s.starts) - 1 {
			first, end := p<<s.partitionBits, min((p+1)<<s.partitionBits, s.groups)
			if !yield(partition{first, end, s.starts[p], s.starts[p+1]}) {
				return
			}
		}
	}
}

// A staged measure has been dealt into the slots of a scan.
type staged struct {
	scan    *scan
	measure *Measure
	values  []float64 // of a regular measure
	rows    []uint32  // of any other
}

func (s *scan) stage(m *Measure) staged {
	if m.Regular() {
		return staged{scan: s, measure: m, values: deal(s, m.values, valuePool.get(len(s.facts)))}
	}
	return staged{scan: s, measure: m, rows: deal(s, m.rows, indexPool.get(len(s.facts)))}
}

func deal[T uint32 | float64](s *scan, byFact, bySlot []T) []T {
	if s.slots == nil {
		for i, f := range s.facts {
			bySlot[i] = byFact[f]
		}
		return bySlot
	}
	slots := s.slots[:len(s.facts)]
	for i, f := range s.facts {
		bySlot[slots[i]] = byFact[f]
	}
	return bySlot
}

func (s staged) addTo(cells []Cell, p partition) {
	targets := s.scan.cells[p.firstSlot:p.endSlot]
	if s.measure.Regular() {
		addValues(cells, targets, s.values[p.firstSlot:p.endSlot])
	} else {
		addRows(cells, targets, s.measure.cells, s.rows[p.firstSlot:p.endSlot])
	}
}

func (s staged) release() {
	valuePool.put(s.values)
	indexPool.put(s.rows)
}
