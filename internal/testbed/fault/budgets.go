package fault

import (
	"math"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// The published limits of the Wikidata Query Service.
const (
	secondsPerMinute, secondsBurst = 60, 120
	errorsPerMinute, errorsBurst   = 30, 60
	maxConnections                 = 5
	maxBody                        = 1 << 20
)

// budgets holds what a client has spent and not yet earned back.
type budgets struct {
	seconds, errors float64
	updated         time.Time
}

// admit refuses x if it is over a budget.
func (b *budgets) admit(x *exchange, running int) {
	minutes := max(0, x.At.Sub(b.updated).Minutes())
	b.seconds = max(0, b.seconds-minutes*secondsPerMinute)
	b.errors = max(0, b.errors-minutes*errorsPerMinute)
	b.updated = x.At

	wait := 60 * max((b.seconds-secondsBurst)/secondsPerMinute, (b.errors-errorsBurst)/errorsPerMinute)
	switch agent := x.Header.Get("User-Agent"); {
	case agent == "" || strings.HasPrefix(agent, "Go-http-client"):
		x.fail(http.StatusForbidden, "Please set a User-Agent.")
	case x.size > maxBody:
		x.fail(http.StatusRequestEntityTooLarge, "Request Entity Too Large")
	case wait > 0:
		x.header.Set("Retry-After", strconv.Itoa(int(math.Ceil(wait))))
		fallthrough
	case running > maxConnections:
		x.Throttled = true
		x.fail(http.StatusTooManyRequests, "Too Many Requests")
	}
}

func (b *budgets) charge(x *exchange) {
	b.seconds += x.Took.Seconds()
	if x.Status >= 400 && !x.Throttled {
		b.errors++
	}
}
