package cachedb

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func numbered(from, to int) (triples []graph.Triple) {
	for i := from; i < to; i++ {
		s := rdf.NewIRI(fmt.Sprint("urn:node:", i))
		triples = append(triples,
			graph.Triple{Subject: s, Property: "urn:next", Object: rdf.NewIRI(fmt.Sprint("urn:node:", i/2))},
			graph.Triple{Subject: s, Property: "urn:size", Object: rdf.NewInteger(int64(i % 1000))})
	}
	return triples
}

func fill(w *Writer, triples []graph.Triple) (*Batch, error) {
	b := w.NewBatch()
	for _, t := range triples {
		if err := b.Add(t.Subject, t.Property, t.Object); err != nil {
			return b, err
		}
	}
	return b, nil
}

func commit(t testing.TB, w *Writer, step string, triples []graph.Triple) {
	t.Helper()
	must(0, must(fill(w, triples))(t).Commit(Step{Name: step, Rows: int64(len(triples))}))(t)
}

func store(t testing.TB, c *Cache, triples []graph.Triple, drop ...int64) int64 {
	w := must(c.Begin("task", nil))(t)
	defer w.Close()
	commit(t, w, "all", triples)
	return must(w.Finish(Ending{Drop: drop}))(t)
}

// lines spells the triples of g, sorted, with every blank node as _:b.
func lines(t testing.TB, g graph.Graph) (lines []string) {
	for _, property := range g.Properties() {
		e := must(g.Edges(property))(t)
		if !slices.IsSorted(e.Subjects) {
			t.Errorf("the subjects of %s are not sorted", property)
		}
		nodes := slices.Clone(e.Subjects)
		for _, o := range e.Objects {
			n, isNode := o.Node()
			if !isNode {
				n = nodes[0]
			}
			nodes = append(nodes, n)
		}
		terms := must(g.Terms(nodes))(t)
		for i, n := range nodes {
			if g.IsBlank(n) != (terms[i].Kind == rdf.Blank) {
				t.Errorf("IsBlank(%v) is wrong", terms[i])
			} else if g.IsBlank(n) {
				terms[i].Value = "b"
			}
		}
		for i, o := range e.Objects {
			object := terms[len(e.Subjects)+i]
			if _, isNode := o.Node(); !isNode {
				object = e.Literals[o.Literal()]
			}
			lines = append(lines, fmt.Sprintf("%#v %q %#v", terms[i], property, object))
		}
	}
	slices.Sort(lines)
	return lines
}

func checkHolds(t testing.TB, s *Snapshot, want []graph.Triple) {
	t.Helper()
	if got, want := lines(t, s), lines(t, graph.NewMemory(want)); !slices.Equal(got, want) {
		t.Errorf("got %d triples, want %d: %.1000s", len(got), len(want), cmp.Diff(want, got))
	}
}

