package cachedb

import (
	"errors"
	"os"
)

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
