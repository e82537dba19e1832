package endpoint

import (
	"strings"
	"time"
)

const (
	wikidataURL = "https://query.wikidata.org/sparql"
	// wikidataPause is what its operators ask for after a 429 or 503 without Retry-After.
	wikidataPause = time.Minute
	// throttledTries times the usual attempts outlast longestWait by the default backoff.
	// They stay far below the 200 refusals for which Wikidata bans a client.
	throttledTries = 6
)

// The Wikidata Query Service allows 60 s of queries a minute in bursts of
// 120 s, and 30 errors a minute in bursts of 60. We keep to four fifths of each
// rate and half of each burst, which leaves room for one query of 60 s.
var (
	wikidataSeconds = bucket{perMinute: 48, burst: 60}
	wikidataErrors  = bucket{perMinute: 24, burst: 30}
)

// IsWikidata reports whether the endpoint's host is under wikidata.org.
func (c *Client) IsWikidata() bool {
	return strings.HasSuffix("."+strings.TrimSuffix(c.address.url.Hostname(), "."), ".wikidata.org")
}

// KeepWikidataBudgets makes the client send one request at a time, stay within the
// Wikidata Query Service's rate limits on query time and errors, and bypass HTTP
// caches. Call it for any other Wikibase; hosts under wikidata.org need no call.
func (c *Client) KeepWikidataBudgets() {
	c.limiter.mu.Lock()
	defer c.limiter.mu.Unlock()
	c.limiter.limit = 1
	c.limiter.budgeted.Store(true)
}

// bypassesCaches reports whether even a query's first sending must get past HTTP
// caches. Wikidata's keeps a reply for minutes, so it may hold one from an earlier run.
func (c *Client) bypassesCaches() bool { return c.limiter.budgeted.Load() }

// warnIfAnonymous reports a missing contact, which Wikidata's policy requires.
func (c *Client) warnIfAnonymous() {
	if o := c.options; o.OnWarning != nil && c.IsWikidata() && o.Contact == "" && o.Header.Get("User-Agent") == "" {
		o.OnWarning(c.sprintf("Wikidata asks each client for a contact, and may throttle or block one without. Set Options.Contact."))
	}
}
