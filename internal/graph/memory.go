package graph

import (
	"cmp"
	"maps"
	"slices"

	"github.com/spade/spade/rdf"
)

// A Triple is one statement.
type Triple struct {
	Subject  rdf.Term
	Property string
	Object   rdf.Term
}

// String returns t as a line of N-Triples, without the line break.
func (t Triple) String() string {
	return t.Subject.String() + " " + rdf.NewIRI(t.Property).String() + " " + t.Object.String() + " ."
}

// Memory is a Graph held in memory. Its methods never fail.
type Memory struct {
	terms      []rdf.Term
	nodes      map[rdf.Term]Node
	edges      map[string]*Edges
	properties []string
}

// NewMemory returns the graph of triples, which may repeat. Nodes are numbered
// as they are met.
func NewMemory(triples []Triple) *Memory {
	m := &Memory{nodes: make(map[rdf.Term]Node), edges: make(map[string]*Edges)}
	byProperty := make(map[string][]*Triple)
	for i := range triples {
		t := &triples[i]
		byProperty[t.Property] = append(byProperty[t.Property], t)
		m.number(t.Subject)
		if t.Object.Kind != rdf.Literal {
			m.number(t.Object)
		}
	}
	for property, triples := range byProperty {
		m.edges[property] = m.index(triples)
	}
	m.properties = slices.Sorted(maps.Keys(m.edges))
	return m
}

func (m *Memory) number(t rdf.Term) {
	if _, ok := m.nodes[t]; !ok {
		m.nodes[t] = Node(len(m.terms))
		m.terms = append(m.terms, t)
	}
}

func (m *Memory) index(triples []*Triple) *Edges {
	type edge struct {
		subject Node
		object  Object
	}
	e := new(Edges)
	literals := make(map[rdf.Term]Object)
	edges := make([]edge, len(triples))
	for i, t := range triples {
		object, known := literals[t.Object]
		switch {
		case t.Object.Kind != rdf.Literal:
			object = NodeObject(m.nodes[t.Object])
		case !known:
			object = LiteralObject(len(e.Literals))
			literals[t.Object] = object
			e.Literals = append(e.Literals, t.Object)
		}
		edges[i] = edge{m.nodes[t.Subject], object}
	}
	slices.SortFunc(edges, func(a, b edge) int {
		return cmp.Or(cmp.Compare(a.subject, b.subject), cmp.Compare(a.object, b.object))
	})
	for _, edge := range slices.Compact(edges) {
		e.Subjects = append(e.Subjects, edge.subject)
		e.Objects = append(e.Objects, edge.object)
	}
	return e
}

// Properties implements [Graph].
func (m *Memory) Properties() []string { return m.properties }

// Edges implements [Graph].
func (m *Memory) Edges(property string) (*Edges, error) {
	if e, ok := m.edges[property]; ok {
		return e, nil
	}
	return new(Edges), nil
}

// Terms implements [Graph].
func (m *Memory) Terms(nodes []Node) ([]rdf.Term, error) {
	terms := make([]rdf.Term, len(nodes))
	for i, n := range nodes {
		terms[i] = m.terms[n]
	}
	return terms, nil
}

// Lookup implements [Graph].
func (m *Memory) Lookup(iris []string) (map[string]Node, error) {
	nodes := make(map[string]Node, len(iris))
	for _, iri := range iris {
		if n, ok := m.nodes[rdf.NewIRI(iri)]; ok {
			nodes[iri] = n
		}
	}
	return nodes, nil
}

// IsBlank implements [Graph].
func (m *Memory) IsBlank(n Node) bool { return m.terms[n].Kind == rdf.Blank }
