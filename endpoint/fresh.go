package endpoint

import (
	"crypto/rand"
	"hash/maphash"
	"sync"
)

// An HTTP cache before an endpoint, as Wikidata has, answers a GET with the reply
// of some minutes ago. A recount would then only repeat the count.

// A history holds the queries that were short enough for a GET.
type history struct {
	mu    sync.Mutex
	asked map[uint64]bool
}

var historySeed = maphash.MakeSeed()

// add notes a query, and reports whether it was asked before.
func (h *history) add(query string) bool {
	const most = 100_000 // a client that lives long forgets, rather than grows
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

// wantsFresh reports whether a query must get past any cache. On a Wikibase all
// must, since the run before this one may have asked the same.
func (c *Client) wantsFresh(query string) bool { return c.history.add(query) || c.gate.isBudgeted() }

// uncached returns a query in a spelling that no cache has seen, for an endpoint
// that takes no POST.
func uncached(query string) string { return query + "\n# " + rand.Text() }
