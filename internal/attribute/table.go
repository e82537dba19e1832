package attribute

import (
	"math"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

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
	unit      string // label of the unit of its numbers
	fragment  Fragment
	leftOut   []Loss // what was dropped on the way here

	// The lists give each fact its distinct values, as indexes into values. Only
	// [table.assign] sets them.
	lists
	values []rdf.Term
	counts

	// held lists the distinct codes that each value of parent holds. A measure needs it to
	// count equal numbers of two holders twice. It is nil where no fact has two holders.
	held [][]uint32

	named *float64 // the result of [Reader.named], once known

	// withPrecision has the same dates with their precision on a Wikibase, and precision
	// is the variable that is bound to it. See [table.knownTo].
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

// counts hold what most steps ask of a table, so that they need not count its
// facts or parse its values again. They are never changed.
type counts struct {
	frequencies []int     // the facts that have each value
	numbers     []float64 // of each value; NaN if it is none
	resources   *roaring.Bitmap

	support, multiValued int  // facts with a value, and with several
	single               bool // every fact has exactly one value, as it has in most tables

	classes *knownClasses
}

// knownClasses keeps the result of [Reader.classesOf].
type knownClasses struct {
	sync.Mutex
	list []Class
	done bool
}

// assign gives the facts their codes among the values of t, which are complete.
func (t *table) assign(byFact lists) {
	frequencies, numbers := make([]int, len(t.values)), make([]float64, len(t.values))
	for _, code := range byFact.codes {
		frequencies[code]++
	}
	var nodes []graph.Node
	for code := range t.values {
		numbers[code] = math.NaN()
		if value := &t.values[code]; value.Kind != rdf.Literal {
			if nodes == nil {
				nodes = make([]graph.Node, 0, len(t.values)-code)
			}
			nodes = append(nodes, t.nodes[code])
		} else if n, ok := value.Number(); ok {
			numbers[code] = n
		}
	}
	support, multiValued := countSupport(byFact.offsets)
	t.lists = byFact
	t.counts = counts{
		frequencies: frequencies, numbers: numbers, resources: graph.SetOf(nodes), classes: new(knownClasses),
		support: support, multiValued: multiValued, single: support == t.facts() && multiValued == 0,
	}
}

// number is [rdf.Term.Number] of a value.
func (t *table) number(code int) (float64, bool) {
	return t.numbers[code], !math.IsNaN(t.numbers[code])
}

func (t *table) facts() int { return t.items() }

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

// compose maps each fact's values through images, which lists for each value of t some
// codes below distinct. A fact that reaches a code twice gets it once.
func (t *table) compose(images lists, distinct int) lists {
	if t.single && images.allSingle() {
		codes := make([]uint32, len(t.codes))
		for fact, code := range t.codes {
			codes[fact] = images.codes[code]
		}
		return lists{t.offsets, codes}
	}
	offsets, codes := make([]uint32, 1, len(t.offsets)), make([]uint32, 0, len(t.codes))
	seenBy := make([]uint32, distinct)
	for fact := range t.facts() {
		for _, code := range t.of(fact) {
			for _, image := range images.of(int(code)) {
				if seenBy[image] != uint32(fact+1) {
					seenBy[image] = uint32(fact + 1)
					codes = append(codes, image)
				}
			}
		}
		offsets = append(offsets, uint32(len(codes)))
	}
	return lists{offsets, codes}
}

// fanout returns the most images that one fact reaches, counting repeats.
func (t *table) fanout(images lists) int {
	if t.single && images.allSingle() {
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

// share returns the fraction of t's values, over all facts, that pass a test.
func (t *table) share(test func(value rdf.Term) bool) float64 {
	passed := 0
	for code, frequency := range t.frequencies {
		if test(t.values[code]) {
			passed += frequency
		}
	}
	return float64(passed) / float64(max(1, len(t.codes)))
}

// inSample reports whether at least one in eight of a few values pass a test. It saves
// most columns a pass over all their values.
func (t *table) inSample(test func(value rdf.Term) bool) bool {
	const looks = 61
	looked, passed := 0, 0
	for i := 0; i < len(t.codes); i += 1 + len(t.codes)/looks {
		// With an even stride, a periodic column could show one value only.
		if looked++; test(t.values[t.codes[min(i+looked%7*(len(t.codes)/looks)/7, len(t.codes)-1)]]) {
			passed++
		}
	}
	return passed > 0 && passed*8 >= looked
}

// addValue appends a value, and returns its code.
func (t *table) addValue(value rdf.Term, node graph.Node) uint32 {
	t.values, t.nodes = append(t.values, value), append(t.nodes, node)
	return uint32(len(t.values) - 1)
}
