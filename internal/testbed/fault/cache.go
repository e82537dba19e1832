package fault

import (
	"maps"
	"net/http"
	"time"
)

// cacheLife is how long the Wikidata Query Service repeats the reply to a GET.
const cacheLife = 5 * time.Minute

// A replyCache answers before the budgets are checked. It keeps any reply with status
// 200, complete or not, and ignores the client's headers.
type replyCache struct{ replies map[string]cachedReply }

type cachedReply struct {
	reply
	expires time.Time
}

// replay answers x, if it can.
func (c *replyCache) replay(x *exchange) bool {
	cached := c.replies[x.cacheKey]
	if x.Replayed = x.At.Before(cached.expires); x.Replayed {
		maps.Copy(x.header, cached.header)
		x.Status, x.body = cached.status, cached.body
	}
	return x.Replayed
}

func (c *replyCache) store(x *exchange) {
	if x.cacheKey == "" || x.Status != http.StatusOK || x.hangUp {
		return
	}
	if c.replies == nil {
		c.replies = make(map[string]cachedReply)
	}
	c.replies[x.cacheKey] = cachedReply{reply{x.Status, x.header.Clone(), x.body}, x.At.Add(cacheLife)}
}
