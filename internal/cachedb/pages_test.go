package cachedb

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
)

func TestTerms_OfManyNodesKeepTheirOrder(t *testing.T) {
	const n = 5 * pageSize
	c := openTemporary(t)
	s := must(c.Snapshot(store(t, c, numbered(0, n))))(t)
	defer s.Close()
	nodes := make([]graph.Node, 100_000)
	for i := range nodes {
		nodes[i] = graph.Node(i * 7 % n)
	}
	got, want := must(s.Terms(nodes))(t), must(s.Terms(nodes[:n]))(t)
	for i, term := range got {
		if term != want[i%n] {
			t.Fatalf("node %d is %v, want %v", nodes[i], term, want[i%n])
		}
	}
}

func TestPages_GiveTheTermsOfLookupWithinAnyLimit(t *testing.T) {
	const n = 5 * pageSize
	c := openTemporary(t)
	s := must(c.Snapshot(store(t, c, numbered(0, n))))(t)
	defer s.Close()
	rapid.Check(t, func(r *rapid.T) {
		s.pages = pageCache{limit: rapid.IntRange(0, 40*n).Draw(r, "limit")}
		for _, nodes := range rapid.SliceOfN(rapid.SliceOf(rapid.Uint32Range(0, n-1)), 1, 5).Draw(r, "calls") {
			for i, term := range must(s.Terms(nodes))(t) {
				if got, ok := must(s.Lookup([]string{term.Value}))(t)[term.Value]; !ok || got != nodes[i] {
					r.Fatalf("node %d has the term of %d", nodes[i], got)
				}
			}
			if s.pages.bytes > s.pages.limit {
				r.Fatalf("%d bytes are kept", s.pages.bytes)
			}
		}
	})
}
