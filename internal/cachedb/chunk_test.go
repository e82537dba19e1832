package cachedb

import (
	"maps"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func TestMergeChunks_GivesEachTripleOnce(t *testing.T) {
	const nodes = 1000
	type triple struct {
		subject, object graph.Node
		literal         rdf.Term
	}
	literal := rapid.Custom(func(t *rapid.T) rdf.Term {
		text := rapid.SampledFrom([]string{"", "\x00", "\x01", "123456", "1234567"}).Draw(t, "start") + rapid.StringMatching(`[\x00ab]{0,3}`).Draw(t, "end")
		return rapid.SampledFrom([]rdf.Term{rdf.NewText(text, ""), rdf.NewText(text, "en"), rdf.NewLiteral(text, vocab.XSDInteger)}).Draw(t, "literal")
	})
	rapid.Check(t, func(t *rapid.T) {
		want := make(map[triple]bool)
		var blobs []string
		var subject graph.Node
		for range rapid.IntRange(0, 4).Draw(t, "chunks") {
			if rapid.IntRange(0, 3).Draw(t, "restart") == 3 {
				subject = 0
			}
			var c chunk
			for range rapid.IntRange(0, 120).Draw(t, "triples") {
				subject += rapid.Uint32Range(0, 2).Draw(t, "step")
				next, o := triple{subject: subject}, graph.Object(rapid.IntRange(-9, 2).Draw(t, "object"))
				if n, isNode := o.Node(); isNode {
					next.object = n
				} else {
					next.literal = literal.Draw(t, "literal")
					o = c.intern(next.literal)
				}
				c.pairs, want[next] = append(c.pairs, newPair(subject, o)), true
			}
			c.normalize()
			blobs = append(blobs, string(c.encode()))
		}
		e, err := mergeChunks(blobs, len(want), nodes)
		if err != nil {
			t.Fatal(err)
		}
		got, literals := make(map[triple]bool), make(map[rdf.Term]bool)
		for i, o := range e.Objects {
			next := triple{subject: e.Subjects[i]}
			if n, isNode := o.Node(); isNode {
				next.object = n
			} else {
				next.literal = e.Literals[o.Literal()]
				literals[next.literal] = true
			}
			got[next] = true
		}
		if !maps.Equal(got, want) || len(e.Objects) != len(want) || len(e.Literals) != len(literals) || !slices.IsSorted(e.Subjects) {
			t.Fatalf("got %+v, want %v", e, want)
		}
	})
}

func TestLiteralSet_TellsApartLongTextsWithOneHash(t *testing.T) {
	var s literalSet
	f, key := s.typeID(literalType{}), textKey("a long text")
	for i := range 200 {
		if got := s.add(key, f, "a long text "+strconv.Itoa(i%100)); got != i%100 {
			t.Fatalf("text %d has the number %d", i%100, got)
		}
	}
}
