package crawl

import (
	"cmp"
	"sync"
)

const (
	// replyRows is the size to aim for in a reply: large enough that requests
	// are few, small enough that an interruption loses little.
	replyRows = 50_000
	// minSilentCap keeps two unlucky short replies from passing for a cap.
	minSilentCap = 50
)

// A rowCap learns the most rows that the endpoint sends in one reply, so that
// no read is sent that is sure to fall short.
type rowCap struct {
	mu        sync.Mutex
	limit     int64 // 0 while none is known
	longest   int64 // reply so far
	lastShort int64 // rows in the last reply that fell short
	// A silent cap is only a guess. It expires after a number of complete replies, which
	// doubles each time that it is found again.
	expiresIn, lifetime int
}

// observe notes the rows of a reply, and the count that it should have had.
func (c *rowCap) observe(rows, count int64, announced bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.longest = max(c.longest, rows)
	switch {
	case rows >= count:
		if c.expiresIn--; c.expiresIn == 0 {
			c.limit = 0
		}
	case rows < c.longest || rows == 0: // it has sent more before
	case announced:
		c.limit, c.expiresIn = rows, 0
	case rows == c.lastShort && rows >= minSilentCap:
		c.lifetime = max(16, 2*c.lifetime)
		c.limit, c.expiresIn = rows, c.lifetime
	default:
		c.lastShort = rows
	}
}

// exceeded reports whether a reply of so many rows would be cut.
func (c *rowCap) exceeded(rows int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.limit > 0 && rows > c.limit
}

// page returns the most rows to ask for by LIMIT.
func (c *rowCap) page() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return min(replyRows, cmp.Or(c.limit, replyRows))
}

// targetRows returns the rows to aim for, with room for uneven parts.
func (c *rowCap) targetRows() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.limit == 0 {
		return replyRows
	}
	return min(replyRows, c.limit-c.limit/5)
}
