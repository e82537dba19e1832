package cachedb

import (
	"database/sql"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
)

// Scratch begins the name of a property that serves a crawl only while it
// runs. [Writer.Finish] drops its triples. No IRI begins with a space.
const Scratch = " "

// keptUnfinished is how many interrupted crawls wait to be resumed.
const keptUnfinished = 3

// A Writer fills one crawl, a [Batch] at a time. Batches may be written
// concurrently; what is read back while none is open is what was committed.
type Writer struct {
	view
	release func()

	// Guarded by the view's lock.
	batches     int64
	recent      map[string]graph.Node // an in-memory cache of the dictionary
	evicted     bool                  // recent lacks some of the dictionary
	size, limit int                   // bytes in recent, and the most that it may have
}

// Begin starts a crawl, or resumes the unfinished one of the same task if resume
// agrees, given when that started and last stored anything. A nil resume never does.
// The Writer holds [Cache.Lock] until it is closed.
func (c *Cache) Begin(task string, resume func(started, stopped time.Time) bool) (*Writer, error) {
	unlock, err := c.Lock()
	if err != nil {
		return nil, err
	}
	if c.writing.Swap(true) {
		unlock()
		return nil, c.explain(ErrLocked)
	}
	release := sync.OnceFunc(func() {
		c.writing.Store(false)
		unlock()
	})
	w := &Writer{view: view{cache: c, q: c.db}, release: release, recent: make(map[string]graph.Node), limit: recentBytes}
	err = c.transact(func(tx *sql.Tx) error { return w.begin(tx, task, resume) })
	if err == nil {
		err = c.explain(w.load())
	}
	if err != nil {
		release()
		return nil, err
	}
	w.evicted = w.nodes > 0
	return w, nil
}

func (w *Writer) begin(tx *sql.Tx, task string, resume func(started, stopped time.Time) bool) error {
	_, err := tx.Exec(`DELETE FROM crawl WHERE id IN
		(SELECT id FROM crawl WHERE finished IS NULL AND task <> ? ORDER BY id DESC LIMIT -1 OFFSET ?)`, task, keptUnfinished-1)
	if err != nil {
		return err
	}
	var started, touched int64
	err = tx.QueryRow(`SELECT id, started, touched FROM crawl WHERE finished IS NULL AND task = ?`, task).Scan(&w.crawl, &started, &touched)
	switch {
	case err != nil && !errors.Is(err, sql.ErrNoRows):
		return err
	case err == nil && resume != nil && resume(time.Unix(0, started), time.Unix(0, touched)):
		if err := w.dropUncommitted(tx); err != nil {
			return err
		}
		return tx.QueryRow(`SELECT coalesce(max(batch), 0) FROM step WHERE crawl = ?`, w.crawl).Scan(&w.batches)
	}
	// One that is not resumed may still be of use as a [ReplaySource].
	_, err = tx.Exec(`UPDATE crawl SET task = task || '/given up' WHERE finished IS NULL AND task = ? AND id IN (SELECT crawl FROM reply)`, task)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(`DELETE FROM crawl WHERE finished IS NULL AND task = ?`, task); err != nil {
		return err
	}
	return tx.QueryRow(`INSERT INTO crawl (task, started, touched) VALUES (?1, ?2, ?2) RETURNING id`, task, time.Now().UnixNano()).Scan(&w.crawl)
}

// dropUncommitted drops the chunks of batches that were never committed.
func (w *Writer) dropUncommitted(tx *sql.Tx) error {
	_, err := tx.Exec(`DELETE FROM chunk WHERE crawl = ?1 AND batch NOT IN (SELECT batch FROM step WHERE crawl = ?1)`, w.crawl)
	return err
}

// ExpectWholeGraph keeps more of the dictionary in memory. Such a crawl is of bounded
// size, and meets its nodes again and again, in no useful order.
func (w *Writer) ExpectWholeGraph() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.limit = wholeBytes
}

// ID returns the crawl's ID.
func (w *Writer) ID() int64 { return w.crawl }

// Close frees the lock. A crawl that is not finished stays, to be resumed.
func (w *Writer) Close() { w.release() }

// A Step is work that a crawl has done and need not do again.
type Step struct {
	Name     string
	Rows     int64           // that the endpoint sent
	Subjects *roaring.Bitmap // whose triples were read; may be nil
}