func TestSnapshotEqualsWhatWasCommitted(t *testing.T) {
	text := rapid.SampledFrom([]string{"", "a", "ab", "b", "é", "a\x00b", "a\xffb", strings.Repeat("long", 100)})
	node := rapid.OneOf(rapid.Map(text, rdf.NewIRI), rapid.Map(text, rdf.NewBlank))
	literal := rapid.Custom(func(t *rapid.T) rdf.Term {
		if rapid.Bool().Draw(t, "tagged") {
			return rdf.NewText(text.Draw(t, "text"), rapid.SampledFrom([]string{"en", "fr"}).Draw(t, "tag"))
		}
		return rdf.NewLiteral(text.Draw(t, "text"), rapid.SampledFrom([]string{"", "en", vocab.XSDInteger}).Draw(t, "type"))
	})
	triple := rapid.Custom(func(t *rapid.T) graph.Triple {
		property := rapid.SampledFrom([]string{"urn:p", "urn:q", Scratch + "note"}).Draw(t, "p")
		return graph.Triple{Subject: node.Draw(t, "s"), Property: property, Object: rapid.OneOf(node, literal).Draw(t, "o")}
	})
	c := openTemporary(t)
	rapid.Check(t, func(r *rapid.T) {
		var want []graph.Triple
		w := must(c.Begin("task", nil))(t)
		defer func() { w.Close() }()
		for range rapid.IntRange(0, 6).Draw(r, "batches") {
			triples := rapid.SliceOfN(triple, 0, 20).Draw(r, "triples")
			b := must(fill(w, triples))(t)
			if rapid.Bool().Draw(r, "spill") {
				b.spilled = true
				must(0, b.write(nil))(t)
			}
			switch rapid.SampledFrom([]string{"commit", "commit", "discard", "die"}).Draw(r, "end") {
			case "commit":
				must(0, b.Commit(Step{Name: "step"}))(t)
				want = append(want, slices.DeleteFunc(triples, func(t graph.Triple) bool { return t.Property == Scratch+"note" })...)
			case "discard":
				must(0, b.Discard())(t)
			case "die":
				w.Close()
				w = must(c.Begin("task", always))(t)
			}
		}
		s := must(c.Snapshot(must(w.Finish(Ending{}))(t)))(t)
		defer s.Close()
		if diff := cmp.Diff(lines(t, graph.NewMemory(want)), lines(t, s)); diff != "" {
			r.Fatal(diff)
		}
	})
}

func TestDictionaryLargerThanMemory(t *testing.T) {
	c := openTemporary(t)
	w := must(c.Begin("task", always))(t)
	const n = 5 << 16 // it forgets between the writes of a batch, so there must be several
	commit(t, w, "all", numbered(0, n))
	if !w.evicted || len(w.recent) > n/2 {
		t.Errorf("%d of %d nodes are in memory", len(w.recent), n)
	}
	s := must(c.Snapshot(must(w.Finish(Ending{}))(t)))(t)
	last, half := fmt.Sprint("urn:node:", n-1), fmt.Sprint("urn:node:", (n-1)/2)
	nodes := must(s.Lookup([]string{last, half, "urn:none"}))(t)
	next := must(s.Edges("urn:next"))(t)
	if s.nodes != n || len(nodes) != 2 || !slices.Equal(next.Of(nodes[last]), []graph.Object{graph.NodeObject(nodes[half])}) {
		t.Errorf("%d nodes, want %d; looked up %v", s.nodes, n, nodes)
	}
	if _, err := s.Terms([]graph.Node{n}); err == nil {
		t.Error("a node past the last has a term")
	}
}

func TestWholeGraphKeepsMoreOfTheDictionary(t *testing.T) {
	w := must(openTemporary(t).Begin("task", always))(t)
	defer w.Close()
	w.ExpectWholeGraph()
	const n = 100_000
	commit(t, w, "all", numbered(0, n))
	commit(t, w, "again", numbered(0, 10))
	if w.size <= recentBytes || w.evicted || len(w.recent) != n || w.nodes != n {
		t.Errorf("%d of %d nodes are in memory, in %d bytes", len(w.recent), w.nodes, w.size)
	}
}

