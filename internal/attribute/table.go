package attribute

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A table holds an attribute's values for every fact of a set, as terms, and
// the SPARQL that binds the same values.
type table struct {
	Attribute
	label     string
	leafLabel string // of the last property alone
	pathLabel string // of the path, before any derivation
	unit      string // label of the unit of a Wikibase quantity
	fragment  Fragment
	leftOut   []Loss // what was dropped on the way here

	// Fact i has the distinct values values[c] for c in codes[offsets[i]:offsets[i+1]].
	// Only [table.assign] sets those two.
	offsets, codes []uint32
	values         []rdf.Term
	tally

	// held lists the distinct codes that each value of parent holds. It is nil
	// where no fact reaches several holders, or the fact holds its values itself.
	held [][]uint32

	named func() (float64, error) // see Reader.named

	// withPrecision has the same dates as a Wikibase's crawl holds them, and precision
	// is the variable that is bound to theirs. See [table.knownTo].
	withPrecision *table
	precision     string

	doubts []string // about how the values were read, as sentences
	unread string   // why values that look like amounts or dates could not be read

	nodes  []graph.Node      // of the values that are not literals; paths only
	owners ownership         // of the path's last step
	scale  insight.Scale     // of a derived attribute
	bins   map[string]string // labels, by the spelling of the lower edge
	parent *table            // the path without its last step
}

func (t *table) facts() int { return len(t.offsets) - 1 }

func (t *table) of(fact int) []uint32 { return t.codes[t.offsets[fact]:t.offsets[fact+1]] }

// isFacts reports whether t is where all paths start: it gives each fact itself.
func (t *table) isFacts() bool { return len(t.Path) == 0 }

// appendHeld appends the codes of a fact's values, each once for every resource
// that holds it.
func (t *table) appendHeld(codes []uint32, fact int) []uint32 {
	if t.held == nil {
		return append(codes, t.of(fact)...)
	}
	for _, holder := range t.parent.of(fact) {
		codes = append(codes, t.held[holder]...)
	}
	return codes
}

// distinctCodes sorts codes and drops the repeats, in place.
func distinctCodes(codes []uint32) []uint32 {
	slices.Sort(codes)
	return slices.Compact(codes)
}

// holdings returns how often a measure counts each value; see [table.appendHeld].
func (t *table) holdings() []int {
	if t.held == nil {
		return t.frequencies
	}
	n := make([]int, len(t.values))
	for holder, codes := range t.held {
		for _, code := range codes {
			n[code] += t.parent.frequencies[holder]
		}
	}
	return n
}

// spread replaces each value of t by its images, which are codes below
// distinct. A fact that reaches an image twice gets it once.
func (t *table) spread(images lists, distinct int) (offsets, codes []uint32) {
	if t.single && images.single() {
		codes = make([]uint32, len(t.codes))
		for fact, code := range t.codes {
			codes[fact] = images.codes[code]
		}
		return t.offsets, codes
	}
	offsets = make([]uint32, 1, len(t.offsets))
	codes = make([]uint32, 0, len(t.codes))
	seenBy := make([]uint32, distinct)
	for fact := range t.facts() {
		for _, code := range t.of(fact) {
			for _, image := range images.of(int(code)) {
				if seenBy[image] == uint32(fact+1) {
					continue
				}
				seenBy[image] = uint32(fact + 1)
				codes = append(codes, image)
			}
		}
		offsets = append(offsets, uint32(len(codes)))
	}
	return offsets, codes
}

// fanout returns the most images that one fact reaches, counting repeats.
func (t *table) fanout(images lists) int {
	if t.single && images.single() {
		return min(1, t.facts())
	}
	most := 0
	for fact := range t.facts() {
		n := 0
		for _, code := range t.of(fact) {
			n += len(images.of(int(code)))
		}
		most = max(most, n)
	}
	return most
}

// mapped returns the table of a derivation that turns each value of t into any
// number of others, and how many of the facts' values it turned into none.
func (t *table) mapped(f func(value rdf.Term) []rdf.Term) (out *table, dropped int) {
	var dictionary dictionary
	images := newLists(len(t.values))
	for code, frequency := range t.frequencies {
		for _, image := range f(t.values[code]) {
			images.add(dictionary.code(image))
		}
		if images.end(); len(images.of(code)) == 0 {
			dropped += frequency
		}
	}
	return t.through(images, dictionary.terms), dropped
}

// through is mapped for a caller that has the images of each value, as codes among values.
func (t *table) through(images lists, values []rdf.Term) *table {
	out := &table{values: values, fragment: t.fragment.clone()}
	out.assign(t.spread(images, len(values)))
	out.fragment.Repeats = true
	for _, codes := range t.held {
		var held []uint32
		for _, code := range codes {
			held = append(held, images.of(int(code))...)
		}
		out.held = append(out.held, distinctCodes(held))
	}
	out.parent = t.parent
	return out
}

// A dictionary numbers terms in the order it meets them.
type dictionary struct {
	terms []rdf.Term
	codes map[rdf.Term]uint32
}

func (d *dictionary) code(t rdf.Term) uint32 {
	code, ok := d.codes[t]
	if !ok {
		if d.codes == nil {
			d.codes = make(map[rdf.Term]uint32)
		}
		code = uint32(len(d.terms))
		d.codes[t] = code
		d.terms = append(d.terms, t)
	}
	return code
}
