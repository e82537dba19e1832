package endpoint

import "time"

// ShortenPauses spares a test the waits between retries.
func (c *Client) ShortenPauses() { c.backoff.First = time.Microsecond }
