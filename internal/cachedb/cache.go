// Package cachedb keeps what was read from one endpoint in one SQLite file.
//
// A crawl is written through a [Writer] and read through a [Snapshot]. It
// becomes visible in the transaction that finishes it, so no reader ever sees
// half of one. One process crawls at a time; any number read meanwhile.
package cachedb

import (
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"
)

// Errors about a file. None of them harms it.
var (
	ErrMissing       = errors.New("nothing is cached")
	errForeign       = errors.New("not a Spade cache")
	errOtherEndpoint = errors.New("the cache of another endpoint")
	errNewer         = errors.New("written by a newer Spade")
	ErrLocked        = errors.New("another process is writing to it")
	ErrDamaged       = errors.New("damaged")
)

// Options name the data that a file is the cache of.
type Options struct {
	Endpoint string   // the URL; a user name and password in it are not stored
	Graphs   []string // the named graphs that are read as the default graph
	// AllGraphs is set if every named graph is read.
	AllGraphs bool
	// MustExist makes Open fail with ErrMissing rather than create the file.
	MustExist bool
}

// source names the data that a cache holds.
func (o Options) source() string {
	source := o.Endpoint
	if u, err := url.Parse(source); err == nil && u.User != nil {
		u.User = nil
		source = u.String()
	}
	for _, g := range slices.Compact(slices.Sorted(slices.Values(o.Graphs))) {
		source += " --graph " + g
	}
	if o.AllGraphs {
		source += " --all-graphs"
	}
	return source
}

// A Cache is an open cache file. It is safe for concurrent use.
type Cache struct {
	db       *sql.DB
	path     string
	readOnly bool        // opened by [Inspect]
	writing  atomic.Bool // a Writer is open

	mu        sync.Mutex
	lock      *flock.Flock
	holders   int // of lock
	snapshots map[*Snapshot]bool
}

var unsafeInFileName = regexp.MustCompile(`[^a-zA-Z0-9.]+`)

// DefaultPath returns the file for an endpoint under the user's cache folder.
func DefaultPath(o Options) (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("no folder for the cache (%w); name a file with --cache", err)
	}
	name := "endpoint"
	if u, err := url.Parse(o.Endpoint); err == nil && u.Host != "" {
		name = strings.Trim(unsafeInFileName.ReplaceAllString(u.Host+u.Path, "-"), "-.")
	}
	sum := sha256.Sum256([]byte(o.source()))
	return filepath.Join(dir, "spade", fmt.Sprintf("%.60s-%x.db", name, sum[:6])), nil
}

// Open opens the cache at path, creating it and its folder if need be. A file
// that is anything but this endpoint's cache is refused and left as it is.
func Open(path string, o Options) (*Cache, error) {
	c := &Cache{path: path, snapshots: make(map[*Snapshot]bool)}
	if err := c.open(o); err != nil {
		if c.db != nil {
			c.db.Close()
		}
		return nil, c.explain(err)
	}
	return c, nil
}

func (c *Cache) open(o Options) error {
	if err := ensureFile(c.path, o.MustExist); err != nil {
		return err
	}
	file, err := realPath(c.path)
	if err != nil {
		return err
	}
	if err := checkHeader(file); err != nil {
		return err
	}
	c.lock = flock.New(file + ".lock")
	c.db = connect(file, "mode=rw&_foreign_keys=1&_busy_timeout=60000&_synchronous=NORMAL&_cache_size=-16384")
	return c.prepare(o.source())
}

// realPath resolves links, since two names for one file must lead to one lock and one log.
func realPath(path string) (string, error) {
	file, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(file)
}

func ensureFile(path string, mustExist bool) error {
	const smallestPage = 512
	info, err := os.Stat(path)
	switch {
	case err == nil && !info.Mode().IsRegular():
		return errForeign
	case err == nil && 0 < info.Size() && info.Size() < smallestPage:
		return errForeign // SQLite would take a file of one byte for empty
	case mustExist && (errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0):
		return ErrMissing
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	// The data may be private. SQLite gives its side files the same mode.
	f, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	return f.Close()
}

// Path returns the name of the file, as given to Open.
func (c *Cache) Path() string { return c.path }

// Close closes the cache and the snapshots that are still open.
func (c *Cache) Close() error {
	c.mu.Lock()
	open := c.snapshots
	c.snapshots = make(map[*Snapshot]bool)
	c.mu.Unlock()
	for s := range open {
		s.Close()
	}
	return errors.Join(c.db.Close(), c.lock.Close())
}

// CloseOrDiscard closes the cache, and deletes it if nothing was ever read into
// it. A mistyped URL must not leave behind a file that claims to be its cache.
func (c *Cache) CloseOrDiscard() error {
	release, err := c.Lock()
	if err != nil {
		return c.Close() // another process is filling it
	}
	defer release()
	var used bool
	err = c.db.QueryRow(`SELECT EXISTS (SELECT 1 FROM step) OR EXISTS (SELECT 1 FROM crawl WHERE finished IS NOT NULL)`).Scan(&used)
	if err != nil || used {
		return c.Close()
	}
	lock := c.lock.Path()
	return errors.Join(c.Close(), os.Remove(c.path), os.Remove(lock))
}

// Lock makes this Cache the file's only crawler until release is called, or
// fails at once with ErrLocked. Calls nest. The system frees the lock of a
// process that dies.
func (c *Cache) Lock() (release func(), err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.holders == 0 {
		switch locked, err := c.lock.TryLock(); {
		case err != nil:
			return nil, c.explain(err)
		case !locked:
			return nil, c.explain(ErrLocked)
		}
	}
	c.holders++
	return sync.OnceFunc(func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.holders--; c.holders == 0 {
			_ = c.lock.Unlock() // closing the file frees it at the latest
		}
	}), nil
}

// exec runs one statement that writes.
func (c *Cache) exec(statement string, args ...any) error {
	_, err := c.db.Exec(statement, args...)
	return c.explain(err)
}

// transact runs f in a transaction that may write. Its first statement should
// be a write: SQLite waits for another writer only before anything was read.
func (c *Cache) transact(f func(*sql.Tx) error) error {
	tx, err := c.db.Begin()
	if err != nil {
		return c.explain(err)
	}
	if err := f(tx); err != nil {
		_ = tx.Rollback() // err is the cause; SQLite may have rolled back already
		return c.explain(err)
	}
	return c.explain(tx.Commit())
}
