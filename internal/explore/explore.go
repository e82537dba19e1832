// Package explore serves the explorer: a local web app in which each finding leads
// to the next question.
//
// Pages are drawn on the server, with the report's charts. The address holds the
// whole [view], so a page is a function of its address and the crawl, and Back,
// bookmarks and the keyboard need no script. Only the pins and the one running
// [job] are kept between requests.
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
)

// A Source is an endpoint with its cache, and the options that the explorer was
// started with. Its functions may be called concurrently.
type Source struct {
	Client *endpoint.Client
	Cache  *cachedb.Cache
	// Request is for the crawl that is shown until a class is chosen.
	Request crawl.Request
	// Subclasses extends a class that is chosen on a Wikibase.
	Subclasses bool
	// Roles are those that a correction may give.
	Roles []attribute.Role

	// Settings returns how to read and to search a crawl, with some more corrections.
	Settings func(ctx context.Context, crawled *crawl.Result, c Corrections) (analysis.Settings, analysis.Options, error)
	// Search finds the classes of a Wikibase that have a name, the most used first.
	Search func(ctx context.Context, name string) (iris, descriptions []string, err error)
	// Analyze crawls a class, or for Request if that is empty, and adds a run to the history.
	Analyze func(ctx context.Context, class string, refresh bool, progress func(crawl.Progress)) error
	Verify  func(ctx context.Context, r *insight.Result) ([]insight.Verdict, error)
	Diff    func(ctx context.Context, from, to int64) (*insight.Diff, error)
}

// Searched is the stage of [Source.Analyze] from which on the cache has findings to
// show, if only those of a first sample.
const Searched = "insights"

// The bounds on a request.
const (
	maxAddress = 64 << 10 // bytes, with the other headers
	maxForm    = 1 << 10
	maxWorking = 3 // requests that compute at once
	maxWait    = 30 * time.Second
	maxWork    = 5 * time.Minute
)

type server struct {
	Source
	// ctx ends with the server, and background counts all that runs within it.
	ctx        context.Context
	background sync.WaitGroup
	// visiting is held for reading by each request.
	visiting sync.RWMutex
	// working holds a token for each request that computes, and asking for the one
	// task that uses the endpoint.
	working, asking chan struct{}

	crawls  crawls
	lookups *lookups
	pins    pins
	// names holds those of the classes and findings that an address has by ID.
	names *recent[string]

	mu  sync.Mutex
	job *job // the latest, or nil; mu guards it
}

// Serve serves the explorer on l until ctx ends. It first gives announce the address to open.
func Serve(ctx context.Context, l net.Listener, source Source, announce func(url string)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s := &server{
		Source: source, ctx: ctx, working: make(chan struct{}, maxWorking), asking: make(chan struct{}, 1),
		lookups: newLookups(), names: newRecent[string](2000),
	}
	g := newGuard(l.Addr())
	web := &http.Server{
		Handler: g.protect(s.routes()), BaseContext: func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes: maxAddress, ReadHeaderTimeout: maxWait, IdleTimeout: maxWork,
	}
	if source.Request.Refresh {
		_, _ = s.read("", "/", true) // no other job can be in its way
	}
	s.background.Go(s.followCache)
	s.background.Go(func() {
		<-ctx.Done()
		web.Close()
	})
	announce(g.address())
	err := web.Serve(l)
	stop()
	s.visiting.Lock() // the last visits end, and no more start a task
	defer s.visiting.Unlock()
	s.dropCrawls(func(*slot) bool { return true })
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
		"GET /chart.svg":   s.onCrawl(s.sendPicture),
		"GET /chart.csv":   s.onCrawl(s.sendGroups),
		"GET /corrections": s.onSet(s.showCorrections),
		"GET /correct":     s.correct,
		"GET /start":       s.showStart,
		"POST /start":      s.startReading,
		"POST /stop":       s.stopJob,
		"GET /pins":        s.showPins,
		"POST /pins":       s.unpin,
		"GET /report.html": s.sendReport,
		"GET /changes":     s.showChanges,
		"POST /changes":    s.readAgain,
		"GET /": func(*visit) error {
			return problem{http.StatusNotFound, "There is no such page."}
		},
	} {
		mux.Handle(pattern, s.handle(h))
	}
	mux.Handle("GET /explore.css", asset("text/css", style))
	mux.Handle("GET /explore.js", asset("text/javascript", script))
	return mux
}
