package quotient

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/summary"
)

// A key is the same for the items that merge. An item that is set apart as a
// term or by its classes has no cliques.
type key struct {
	apart          int32
	source, target clique
}

// partition returns the summary's nodes, and the node of each item.
func (in *input) partition(kind summary.Kind) (nodes, nodeOf []*Node) {
	keys := make([]key, in.items)
	in.setApart(keys, kind)
	in.findCliques(keys, kind)

	nodeOf = make([]*Node, in.items)
	byKey := make(map[key]*Node)
	place := func(i item) *Node {
		n, ok := byKey[keys[i]]
		if !ok {
			n = &Node{Resources: roaring.New()}
			n.Term, n.Ontology = in.terms[i]
			byKey[keys[i]] = n
			nodes = append(nodes, n)
		}
		nodeOf[i] = n
		return n
	}
	for resource := range roaring.Values(in.described) {
		place(resource).Resources.Add(resource)
	}
	for literal := in.resources; literal < in.items; literal++ {
		place(literal).Literals++
	}
	return nodes, nodeOf
}

// setApart numbers each set of classes, if the kind is typed, and each term.
func (in *input) setApart(keys []key, kind summary.Kind) {
	var last int32
	if IsTyped(kind) {
		// Each class splits the sets found so far into its members and the rest.
		for _, c := range in.classes {
			with := make(map[int32]int32)
			for member := range roaring.Values(c.members) {
				without := keys[member].apart
				if with[without] == 0 {
					last++
					with[without] = last
				}
				keys[member].apart = with[without]
			}
		}
	}
	last++
	anonymous := last
	for term, iri := range in.terms {
		last++
		keys[term].apart = last
		if iri == "" {
			keys[term].apart = anonymous
		}
	}
}

// findCliques joins the properties that meet at an item which is not set
// apart, and records that item's cliques.
func (in *input) findCliques(keys []key, kind summary.Kind) {
	cliques := newCliques(2 * len(in.data))
	for i, p := range in.data {
		source, target := clique(2*i+1), clique(2*i+2)
		for subject, object := range p.ends {
			if k := &keys[subject]; k.apart == 0 {
				k.source = cliques.join(k.source, source)
			}
			if k := &keys[object]; k.apart == 0 {
				k.target = cliques.join(k.target, target)
			}
		}
	}
	if IsWeak(kind) {
		for i, k := range keys {
			keys[i] = key{apart: k.apart, source: cliques.join(k.source, k.target)}
		}
	}
	for i, k := range keys {
		keys[i] = key{k.apart, cliques.find(k.source), cliques.find(k.target)}
	}
}

// A clique is named by one end of one of its properties. Zero is the empty clique.
type clique int32

// cliques is a union-find forest: each clique's parent.
type cliques []clique

func newCliques(n int) cliques {
	parent := make(cliques, n+1)
	for i := range parent {
		parent[i] = clique(i)
	}
	return parent
}

func (parent cliques) find(c clique) clique {
	for parent[c] != c {
		parent[c] = parent[parent[c]]
		c = parent[c]
	}
	return c
}

// join merges a and b. The empty clique merges with nothing.
func (parent cliques) join(a, b clique) clique {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	a = parent.find(a)
	parent[parent.find(b)] = a
	return a
}
