package cachedb

import (
	"hash/maphash"
	"math/bits"
	"slices"

	"github.com/spade/spade/rdf"
)

// A flavour is what a literal has besides its text.
type flavour struct{ datatype, language string }

// A literalSet numbers distinct literals in the order that it meets them. Every chunk
// of a property repeats many literals of the others, so merging them is mostly look-ups.
// This hash table answers most with one read from memory, and holds no pointers.
type literalSet struct {
	flavours  []flavour
	flavourAt map[flavour]uint32
	texts     []byte
	entries   []literalEntry
	slots     []literalSlot // a power of two of them, at most half in use
}

// A literalEntry has the text from the end of the one before to its own.
type literalEntry struct {
	end     int
	flavour uint32
}

type literalSlot struct {
	key              uint64 // 0 if the slot is free
	flavour, literal uint32
}

func (s *literalSet) len() int { return len(s.entries) }

// reset empties s, and keeps its room for up to so many literals.
func (s *literalSet) reset(most int) {
	slots := s.slots[:min(cap(s.slots), 2<<bits.Len(uint(most)))]
	clear(slots)
	*s = literalSet{texts: s.texts[:0], entries: s.entries[:0], slots: slots}
}

// flavour returns the number of f.
func (s *literalSet) flavour(f flavour) uint32 {
	if last := len(s.flavours) - 1; last >= 0 && s.flavours[last] == f {
		return uint32(last) // most properties have only one
	}
	n, ok := s.flavourAt[f]
	if !ok {
		if s.flavourAt == nil {
			s.flavourAt = make(map[flavour]uint32)
		}
		n = uint32(len(s.flavours))
		s.flavours, s.flavourAt[f] = append(s.flavours, f), n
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

// home returns the slot at which the search for a key begins.
func (s *literalSet) home(key uint64, flavour uint32) int {
	const goldenRatio = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(key, goldenRatio+2*uint64(flavour))
	slot, _ := bits.Mul64((high^low)*goldenRatio, uint64(len(s.slots)))
	return int(slot)
}

// add returns the number of a literal, given the [textKey] of its text.
func (s *literalSet) add(key uint64, flavour uint32, text string) int {
	if 2*len(s.entries) >= len(s.slots) {
		s.grow()
	}
	for at := s.home(key, flavour); ; at = (at + 1) & (len(s.slots) - 1) {
		slot := &s.slots[at]
		if slot.key == key && slot.flavour == flavour && (len(text) <= longestShort || string(s.text(int(slot.literal))) == text) {
			return int(slot.literal)
		}
		if slot.key == 0 {
			*slot = literalSlot{key, flavour, uint32(len(s.entries))}
			s.texts = append(s.texts, text...)
			s.entries = append(s.entries, literalEntry{len(s.texts), flavour})
			return int(slot.literal)
		}
	}
}

// grow doubles the room.
func (s *literalSet) grow() {
	old := s.slots
	s.slots = make([]literalSlot, max(16, 2*len(old)))
	s.entries, s.texts = slices.Grow(s.entries, len(s.entries)), slices.Grow(s.texts, len(s.texts))
	for _, slot := range old {
		if slot.key != 0 {
			at := s.home(slot.key, slot.flavour)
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
		f := &s.flavours[e.flavour]
		terms[i] = rdf.Term{Kind: rdf.Literal, Value: texts[start:e.end], Datatype: f.datatype, Language: f.language}
		start = e.end
	}
	return terms
}
