package attribute

import (
	"math"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A tally holds what most steps ask of a table, so that none passes over its facts or
// parses its values again. Nothing changes it.
type tally struct {
	frequencies []int     // the facts that have each value
	numbers     []float64 // of each value; NaN if it is none
	resources   *roaring.Bitmap

	support, multiValued int  // facts with a value, and with several
	single               bool // every fact has exactly one value, as it has in most tables

	classes *knownClasses
}

// knownClasses keeps the result of [Reader.classesOf].
type knownClasses struct {
	once sync.Once
	list []Class
	err  error
}

// assign gives the facts their codes among the values of t, which are complete.
func (t *table) assign(offsets, codes []uint32) {
	frequencies, numbers := make([]int, len(t.values)), make([]float64, len(t.values))
	for _, code := range codes {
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
	support, multiValued := 0, 0
	for i := 1; i < len(offsets); i++ {
		n := offsets[i] - offsets[i-1]
		if n > 0 {
			support++
		}
		if n > 1 {
			multiValued++
		}
	}
	t.offsets, t.codes = offsets, codes
	t.tally = tally{
		frequencies: frequencies, numbers: numbers, resources: graph.SetOf(nodes), classes: new(knownClasses),
		support: support, multiValued: multiValued, single: support == t.facts() && multiValued == 0,
	}
}

// number is [rdf.Term.Number] of a value.
func (t *table) number(code int) (float64, bool) {
	return t.numbers[code], !math.IsNaN(t.numbers[code])
}
