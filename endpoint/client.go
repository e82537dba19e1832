package endpoint

import (
	"context"
	"errors"
	"net/http"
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
	limiter *limiter

	learned atomic.Pointer[serverTraits]
	waiting atomic.Pointer[retryWait] // the latest
	warned  sync.Once
	history queryHistory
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
	c := &Client{wording: options.Reword, options: options, backoff: backoff.Default, limits: defaultLimits, address: address, limiter: newLimiter(options)}
	if c.private, err = privateHeader(options); err != nil {
		return nil, err
	}
	if err := address.checkScheme(c.private); err != nil {
		return nil, err
	}
	if c.http, err = newHTTPClient(options); err != nil {
		return nil, err
	}
	c.secrets = secretsOf(address, options, c.private)
	c.Renew() // sets up the serverTraits
	if c.IsWikidata() {
		c.KeepWikidataBudgets()
	}
	return c, nil
}

// URL returns the endpoint's URL without credentials, fit to store and show.
func (c *Client) URL() string { return c.address.public }

// Graphs returns the named graphs that make the default graph, whether the
// options or the URL named them.
func (c *Client) Graphs() []string { return slices.Clone(c.options.Graphs) }

// SetGraphs replaces the named graphs that make the default graph. No query may
// be running.
func (c *Client) SetGraphs(graphs []string) { c.options.Graphs = slices.Clone(graphs) }

// Renew prepares a long-lived client for a new job. It counts requests from zero
// and forgets what it has learned of the server, a 403 included. Pauses and rate
// limits stay in force.
func (c *Client) Renew() {
	c.limiter.renew()
	traits := new(serverTraits)
	traits.target.Store(c.address.url)
	c.learned.Store(traits)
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
	_, err := c.run(ctx, call{query: query, variables: variables, sink: sink})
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
	return c.run(ctx, call{query: query, ask: true, sink: new(table)})
}

// A call is a query, how to send it, and where its answer goes.
type call struct {
	query     string
	ask       bool
	tsv       bool // prefer tab-separated results
	variables []string
	sink      Sink

	bypassCache bool // prefer POST, which no HTTP cache answers
	post        postForm
	exactAccept bool // ask for JSON alone
}

// A table is a Sink that keeps every row.
type table struct{ rows [][]rdf.Term }

func (t *table) Row(row []rdf.Term) error {
	t.rows = append(t.rows, slices.Clone(row))
	return nil
}

func (t *table) Reset() { t.rows = nil }

// sinkError marks an error of the caller's, which no retry can cure.
type sinkError struct{ error }
