package cachedb

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"github.com/mattn/go-sqlite3"
)

// A connector opens connections to one file.
type connector struct{ dsn string }

func connect(file, parameters string) *sql.DB {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(file), "/")
	return sql.OpenDB(connector{(&url.URL{Scheme: "file", Path: path, RawQuery: parameters}).String()})
}

func (c connector) Connect(context.Context) (driver.Conn, error) { return c.Driver().Open(c.dsn) }

func (connector) Driver() driver.Driver {
	return &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		// Without a limit the log keeps the largest size that it ever had.
		_, err := conn.Exec(`PRAGMA journal_size_limit = 16777216`, nil)
		return err
	}}
}

// enableWAL switches the write-ahead log on. SQLite does not wait for other
// connections while it does so, hence the loop.
func enableWAL(db *sql.DB) (err error) {
	for range 200 {
		if _, err = db.Exec(`PRAGMA journal_mode = WAL`); code(err) != sqlite3.ErrBusy {
			break
		}
		time.Sleep(25 * time.Millisecond)
	}
	return err
}

func code(err error) sqlite3.ErrNo {
	e, _ := errors.AsType[sqlite3.Error](err)
	return e.Code
}

func notADatabase(err error) bool { return code(err) == sqlite3.ErrNotADB }

// A fileError names the file that an error is about, and what to do next.
type fileError struct {
	path, advice string
	err          error
}

func (e *fileError) Error() string { return fmt.Sprintf("cache %s: %v%s", e.path, e.err, e.advice) }
func (e *fileError) Unwrap() error { return e.err }

// explain adds the file's name and advice to an error, once. It leaves nil as it is.
func (c *Cache) explain(err error) error {
	if _, explained := errors.AsType[*fileError](err); explained || err == nil {
		return err
	}
	if code(err) == sqlite3.ErrCorrupt {
		err = fmt.Errorf("%w (%w)", ErrDamaged, err)
	}
	advice := ""
	switch {
	case c.readOnly: // the reader is not the command, and has none of its flags
	case errors.Is(err, ErrMissing):
		advice = "; run spade analyze online first"
	case errors.Is(err, errForeign), errors.Is(err, errOtherEndpoint):
		advice = "; name another file with --cache"
	case errors.Is(err, errNewer):
		advice = "; upgrade, or name another file with --cache"
	case errors.Is(err, ErrLocked), code(err) == sqlite3.ErrBusy:
		advice = "; wait for it, read what is there with --offline, or name another file with --cache"
	case errors.Is(err, ErrDamaged):
		advice = "; delete the file, or name another with --cache"
	case code(err) == sqlite3.ErrFull, code(err) == sqlite3.ErrIoErr:
		advice = "; what was stored is safe: free some space and run again"
	case code(err) == sqlite3.ErrReadonly, code(err) == sqlite3.ErrCantOpen:
		advice = "; the file and its folder must be writable"
	}
	return &fileError{path: c.path, advice: advice, err: err}
}

// A querier is the database, or a transaction on it.
type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
	QueryRow(query string, args ...any) *sql.Row
}

// eachRow calls f for every row of a query.
func eachRow(q querier, query string, args []any, f func(*sql.Rows) error) error {
	rows, err := q.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := f(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// selectColumn returns the values of a query that selects one column.
func selectColumn[T any](q querier, query string, args ...any) (values []T, err error) {
	err = eachRow(q, query, args, func(rows *sql.Rows) error {
		values = append(values, *new(T))
		return rows.Scan(&values[len(values)-1])
	})
	return values, err
}
