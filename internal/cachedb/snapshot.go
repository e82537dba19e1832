package cachedb

import (
	"database/sql"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/spade/spade/internal/graph"
)

// These bound the decoded triples that a Snapshot keeps: at most, and after Trim.
const (
	edgeBytes    = 256 << 20
	trimmedBytes = 32 << 20
)

// pageBytes bounds the decoded dictionary that it keeps until Trim.
const pageBytes = 64 << 20

// A Snapshot is a finished crawl, open for reading. It stays whole even if the
// crawl is dropped meanwhile, and is safe for concurrent use. Close it soon:
// the file's log cannot shrink while it is open.
type Snapshot struct {
	Crawl
	view
	tx         *sql.Tx
	properties []string
	decoded    edgeCache
}

var _ graph.Graph = (*Snapshot)(nil)

// Snapshot opens a finished crawl, without reading any of its triples yet. The
// error is ErrMissing if the crawl has been dropped.
func (c *Cache) Snapshot(id int64) (*Snapshot, error) {
	tx, err := c.db.Begin()
	if err != nil {
		return nil, c.explain(err)
	}
	s := &Snapshot{view: view{cache: c, crawl: id, q: tx, pages: pageCache{limit: pageBytes}}, tx: tx, decoded: edgeCache{limit: edgeBytes}}
	if err := s.open(); err != nil {
		s.Close()
		return nil, c.explain(err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.snapshots[s] = true
	return s, nil
}

func (s *Snapshot) open() error {
	crawls, err := selectCrawls(s.tx, `AND id = ?`, s.crawl)
	if err != nil {
		return err
	}
	if len(crawls) == 0 {
		return fmt.Errorf("%w as crawl %d", ErrMissing, s.crawl)
	}
	s.Crawl = crawls[0]
	for i := range s.Sets {
		var members []byte
		err := s.tx.QueryRow(`SELECT members FROM fact_set WHERE crawl = ? AND position = ?`, s.crawl, i).Scan(&members)
		if err != nil {
			return err
		}
		if s.Sets[i].Members, err = decodeBitmap(members); err != nil {
			return err
		}
	}
	const query = `SELECT DISTINCT property FROM chunk WHERE crawl = ? ORDER BY property`
	if s.properties, err = selectColumn[string](s.tx, query, s.crawl); err != nil {
		return err
	}
	return s.load()
}

// Close ends the read transaction. Closing twice does no harm.
func (s *Snapshot) Close() {
	s.cache.mu.Lock()
	delete(s.cache.snapshots, s)
	s.cache.mu.Unlock()
	_ = s.tx.Rollback() // it only read
}

// Properties lists the properties that have a triple, in order.
func (s *Snapshot) Properties() []string { return s.properties }

// IsBlank reports whether n is a blank node.
func (s *Snapshot) IsBlank(n graph.Node) bool { return s.blanks.Contains(n) }

// Edges returns the stated triples of a property; none if it is unknown.
func (s *Snapshot) Edges(property string) (*graph.Edges, error) {
	return s.decoded.get(property, s.view.Edges)
}

// Trim frees most of what was decoded, for a caller that is done with the bulk of it.
func (s *Snapshot) Trim() {
	s.mu.Lock()
	s.pages.forget()
	s.mu.Unlock()
	s.decoded.mu.Lock()
	defer s.decoded.mu.Unlock()
	s.decoded.evict(trimmedBytes)
}

// An edgeCache keeps the edges that were loaded last, up to a number of bytes.
type edgeCache struct {
	limit   int
	loading singleflight.Group

	mu    sync.Mutex
	edges map[string]*graph.Edges
	queue []string // oldest first
	bytes int
}

func (m *edgeCache) get(property string, load func(string) (*graph.Edges, error)) (*graph.Edges, error) {
	e, err, _ := m.loading.Do(property, func() (any, error) {
		m.mu.Lock()
		e, ok := m.edges[property]
		m.mu.Unlock()
		if ok {
			return e, nil
		}
		e, err := load(property)
		if err == nil {
			m.put(property, e)
		}
		return e, err
	})
	return e.(*graph.Edges), err
}

func (m *edgeCache) put(property string, e *graph.Edges) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.edges == nil {
		m.edges = make(map[string]*graph.Edges)
	}
	// The properties of one class often have the same subjects, which one array then serves.
	for _, recent := range m.queue[max(0, len(m.queue)-4):] {
		if subjects := m.edges[recent].Subjects; slices.Equal(subjects, e.Subjects) {
			e.Subjects = subjects
			break
		}
	}
	m.edges[property] = e
	m.queue = append(m.queue, property)
	m.bytes += footprint(e)
	m.evict(m.limit)
}

// evict drops the oldest edges, but never the newest, down to a number of bytes.
func (m *edgeCache) evict(limit int) {
	for m.bytes > limit && len(m.queue) > 1 {
		m.bytes -= footprint(m.edges[m.queue[0]])
		delete(m.edges, m.queue[0])
		m.queue = m.queue[1:]
	}
}

// footprint estimates the bytes that e occupies.
func footprint(e *graph.Edges) int {
	const perTriple, perLiteral = 8, 56
	n := perTriple*len(e.Subjects) + perLiteral*len(e.Literals)
	for i := range e.Literals {
		n += len(e.Literals[i].Value)
	}
	return n
}
