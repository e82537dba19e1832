package endpoint

import "time"

// A pause is a wait before a request is sent again.
type pause struct {
	until  time.Time
	reason error
}

// Waiting returns how much longer the client waits before it sends a request again,
// and why. The reason is nil if it does not wait.
func (c *Client) Waiting() (left time.Duration, reason error) {
	if p := c.paused.Load(); p != nil && time.Now().Before(p.until) {
		return time.Until(p.until), p.reason
	}
	return 0, nil
}
