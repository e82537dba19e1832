package endpoint

import (
	"errors"
	"fmt"
)

// A Cause says why a query failed.
type Cause int

// Causes that a smaller query may avoid. See [AskForLess].
const (
	Timeout         Cause = iota + 1 // under whatever status, or in mid-reply
	Cut                              // the reply is empty, cut short or garbled
	Capped                           // the endpoint says that it stopped at its row limit
	Partial                          // an "anytime" answer, whose aggregates may be wrong
	RequestTooLarge                  // too many bytes, or too many VALUES
	OffsetLimit                      // OFFSET plus LIMIT is more than the endpoint will sort
	ReplyTooLarge                    // more than 1 GiB after decompression
	OutOfMemory                      // the query needs more memory than the endpoint grants
	Failed                           // the endpoint is up, but keeps failing on this query
)

// Causes that lie in the query, whatever its size.
const (
	Rejected  Cause = iota + 100 // the endpoint does not accept the query
	OverLimit                    // the reply has a term of over 16 MiB, or nests over 64 deep
)

// Causes that no other query can avoid. See [Fatal].
const (
	Unreachable  Cause = iota + 200 // no connection, or none that can be trusted
	NotEndpoint                     // the URL serves something else, or nothing
	Unauthorized                    // status 401 or 407
	Forbidden                       // status 403; the client sends nothing more
	Throttled                       // status 429, through all retries
	Unavailable                     // down, through all retries
	BudgetSpent                     // [Options].MaxRequests were sent
	OutOfTime                       // see [WithDeadline]
)

// An Error is a failed query. Its text is one line without credentials.
type Error struct {
	Cause  Cause
	Status int // of the HTTP reply; 0 if there was none

	message    string
	method     string // of the request
	retryAfter string // the reply's header
}

func (e *Error) Error() string { return e.message }

// A wording formats messages and passes them through [Options].Reword, if that is set.
type wording func(string) string

func (w wording) sprintf(format string, args ...any) string {
	if w == nil {
		return fmt.Sprintf(format, args...)
	}
	return w(fmt.Sprintf(format, args...))
}

func (w wording) errorf(cause Cause, format string, args ...any) *Error {
	return &Error{Cause: cause, message: w.sprintf(format, args...)}
}

func (w wording) outOfTime() *Error {
	return w.errorf(OutOfTime, "the time is up: set a later deadline")
}

// CauseOf returns the cause of err, or 0 if it is not an [Error].
func CauseOf(err error) Cause {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.Cause
	}
	return 0
}

// AskForLess reports whether a query for less data may succeed where this one
// failed.
func AskForLess(err error) bool {
	cause := CauseOf(err)
	return Timeout <= cause && cause <= Failed
}

// Fatal reports whether further queries are pointless. That includes every
// error that is not an [Error], such as a cancelled context.
func Fatal(err error) bool {
	cause := CauseOf(err)
	return err != nil && (cause == 0 || cause >= Unreachable)
}
