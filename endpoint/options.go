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
	// endpoint's operators can reach whoever runs the queries. To replace the
	// whole User-Agent, which names Spade, set it in Header.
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

	// MaxRequests bounds the requests until [Client.Renew]. 0 is no bound.
	MaxRequests int
	// Concurrency bounds the requests that run at once. The default is 2.
	Concurrency int
	// Timeout bounds one request with its reply. The default is 5 minutes.
	Timeout time.Duration

	// OnWait, if set, is told why the client is about to pause before a retry.
	// It may be called from several goroutines at once.
	OnWait func(pause time.Duration, reason error)
	// OnWarning, if set, is told before the first request if the host wants a Contact,
	// and when a retry would pass the deadline. It may be called concurrently.
	OnWarning func(warning string)
	// Reword, if set, rewrites the text of each error and warning. Their advice names
	// the fields of Options, where a command would rather name its flags.
	Reword func(message string) string
}

// complete checks the options and fills in the defaults.
func (o Options) complete() (Options, error) {
	if o.MaxRequests < 0 || o.Concurrency < 0 || o.Timeout < 0 {
		return o, errors.New("a bound on requests or time is negative: give a positive one, or 0 for the default")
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
	return o, nil
}

func (o Options) userAgent() string {
	const product = "Spade/1 (RDF aggregate explorer"
	if o.Contact == "" {
		return product + ")"
	}
	return product + "; " + strings.NewReplacer("(", `\(`, ")", `\)`, `\`, `\\`).Replace(o.Contact) + ")"
}
