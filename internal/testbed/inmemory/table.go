package inmemory

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// Namespace begins the IRIs of a [Builder]'s graph.
const Namespace = "http://example.org/"

// A Row maps the names of properties to their values. A name is an IRI, "label",
// or the end of an IRI. A value's spelling gives its type: 12, 1.5, true, 1969-07-20,
// :resource, Holz@de, and else a string. A bar separates several.
type Row map[string]string

// A Builder makes a graph of tables.
type Builder struct{ triples []graph.Triple }

// Add states the properties of a resource, and its class unless that is empty.
func (b *Builder) Add(class, name string, row Row) {
	subject := resource(name)
	if class != "" {
		b.triples = append(b.triples, graph.Triple{Subject: subject, Property: vocab.Type, Object: resource(class)})
	}
	for _, name := range slices.Sorted(maps.Keys(row)) {
		property := resource(name).Value
		if name == "label" {
			property = vocab.Label
		}
		for value := range strings.SplitSeq(row[name], "|") {
			if value != "" {
				b.triples = append(b.triples, graph.Triple{Subject: subject, Property: property, Object: term(value)})
			}
		}
	}
}

// Table adds n members of a class, named after it and their number.
func (b *Builder) Table(class string, n int, row func(i int) Row) *Builder {
	for i := range n {
		b.Add(class, Member(class, i)[1:], row(i))
	}
	return b
}

// Graph returns what was added.
func (b *Builder) Graph() graph.Graph { return graph.NewMemory(b.triples) }

// Member returns the value that stands for a member of a table.
func Member(class string, i int) string {
	return fmt.Sprintf(":%s/%d", strings.ToLower(vocab.LocalName(class)), i)
}

// Decimal spells a number as a value.
func Decimal(x float64) string { return strconv.FormatFloat(x, 'f', 3, 64) }

func resource(name string) rdf.Term {
	if strings.Contains(name, "://") {
		return rdf.NewIRI(name)
	}
	return rdf.NewIRI(Namespace + name)
}

var datatypes = map[string]*regexp.Regexp{
	vocab.XSDInteger: regexp.MustCompile(`^-?[0-9]+$`), vocab.XSDDecimal: regexp.MustCompile(`^-?[0-9]+\.[0-9]+$`),
	vocab.XSDBoolean: regexp.MustCompile(`^(true|false)$`), vocab.XSD + "date": regexp.MustCompile(`^[0-9]{4}-[0-9]{2}-[0-9]{2}$`),
	vocab.XSD + "dateTime": regexp.MustCompile(`^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:]+$`),
}

func term(value string) rdf.Term {
	if name, ok := strings.CutPrefix(value, ":"); ok {
		return resource(name)
	}
	for datatype, pattern := range datatypes {
		if pattern.MatchString(value) {
			return rdf.NewLiteral(value, datatype)
		}
	}
	text, language, _ := strings.Cut(value, "@")
	return rdf.NewText(text, language)
}
