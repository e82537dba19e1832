package crawl

import (
	"errors"
	"sync"
	"time"

	"github.com/spade/spade/endpoint"
)

// How often a read is tried. Only failures that came quickly are repeated:
// they cost the endpoint little, and are more often luck than size.
const (
	triesForBatch = 2  // the next try may as well be smaller
	triesForPart  = 3  // it can still be divided
	triesForLast  = 10 // nothing smaller can be asked
	slowFailure   = 10 * time.Second
)

// A badReply is the error for a reply that is well-formed but cannot be right.
type badReply string

func (d badReply) Error() string { return string(d) }

// errPastCap is a read that was not sent, since the endpoint would cut it short.
const errPastCap badReply = "it has more rows than the endpoint sends in one reply"

const errUnconfirmed badReply = "the endpoint sends an empty answer that it does not confirm"

// isFatal reports whether err ends the crawl, however little is asked next.
func isFatal(err error) bool {
	_, isBad := errors.AsType[badReply](err)
	return !isBad && endpoint.Fatal(err)
}

// retry calls f up to tries times, while it fails quickly and might yet succeed.
func retry(tries int, f func() error) error {
	for {
		start := time.Now()
		err := f()
		tries--
		if err == nil || tries == 0 || isFatal(err) || isPermanent(err) || time.Since(start) > slowFailure {
			return err
		}
	}
}

// permanent marks a failure that is not to be tried again.
type permanent struct{ error }

func (e permanent) Unwrap() error { return e.error }

// isPermanent reports whether the same query should be expected to fail again.
func isPermanent(err error) bool {
	if _, ok := errors.AsType[permanent](err); ok {
		return true
	}
	switch endpoint.CauseOf(err) {
	case endpoint.ReplyTooLarge, endpoint.Rejected, endpoint.OverLimit:
		return true
	default:
		return errors.Is(err, errPastCap) || isTooCostly(err)
	}
}

// quickFailures in a row show that a query is to blame, and not a busy moment.
const quickFailures = 3

// tooCostly marks a query that needs more time or memory than the endpoint
// grants. Only one that makes the endpoint work less can take its place.
type tooCostly struct{ error }

func (e tooCostly) Unwrap() error { return e.error }

func isTooCostly(err error) bool {
	_, ok := errors.AsType[tooCostly](err)
	return ok
}

// ranOutOfResources reports whether the endpoint says that it ran out of time or memory.
func ranOutOfResources(err error) bool {
	cause := endpoint.CauseOf(err)
	return cause == endpoint.Timeout || cause == endpoint.Partial || cause == endpoint.OutOfMemory
}

// A costTracker tells the queries that are too costly from those that were unlucky.
type costTracker struct {
	mu       sync.Mutex
	failures map[string]int // in a row, by query
}

// watch calls send, which asks a query, and marks its error if that is too costly.
func (s *costTracker) watch(query string, send func() error) error {
	start := time.Now()
	err := send()
	cause, slow := endpoint.CauseOf(err), time.Since(start) > slowFailure

	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case slow && (ranOutOfResources(err) || cause == endpoint.Failed):
		return tooCostly{err}
	case ranOutOfResources(err):
		if s.failures == nil {
			s.failures = make(map[string]int)
		}
		if s.failures[query]++; s.failures[query] >= quickFailures {
			return tooCostly{err}
		}
	default:
		delete(s.failures, query)
	}
	return err
}

// onlyFatal returns err only if it is fatal. It is for reads that a crawl can do without.
func onlyFatal(err error) error {
	if isFatal(err) {
		return err
	}
	return nil
}

// isRefused reports whether the endpoint cannot run a query that costs it nothing.
func isRefused(err error) bool {
	cause := endpoint.CauseOf(err)
	return cause == endpoint.Rejected || cause == endpoint.Failed
}
