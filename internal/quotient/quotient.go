// Package quotient computes the weak, strong, typed weak and typed strong
// summaries of RDFQuotient (Goasdoué, Guzewicz and Manolescu, 2020).
//
// A summary merges the nodes of a graph that are alike and keeps one edge for
// all the triples of a property between two merged nodes. It is built from
// stated triples, in time linear in their number.
package quotient

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/summary"
)

// A Summary is the quotient of a graph.
type Summary struct {
	Kind  summary.Kind
	Nodes []*Node // largest first
	Edges []Edge  // in the order of their source nodes, then most triples first
}

// A Node stands for resources and literals that its summary merges.
type Node struct {
	// ID names the node whatever the engine or the order of triples.
	ID string
	// Resources and Literals are its members, the latter only counted.
	Resources *roaring.Bitmap
	Literals  int
	// Classes are the stated classes of its members, commonest first.
	Classes []graph.Tally
	// Out and In are the data properties that leave and reach it, in order.
	Out, In []string
	// Ontology is set for a class or a property, which merges with nothing and
	// is named by Term. Those that are blank nodes share one Node with no Term.
	Ontology bool
	Term     string
}

// Size returns the number of members.
func (n *Node) Size() int { return int(n.Resources.GetCardinality()) + n.Literals }

// An Edge stands for the data triples of one property between two nodes.
type Edge struct {
	From, To *Node
	Property string
	Triples  int
}

// Of summarises g, in which typeProperty gives resources their classes.
func Of(g graph.Graph, kind summary.Kind, typeProperty string) (*Summary, error) {
	in, err := read(g, typeProperty)
	if err != nil {
		return nil, err
	}
	nodes, nodeOf := in.partition(kind)
	s := &Summary{Kind: kind, Nodes: nodes}
	for _, p := range in.data {
		s.addEdges(p, nodeOf)
	}
	in.countClasses(nodeOf)
	for _, n := range nodes {
		n.Out, n.In = slices.Compact(n.Out), slices.Compact(n.In)
		graph.SortTallies(n.Classes)
	}
	s.assignIDs()
	s.sort()
	return s, nil
}

// addEdges adds the edges that stand for the triples of p.
func (s *Summary) addEdges(p property, nodeOf []*Node) {
	triples := make(map[[2]*Node]int)
	for subject, object := range p.ends {
		triples[[2]*Node{nodeOf[subject], nodeOf[object]}]++
	}
	for ends, n := range triples {
		from, to := ends[0], ends[1]
		s.Edges = append(s.Edges, Edge{From: from, To: to, Property: p.iri, Triples: n})
		from.Out, to.In = append(from.Out, p.iri), append(to.In, p.iri)
	}
}

// assignIDs gives each node a short digest of what sets it apart, or all of the
// digest should two short ones be equal.
func (s *Summary) assignIDs() {
	const short = 8
	digests := make([]string, len(s.Nodes))
	uses := make(map[string]int)
	for i, n := range s.Nodes {
		sum := sha256.Sum256([]byte(strings.Join(n.identity(s.Kind), "\x00")))
		digests[i] = hex.EncodeToString(sum[:])
		uses[digests[i][:short]]++
	}
	for i, digest := range digests {
		if uses[digest[:short]] == 1 {
			digest = digest[:short]
		}
		s.Nodes[i].ID = prefix(s.Kind) + digest
	}
}

// identity is unique to n. One property is enough to identify a clique, so the ID
// stays the same when its other properties come and go.
func (n *Node) identity(kind summary.Kind) []string {
	switch {
	case n.Ontology:
		return []string{"term", n.Term}
	case IsTyped(kind) && len(n.Classes) > 0:
		identity := []string{"classes"}
		for _, c := range n.Classes {
			identity = append(identity, c.IRI)
		}
		return identity
	default:
		return []string{"cliques", cmp.Or(n.Out...), cmp.Or(n.In...)}
	}
}

func (s *Summary) sort() {
	slices.SortFunc(s.Nodes, func(a, b *Node) int {
		return cmp.Or(cmp.Compare(b.Size(), a.Size()), strings.Compare(a.ID, b.ID))
	})
	rank := make(map[*Node]int, len(s.Nodes))
	for i, n := range s.Nodes {
		rank[n] = i
	}
	slices.SortFunc(s.Edges, func(a, b Edge) int {
		return cmp.Or(
			cmp.Compare(rank[a.From], rank[b.From]),
			cmp.Compare(b.Triples, a.Triples),
			strings.Compare(a.Property, b.Property),
			cmp.Compare(rank[a.To], rank[b.To]),
		)
	})
}
