package cachedb

import (
	"database/sql"
	"errors"
	"fmt"
	"slices"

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

// pages keeps decoded pages of the dictionary, and forgets all of them when they
// pass a number of bytes. The values of every path lie scattered over the same pages.
type pages struct {
	limit, bytes int
	kept         []page // by rising node
}

func (p *pages) forget() { p.kept, p.bytes = nil, 0 }

// terms visits the nodes in rising order, so that it reads no page twice.
func (p *pages) terms(q querier, crawl int64, nodes []graph.Node) (terms []rdf.Term, err error) {
	order := make([]uint64, len(nodes)) // the node, then its index
	for i, n := range nodes {
		order[i] = uint64(n)<<32 | uint64(i)
	}
	slices.Sort(order)
	terms = make([]rdf.Term, len(nodes))
	var at page
	for _, entry := range order {
		n := graph.Node(entry >> 32)
		if at.compare(n) != 0 {
			if at, err = p.holding(q, crawl, n); err != nil {
				return nil, err
			}
		}
		terms[uint32(entry)] = termOf(at.keys[n-at.first], n)
	}
	return terms, nil
}

func (p *pages) holding(q querier, crawl int64, n graph.Node) (page, error) {
	i, found := slices.BinarySearchFunc(p.kept, n, page.compare)
	if found {
		return p.kept[i], nil
	}
	read, err := selectPage(q, crawl, n)
	if err != nil {
		return page{}, err
	}
	const perKey = 16
	for _, key := range read.keys {
		p.bytes += perKey + len(key)
	}
	if p.kept = slices.Insert(p.kept, i, read); p.bytes > p.limit {
		p.forget()
	}
	return read, nil
}

// selectPage returns the page that holds n.
func selectPage(q querier, crawl int64, n graph.Node) (p page, err error) {
	var data string
	err = q.QueryRow(`SELECT first, keys FROM node_page WHERE crawl = ? AND first <= ? ORDER BY first DESC LIMIT 1`, crawl, n).
		Scan(&p.first, &data)
	if err == nil {
		p.keys, err = decodePage(data)
	}
	if errors.Is(err, sql.ErrNoRows) || err == nil && p.compare(n) != 0 {
		err = fmt.Errorf("the crawl has no node %d", n)
	}
	return p, err
}
