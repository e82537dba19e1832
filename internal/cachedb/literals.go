package cachedb

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/spade/spade/rdf"
)

// A literalType is what a literal has besides its text.
type literalType struct{ datatype, language string }

// A literalSet numbers distinct literals in the order that it meets them. Every chunk
// of a property repeats many literals of the others, so merging them is mostly look-ups.
// This hash table answers most with one read from memory, and holds no pointers.
type literalSet struct {
	types   []literalType
	typeIDs map[literalType]uint32
	texts   []byte
	entries []literalEntry
	slots   []literalSlot // a power of two of them, at most half in use
}

// A literalEntry has the text from the end of the one before to its own.
type literalEntry struct {
	end int
	typ uint32
}

type literalSlot struct {
	key          uint64 // 0 if the slot is free
	typ, literal uint32
}

func (s *literalSet) len() int { return len(s.entries) }

// reset empties s, and keeps its memory for up to so many literals.
func (s *literalSet) reset(most int) {
	slots := s.slots[:min(cap(s.slots), 2<<bits.Len(uint(most)))]
	clear(slots)
	*s = literalSet{texts: s.texts[:0], entries: s.entries[:0], slots: slots}
}

// typeID returns the number of t.
func (s *literalSet) typeID(t literalType) uint32 {
	if last := len(s.types) - 1; last >= 0 && s.types[last] == t {
		return uint32(last) // most properties have only one
	}
	n, ok := s.typeIDs[t]
	if !ok {
		if s.typeIDs == nil {
			s.typeIDs = make(map[literalType]uint32)
		}
		n = uint32(len(s.types))
		s.types, s.typeIDs[t] = append(s.types, t), n
	}
	return n
}

// longestShort is the length of the longest text that fits into its key.
const longestShort = 7

var textSeed = maphash.MakeSeed()

// textKey packs a short text, as most numbers are, and hashes a long one. The top bit tells which.
func textKey(text string) uint64 {
	if len(text) > longestShort {
		return maphash.String(textSeed, text) | 1<<63
	}
	key := uint64(1) // so that the length counts
	for i := range len(text) {
		key = key<<8 | uint64(text[i])
	}
	return key
}

// firstSlot returns the slot at which the search for a key begins.
func (s *literalSet) firstSlot(key uint64, typ uint32) int {
	const goldenRatio = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(key, goldenRatio+2*uint64(typ))
	slot, _ := bits.Mul64((high^low)*goldenRatio, uint64(len(s.slots)))
	return int(slot)
}

// add returns the number of a literal, given the [textKey] of its text.
func (s *literalSet) add(key uint64, typ uint32, text string) int {
	if 2*len(s.entries) >= len(s.slots) {
		s.grow()
	}
	for at := s.firstSlot(key, typ); ; at = (at + 1) & (len(s.slots) - 1) {
		slot := &s.slots[at]
		if slot.key == key && slot.typ == typ && (len(text) <= longestShort || string(s.text(int(slot.literal))) == text) {
			return int(slot.literal)
		}
		if slot.key == 0 {
			*slot = literalSlot{key, typ, uint32(len(s.entries))}
			s.texts = append(s.texts, text...)
			s.entries = append(s.entries, literalEntry{len(s.texts), typ})
			return int(slot.literal)
		}
	}
}

// grow doubles the capacity.
func (s *literalSet) grow() {
	old := s.slots
	s.slots = make([]literalSlot, max(16, 2*len(old)))
	s.entries, s.texts = slices.Grow(s.entries, len(s.entries)), slices.Grow(s.texts, len(s.texts))
	for _, slot := range old {
		if slot.key != 0 {
			at := s.firstSlot(slot.key, slot.typ)
			for s.slots[at].key != 0 {
				at = (at + 1) & (len(s.slots) - 1)
			}
			s.slots[at] = slot
		}
	}
}

func (s *literalSet) text(literal int) []byte {
	start := 0
	if literal > 0 {
		start = s.entries[literal-1].end
	}
	return s.texts[start:s.entries[literal].end]
}

// terms returns the literals in order. Their texts are parts of one string.
func (s *literalSet) terms() []rdf.Term {
	terms, texts, start := make([]rdf.Term, len(s.entries)), string(s.texts), 0
	for i, e := range s.entries {
		f := &s.types[e.typ]
		terms[i] = rdf.Term{Kind: rdf.Literal, Value: texts[start:e.end], Datatype: f.datatype, Language: f.language}
		start = e.end
	}
	return terms
}
