package crawl

import (
	"errors"
	"sync"
	"time"

	"github.com/spade/spade/endpoint"
)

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

// exhausted reports whether the endpoint says that it ran out of time or memory.
func exhausted(err error) bool {
	cause := endpoint.CauseOf(err)
	return cause == endpoint.Timeout || cause == endpoint.Partial || cause == endpoint.OutOfMemory
}

// A strain tells the queries that are too costly from those that were unlucky.
type strain struct {
	mu       sync.Mutex
	failures map[string]int // in a row, by query
}

// watch calls send, which asks a query, and marks its error if that is too costly.
func (s *strain) watch(query string, send func() error) error {
	start := time.Now()
	err := send()
	cause, slow := endpoint.CauseOf(err), time.Since(start) > slowFailure

	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case slow && (exhausted(err) || cause == endpoint.Failed):
		return tooCostly{err}
	case exhausted(err):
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
