package cachedb

import (
	"database/sql"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
)

const reachSchema = `
CREATE TABLE IF NOT EXISTS reach (
	crawl    INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	property TEXT NOT NULL, -- whose links to the nodes were read; empty for their own triples
	nodes    BLOB NOT NULL,
	PRIMARY KEY (crawl, property)
);`

// Reach returns the nodes that the crawl read in full, and whether that was stored.
func (s *Snapshot) Reach() (reach graph.Reach, found bool, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	reach.Incoming = make(map[string]*roaring.Bitmap)
	err = eachRow(s.q, `SELECT property, nodes FROM reach WHERE crawl = ?`, []any{s.ID}, func(rows *sql.Rows) error {
		var property string
		var data []byte
		if err := rows.Scan(&property, &data); err != nil {
			return err
		}
		nodes, err := decodeBitmap(data)
		if property == "" {
			reach.Described = nodes
		} else {
			reach.Incoming[property] = nodes
		}
		return err
	})
	return reach, err == nil && reach.Described != nil, s.cache.explain(err)
}

// PutReach stores the reach of a crawl that was finished without one.
func (s *Snapshot) PutReach(reach graph.Reach) error {
	return s.cache.transact(func(tx *sql.Tx) error { return putReach(tx, s.ID, reach) })
}

func putReach(tx *sql.Tx, crawl int64, reach graph.Reach) error {
	if reach.Described == nil {
		return nil
	}
	const insert = `INSERT OR REPLACE INTO reach VALUES (?, ?, ?)`
	for property, nodes := range reach.Incoming {
		if _, err := tx.Exec(insert, crawl, property, encodeBitmap(nodes)); err != nil {
			return err
		}
	}
	_, err := tx.Exec(insert, crawl, "", encodeBitmap(reach.Described))
	return err
}
