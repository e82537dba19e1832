package crawl

import (
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/backoff"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/ntriples"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

const ex = "http://example.org/"

func iri(name string, args ...any) rdf.Term { return rdf.NewIRI(ex + fmt.Sprintf(name, args...)) }
func class(name string) graph.Selector      { return graph.Selector{Class: ex + name} }

// must returns its first argument, given the test, if there is no error.
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// A fixture is triples to serve, and to hold a crawl against.
type fixture []graph.Triple

func (f *fixture) add(s rdf.Term, property string, o rdf.Term) {
	if !strings.Contains(property, ":") {
		property = ex + property
	}
	*f = append(*f, graph.Triple{Subject: s, Property: property, Object: o})
}

func (f fixture) reader() *strings.Reader {
	var b strings.Builder
	for _, t := range f {
		b.WriteString(t.String() + "\n")
	}
	return strings.NewReader(b.String())
}

func (f fixture) serve(t testing.TB, engine testbed.Engine) *testbed.Dataset {
	return testbed.Serve(t, engine, f.reader())
}

// town returns people with all that makes a crawl hard: a hub, a subclass,
// literals that engines mangle, and, if wanted, blank nodes that are facts,
// shared neighbours and trees.
func town(people int, blanks bool) fixture {
	var f fixture
	random := rand.New(rand.NewPCG(1, 2))
	f.add(iri("Mayor"), vocab.SubClassOf, iri("Person"))
	f.add(iri("Person"), vocab.Label, rdf.NewText("person", "en"))
	f.add(iri("age"), vocab.Label, rdf.NewText("âge", "fr"))
	for i := range 8 {
		f.add(iri("city/%d", i), vocab.Type, iri("City"))
		f.add(iri("city/%d", i), "country", iri("país/%d", i%3))
		f.add(iri("país/%d", i%3), vocab.Label, rdf.NewText(fmt.Sprint(`"Land" \ 🌍 `, i%3), "de"))
		f.add(iri("país/%d", i%3), "founded", rdf.NewLiteral("-0044-03-15", vocab.XSD+"date"))
	}
	for i := range people {
		p, kind := iri("person/%d", i), "Person"
		if i%7 == 0 {
			p, kind = iri("personné/%d", i), "Mayor"
		}
		f.add(p, vocab.Type, iri("%s", kind))
		f.add(p, "age", rdf.NewInteger(random.Int64N(90)))
		f.add(p, "height", rdf.NewLiteral(fmt.Sprintf("1.%011de0", random.Int64N(1e11)), vocab.XSDDouble))
		f.add(p, "votes", rdf.NewLiteral(strconv.FormatBool(i%3 == 0), vocab.XSDBoolean))
		f.add(p, "city", iri("city/%d", random.IntN(8)))
		f.add(iri("city/0"), "visitor", p)
		if !blanks {
			continue
		}
		home, place, visit := rdf.NewBlank(fmt.Sprint("home", i/2)), rdf.NewBlank(fmt.Sprint("place", i/2)), rdf.NewBlank(fmt.Sprint("visit", i))
		f.add(p, "home", home)
		f.add(home, "place", place)
		f.add(place, "floor", rdf.NewInteger(int64(i/2%5)))
		f.add(visit, vocab.Type, iri("Visit"))
		f.add(visit, "guest", p)
		f.add(iri("city/1"), "visit", visit)
	}
	return f
}

func sharedGraph(t testing.TB, name string) (path string, g *graph.Memory) {
	path = testbed.SharedGraph(t, name)
	file := must(os.Open(path))(t)
	defer file.Close()
	return path, must(ntriples.ReadGraph(must(gzip.NewReader(file))(t)))(t)
}

// quickEngine is the engine for tests of what does not depend on the engine.
const quickEngine = testbed.Oxigraph

func init() { backoff.Default.First, backoff.Default.Longest = time.Millisecond, 4*time.Millisecond }

func newClient(t testing.TB, url string, options endpoint.Options) *endpoint.Client {
	client := must(endpoint.New(url, options))(t)
	t.Cleanup(client.Close)
	return client
}

func newCache(t testing.TB) *cachedb.Cache {
	store := must(cachedb.Open(filepath.Join(t.TempDir(), "cache.db"), cachedb.Options{Endpoint: "test"}))(t)
	t.Cleanup(func() { store.Close() })
	return store
}

type (
	request = snapshot.Request
	scope   = graph.Scope
)

func withExtent(r request, extent graph.Extent) request {
	r.Extent = extent
	return r
}

// openOrFill reads the cache, and crawls what it lacks.
func openOrFill(ctx context.Context, client *endpoint.Client, store *cachedb.Cache, r request) (*snapshot.Result, error) {
	res, err := snapshot.Open(store, r)
	if errors.Is(err, snapshot.ErrNotCached) && !r.Offline {
		return (&Crawler{Client: client, Cache: store, testPace: time.Hour}).Fill(ctx, r)
	}
	return res, err
}

// facts crawls into store, and fails on an error or a gap.
func facts(t testing.TB, url string, store *cachedb.Cache, r request) (res *snapshot.Result, requests int) {
	t.Helper()
	client := newClient(t, url, endpoint.Options{})
	res = must(openOrFill(t.Context(), client, store, r))(t)
	t.Cleanup(res.Close)
	if len(res.Gaps) > 0 {
		t.Fatalf("gaps: %v", res.Gaps)
	}
	return res, client.Requests()
}

// checkCrawl holds a result against the graph that was loaded.
func checkCrawl(t testing.TB, loaded graph.Graph, r request, res *snapshot.Result) {
	t.Helper()
	if res.Whole != nil {
		checkSame(t, "the graph", triplesOf(t, loaded), triplesOf(t, res.Whole))
		return
	}
	if len(res.Sets) == 0 || len(r.Selectors) > 0 && len(res.Sets) != len(r.Selectors) {
		t.Fatalf("got %d sets for %d selectors", len(res.Sets), len(r.Selectors))
	}
	index := factset.NewIndex(loaded, r.Interpret(must(graph.SurveyOf(loaded, nil))(t)).Schema)
	for _, got := range res.Sets {
		want := must(factset.Sample(loaded, must(index.Select(got.Selector))(t), r.MaxFacts, r.Seed))(t)
		if got.Total != want.Total || got.Sampled != want.Sampled || got.Bias != "" {
			t.Errorf("%s: total %d, sampled %v, bias %q; want %d, %v", got.Selector.ID(), got.Total, got.Sampled, got.Bias, want.Total, want.Sampled)
		}
		checkSame(t, got.Selector.ID(), around(t, loaded, want.Members, r.PathLength), around(t, got.Snapshot, got.Members, r.PathLength))
	}
}

func triplesOf(t testing.TB, g graph.Graph) (triples []graph.Triple) {
	for _, property := range g.Properties() {
		e := must(g.Edges(property))(t)
		nodes := slices.Clone(e.Subjects)
		for _, o := range e.Objects {
			if n, isNode := o.Node(); isNode {
				nodes = append(nodes, n)
			}
		}
		terms := must(g.Terms(nodes))(t)
		objects := terms[len(e.Subjects):]
		for i, o := range e.Objects {
			triple := graph.Triple{Subject: terms[i], Property: property}
			if _, isNode := o.Node(); isNode {
				triple.Object, objects = objects[0], objects[1:]
			} else {
				triple.Object = e.Literals[o.Literal()]
			}
			triples = append(triples, triple)
		}
	}
	return triples
}

// around returns what an analysis of members may read: the triples within some
// steps of them, and the labels one step further.
func around(t testing.TB, g graph.Graph, members *roaring.Bitmap, steps int) (near []graph.Triple) {
	bySubject := make(map[rdf.Term][]graph.Triple)
	for _, triple := range triplesOf(t, g) {
		bySubject[triple.Subject] = append(bySubject[triple.Subject], triple)
	}
	ring, seen := must(g.Terms(members.ToArray()))(t), make(map[rdf.Term]bool)
	for _, member := range ring {
		seen[member] = true
		near = append(near, graph.Triple{Subject: member, Property: "is:a", Object: iri("member")})
	}
	for depth := range steps + 2 {
		var next []rdf.Term
		for _, subject := range ring {
			for _, triple := range bySubject[subject] {
				if depth <= steps || triple.Object.Kind == rdf.Literal && slices.Contains(vocab.LabelProperties(), triple.Property) {
					near = append(near, triple)
				}
				if !seen[triple.Object] {
					seen[triple.Object] = true
					next = append(next, triple.Object)
				}
			}
		}
		ring = next
	}
	return near
}

func checkSame(t testing.TB, what string, want, got []graph.Triple) {
	t.Helper()
	balance := make(map[string]int)
	for _, line := range canonical(want) {
		balance[line]++
	}
	for _, line := range canonical(got) {
		balance[line]--
	}
	maps.DeleteFunc(balance, func(_ string, n int) bool { return n == 0 })
	for i, line := range slices.Sorted(maps.Keys(balance)) {
		if i == 6 {
			t.Fatalf("%s: %d differences in all; got %d triples, want %d", what, len(balance), len(got), len(want))
		}
		t.Errorf("%s: missing %d of %.300s", what, balance[line], line)
	}
}

// canonical spells triples so that engines agree: numbers by value, and blank
// nodes by their surroundings, three steps deep.
func canonical(triples []graph.Triple) []string {
	colours := make(map[rdf.Term]string)
	spell := func(t rdf.Term) string {
		if n, ok := t.Number(); ok && !t.IsString() && !isDated(t.Datatype) {
			return strconv.FormatFloat(n, 'g', 15, 64)
		}
		if t.Value == "" && isDated(t.Datatype) {
			t.Value = "0001-01-01" // as Virtuoso stores it
		}
		if t.Kind == rdf.Blank {
			return "_:" + colours[t]
		}
		return t.String()
	}
	for range 3 {
		sides := make(map[rdf.Term][]string)
		for _, t := range triples {
			if t.Subject.Kind == rdf.Blank {
				sides[t.Subject] = append(sides[t.Subject], t.Property+" "+spell(t.Object))
			}
			if t.Object.Kind == rdf.Blank {
				sides[t.Object] = append(sides[t.Object], spell(t.Subject)+" "+t.Property)
			}
		}
		for node, lines := range sides {
			colours[node] = fmt.Sprintf("%.6x", sha256.Sum256([]byte(strings.Join(sortedSet(lines), "\n"))))
		}
	}
	var lines []string
	seen := make(map[graph.Triple]bool)
	for _, t := range triples {
		if t.Object.Kind == rdf.Literal {
			t.Object = rdf.NewText(spell(t.Object), "")
		}
		if !seen[t] {
			seen[t] = true
			lines = append(lines, spell(t.Subject)+" "+t.Property+" "+spell(t.Object))
		}
	}
	return lines
}

// membersIn returns the members of a set, which have IRIs, as nodes of g.
func membersIn(t testing.TB, g graph.Graph, set snapshot.Set) *roaring.Bitmap {
	nodes := must(g.Lookup(valuesOf(must(set.Snapshot.Terms(set.Members.ToArray()))(t))))(t)
	return roaring.BitmapOf(slices.Collect(maps.Values(nodes))...)
}
