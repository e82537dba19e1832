// Package spade finds the most interesting aggregates at a SPARQL endpoint, each
// with its groups, a sentence, and a query that proves it.
//
// [Open] pairs an endpoint with its cache. [Source.Analyze] crawls what the cache
// lacks and returns the top k; [Source.Aggregate] computes one aggregate of the
// caller's choice; [Source.Verify] holds either against the endpoint's own answer.
//
// The method is that of Diao, Guzewicz, Manolescu and Mazuran, "Efficient
// Exploration of Interesting Aggregates in RDF Graphs" (SIGMOD 2021).
package spade

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"os"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

// ErrUsage matches, by [errors.Is], every error that the caller can mend by
// asking differently: a bad option, an unknown class, a malformed URL.
var ErrUsage = usage.Err

// Config says how to reach an endpoint and where to cache it. The zero value
// suits a public endpoint.
type Config struct {
	// Cache is the SQLite file. The default is one per endpoint, in the user's
	// cache folder.
	Cache string
	// Offline forbids all use of the network.
	Offline bool
	// Graphs are the named graphs to read in place of the default graph.
	Graphs []string
	// AllGraphs reads every named graph, and the default graph too where a query
	// can name that.
	AllGraphs bool

	// Contact is an e-mail address or URL that goes into the User-Agent.
	Contact string
	// User and Password are for Basic authentication, Token for a bearer token.
	// Like Header, they go to the endpoint's host only, and are never stored.
	User, Password, Token string
	Header                http.Header
	// CAFile names PEM certificates to trust beside the system's.
	CAFile string
	// Proxy is a proxy's URL. By default the environment's is used.
	Proxy string

	// MaxRequests bounds the requests of the source's life; 0 is no bound.
	MaxRequests int
	// Concurrency bounds the requests at once: by default 2, and 1 on a Wikibase.
	Concurrency int
	// Timeout bounds one request. The default is five minutes.
	Timeout time.Duration

	// OnProgress, if set, is told how far the work has come. Total is 0 while
	// it is unknown. It is never called concurrently.
	OnProgress func(stage string, done, total int64)
	// OnFirstList, if set, gets the findings of the first round of an analysis with a
	// time limit, while the rest is read. Their figures are those of a small sample.
	OnFirstList func(*insight.Result)
	// OnWait, if set, is told of each pause before a request is sent again. It
	// may be called concurrently.
	OnWait func(pause time.Duration, reason error)
	// OnWarning, if set, is told before the first request if the host wants a Contact,
	// and of a pause that is not made for want of time. It may be called concurrently.
	OnWarning func(warning string)
}

// A Source is an endpoint with its cache. Use it from one goroutine at a time.
type Source struct {
	config Config
	client *endpoint.Client
	// cache is opened on first use, so that looking never creates a file.
	cache   *cachedb.Cache
	created bool
}

// Open returns the source for an endpoint's URL, or for one of the names
// "wikidata" and "dbpedia". The URL may lack its scheme. Open touches neither the
// network nor the cache.
func Open(address string, c Config) (*Source, error) {
	for _, graph := range c.Graphs {
		if !rdf.Writable(graph) {
			return nil, usage.Errorf("--graph %q is not an absolute IRI", graph)
		}
	}
	if c.MaxRequests < 0 || c.Concurrency < 0 || c.Timeout < 0 {
		return nil, usage.Errorf("--max-requests, --concurrency and --timeout cannot be negative")
	}
	client, err := endpoint.New(address, endpoint.Options{
		Contact:     c.Contact,
		Credentials: endpoint.Credentials{User: c.User, Password: c.Password, Token: c.Token},
		Header:      c.Header, CAFile: c.CAFile, Proxy: c.Proxy, Graphs: c.Graphs,
		MaxRequests: c.MaxRequests, Concurrency: c.Concurrency, Timeout: c.Timeout, OnWait: c.OnWait, OnWarning: c.OnWarning,
		Reword: usage.Reword,
	})
	if err != nil {
		return nil, usage.Wrap(err)
	}
	if c.AllGraphs && len(client.Graphs()) > 0 {
		return nil, usage.Errorf("--all-graphs reads every graph, while --graph or the URL names some; drop one of them")
	}
	return &Source{config: c, client: client}, nil
}

// Requests returns the number of HTTP requests that the source has sent.
func (s *Source) Requests() int { return s.client.Requests() }

// CachePath returns the name of the cache's file, which need not exist.
func (s *Source) CachePath() (string, error) {
	if s.config.Cache != "" {
		return s.config.Cache, nil
	}
	return cachedb.DefaultPath(s.cacheOptions())
}

func (s *Source) cacheOptions() cachedb.Options {
	return cachedb.Options{Endpoint: s.client.URL(), Graphs: s.config.Graphs, AllGraphs: s.config.AllGraphs}
}

// Close releases the cache and the connections.
func (s *Source) Close() error {
	s.client.Close()
	switch {
	case s.cache == nil:
		return nil
	case s.created:
		return s.cache.CloseOrDiscard()
	default:
		return s.cache.Close()
	}
}

// store returns the cache. It creates the file only for a caller that may crawl.
func (s *Source) store(create bool) (*cachedb.Cache, error) {
	if s.cache != nil {
		return s.cache, nil
	}
	path, err := s.CachePath()
	if err != nil {
		return nil, err
	}
	options := s.cacheOptions()
	options.MustExist = !create || s.config.Offline
	_, absent := os.Lstat(path)
	c, err := cachedb.Open(path, options)
	if err != nil {
		return nil, err
	}
	s.cache, s.created = c, errors.Is(absent, fs.ErrNotExist)
	return c, nil
}

// diagnose is deferred by the methods that may be the first to ask the endpoint.
func (s *Source) diagnose(ctx context.Context, err *error) { *err = s.client.Diagnose(ctx, *err) }

func (s *Source) report(stage string, done, total int) {
	if s.config.OnProgress != nil {
		s.config.OnProgress(stage, int64(done), int64(total))
	}
}

// online returns the client, or nil if the network is forbidden.
func (s *Source) online() *endpoint.Client {
	if s.config.Offline {
		return nil
	}
	return s.client
}
