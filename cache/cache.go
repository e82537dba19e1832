// Package cache reads the SQLite file in which Spade keeps what it has read from a
// SPARQL endpoint. Use it to get a class of an RDF graph as a table, with no query
// and no network.
//
// A file holds crawls, a crawl holds fact sets such as the members of a class, and
// a fact set has attributes: its properties, paths through them, and derivations such
// as the year of a date. The package never creates or changes a file, and may read
// one while Spade writes to it.
package cache

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
)

// A File is a cache file. It is open only during a call, so it needs no closing,
// and is safe for concurrent use.
type File struct {
	// Source is the endpoint's URL, then any --graph or --all-graphs that Spade was given.
	Source string

	path string
}

// A Crawl is one finished reading of the endpoint.
type Crawl struct {
	ID                int64
	Started, Finished time.Time
	// Gaps describe any data that the endpoint holds and the crawl could not read.
	Gaps []string
	// FactSets are those that were crawled or analysed, in the order of their IDs.
	FactSets []FactSet
}

// A FactSet is a set of resources.
type FactSet struct {
	ID    string // as in Spade's results; for a class, its IRI in angle brackets
	Size  int    // the facts in the file
	Total int    // the facts at the endpoint; more than Size for a sample
}

// Open checks that path names a cache. If there is no such file, the error
// matches [io/fs.ErrNotExist].
func Open(path string) (*File, error) {
	f := &File{path: path}
	err := cachedb.Inspect(path, func(c *cachedb.Cache) (err error) {
		f.Source, err = c.Source()
		return err
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Crawls lists the finished crawls, newest first.
func (f *File) Crawls() (crawls []Crawl, err error) {
	err = cachedb.Inspect(f.path, func(c *cachedb.Cache) error {
		stored, err := c.Crawls()
		crawls = nil
		for _, s := range stored {
			if crawl, err := describe(c, s.ID); err == nil {
				crawls = append(crawls, crawl)
			} else if !errors.Is(err, cachedb.ErrMissing) { // a writer may just have dropped it
				return err
			}
		}
		return err
	})
	return crawls, err
}

func describe(c *cachedb.Cache, id int64) (Crawl, error) {
	s, err := c.Snapshot(id)
	if err != nil {
		return Crawl{}, err
	}
	defer s.Close()
	crawl := Crawl{ID: id, Started: s.Started, Finished: s.Finished}
	for _, gap := range s.Gaps {
		crawl.Gaps = append(crawl.Gaps, gap.String())
	}
	sets, err := storedSets(s)
	for _, set := range sets {
		crawl.FactSets = append(crawl.FactSets, set.FactSet)
	}
	slices.SortFunc(crawl.FactSets, func(a, b FactSet) int { return strings.Compare(a.ID, b.ID) })
	return crawl, err
}

type storedSet struct {
	FactSet
	members    *roaring.Bitmap
	attributes func() ([]cachedb.AttributeTable, error) // nil if there are none
}

// storedSets returns a crawl's fact sets by ID. A crawl may hold several samples of
// one set but the attributes of only one, so that one is preferred, and then the newest.
func storedSets(s *cachedb.Snapshot) (map[string]storedSet, error) {
	sets := make(map[string]storedSet)
	// The key is that of the set's selection, or "" for a set as it was crawled.
	add := func(set graph.FactSet, key string) error {
		id, size := set.Selector.ID(), int(set.Members.GetCardinality())
		recipe, attributes, err := s.Recipe(id)
		if !madeFrom(recipe, set, key) {
			attributes = nil
		}
		if old, ok := sets[id]; !ok || old.attributes == nil && attributes != nil {
			sets[id] = storedSet{FactSet{id, size, set.Total}, set.Members, attributes}
		}
		return err
	}
	keys, err := s.SelectionKeys()
	for _, key := range keys {
		selection, _, err := s.Selection(key)
		for i := 0; i < len(selection.Sets) && err == nil; i++ {
			err = add(selection.Sets[i], key)
		}
		if err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(s.Sets) && err == nil; i++ {
		err = add(s.Sets[i], "")
	}
	return sets, err
}

// madeFrom reports whether attributes with this recipe are about exactly the members of set.
func madeFrom(recipe string, set graph.FactSet, key string) bool {
	var made struct {
		Pattern     graph.Pattern
		Facts, Seed uint64
	}
	if json.Unmarshal([]byte(recipe), &made) != nil {
		return false
	}
	// A selection's key has the seed of its samples as the fourth word.
	words := strings.Fields(key)
	sameSample := !set.Sampled || key == "" || len(words) > 3 && words[3] == fmt.Sprint(made.Seed)
	return sameSample && made.Facts == set.Members.GetCardinality() && made.Pattern.String() == set.Pattern.String()
}
