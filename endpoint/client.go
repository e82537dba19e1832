// Package endpoint is a client of the SPARQL 1.1 Protocol for programs that
// must not lose a row.
//
// Endpoints cut answers short under status 200, so a reply counts only once it
// is known to be whole. Passing faults are retried here. What is left for the
// caller is of three kinds: [AskForLess], [Fatal], or a query that the endpoint
// rejects.
package endpoint

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/spade/spade/internal/backoff"
	"github.com/spade/spade/rdf"
)

// A Client queries one endpoint. It is safe for concurrent use.
type Client struct {
	wording
	options Options
	backoff backoff.Policy
	limits  limits
	address address
	private http.Header // credentials and extra headers, for the address's origin only
	secrets []string    // what no message may contain
	http    *http.Client
	gate    *gate

	target   atomic.Pointer[url.URL] // the address, or where it moved for good
	answered atomic.Bool             // the endpoint has shown that it is one
	noGet    atomic.Bool
	noPost   atomic.Bool
	paused   atomic.Pointer[pause] // the latest
	manners  manners
	warned   sync.Once
	tsv      tsvTrial
	history  history
}

// New returns a client for a URL, or for one of the names "wikidata" and
// "dbpedia". It does not touch the network.
func New(nameOrURL string, options Options) (*Client, error) {
	c, err := newClient(nameOrURL, options)
	if err != nil && options.Reword != nil && options.Reword(err.Error()) != err.Error() {
		err = errors.New(options.Reword(err.Error()))
	}
	return c, err
}

func newClient(nameOrURL string, options Options) (*Client, error) {
	address, err := parseAddress(nameOrURL)
	if err != nil {
		return nil, err
	}
	if options, err = options.complete(); err != nil {
		return nil, err
	}
	if address.credentials != (Credentials{}) {
		options.Credentials = address.credentials
	}
	if len(options.Graphs) == 0 {
		options.Graphs = address.url.Query()[graphParameter]
	}
	c := &Client{wording: options.Reword, options: options, backoff: backoff.Default, limits: defaultLimits, address: address, gate: newGate(options)}
	if c.private, err = privateHeader(options); err != nil {
		return nil, err
	}
	if err := address.checkGuess(c.private); err != nil {
		return nil, err
	}
	if c.http, err = newHTTPClient(options); err != nil {
		return nil, err
	}
	c.secrets = secretsOf(address, options, c.private)
	c.target.Store(address.url)
	if address.isWikidata() {
		c.KeepWikidataBudgets()
	}
	return c, nil
}

// URL returns the endpoint's URL without credentials, fit to store and show.
func (c *Client) URL() string { return c.address.public }

// Requests returns the number of HTTP requests sent, retries included.
func (c *Client) Requests() int { return c.gate.sent() }

// IsWikidata reports whether the endpoint's host is under wikidata.org.
func (c *Client) IsWikidata() bool { return c.address.isWikidata() }

// Concurrency returns the number of requests that may now run at once.
func (c *Client) Concurrency() int { return c.gate.width() }

// KeepWikidataBudgets makes the client send one request at a time and stay
// within the Wikidata Query Service's budgets of time and errors. Hosts under
// wikidata.org get them from the start.
func (c *Client) KeepWikidataBudgets() { c.gate.keepBudgets() }

// Graphs returns the named graphs that make the default graph, whether the
// options or the URL named them.
func (c *Client) Graphs() []string { return slices.Clone(c.options.Graphs) }

// SetGraphs replaces the named graphs that make the default graph. No query may
// be running.
func (c *Client) SetGraphs(graphs []string) { c.options.Graphs = slices.Clone(graphs) }

// Renew readies a long-lived client for a new job. It counts requests from zero
// and forgets what the endpoint has shown of itself, a 403 included. Pauses and
// budgets stay in force.
func (c *Client) Renew() {
	c.gate.renew()
	c.target.Store(c.address.url)
	c.answered.Store(false)
	c.noGet.Store(false)
	c.noPost.Store(false)
	c.manners.forget()
	c.tsv.forget()
}

// Close releases idle connections.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// A Sink receives the rows of a reply as they arrive.
type Sink interface {
	// Row receives one row. The slice is reused; its terms may be kept. An
	// error ends the query and is returned as it is. Row must not query the
	// same Client.
	Row(row []rdf.Term) error
	// Reset discards the rows so far: they came from an attempt that failed.
	Reset()
}

// Stream runs a SELECT query and hands sink the values of the variables, in
// the order given; an unbound one is the zero Term. If it returns nil, sink
// holds the whole answer. After a [Capped] error sink holds a part of it, and
// after any other it has been reset.
func (c *Client) Stream(ctx context.Context, query string, variables []string, sink Sink) error {
	_, err := c.run(ctx, question{query: query, variables: variables, sink: sink})
	return err
}

// Select is [Client.Stream] into a slice. With a [Capped] error it also returns
// the rows that the endpoint sent.
func (c *Client) Select(ctx context.Context, query string, variables ...string) ([][]rdf.Term, error) {
	var t table
	err := c.Stream(ctx, query, variables, &t)
	return t.rows, err
}

// Ask runs an ASK query.
func (c *Client) Ask(ctx context.Context, query string) (bool, error) {
	return c.run(ctx, question{query: query, ask: true, sink: new(table)})
}

// A question is a query and where its answer goes.
type question struct {
	query     string
	ask       bool
	tabs      bool // prefer tab-separated results
	variables []string
	sink      Sink

	fresh       bool // prefer POST, which no cache answers
	post        postForm
	exactAccept bool
}

// table is the Sink that keeps every row.
type table struct{ rows [][]rdf.Term }

func (t *table) Row(row []rdf.Term) error {
	t.rows = append(t.rows, slices.Clone(row))
	return nil
}

func (t *table) Reset() { t.rows = nil }

// sinkError marks an error of the caller's, which no retry can cure.
type sinkError struct{ error }

// unwrapSink returns the caller's own error if err is one, and err otherwise.
func unwrapSink(err error) error {
	if e, ok := errors.AsType[sinkError](err); ok {
		return e.error
	}
	return err
}
