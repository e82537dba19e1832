package cachedb

import (
	"database/sql"
	"maps"
	"slices"
	"sync"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
)

// A view reads the triples of one crawl, for its Writer or for a Snapshot.
type view struct {
	cache *Cache
	crawl int64

	mu     sync.Mutex // a transaction runs one query at a time
	q      querier
	nodes  graph.Node // how many
	blanks *roaring.Bitmap
	pages  pageCache
}

func (v *view) load() error {
	var blanks []byte
	err := v.q.QueryRow(`SELECT nodes, blanks FROM crawl WHERE id = ?`, v.crawl).Scan(&v.nodes, &blanks)
	if err == nil {
		v.blanks, err = decodeBitmap(blanks)
	}
	return err
}

// Lookup returns the nodes of those IRIs that the crawl met.
func (v *view) Lookup(iris []string) (map[string]graph.Node, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	nodes := make(map[string]graph.Node, len(iris))
	return nodes, v.cache.explain(selectNodes(v.q, v.crawl, iris, nodes))
}

// Tallies returns the properties in order, with their numbers of triples. A triple
// that was added twice may count twice.
func (v *view) Tallies() (tallies []graph.Tally, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	const query = `SELECT property, sum(triples) FROM chunk WHERE crawl = ? GROUP BY property ORDER BY property`
	err = eachRow(v.q, query, []any{v.crawl}, func(rows *sql.Rows) error {
		var t graph.Tally
		err := rows.Scan(&t.IRI, &t.Count)
		tallies = append(tallies, t)
		return err
	})
	return tallies, v.cache.explain(err)
}

// Edges merges the chunks of a property. It decodes outside the lock, so that
// several properties load at once.
func (v *view) Edges(property string) (*graph.Edges, error) {
	blobs, triples, nodes, err := v.blobs(property)
	if err != nil {
		return nil, v.cache.explain(err)
	}
	e, err := mergeChunks(blobs, triples, nodes)
	return e, v.cache.explain(err)
}

// blobs returns the chunks of a property as they were written, which is mostly by rising subject.
func (v *view) blobs(property string) (blobs []string, triples int, nodes graph.Node, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	// The driver would copy a blob twice, and ORDER BY once more.
	const query = `SELECT rowid, CAST(data AS TEXT), triples FROM chunk WHERE crawl = ? AND property = ?`
	byRow := make(map[int64]string)
	err = eachRow(v.q, query, []any{v.crawl, property}, func(rows *sql.Rows) error {
		var row int64
		var blob string
		var n int
		err := rows.Scan(&row, &blob, &n)
		byRow[row], triples = blob, triples+max(0, min(n, len(blob))) // n may be damaged
		return err
	})
	for _, row := range slices.Sorted(maps.Keys(byRow)) {
		blobs = append(blobs, byRow[row])
	}
	return blobs, triples, v.nodes, err
}
