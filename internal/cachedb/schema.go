package cachedb

import (
	"database/sql"
	"errors"
	"fmt"
)

const (
	applicationID = 0x53504144 // "SPAD"
	formatVersion = 1
)

// schemas create the tables. They run at every Open, so each statement says
// IF NOT EXISTS.
var schemas = []string{
	crawlSchema,
	reachSchema,
	replySchema,
	selectionSchema,
	attributeSchema,
	runSchema,
}

// checkHeader refuses a file that is not ours before SQLite gets the chance to
// recover its journal or to put side files next to it.
func checkHeader(file string) error {
	db := connect(file, "mode=ro&immutable=1")
	defer db.Close()
	_, err := identify(db)
	if errors.Is(err, errForeign) || errors.Is(err, errNewer) {
		return err
	}
	return nil // perhaps half-way through a write, which opening it properly will recover
}

// identify checks the file's header, and reports whether it has none yet.
func identify(db *sql.DB) (empty bool, err error) {
	var id, version, changes int
	err = db.QueryRow(`SELECT * FROM pragma_application_id, pragma_user_version, pragma_schema_version`).
		Scan(&id, &version, &changes)
	switch {
	case notADatabase(err):
		return false, errForeign
	case err != nil:
		return false, err
	case id == 0 && version == 0 && changes == 0:
		return true, nil
	case id != applicationID:
		return false, errForeign
	case version > formatVersion:
		return false, fmt.Errorf("%w (format %d, not %d)", errNewer, version, formatVersion)
	default:
		return false, nil
	}
}

// prepare makes an empty file the cache of source, or checks that it is.
func (c *Cache) prepare(source string) error {
	empty, err := identify(c.db)
	if err != nil {
		return err
	}
	if empty {
		if err := c.initialize(source); err != nil {
			return err
		}
	}
	owner, err := c.Source()
	if err != nil {
		return err
	}
	if owner != source {
		return fmt.Errorf("%w, %q", errOtherEndpoint, owner)
	}
	if err := enableWAL(c.db); err != nil {
		return err
	}
	for _, schema := range schemas {
		if _, err := c.db.Exec(schema); err != nil {
			return err
		}
	}
	return nil
}

// initialize writes the header before the log is switched on, so that checkHeader sees it.
// Of two processes that initialize a file at once, the first wins.
func (c *Cache) initialize(source string) error {
	return c.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(fmt.Sprintf(`
			PRAGMA application_id = %d;
			PRAGMA user_version = %d;
			CREATE TABLE IF NOT EXISTS source (one INTEGER PRIMARY KEY CHECK (one = 1), name TEXT NOT NULL);
			INSERT OR IGNORE INTO source VALUES (1, ?)`, applicationID, formatVersion), source)
		return err
	})
}
