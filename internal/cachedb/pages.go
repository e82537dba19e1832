package cachedb

import (
	"database/sql"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

// A page holds the keys of some nodes in a row. It never changes once it is stored.
type page struct {
	first graph.Node
	keys  []string
}

// compare tells whether p lies before n, holds it, or lies after it.
func (p page) compare(n graph.Node) int {
	switch {
	case n < p.first:
		return 1
	case int(n-p.first) < len(p.keys):
		return 0
	default:
		return -1
	}
}

// A pageCache keeps decoded pages of the dictionary, and forgets all of them when they
// pass a number of bytes. The values of every path lie scattered over the same pages.
type pageCache struct {
	limit, bytes int
	kept         []page // by rising node
}

func (p *pageCache) forget() { p.kept, p.bytes = nil, 0 }

func (p *pageCache) find(n graph.Node) (at int, found bool) {
	return slices.BinarySearchFunc(p.kept, n, page.compare)
}

func (p *pageCache) keep(read page) {
	at, found := p.find(read.first)
	if found {
		return
	}
	const perKey = 16
	for _, key := range read.keys {
		p.bytes += perKey + len(key)
	}
	if p.kept = slices.Insert(p.kept, at, read); p.bytes > p.limit {
		p.forget()
	}
}

// Terms returns the term of each node, in the order given. It visits the nodes in
// rising order, so that it seldom reads a page twice, and many on all cores.
func (v *view) Terms(nodes []graph.Node) ([]rdf.Term, error) {
	order := make([]uint64, len(nodes)) // the node, then its index
	for i, n := range nodes {
		order[i] = uint64(n)<<32 | uint64(i)
	}
	slices.Sort(order)
	terms := make([]rdf.Term, len(nodes))
	visit := func(order []uint64) (err error) {
		var at page
		for _, entry := range order {
			n := graph.Node(entry >> 32)
			if at.compare(n) != 0 {
				if at, err = v.pageOf(n); err != nil {
					return v.cache.explain(err)
				}
			}
			terms[uint32(entry)] = termOf(at.keys[n-at.first], n)
		}
		return nil
	}
	const share = 1 << 15
	if len(order) <= share {
		return terms, visit(order)
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for part := range slices.Chunk(order, share) {
		group.Go(func() error { return visit(part) })
	}
	return terms, group.Wait()
}

// pageOf returns the page that holds n. It decodes outside the lock.
func (v *view) pageOf(n graph.Node) (p page, err error) {
	v.mu.Lock()
	if at, found := v.pages.find(n); found {
		defer v.mu.Unlock()
		return v.pages.kept[at], nil
	}
	const query = `SELECT first, CAST(keys AS TEXT) FROM node_page WHERE crawl = ? AND first <= ? ORDER BY first DESC LIMIT 1`
	var data string
	err = v.q.QueryRow(query, v.crawl, n).Scan(&p.first, &data)
	v.mu.Unlock()
	if err == nil {
		p.keys, err = decodePage(data)
	}
	if errors.Is(err, sql.ErrNoRows) || err == nil && p.compare(n) != 0 {
		err = fmt.Errorf("the crawl has no node %d", n)
	}
	if err == nil {
		v.mu.Lock()
		defer v.mu.Unlock()
		v.pages.keep(p)
	}
	return p, err
}
