package crawl

import (
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// shop returns order lines with a chain of single links, unlabelled and blank
// nodes, labelled tags that lead on, and links to them from IRIs and blank nodes.
func shop() fixture {
	var f fixture
	named := func(r rdf.Term) { f.add(r, vocab.Label, rdf.NewText("name of "+r.Value, "en")) }
	f.add(iri("returns"), vocab.SubPropertyOf, iri("about"))
	for i := range 24 {
		line, product, maker := iri("line/%d", i), iri("product/%d", i%8), iri("maker/%d", i%4)
		f.add(line, vocab.Type, iri("Line"))
		f.add(line, "product", product)
		f.add(product, "maker", maker)
		f.add(maker, "country", iri("country/%d", i%2))
		f.add(iri("country/%d", i%2), "area", rdf.NewInteger(int64(i%2)))
		for j := range 2 {
			tag, offer := iri("tag/%d", (i+j)%8), iri("offer/%d/%d", i%8, j)
			f.add(product, "tag", tag)
			f.add(tag, "weight", rdf.NewInteger(1))
			f.add(product, "offer", offer)
			f.add(offer, "price", iri("price/%d/%d", i%8, j))
			f.add(iri("price/%d/%d", i%8, j), "amount", rdf.NewInteger(int64(j)))
			named(tag)
		}
		for _, r := range []rdf.Term{product, maker, iri("country/%d", i%2), iri("order/%d", i/3)} {
			named(r)
		}
		parcel, size, side := rdf.NewBlank(fmt.Sprint("parcel", i)), rdf.NewBlank(fmt.Sprint("size", i)), rdf.NewBlank(fmt.Sprint("side", i))
		f.add(line, "parcel", parcel)
		f.add(parcel, "size", size)
		f.add(size, "side", side)
		f.add(side, "length", rdf.NewInteger(int64(i)))

		f.add(iri("order/%d", i/3), "line", line)
		f.add(iri("order/%d", i/3), "customer", iri("customer/%d", i/6))
		review := rdf.NewBlank(fmt.Sprint("review", i))
		f.add(review, []string{"about", "returns"}[i%2], line)
		f.add(review, "author", iri("customer/%d", i/6))
		f.add(iri("customer/%d", i/6), "age", rdf.NewInteger(int64(i/6)))
		f.add(iri("advert/%d", i), "shows", product)
		f.add(iri("advert/%d", i), "cost", rdf.NewInteger(int64(i)))
	}
	return f
}

// walked returns the triples along a path from the members, and the nodes that
// its last step starts from.
func walked(t *testing.T, g graph.Graph, members *roaring.Bitmap, path []string) (triples []graph.Triple, last *roaring.Bitmap) {
	t.Helper()
	at := members
	for _, step := range path {
		property, inverse := step, step[0] == '^'
		if inverse {
			property = step[1:]
		}
		last, at = at, roaring.New()
		properties := []string{property}
		if property == ex+"about" {
			properties = append(properties, ex+"returns")
		}
		for _, p := range properties {
			edges := must(g.Edges(p))(t)
			for i, o := range edges.Objects {
				from := edges.Subjects[i]
				to, isNode := o.Node()
				triple := graph.Triple{Subject: must(g.Terms([]graph.Node{from}))(t)[0], Property: p}
				if isNode {
					triple.Object = must(g.Terms([]graph.Node{to}))(t)[0]
				} else {
					triple.Object = edges.Literals[o.Literal()]
				}
				if inverse {
					from, to = to, from
				}
				if !last.Contains(from) {
					continue
				}
				if triples = append(triples, triple); isNode {
					at.Add(to)
				}
			}
		}
	}
	return triples, last
}

func pathOf(steps ...string) (path []string) {
	for _, step := range steps {
		if step[0] == '^' {
			path = append(path, "^"+ex+step[1:])
		} else {
			path = append(path, ex+step)
		}
	}
	return path
}

// checkPath holds a path in a crawl against the graph that was loaded, and reports
// whether the crawl vouches for its last step.
func checkPath(t *testing.T, loaded graph.Graph, set snapshot.Set, path []string, wanted bool) bool {
	t.Helper()
	want, _ := walked(t, loaded, membersIn(t, loaded, set), path)
	got, last := walked(t, set.Snapshot, set.Members, path)
	vouched := set.Reach.Describes(last)
	if step := path[len(path)-1]; step[0] == '^' {
		vouched = set.Reach.HasIncoming(step[1:], last)
	}
	if vouched || wanted {
		checkSame(t, fmt.Sprint(path), want, got)
	}
	return vouched
}

var lines = []graph.Selector{class("Line")}

func TestLongerPathsAreReadAndRecorded(t *testing.T) {
	f := shop()
	loaded := graph.NewMemory(f)
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		res, _ := facts(t, f.serve(t, engine).URL, newCache(t), request{Selectors: lines, Scope: scope{PathLength: 1}})
		for _, test := range []struct {
			path []string
			read bool
		}{
			{pathOf("product", "maker", "country"), true},
			{pathOf("product", "offer", "price", "amount"), true},
			{pathOf("parcel", "size", "side", "length"), true},
			{pathOf("^line"), true},
			{pathOf("^line", "customer"), true},
			{pathOf("^returns"), true},
			{pathOf("product", "tag", "weight"), false},
			{pathOf("product", "maker", "country", "area"), false},
			{pathOf("product", "^shows"), false},
		} {
			if got := checkPath(t, loaded, res.Sets[0], test.path, test.read); got != test.read {
				t.Errorf("%v: recorded as read: %v", test.path, got)
			}
		}
		labels := must(label.New(res.Sets[0].Snapshot, graph.Schema{}, nil).Of(ex + "country/1"))(t)
		if labels[0] != "name of "+ex+"country/1" {
			t.Errorf("the end of a longer path is labelled %q", labels[0])
		}
		for _, tally := range res.Survey.Properties {
			if tally.IRI == ex+"line" && tally.Count != 24 {
				t.Errorf("%d lines of orders are counted", tally.Count)
			}
		}
	})
}

