package attribute

// lists give each of some items a list of codes. They take two arrays, however
// many items there are.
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

// single reports whether every item has exactly one code.
func (l *lists) single() bool { return len(l.codes) == l.items() && unlessSingle(l.offsets) == nil }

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
func listsOf(slices [][]uint32) lists {
	l := newLists(len(slices))
	for _, codes := range slices {
		l.add(codes...)
		l.end()
	}
	return l
}
