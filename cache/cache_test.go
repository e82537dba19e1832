package cache_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spade/spade"
	"github.com/spade/spade/cache"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(err error) { must(0, err) }

// alone writes a file into a new folder.
func alone(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "a.db")
	check(os.WriteFile(path, content, 0o600))
	return path
}

func checkUntouched(t *testing.T, path string, content []byte) {
	t.Helper()
	if files := must(os.ReadDir(filepath.Dir(path))); len(files) != 1 || !bytes.Equal(must(os.ReadFile(path)), content) {
		t.Errorf("reading changed the file, or left %v", files)
	}
}

func firstTable(path string) (*cache.Table, error) {
	file := must(cache.Open(path))
	crawl := must(file.Crawls())[0]
	return file.Table(crawl.ID, crawl.FactSets[0].ID)
}

// checkAgainstTriples compares each attribute that is a plain property with the
// triples in the file, and returns their number.
func checkAgainstTriples(t *testing.T, path, endpoint string, table *cache.Table) (compared int) {
	t.Helper()
	db := must(cachedb.Open(path, cachedb.Options{Endpoint: endpoint}))
	defer db.Close()
	s := must(db.Snapshot(must(db.CrawlIDs())[0]))
	for _, a := range table.Attributes {
		property, err := rdf.ParseTerm(a.ID)
		if err != nil {
			continue
		}
		compared++
		edges, stated := must(s.Edges(property.Value)), map[rdf.Term][]rdf.Term{}
		for i, subject := range must(s.Terms(edges.Subjects)) {
			if node, ok := edges.Objects[i].Node(); ok {
				stated[subject] = append(stated[subject], must(s.Terms([]graph.Node{node}))...)
			} else {
				stated[subject] = append(stated[subject], edges.Literals[edges.Objects[i].Literal()])
			}
		}
		for i, fact := range table.Facts {
			var numbers []float64
			for _, term := range stated[fact] {
				n, _ := term.Number()
				numbers = append(numbers, n)
			}
			if a.Dimension && !slices.Equal(slices.SortedFunc(slices.Values(a.Terms(i)), rdf.Compare), slices.SortedFunc(slices.Values(stated[fact]), rdf.Compare)) ||
				a.Measure && !slices.Equal(a.Numbers(i), numbers) {
				t.Fatalf("%s of %s: got %v and %v, want %v", a.ID, fact, a.Terms(i), a.Numbers(i), stated[fact])
			}
		}
	}
	return compared
}

func TestFormat1(t *testing.T) {
	content := must(os.ReadFile("../testdata/format1.db"))
	path := alone(t, content)
	table := must(firstTable(path))
	checkUntouched(t, path, content)
	if n := checkAgainstTriples(t, path, "http://localhost:3030/cafes", table); len(table.Facts) != 240 || n < 4 {
		t.Errorf("%d facts and %d properties", len(table.Facts), n)
	}
	db := must(sql.Open("sqlite3", path))
	must(db.Exec(`UPDATE attribute SET numbers = zeroblob(length(numbers)) WHERE numbers NOT NULL`))
	check(db.Close())
	if _, err := firstTable(path); err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Errorf("damaged numbers gave %v", err)
	}
}

const (
	ns       = "http://example.org/"
	endpoint = "http://127.0.0.1/never-asked"
)

// crawlShops stores 300 shops. Some have two wares, and some no price.
func crawlShops(db *cachedb.Cache) {
	w := must(db.Begin("shops", nil))
	defer w.Close()
	batch := w.NewBatch()
	for i := range 300 {
		add := func(property string, object rdf.Term) {
			check(batch.Add(rdf.NewIRI(fmt.Sprint(ns, "shop", i)), property, object))
		}
		add(vocab.Type, rdf.NewIRI(ns+"Shop"))
		add(ns+"ware", rdf.NewIRI(fmt.Sprint(ns, "ware", i%3)))
		add(ns+"ware", rdf.NewIRI(fmt.Sprint(ns, "ware", i%4)))
		if i%7 > 0 {
			add(ns+"price", rdf.NewLiteral(fmt.Sprint(i*i%977, ".25"), vocab.XSDDecimal))
		}
	}
	check(batch.Commit(cachedb.Step{Name: "all"}))
	must(w.Finish(cachedb.Ending{Record: cachedb.Record{Scope: graph.Scope{Extent: graph.Whole}}}))
}

// Each analysis draws another sample, and the attributes must stay with the right one.
func TestNewFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shops.db")
	db := must(cachedb.Open(path, cachedb.Options{Endpoint: endpoint}))
	file := must(cache.Open(path))
	if crawls := must(file.Crawls()); len(crawls) != 0 || file.Source != endpoint {
		t.Errorf("a new cache of %s has %v", file.Source, crawls)
	}
	crawlShops(db)
	if crawls := must(file.Crawls()); len(crawls) != 1 || len(crawls[0].FactSets) != 0 {
		t.Errorf("while the writer is open: %v", crawls)
	}
	check(db.Close())

	for _, sample := range []struct {
		size int
		seed uint64
	}{{300, 1}, {200, 1}, {200, 2}, {200, 1}, {300, 1}} {
		source, o := must(spade.Open(endpoint, spade.Config{Cache: path, Offline: true})), spade.DefaultOptions()
		o.MaxFacts, o.Seed = sample.size, sample.seed
		must(source.Analyze(t.Context(), o))
		check(source.Close())

		table := must(firstTable(path))
		if want := (cache.FactSet{ID: "<" + ns + "Shop>", Size: sample.size, Total: 300}); table.FactSet != want || len(table.Facts) != want.Size {
			t.Errorf("%+v: got %+v with %d facts", sample, table.FactSet, len(table.Facts))
		}
		if n := checkAgainstTriples(t, path, endpoint, table); n < 2 {
			t.Errorf("%+v: only %d properties", sample, n)
		}
	}
	if _, err := file.Table(must(file.Crawls())[0].ID, "Shop"); err == nil || !strings.Contains(err.Error(), `no fact set "Shop"`) {
		t.Errorf("an unknown set gave %v", err)
	}
	if _, err := file.Table(99, "Shop"); err == nil || !strings.Contains(err.Error(), "crawl 99") {
		t.Errorf("an unknown crawl gave %v", err)
	}
}

func TestOpenRefuses(t *testing.T) {
	folder := t.TempDir()
	if _, err := cache.Open(filepath.Join(folder, "none.db")); !errors.Is(err, fs.ErrNotExist) || len(must(os.ReadDir(folder))) > 0 {
		t.Errorf("a missing file gave %v", err)
	}
	if _, err := cache.Open(folder); err == nil || !strings.HasSuffix(err.Error(), "not a Spade cache") {
		t.Errorf("a folder gave %v", err)
	}
	other := must(sql.Open("sqlite3", filepath.Join(folder, "other.db")))
	must(other.Exec(`CREATE TABLE source (name)`))
	check(other.Close())
	for _, content := range [][]byte{nil, {'x'}, bytes.Repeat([]byte("text\n"), 500), must(os.ReadFile(filepath.Join(folder, "other.db")))} {
		path := alone(t, content)
		if _, err := cache.Open(path); err == nil || err.Error() != "cache "+path+": not a Spade cache" {
			t.Errorf("%.20q gave %v", content, err)
		}
		checkUntouched(t, path, content)
	}
}