func TestPathsThatAreAskedForAreRead(t *testing.T) {
	f := shop()
	loaded := graph.NewMemory(f)
	paths := [][]string{
		pathOf("^about", "author", "age"), pathOf("product", "^shows", "cost"),
		pathOf("^line", "customer", "^author", "about"), pathOf("parcel", "size", "side", "length"), pathOf("parcel", "size", "^size"),
	}
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		url, store := f.serve(t, engine).URL, newCache(t)
		for _, path := range paths {
			r := request{Selectors: lines, Scope: scope{Infer: true, Paths: [][]string{path}, MaxFacts: 10}}
			res, cold := facts(t, url, store, r)
			checkPath(t, loaded, res.Sets[0], path, true)
			r.Paths = [][]string{path[:2]}
			if _, warm := facts(t, url, store, r); cold == 0 || warm > 0 {
				t.Errorf("%v took %d requests, and its beginning then %d", path, cold, warm)
			}
		}
	})
}

func TestLinksToAHubAreNotReadUnasked(t *testing.T) {
	var f fixture
	f.add(iri("hub"), vocab.Type, iri("Line"))
	f.add(iri("order"), "line", iri("hub"))
	for i := range extraLimit(1) + 1 {
		f.add(iri("page/%d", i), "mentions", iri("hub"))
	}
	res, _ := facts(t, f.serve(t, quickEngine).URL, newCache(t), request{Selectors: lines, Scope: scope{PathLength: 1}})
	if set := res.Sets[0]; set.Reach.HasIncoming(ex+"mentions", set.Members) || slices.Contains(set.Snapshot.Properties(), ex+"mentions") {
		t.Errorf("the crawl holds %v", set.Snapshot.Properties())
	}
}

func TestReachOfACrawlThatDidNotNoteIt(t *testing.T) {
	f, store := shop(), newCache(t)
	url, r := f.serve(t, quickEngine).URL, request{Selectors: lines, Scope: scope{PathLength: 1}}
	res, _ := facts(t, url, store, r)
	noted := res.Sets[0].Reach
	db := must(sql.Open("sqlite3", store.Path()))(t)
	defer db.Close()
	must(db.Exec(`DELETE FROM reach`))(t)
	for range 2 { // derived, then stored
		res, _ = facts(t, url, store, r)
		set := res.Sets[0]
		if !noted.Describes(set.Reach.Described) || len(set.Reach.Incoming) > 0 {
			t.Fatalf("it claims too much, and links by %v", slices.Collect(maps.Keys(set.Reach.Incoming)))
		}
		for path, want := range map[*[]string]bool{
			new(pathOf("product", "maker")): true, new(pathOf("parcel", "size", "side")): true, new(pathOf("product", "maker", "country")): false,
		} {
			if got := checkPath(t, graph.NewMemory(f), set, *path, want); got != want {
				t.Errorf("%v: recorded as read: %v", *path, got)
			}
		}
	}
}

func TestNamesBeyondLabelsAreRead(t *testing.T) {
	var f fixture
	f.add(iri("line"), vocab.Type, iri("Line"))
	f.add(iri("line"), "p1", iri("product"))
	f.add(iri("product"), "seller", iri("x1"))
	f.add(iri("product"), "seller", iri("x2"))
	f.add(iri("x1"), vocab.FOAF+"givenName", rdf.NewText("Ada", ""))
	f.add(iri("x1"), vocab.FOAF+"familyName", rdf.NewText("Byron", ""))
	f.add(iri("x2"), xlPrefLabel, iri("x3"))
	f.add(iri("x3"), xlLiteralForm, rdf.NewText("The guild", "en"))
	f.add(rdf.NewBlank("shape"), vocab.SHACL+"path", iri("p1"))
	f.add(rdf.NewBlank("shape"), vocab.SHACL+"name", rdf.NewText("article", "en"))
	testbed.Each(t, func(t *testing.T, engine testbed.Engine) {
		res, _ := facts(t, f.serve(t, engine).URL, newCache(t), request{Selectors: lines, Scope: scope{PathLength: 1}})
		got := must(label.New(res.Sets[0].Snapshot, graph.Schema{}, []string{"en"}).Of(ex+"x1", ex+"x2", ex+"p1"))(t)
		if want := []string{"Ada Byron", "The guild", "article"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestEstimateCoversTheLongerPaths(t *testing.T) {
	url := shop().serve(t, quickEngine).URL
	for _, r := range []request{{Selectors: lines, Scope: scope{PathLength: 1}}, {Selectors: lines, Scope: scope{Paths: [][]string{pathOf("product", "^shows", "cost")}}}} {
		cost := must((&Crawler{Client: newClient(t, url, endpoint.Options{})}).Estimate(t.Context(), r))(t)
		if _, requests := facts(t, url, newCache(t), r); cost.Requests*2 < int64(requests) || cost.Requests > 2*int64(requests) {
			t.Errorf("estimated %d requests, and took %d", cost.Requests, requests)
		}
	}
}
