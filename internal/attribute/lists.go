package attribute

import "slices"

// lists give each of some items a list of codes, as a compressed sparse row matrix
// does. They take two arrays, however many items there are.
type lists struct {
	// Item i has codes[offsets[i]:offsets[i+1]].
	offsets, codes []uint32
}

// newLists returns empty lists with room for so many items of one code each.
func newLists(items int) lists {
	return lists{offsets: make([]uint32, 1, items+1), codes: make([]uint32, 0, items)}
}

func (l *lists) items() int { return len(l.offsets) - 1 }

func (l *lists) of(item int) []uint32 { return l.codes[l.offsets[item]:l.offsets[item+1]] }

// add appends to the list of the next item, and end closes that list.
func (l *lists) add(codes ...uint32) { l.codes = append(l.codes, codes...) }

func (l *lists) end() { l.offsets = append(l.offsets, uint32(len(l.codes))) }

// allSingle reports whether every item has exactly one code.
func (l *lists) allSingle() bool { return len(l.codes) == l.items() && unlessSingle(l.offsets) == nil }

// joined gives each item its codes in l, then those in other.
func (l *lists) joined(other lists) lists {
	out := newLists(l.items())
	for item := range l.items() {
		out.add(l.of(item)...)
		out.add(other.of(item)...)
		out.end()
	}
	return out
}

// listsOf packs slices into lists.
func listsOf(items [][]uint32) lists {
	l := newLists(len(items))
	for _, codes := range items {
		l.add(codes...)
		l.end()
	}
	return l
}

// sequence returns 0, 1, ..., n-1.
func sequence(n int) []uint32 {
	s := make([]uint32, n)
	for i := range s {
		s[i] = uint32(i)
	}
	return s
}

// distinctCodes sorts codes and drops the repeats, in place.
func distinctCodes(codes []uint32) []uint32 {
	slices.Sort(codes)
	return slices.Compact(codes)
}

// unlessSingle returns offsets, or nil if they give every fact one value.
func unlessSingle(offsets []uint32) []uint32 {
	for i, offset := range offsets {
		if offset != uint32(i) {
			return offsets
		}
	}
	return nil
}

// factsOf returns the number of facts of a dimension or a measure with so many values.
func factsOf(offsets []uint32, values int) int {
	if offsets == nil {
		return values
	}
	return len(offsets) - 1
}

// countSupport returns the number of facts that offsets give a value, and that they give several.
func countSupport(offsets []uint32) (support, multiValued int) {
	for i := 1; i < len(offsets); i++ {
		n := offsets[i] - offsets[i-1]
		if n > 0 {
			support++
		}
		if n > 1 {
			multiValued++
		}
	}
	return support, multiValued
}
