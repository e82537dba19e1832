// Package graph is the vocabulary that the crawl, the cache and the analysis
// share: the triples that were read, the schema that gives them their meaning,
// and the fact sets among them.
package graph

import (
	"slices"

	"github.com/spade/spade/rdf"
)

// A Node numbers an IRI or a blank node within one crawl. Numbers are dense
// and start at 0, but their order means nothing.
type Node = uint32

// A Graph is the set of triples that one finished crawl read. Its methods are
// safe for concurrent use, and callers do not modify what they return.
type Graph interface {
	// Properties lists the properties that have a triple, in order.
	Properties() []string
	// Edges returns the stated triples of a property; none if it is unknown.
	Edges(property string) (*Edges, error)
	// Terms returns the term of each node, in the order given.
	Terms(nodes []Node) ([]rdf.Term, error)
	// Lookup returns the nodes of those IRIs that the crawl met.
	Lookup(iris []string) (map[string]Node, error)
	// IsBlank reports whether n is a blank node.
	IsBlank(n Node) bool
}

// Edges are the triples of one property, without repeats, by rising subject.
type Edges struct {
	Subjects []Node
	Objects  []Object   // Objects[i] belongs to Subjects[i]
	Literals []rdf.Term // distinct
}

// Of returns the objects of subject.
func (e *Edges) Of(subject Node) []Object {
	start, _ := slices.BinarySearch(e.Subjects, subject)
	end := start
	for end < len(e.Subjects) && e.Subjects[end] == subject {
		end++
	}
	return e.Objects[start:end]
}

// An Object is a node, or an index into the Literals of its Edges.
type Object int32

// NodeObject returns the object that stands for n.
func NodeObject(n Node) Object { return Object(n) }

// LiteralObject returns the object that stands for the i-th literal.
func LiteralObject(i int) Object { return ^Object(i) }

// Node returns the node that o stands for, and false if o is a literal.
func (o Object) Node() (Node, bool) { return Node(o), o >= 0 }

// Literal returns the index of the literal that o stands for.
func (o Object) Literal() int { return int(^o) }