// Done returns the sum of the committed steps of that name, and whether there are any.
func (w *Writer) Done(name string) (sum Step, found bool, err error) {
	sum = Step{Name: name, Subjects: roaring.New()}
	const query = `SELECT rows, subjects FROM step WHERE crawl = ? AND name = ?`
	err = eachRow(w.q, query, []any{w.crawl, name}, func(rows *sql.Rows) error {
		var n int64
		var data []byte
		if err := rows.Scan(&n, &data); err != nil {
			return err
		}
		subjects, err := decodeBitmap(data)
		if err != nil {
			return err
		}
		sum.Rows, found = sum.Rows+n, true
		sum.Subjects.Or(subjects)
		return nil
	})
	return sum, found, w.cache.explain(err)
}

// Undo forgets the steps whose names begin with prefix, and their triples.
func (w *Writer) Undo(prefix string) error {
	return w.cache.transact(func(tx *sql.Tx) error {
		if _, err := tx.Exec(`DELETE FROM step WHERE crawl = ? AND instr(name, ?) = 1`, w.crawl, prefix); err != nil {
			return err
		}
		return w.dropUncommitted(tx)
	})
}

// Blanks returns the blank nodes so far.
func (w *Writer) Blanks() *roaring.Bitmap {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.blanks.Clone()
}

// Links calls f for each triple so far whose object is a node, holding few in
// memory at a time. f must not use the Writer.
func (w *Writer) Links(f func(subject graph.Node, property string, object graph.Node)) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	const query = `SELECT property, data FROM chunk WHERE crawl = ? AND links > 0`
	return w.cache.explain(eachRow(w.q, query, []any{w.crawl}, func(rows *sql.Rows) error {
		var property, data string
		if err := rows.Scan(&property, &data); err != nil {
			return err
		}
		var c chunk
		if err := c.decode(data, w.nodes); err != nil {
			return err
		}
		for _, p := range c.pairs {
			if object, isNode := p.object().Node(); isNode {
				f(p.subject(), property, object)
			}
		}
		return nil
	}))
}

// An Ending is what [Writer.Finish] stores beside the triples.
type Ending struct {
	Record Record
	// Reach lists the nodes that a crawl of some fact sets read in full.
	Reach graph.Reach
	// Replace maps a property to the Scratch property whose triples it gets in
	// place of its own.
	Replace map[string]string
	// KeepReplies leaves the crawl a [ReplaySource].
	KeepReplies bool
	// Drop lists earlier crawls that are no longer needed.
	Drop []int64
}

// Finish makes the crawl visible, in one transaction, and returns its ID.
func (w *Writer) Finish(e Ending) (int64, error) {
	record, err := json.Marshal(e.Record)
	if err != nil {
		return 0, err
	}
	return w.crawl, w.cache.transact(func(tx *sql.Tx) error {
		err := w.dropUncommitted(tx)
		if err == nil {
			err = putReach(tx, w.crawl, e.Reach)
		}
		exec := func(statement string, args ...any) {
			if err == nil {
				_, err = tx.Exec(statement, args...)
			}
		}
		for property, scratch := range e.Replace {
			exec(`DELETE FROM chunk WHERE crawl = ? AND property = ?`, w.crawl, property)
			exec(`UPDATE chunk SET property = ? WHERE crawl = ? AND property = ?`, property, w.crawl, scratch)
		}
		exec(`DELETE FROM chunk WHERE crawl = ? AND instr(property, ?) = 1`, w.crawl, Scratch)
		exec(`DELETE FROM step WHERE crawl = ?`, w.crawl)
		if !e.KeepReplies {
			exec(`DELETE FROM reply WHERE crawl = ?`, w.crawl)
		}
		for i, set := range e.Record.Sets {
			exec(`INSERT INTO fact_set VALUES (?, ?, ?)`, w.crawl, i, encodeBitmap(set.Members))
		}
		// The order of finishing must survive a clock that is set back.
		exec(`UPDATE crawl SET record = ?, finished = max(?, (SELECT coalesce(max(finished), 0) + 1 FROM crawl)) WHERE id = ?`,
			string(record), time.Now().UnixNano(), w.crawl)
		for _, id := range e.Drop {
			exec(`DELETE FROM crawl WHERE id = ?`, id)
		}
		return err
	})
}
