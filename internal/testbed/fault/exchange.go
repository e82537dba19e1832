package fault

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"time"
)

// An exchange is a request on its way to a reply.
type exchange struct {
	Request
	size   int
	plan   Plan
	random *rand.Rand
	due    []Fault // those that strike if the request gives them the chance
	fetch  func(query, accept string) reply

	cacheKey           string // empty unless the request is a GET
	formWithParameters bool   // a form was sent to a URL that has parameters

	header http.Header
	body   []byte
	hangUp bool // after whatever there is of status and body
}

// strikes reports whether f is due and applies, and logs it if so.
func (x *exchange) strikes(f Fault, applies bool) bool {
	if !applies || !slices.Contains(x.due, f) {
		return false
	}
	x.Faults = append(x.Faults, f)
	return true
}

func (x *exchange) run() {
	if x.refuseByQuirk() || x.refuse() {
		return
	}
	x.answer()
	if x.Status/100 == 2 {
		x.encode()
		x.damage()
	}
}

func (x *exchange) fail(status int, text string) {
	x.Status, x.body = status, []byte(text)
	x.header.Set("Content-Type", "text/plain")
}

func (x *exchange) javaTrace() string {
	return "SPARQL-QUERY: queryStr=" + x.Query + "\njava.util.concurrent.TimeoutException\n\tat java.util.concurrent.FutureTask.get(FutureTask.java:205)\n"
}

// refuse applies the faults that need no engine, and reports whether one struck.
func (x *exchange) refuse() bool {
	switch {
	case x.strikes(Forbidden, true):
		x.fail(http.StatusForbidden, "You have been banned until tomorrow.")
	case x.strikes(SizeLimit, x.size > x.plan.Bytes):
		x.fail(http.StatusRequestEntityTooLarge, "Request Entity Too Large")
	case x.strikes(ValuesLimit, longestValues(x.Query) > x.plan.Values):
		x.fail(http.StatusBadRequest, "Virtuoso 37000 Error SP030: SPARQL compiler: Too many arguments for standard built-in function")
	case x.strikes(OffsetLimit, deepestPage(x.Query) > x.plan.Offset):
		x.fail(http.StatusInternalServerError, "Virtuoso 22023 Error SR353: Sorted TOP clause specifies more rows to sort than are allowed")
	case x.strikes(Timeout429, true):
		x.failAsQLever(http.StatusTooManyRequests, "Operation timed out.")
	case x.strikes(Timeout500, true):
		x.fail(http.StatusInternalServerError, x.javaTrace())
	case x.strikes(Timeout503, true):
		x.fail(http.StatusServiceUnavailable, "Query timed out")
	case x.strikes(Timeout504, true):
		x.fail(http.StatusGatewayTimeout, "<html><body><h1>504</h1></body></html>")
	case x.strikes(TookTooLong, true):
		x.fail(http.StatusServiceUnavailable, "Query evaluation took too long")
	case x.strikes(OutOfMemory, true):
		x.failAsQLever(http.StatusInternalServerError, "Tried to allocate 375 kB, but only 12 kB were available")
	case x.strikes(Overloaded, true):
		x.fail(http.StatusServiceUnavailable, "Service Unavailable")
	case x.strikes(RetryAfter, true):
		x.fail(http.StatusTooManyRequests, "Too Many Requests")
		x.header.Set("Retry-After", strconv.Itoa(max(1, x.plan.Wait)))
	case x.strikes(RetryAfterDate, true):
		x.fail(http.StatusServiceUnavailable, "Service Unavailable")
		x.header.Set("Retry-After", time.Now().Add(time.Second).UTC().Format(http.TimeFormat))
	case x.strikes(Dropped, true):
		x.hangUp = true
	default:
		return false
	}
	return true
}

var inTransit = []Fault{CutBody, EmptyBody, TimeoutMidStream, DroppedMidStream}

// damage applies the faults of a reply in transit.
func (x *exchange) damage() {
	// A cut always takes the closing token, not just a final line break.
	cut := x.body[:x.random.IntN(max(1, len(x.body)-4))]
	switch {
	case x.strikes(CutBody, true):
		x.body = cut
	case x.strikes(EmptyBody, true):
		x.body = nil
	case x.strikes(TimeoutMidStream, true):
		endings := []string{x.javaTrace(), "\n##  Query cancelled due to timeout during execution   ##\n", "\n!!!!>># Operation timed out."}
		x.body = append(cut, endings[x.random.IntN(len(endings))]...) //nolint:gocritic // cut is the body's own start
	case x.strikes(DroppedMidStream, true):
		x.body, x.hangUp = cut, true
	}
}

func (x *exchange) write(w http.ResponseWriter) {
	if x.Status != 0 {
		if !x.hangUp {
			x.header.Set("Content-Length", strconv.Itoa(len(x.body)))
		}
		w.WriteHeader(x.Status)
		_, _ = w.Write(x.body) // the client may have left
		_ = http.NewResponseController(w).Flush()
	}
	if x.hangUp {
		panic(http.ErrAbortHandler)
	}
}
