package cachedb

import (
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spade/spade/insight"
)

// ErrNoRun is the error for a run that is not in the history.
var ErrNoRun = errors.New("no such run")

const runSchema = `
CREATE TABLE IF NOT EXISTS run (
	id   INTEGER PRIMARY KEY AUTOINCREMENT,
	job  TEXT,         -- the settings, if the run is of a Round
	body BLOB NOT NULL -- an insight.Run as JSON, without its ID
);
CREATE TABLE IF NOT EXISTS baseline (
	settings TEXT NOT NULL,
	partial  INTEGER NOT NULL, -- the run has gaps
	run      INTEGER NOT NULL,
	body     BLOB NOT NULL,    -- a copy, since the history may be short
	PRIMARY KEY (settings, partial)
);
CREATE TABLE IF NOT EXISTS news (
	run     INTEGER PRIMARY KEY, -- the later of the two
	pending INTEGER NOT NULL,    -- a webhook is still to get it
	body    BLOB NOT NULL        -- an insight.Diff as JSON
);`

// AddRun adds a run to the history and sets its ID.
func (c *Cache) AddRun(run *insight.Run) error {
	return c.transact(func(tx *sql.Tx) error { return addRun(tx, run) })
}

func addRun(tx *sql.Tx, run *insight.Run) error {
	body, err := json.Marshal(run)
	if err != nil {
		return err
	}
	return tx.QueryRow(`INSERT INTO run (body) VALUES (?) RETURNING id`, body).Scan(&run.ID)
}

// RunIDs lists the runs of the history, oldest first.
func (c *Cache) RunIDs() ([]int64, error) {
	ids, err := selectColumn[int64](c.db, `SELECT id FROM run ORDER BY id`)
	return ids, c.explain(err)
}

// Run returns a run of the history, or ErrNoRun.
func (c *Cache) Run(id int64) (*insight.Run, error) {
	run, err := c.readRun(`SELECT id, body FROM run WHERE id = ?`, id)
	if run == nil && err == nil {
		return nil, fmt.Errorf("%w: %d; spade history lists those that are kept", ErrNoRun, id)
	}
	return run, err
}

// LastRun returns the newest run, or ErrNoRun.
func (c *Cache) LastRun() (*insight.Run, error) {
	run, err := c.readRun(`SELECT id, body FROM run ORDER BY id DESC LIMIT 1`)
	if run == nil && err == nil {
		return nil, fmt.Errorf("%w: the history is empty; run spade analyze first", ErrNoRun)
	}
	return run, err
}

// KeepRuns drops all but the newest n runs.
func (c *Cache) KeepRuns(n int) error {
	return c.exec(`DELETE FROM run WHERE id NOT IN (SELECT id FROM run ORDER BY id DESC LIMIT ?)`, n)
}

// readRun returns the run that query selects, or nil.
func (c *Cache) readRun(query string, args ...any) (*insight.Run, error) {
	var (
		id   int64
		body []byte
		run  insight.Run
	)
	switch err := c.db.QueryRow(query, args...).Scan(&id, &body); {
	case errors.Is(err, sql.ErrNoRows):
		return nil, nil
	case err != nil:
		return nil, c.explain(err)
	}
	if err := json.Unmarshal(body, &run); err != nil || run.Result == nil {
		return nil, c.explain(fmt.Errorf("%w (run %d cannot be read)", ErrDamaged, id))
	}
	run.ID = id
	return &run, nil
}
