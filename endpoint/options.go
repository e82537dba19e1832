package endpoint

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"
	"unicode"

	"github.com/spade/spade/rdf"
)

// Options configure a [Client]. The zero value of each field is its default.
type Options struct {
	// Contact is an e-mail address or URL for the User-Agent, so that the
	// endpoint's operators can reach whoever runs the queries.
	Contact string
	// Credentials are used unless the URL has its own.
	Credentials Credentials
	// Header is added to each request, and kept as secret as Credentials.
	Header http.Header
	// CAFile names PEM certificates to trust beside the system's.
	CAFile string
	// Proxy is a proxy's URL. By default HTTP_PROXY, HTTPS_PROXY and NO_PROXY apply.
	Proxy string
	// Graphs are the named graphs that together make the default graph.
	Graphs []string

	// MaxRequests bounds the requests of the client's life. 0 is no bound.
	MaxRequests int
	// Concurrency bounds the requests that run at once. The default is 2.
	Concurrency int
	// Timeout bounds one request with its reply. The default is 5 minutes.
	Timeout time.Duration
	Backoff Backoff
	Limits  Limits

	// OnWait, if set, is told why the client is about to pause before a retry.
	// It may be called from several goroutines at once.
	OnWait func(pause time.Duration, reason error)
	// OnWarning, if set, is told before the first request if the host wants a Contact,
	// and of a pause that is not made for want of time. It may be called concurrently.
	OnWarning func(warning string)
}

// Backoff says how passing faults are retried. Pauses double from First to
// Longest, each shortened at random by up to a half.
type Backoff struct {
	First    time.Duration // default 500 ms
	Longest  time.Duration // default 1 minute
	Attempts int           // for one query; default 8
}

// Limits bound what a reply may cost. A reply past one is refused.
type Limits struct {
	Reply int64 // bytes after decompression; default 1 GiB
	Term  int   // bytes in one IRI or literal; default 16 MiB
	Depth int   // levels of nesting; default 64
}

// complete checks the options and fills in the defaults.
func (o Options) complete() (Options, error) {
	if o.MaxRequests < 0 || o.Concurrency < 0 || o.Timeout < 0 ||
		o.Backoff.First < 0 || o.Backoff.Longest < 0 || o.Backoff.Attempts < 0 ||
		o.Limits.Reply < 0 || o.Limits.Term < 0 || o.Limits.Depth < 0 {
		return o, errors.New("a bound on requests, time or size is negative: give a positive one, or 0 for the default")
	}
	if strings.ContainsFunc(o.Contact, unicode.IsControl) {
		return o, errors.New("the contact holds a control character: give an e-mail address or a URL")
	}
	for _, graph := range o.Graphs {
		if !rdf.Writable(graph) {
			return o, fmt.Errorf("the graph %q is not an absolute IRI: write it in full, as in http://example.org/graph", graph)
		}
	}
	o.Concurrency = cmp.Or(o.Concurrency, 2)
	o.Timeout = cmp.Or(o.Timeout, 5*time.Minute)
	o.Backoff.First = cmp.Or(o.Backoff.First, 500*time.Millisecond)
	o.Backoff.Longest = cmp.Or(o.Backoff.Longest, time.Minute)
	o.Backoff.Attempts = cmp.Or(o.Backoff.Attempts, 8)
	o.Limits = o.Limits.complete()
	return o, nil
}

func (l Limits) complete() Limits {
	return Limits{Reply: cmp.Or(l.Reply, 1<<30), Term: cmp.Or(l.Term, 16<<20), Depth: cmp.Or(l.Depth, 64)}
}

func (o Options) userAgent() string {
	const product = "Spade/1 (RDF aggregate explorer"
	if o.Contact == "" {
		return product + ")"
	}
	return product + "; " + strings.NewReplacer("(", `\(`, ")", `\)`, `\`, `\\`).Replace(o.Contact) + ")"
}
