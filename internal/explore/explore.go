// Package explore serves the explorer, a local web app for browsing findings and drilling
// down into their groups.
//
// Pages are rendered on the server, with the report's charts. The URL holds the whole
// [view], so a page depends only on its URL and the crawl, and Back, bookmarks and the
// keyboard need no script. Only the pins and the running [job] are kept between requests.
package explore

import (
	"context"
	"errors"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/report/page"
	"github.com/spade/spade/internal/snapshot"
)

// A Source is an endpoint with its cache, and the options that the explorer was
// started with. Its functions may be called concurrently.
type Source struct {
	Client *endpoint.Client
	Cache  *cachedb.Cache
	// Crawler lists classes and estimates costs, in one task at a time.
	Crawler *crawl.Crawler
	// Request is for the crawl that is shown until a class is chosen.
	Request snapshot.Request
	// Subclasses extends a class that is chosen on a Wikibase.
	Subclasses bool
	// Roles are those that a correction may give.
	Roles []attribute.Role

	// Settings returns the settings and search options for a crawl, with c applied.
	Settings func(ctx context.Context, crawled *snapshot.Result, c Corrections) (analysis.Settings, analysis.Options, error)
	// Search finds the classes of a Wikibase by name, the most used first.
	Search func(ctx context.Context, name string) (iris, descriptions []string, err error)
	// Analyze crawls a class, or Request if class is empty, and adds a run to the history.
	Analyze func(ctx context.Context, class string, refresh bool, progress func(crawl.Progress)) error
	Verify  func(ctx context.Context, r *insight.Result) ([]insight.Verdict, error)
	Diff    func(ctx context.Context, from, to int64) (*insight.Diff, error)
}

// Searched is the stage of [Source.Analyze] at which the cache first has findings to show.
// They may be those of a first sample.
const Searched = "insights"

// Limits on a request.
const (
	maxAddress = 64 << 10 // bytes, with the other headers
	maxForm    = 1 << 10
	maxWorking = 3 // requests that compute at once
	maxWait    = 30 * time.Second
	maxWork    = 5 * time.Minute
)

type server struct {
	Source
	// ctx ends when the server stops, and background counts the goroutines that use it.
	ctx        context.Context
	background sync.WaitGroup
	// serving is read-locked by each request, so that Serve can wait for the last one.
	serving sync.RWMutex
	// These are semaphores: for the requests that compute, and for the one task that may use the endpoint.
	working, endpointUse chan struct{}

	lookups lookups
	pins    pins
	// names maps the IDs of classes and findings, as a URL has them, to their labels.
	names *boundedMap[string]

	jobMu sync.Mutex
	job   *job // the latest, or nil

	poolMu sync.Mutex
	pool   []*poolEntry // least recently used first
}

// Serve serves the explorer on l until ctx ends. It first calls announce with the URL to open.
func Serve(ctx context.Context, l net.Listener, source Source, announce func(url string)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s := &server{
		Source: source, ctx: ctx, working: make(chan struct{}, maxWorking), endpointUse: make(chan struct{}, 1),
		names:   newBoundedMap[string](2000),
		lookups: lookups{classes: newBoundedMap[*task[classes]](maxLookups), costs: newBoundedMap[*task[crawl.Cost]](maxLookups)},
	}
	g := newGuard(l.Addr())
	web := &http.Server{
		Handler: g.protect(s.routes()), BaseContext: func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes: maxAddress, ReadHeaderTimeout: maxWait, IdleTimeout: maxWork,
	}
	if source.Request.Refresh {
		_, _ = s.startCrawl("", "/", true) // it cannot fail, since no other job is running
	}
	s.background.Go(s.followCache)
	s.background.Go(func() {
		<-ctx.Done()
		web.Close()
	})
	announce(g.address())
	err := web.Serve(l)
	stop()
	s.serving.Lock() // wait for the last requests, which may still start tasks
	defer s.serving.Unlock()
	s.dropCrawls(func(*poolEntry) bool { return true })
	s.background.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

func (s *server) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, h := range map[string]handler{
		"GET /{$}":         s.onCrawl(s.showFindings),
		"POST /{$}":        s.onCrawl(s.actOnFindings),
		"GET /differences": s.onSet(s.showDifferences),
		"GET /facts":       s.onSet(s.showFacts),
		"GET /facts.csv":   s.onSet(s.sendFacts),
		"GET /chart":       s.onCrawl(s.showChart),
		"POST /chart":      s.onCrawl(s.actOnChart),
		"GET /chart.svg":   s.onCrawl(s.sendSVG),
		"GET /chart.csv":   s.onCrawl(s.sendGroups),
		"GET /corrections": s.onSet(s.showCorrections),
		"GET /correct":     s.correct,
		"GET /start":       s.showStart,
		"POST /start":      s.firstCrawl,
		"POST /stop":       s.stopJob,
		"GET /pins":        s.showPins,
		"POST /pins":       s.unpin,
		"GET /report.html": s.sendReport,
		"GET /changes":     s.limited(s.showChanges),
		"POST /changes":    s.recrawl,
		"GET /": func(*request) error {
			return httpError{http.StatusNotFound, "There is no such page."}
		},
	} {
		mux.Handle(pattern, s.handle(h))
	}
	mux.Handle("GET /explore.css", asset("text/css", page.Style()+style))
	mux.Handle("GET /explore.js", asset("text/javascript", page.CommonScript+script))
	return mux
}
