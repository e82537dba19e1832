package gen

import (
	"strconv"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// FlatNamespace begins every IRI of a [Flat] graph. Its class is FlatClass, its
// dimensions are dimension1, dimension2 and so on, its measures measure1 and so on.
const (
	FlatNamespace = "http://flat.example/"
	FlatClass     = FlatNamespace + "Fact"
)

// A Shape is the size of a [Flat] graph.
type Shape struct {
	Facts      int
	Dimensions int
	Values     int // of each dimension
	Measures   int
}

// Flat returns one class whose facts have one value of every dimension and
// measure, in constant memory. Values are uniform and independent, but for one
// effect to find: measure i rises with dimension i, ever less as i grows.
func Flat(shape Shape, seed uint64) Graph {
	series := func(word string, n int) []string {
		iris := make([]string, n)
		for i := range iris {
			iris[i] = FlatNamespace + word + strconv.Itoa(i+1)
		}
		return iris
	}
	dimensions, measures := series("dimension", shape.Dimensions), series("measure", shape.Measures)
	values := series("value", shape.Values)

	return generate(seed, func(m *maker) {
		lift := make([]float64, max(len(dimensions), len(measures)))
		for n := 1; n <= shape.Facts && !m.stopped; n++ {
			fact := rdf.NewIRI(FlatNamespace + "fact" + strconv.Itoa(n))
			m.state(fact, vocab.Type, rdf.NewIRI(FlatClass))
			for i, dimension := range dimensions {
				v := m.IntN(len(values))
				m.state(fact, dimension, rdf.NewIRI(values[v]))
				lift[i] = 200 * float64(v) / float64(len(values)*(i+1))
			}
			for i, measure := range measures {
				m.state(fact, measure, decimal(lift[i]+m.between(0, 100), 2))
			}
		}
	})
}
