package attribute

import (
	"maps"
	"slices"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// rewritten returns t with each value replaced. If the replacement is the zero term the
// value is dropped, and counted as a loss for its reason. The caller extends the
// fragment. Unlike a derivation, the result is the same attribute: two values with one
// replacement stay apart in a measure, which counts "1,0" and "1,00" as two.
func (t *table) rewritten(replace func(value rdf.Term) (_ rdf.Term, reason string)) *table {
	var terms dictionary
	var nodes []graph.Node
	images, lost, dropped := newLists(len(t.values)), make(map[string]int), 0
	for code, frequency := range t.frequencies {
		if value, reason := replace(t.values[code]); value.Kind != rdf.Unbound {
			images.add(terms.code(value))
		} else {
			lost[reason] += frequency
			dropped += frequency
		}
		images.end()
		if t.nodes != nil && len(nodes) < len(terms.terms) {
			nodes = append(nodes, t.nodes[code])
		}
	}
	out := new(*t)
	out.values, out.nodes, out.fragment = terms.terms, nodes, t.fragment.clone()
	out.leftOut, out.doubts = slices.Clip(t.leftOut), slices.Clip(t.doubts)
	for _, reason := range slices.Sorted(maps.Keys(lost)) {
		out.lose(lost[reason], t.label, reason)
	}
	out.assign(t.compose(images, len(out.values)))
	if held := t.held; held != nil || len(out.codes)+dropped < len(t.codes) {
		if held == nil {
			held = t.heldBySoleHolders()
		}
		out.held = make([][]uint32, len(held))
		for holder, codes := range held {
			for _, code := range codes {
				out.held[holder] = append(out.held[holder], images.of(int(code))...)
			}
		}
	}
	return out
}

// heldBySoleHolders returns what t.held would be, where no fact has two holders.
func (t *table) heldBySoleHolders() [][]uint32 {
	held := make([][]uint32, len(t.parent.values))
	for fact := range t.facts() {
		for _, holder := range t.parent.of(fact) {
			held[holder] = t.of(fact)
		}
	}
	return held
}

// without returns t less the values for which there is a reason to drop them.
func (t *table) without(reasonFor func(value rdf.Term) string) *table {
	return t.rewritten(func(value rdf.Term) (rdf.Term, string) {
		if reason := reasonFor(value); reason != "" {
			return rdf.Term{}, reason
		}
		return value, ""
	})
}

// reasonIf gives one reason to drop all the values that pass a test.
func reasonIf(test func(rdf.Term) bool, reason string) func(rdf.Term) string {
	return func(value rdf.Term) string {
		if test(value) {
			return reason
		}
		return ""
	}
}

// lose records that n values of an attribute were left out, if any were.
func (t *table) lose(n int, of, reason string) {
	if n > 0 {
		t.leftOut = append(t.leftOut, Loss{n, of, reason})
	}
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

// through is [table.mapped] for a caller that has what each value turns into, as indexes
// into values.
func (t *table) through(images lists, values []rdf.Term) *table {
	out := &table{values: values, fragment: t.fragment.clone(), parent: t.parent}
	out.assign(t.compose(images, len(values)))
	out.fragment.Repeats = true
	for _, codes := range t.held {
		var held []uint32
		for _, code := range codes {
			held = append(held, images.of(int(code))...)
		}
		out.held = append(out.held, distinctCodes(held))
	}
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
