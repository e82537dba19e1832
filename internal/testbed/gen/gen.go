// Package gen generates fictional graphs for the demo, tests and benchmarks.
// The same seed gives the same triples, in the same order and without repeats.
package gen

import (
	"bufio"
	"bytes"
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Graph yields its triples as it makes them, anew each time.
type Graph iter.Seq[graph.Triple]

// Write streams g to w as N-Triples.
func (g Graph) Write(w io.Writer) error {
	b := bufio.NewWriter(w)
	for t := range g {
		if _, err := b.WriteString(t.String() + "\n"); err != nil {
			return err
		}
	}
	return b.Flush()
}

// Reader returns g as N-Triples, all held in memory.
func (g Graph) Reader() io.Reader {
	var b bytes.Buffer
	for t := range g {
		b.WriteString(t.String() + "\n")
	}
	return &b
}

// Memory returns g as a graph to analyse.
func (g Graph) Memory() *graph.Memory {
	return graph.NewMemory(slices.Collect(iter.Seq[graph.Triple](g)))
}

// A maker draws random values and states triples.
type maker struct {
	*rand.Rand
	yield   func(graph.Triple) bool
	stopped bool
}

func generate(seed uint64, build func(*maker)) Graph {
	return func(yield func(graph.Triple) bool) {
		build(&maker{Rand: rand.New(rand.NewPCG(seed, 0)), yield: yield})
	}
}

func (m *maker) state(subject rdf.Term, property string, objects ...rdf.Term) {
	for _, object := range objects {
		m.stopped = m.stopped || !m.yield(graph.Triple{Subject: subject, Property: property, Object: object})
	}
}

// often states the triples with the given probability, which makes data ragged.
func (m *maker) often(probability float64, subject rdf.Term, property string, objects ...rdf.Term) {
	if m.chance(probability) {
		m.state(subject, property, objects...)
	}
}

// named states a resource's class and English label, and returns it.
func (m *maker) named(iri, class, label string) rdf.Term {
	resource := rdf.NewIRI(iri)
	m.state(resource, vocab.Type, rdf.NewIRI(class))
	m.state(resource, vocab.Label, english(label))
	return resource
}

// categories makes a resource of class for each of labels.
func (m *maker) categories(class string, labels ...string) []rdf.Term {
	resources := make([]rdf.Term, len(labels))
	for i, label := range labels {
		resources[i] = m.named(class+"/"+strings.ReplaceAll(label, " ", "_"), class, label)
	}
	return resources
}

func (m *maker) chance(probability float64) bool { return m.Float64() < probability }

func (m *maker) between(low, high float64) float64 { return low + (high-low)*m.Float64() }

func (m *maker) normal(mean, deviation float64) float64 { return mean + deviation*m.NormFloat64() }

func (m *maker) logNormal(median, spread float64) float64 {
	return median * math.Exp(spread*m.NormFloat64())
}

// weighted draws an index in proportion to its weight.
func (m *maker) weighted(weights ...float64) int {
	var total float64
	for _, w := range weights {
		total += w
	}
	left := total * m.Float64()
	for i, w := range weights {
		if left -= w; left < 0 {
			return i
		}
	}
	return len(weights) - 1
}

// skewed draws below n, the first about three times as often as the last.
func (m *maker) skewed(n int) int {
	return min(n-1, int(float64(n)*(math.Pow(3, m.Float64())-1)/2))
}

// several draws k of options, none twice.
func (m *maker) several(k int, options []rdf.Term) []rdf.Term {
	var drawn []rdf.Term
	for len(drawn) < k {
		if t := pick(m, options); !slices.Contains(drawn, t) {
			drawn = append(drawn, t)
		}
	}
	return drawn
}

func pick[T any](m *maker, options []T) T { return options[m.IntN(len(options))] }

// day draws a date in year.
func (m *maker) day(year int) rdf.Term {
	day := time.Date(year, time.January, 1+m.IntN(365), 0, 0, 0, 0, time.UTC)
	return rdf.NewLiteral(day.Format(time.DateOnly), vocab.XSD+"date")
}

func english(s string) rdf.Term { return rdf.NewText(s, "en") }

func plain(s string) rdf.Term { return rdf.NewText(s, "") }

func integer(x float64) rdf.Term { return rdf.NewInteger(int64(math.Round(x))) }

func decimal(x float64, digits int) rdf.Term {
	return rdf.NewLiteral(strconv.FormatFloat(x, 'f', digits, 64), vocab.XSDDecimal)
}

// numbered returns n names that cannot be mistaken for real ones: "Team 1".
func numbered(word string, n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = word + " " + strconv.Itoa(i+1)
	}
	return names
}
