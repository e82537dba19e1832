package endpoint

import (
	"crypto/rand"
	"hash/maphash"
	"sync"
)

// An HTTP cache in front of an endpoint answers a repeated GET with its old reply,
// so a retry or a recount would learn nothing.

// A queryHistory holds the queries that were short enough for a GET.
type queryHistory struct {
	mu    sync.Mutex
	asked map[uint64]bool
}

var historySeed = maphash.MakeSeed()

// add notes a query, and reports whether it was asked before.
func (h *queryHistory) add(query string) bool {
	const most = 100_000 // bounds the memory of a long-lived client
	if len(query) > maxGetLength {
		return false
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.asked == nil || len(h.asked) >= most {
		h.asked = make(map[uint64]bool)
	}
	key := maphash.String(historySeed, query)
	again := h.asked[key]
	h.asked[key] = true
	return again
}

// uncached returns a query in a spelling that no cache has seen, for an endpoint
// that takes no POST.
func uncached(query string) string { return query + "\n# " + rand.Text() }
