package cachedb

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"time"

	"github.com/spade/spade/internal/graph"
)

const crawlSchema = `
CREATE TABLE IF NOT EXISTS crawl (
	id       INTEGER PRIMARY KEY AUTOINCREMENT, -- never used twice
	task     TEXT NOT NULL,    -- an unfinished crawl resumes for the same task only
	started  INTEGER NOT NULL, -- Unix time in nanoseconds
	touched  INTEGER NOT NULL, -- when it last stored anything
	finished INTEGER,
	nodes    INTEGER NOT NULL DEFAULT 0,
	blanks   BLOB,
	record   TEXT
);
CREATE TABLE IF NOT EXISTS node (
	crawl INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	key   BLOB NOT NULL,
	id    INTEGER NOT NULL,
	PRIMARY KEY (crawl, key)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS node_page (
	crawl INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	first INTEGER NOT NULL,
	keys  BLOB NOT NULL,
	PRIMARY KEY (crawl, first)
);
CREATE TABLE IF NOT EXISTS chunk (
	crawl    INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	property TEXT NOT NULL,
	batch    INTEGER NOT NULL,
	triples  INTEGER NOT NULL,
	links    INTEGER NOT NULL, -- triples whose object is a node
	data     BLOB NOT NULL
);
CREATE INDEX IF NOT EXISTS chunk_by_property ON chunk (crawl, property, batch, triples, links);
CREATE TABLE IF NOT EXISTS step (
	crawl    INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	batch    INTEGER NOT NULL,
	name     TEXT NOT NULL,
	rows     INTEGER NOT NULL,
	subjects BLOB,
	PRIMARY KEY (crawl, name, batch)
);
CREATE TABLE IF NOT EXISTS fact_set (
	crawl    INTEGER NOT NULL REFERENCES crawl ON DELETE CASCADE,
	position INTEGER NOT NULL,
	members  BLOB NOT NULL,
	PRIMARY KEY (crawl, position)
);`

// A Record is all that is known of a crawl apart from its triples.
type Record struct {
	Scope     graph.Scope      `json:"scope"`
	Survey    graph.Survey     `json:"survey"`
	Sets      []graph.FactSet  `json:"sets,omitempty"`
	Omissions []graph.Omission `json:"omissions,omitempty"`
	Gaps      []graph.Gap      `json:"gaps,omitempty"`
	Unread    graph.Unread     `json:"unread,omitzero"`
	// Goal is the scope that a crawl with a deadline aimed at, if it read less.
	Goal *graph.Scope `json:"goal,omitempty"`
}

// A Crawl describes a finished crawl.
type Crawl struct {
	// ID is never reused within a file.
	ID int64
	// Started is when the oldest of its data was read.
	Started  time.Time
	Finished time.Time
	Record
}

// Crawls lists the finished crawls, newest first. Their fact sets have no
// Members; those of a [Snapshot] do.
func (c *Cache) Crawls() ([]Crawl, error) {
	crawls, err := selectCrawls(c.db, `ORDER BY finished DESC, id DESC`)
	return crawls, c.explain(err)
}

// CrawlIDs lists the finished crawls without reading their records, so it suits a poll.
func (c *Cache) CrawlIDs() ([]int64, error) {
	ids, err := selectColumn[int64](c.db, `SELECT id FROM crawl WHERE finished IS NOT NULL`)
	return ids, c.explain(err)
}

func selectCrawls(q querier, clause string, args ...any) (crawls []Crawl, err error) {
	query := `SELECT id, started, finished, record FROM crawl WHERE finished IS NOT NULL ` + clause
	err = eachRow(q, query, args, func(rows *sql.Rows) error {
		var (
			c                 Crawl
			started, finished int64
			record            []byte
		)
		if err := rows.Scan(&c.ID, &started, &finished, &record); err != nil {
			return err
		}
		if err := json.Unmarshal(record, &c.Record); err != nil {
			return fmt.Errorf("%w (%w)", ErrDamaged, err)
		}
		c.Started, c.Finished = time.Unix(0, started).UTC(), time.Unix(0, finished).UTC()
		crawls = append(crawls, c)
		return nil
	})
	return crawls, err
}
