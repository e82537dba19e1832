// Package graph has the types that the crawl, the cache and the analysis
// share: the triples that were read, the schema that gives them their meaning,
// and the fact sets among them.
package graph

import (
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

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

// ObjectNodes returns the objects that are not literals.
func (e *Edges) ObjectNodes() *roaring.Bitmap {
	var nodes []Node
	for i, o := range e.Objects {
		if n, ok := o.Node(); ok {
			if nodes == nil {
				nodes = make([]Node, 0, len(e.Objects)-i)
			}
			nodes = append(nodes, n)
		}
	}
	return SetOf(nodes)
}

// SetOf returns the set of some nodes, which may come in any order and repeat.
func SetOf(nodes []Node) *roaring.Bitmap {
	if len(nodes) == 0 {
		return roaring.New()
	}
	words := int(slices.Max(nodes)/64) + 1
	if words > 4*len(nodes) {
		return roaring.BitmapOf(nodes...)
	}
	// Setting plain bits is several times as fast as finding each node's container.
	dense := make([]uint64, words)
	for _, n := range nodes {
		dense[n/64] |= 1 << (n % 64)
	}
	return roaring.FromDense(dense, true)
}

// MembersByClass maps each IRI that is an object of typeProperty to its subjects.
func MembersByClass(g Graph, typeProperty string) (map[string]*roaring.Bitmap, error) {
	e, err := g.Edges(typeProperty)
	if err != nil {
		return nil, err
	}
	members := make(map[Node][]Node)
	for start, end := 0, 0; start < len(e.Objects); start = end {
		// Neighbouring subjects mostly have the same class.
		for end < len(e.Objects) && e.Objects[end] == e.Objects[start] {
			end++
		}
		if class, ok := e.Objects[start].Node(); ok && !g.IsBlank(class) {
			members[class] = append(members[class], e.Subjects[start:end]...)
		}
	}
	classes := slices.Collect(maps.Keys(members))
	terms, err := g.Terms(classes)
	if err != nil {
		return nil, err
	}
	byClass := make(map[string]*roaring.Bitmap, len(classes))
	for i, class := range classes {
		byClass[terms[i].Value] = SetOf(members[class])
	}
	return byClass, nil
}