func TestUnfinishedCrawlIsHiddenAndResumes(t *testing.T) {
	c := openTemporary(t)
	w := must(c.Begin("task", always))(t)
	for _, subject := range []uint32{3, 5} {
		must(0, must(fill(w, numbered(0, 5)))(t).Commit(Step{Name: "read", Rows: 10, Subjects: roaring.BitmapOf(subject)}))(t)
	}
	commit(t, w, "doubtful/1", numbered(5, 9))
	w.Close()
	if _, err := c.Snapshot(w.crawl); !errors.Is(err, ErrMissing) || len(must(c.Crawls())(t)) > 0 {
		t.Errorf("half a crawl is visible: %v", err)
	}

	done := func(task string, resume func(started, stopped time.Time) bool) Step {
		w := must(c.Begin(task, resume))(t)
		defer w.Close()
		step, _, err := w.Done("read")
		return must(step, err)(t)
	}
	if step := done("another task", always); step.Rows != 0 {
		t.Errorf("another task resumed: %+v", step)
	}
	if step := done("task", always); step.Rows != 20 || !step.Subjects.Equals(roaring.BitmapOf(3, 5)) {
		t.Errorf("resumed with %+v", step)
	}
	w = must(c.Begin("task", always))(t)
	must(0, w.Undo("doubtful"))(t)
	if next := must(w.Edges("urn:next"))(t); len(next.Subjects) != 5 {
		t.Errorf("%d triples are left after Undo", len(next.Subjects))
	}
	w.Close()
	if step := done("task", nil); step.Rows != 0 {
		t.Errorf("a stale crawl resumed: %+v", step)
	}

	for i := range 10 {
		done(fmt.Sprint(i), always)
	}
	var n int
	if must(0, c.db.QueryRow(`SELECT count(*) FROM crawl`).Scan(&n))(t); n != keptUnfinished {
		t.Errorf("%d unfinished crawls are kept", n)
	}
}

