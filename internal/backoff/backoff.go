// Package backoff says how often, and after what pauses, a request is retried.
package backoff

import (
	"math/rand/v2"
	"time"
)

// A Policy has pauses that double from First to Longest.
type Policy struct {
	First, Longest time.Duration
	Attempts       int // for one request
}

// Default is the policy of each new SPARQL client. Only tests change it.
var Default = Policy{First: 500 * time.Millisecond, Longest: time.Minute, Attempts: 8}

// Pause returns the pause after the given try, shortened at random by up to a half.
func (p Policy) Pause(try int) time.Duration {
	full := p.First
	for ; try > 1 && full < p.Longest; try-- {
		full *= 2
	}
	full = min(full, p.Longest)
	return full - rand.N(full/2+1)
}