func TestFinishStoresTheRecord(t *testing.T) {
	c := openTemporary(t)
	w := must(c.Begin("task", always))(t)
	s, mixed, metres := rdf.NewIRI("urn:s"), rdf.NewInteger(180), rdf.NewInteger(2)
	commit(t, w, "all", []graph.Triple{{Subject: s, Property: "urn:height", Object: mixed}, {Subject: s, Property: Scratch + "m", Object: metres}})
	record := Record{
		Scope: graph.Scope{Extent: graph.Scoped, Seed: 1<<64 - 1},
		Sets:  []graph.FactSet{{Selector: graph.Selector{Class: "urn:C"}, Members: roaring.BitmapOf(0), Total: 1}},
		Gaps:  []graph.Gap{{What: "this", Cause: "that"}},
	}
	snapshot := must(c.Snapshot(must(w.Finish(Ending{Record: record, Replace: map[string]string{"urn:height": Scratch + "m"}}))(t)))(t)
	sameBits := cmp.Comparer(func(a, b *roaring.Bitmap) bool { return a == b || a != nil && b != nil && a.Equals(b) })
	if diff := cmp.Diff(record, snapshot.Record, sameBits); diff != "" {
		t.Error(diff)
	}
	checkHolds(t, snapshot, []graph.Triple{{Subject: s, Property: "urn:height", Object: metres}})

	selection := Selection{Sets: record.Sets, Omissions: []graph.Omission{{Reason: "dull"}}}
	for i := range keptSelections + 1 {
		must(0, snapshot.PutSelection(fmt.Sprint(i), selection))(t)
	}
	if _, found, err := snapshot.Selection("0"); found || err != nil {
		t.Errorf("the oldest selection is kept (%v)", err)
	}
	got, _, err := snapshot.Selection("1")
	if diff := cmp.Diff(selection, got, sameBits); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestReaderOutlivesItsCrawl(t *testing.T) {
	writer := openTemporary(t)
	first := store(t, writer, numbered(0, 1000))
	reader := openAt(t, writer.Path())
	s := must(reader.Snapshot(first))(t)
	second := store(t, writer, numbered(500, 2000), first)
	checkHolds(t, s, numbered(0, 1000))
	if crawls := must(reader.Crawls())(t); len(crawls) != 1 || crawls[0].ID != second || second == first {
		t.Errorf("crawls: %+v", crawls)
	}
}

func TestFileStaysBounded(t *testing.T) {
	c, triples := openTemporary(t), numbered(0, 3000)
	var id, early int64
	for round := range 40 {
		id = store(t, c, triples, id)
		must(c.db.Exec(`PRAGMA wal_checkpoint`))(t)
		if size := must(os.Stat(c.Path()))(t).Size(); round == 3 {
			early = size
		} else if round > 3 && size > early+early/4 {
			t.Fatalf("%d bytes after %d rounds, and %d after 4", size, round+1, early)
		}
	}
}

func TestFullDiskLosesNothing(t *testing.T) {
	c := openTemporary(t)
	c.db.SetMaxOpenConns(1) // the bound on pages is the connection's
	first := store(t, c, numbered(0, 100))
	must(c.db.Exec(`PRAGMA max_page_count = 100`))(t)
	w := must(c.Begin("next", always))(t)
	commit(t, w, "small", numbered(0, 10))
	b := must(fill(w, numbered(10, 20000)))(t)
	if err := b.Commit(Step{Name: "large"}); err == nil || !strings.Contains(err.Error(), "free some space") {
		t.Fatalf("got %v", err)
	}
	w.Close()

	c = openAt(t, c.Path())
	checkHolds(t, must(c.Snapshot(first))(t), numbered(0, 100))
	w = must(c.Begin("next", always))(t)
	commit(t, w, "large", numbered(10, 20000))
	checkHolds(t, must(c.Snapshot(must(w.Finish(Ending{}))(t)))(t), numbered(0, 20000))
}

func TestDamagedChunkIsAnError(t *testing.T) {
	c := openTemporary(t)
	id := store(t, c, numbered(0, 100))
	must(c.db.Exec(`UPDATE chunk SET data = substr(data, 1, length(data) - 1)`))(t)
	if _, err := must(c.Snapshot(id))(t).Edges("urn:size"); !errors.Is(err, ErrDamaged) {
		t.Errorf("got %v", err)
	}
}

func TestMemoIsBounded(t *testing.T) {
	m, loads := edgeCache{limit: 2000}, 0
	load := func(string) (*graph.Edges, error) {
		loads++
		return &graph.Edges{Subjects: make([]graph.Node, 100)}, nil
	}
	for _, property := range []string{"a", "a", "b", "a", "c", "b"} {
		must(m.get(property, load))(t)
	}
	if kept := slices.Sorted(maps.Keys(m.edges)); loads != 3 || !slices.Equal(kept, []string{"b", "c"}) {
		t.Errorf("%d loads, and kept %v", loads, kept)
	}
}

func TestMemoSharesEqualSubjects(t *testing.T) {
	m := edgeCache{limit: 2000}
	load := func(property string, subjects ...graph.Node) []graph.Node {
		return must(m.get(property, func(string) (*graph.Edges, error) { return &graph.Edges{Subjects: subjects}, nil }))(t).Subjects
	}
	a, b, c := load("a", 1, 2), load("b", 1, 3), load("c", 1, 2)
	if &a[0] != &c[0] || !slices.Equal(b, []graph.Node{1, 3}) {
		t.Errorf("got %v at %p, %v, and %v at %p", a, a, b, c, c)
	}
}

func FuzzDecodeChunk(f *testing.F) {
	var c chunk
	c.pairs = []pair{newPair(1, c.intern(rdf.NewText("a", "en"))), newPair(2, 3), newPair(7, c.intern(rdf.NewInteger(1)))}
	f.Add(string(c.encode()))
	f.Add(string(encodePage([]string{"urn:a", "urn:ab"})))
	f.Fuzz(func(t *testing.T, data string) {
		if keys, err := decodePage(data); err == nil && !slices.Equal(keys, must(decodePage(string(encodePage(keys))))(t)) {
			t.Error("a page does not survive encoding")
		}
		const nodes = 10
		c, err := decodeChunk(data, nodes)
		if err != nil {
			return
		}
		for _, p := range c.pairs {
			if n, isNode := p.object().Node(); p.subject() >= nodes || isNode && n >= nodes || !isNode && p.object().Literal() >= c.literals.len() {
				t.Fatalf("%x points outside the crawl", p)
			}
		}
		if again := must(decodeChunk(string(c.encode()), nodes))(t); !slices.Equal(again.pairs, c.pairs) || !slices.Equal(again.literals.terms(), c.literals.terms()) {
			t.Error("a chunk does not survive encoding")
		}
	})
}

func decodeChunk(data string, nodes graph.Node) (*chunk, error) {
	c := new(chunk)
	return c, c.decode(data, nodes)
}
