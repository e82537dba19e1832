package explore

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path"
	"time"

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
)

// A request is an HTTP request with the view that its URL encodes.
type request struct {
	view
	ctx  context.Context
	w    http.ResponseWriter
	http *http.Request

	// These are set on a page about a crawl.
	*openCrawl
	entry       *poolEntry
	set         *analysis.ModelledSet // nil for all sets together
	slice, only []condition
	found       *analysis.Findings // nil unless the page is about findings
}

// A handler answers a request, or returns an error and has written nothing.
type handler func(*request) error

// An httpError is a message for the user, with its HTTP status.
type httpError struct {
	status int
	text   string
}

func (p httpError) Error() string { return p.text }

func badRequest(format string, operands ...any) error {
	return httpError{http.StatusBadRequest, fmt.Sprintf(format, operands...)}
}

func asHTTPError(err error) httpError {
	if p, ok := errors.AsType[httpError](err); ok {
		return p
	}
	switch {
	case errors.Is(err, analysis.ErrNoSlice):
		return httpError{http.StatusBadRequest, "Nothing that was read meets all of these conditions together."}
	case errors.Is(err, usage.Err), errors.Is(err, snapshot.ErrEmpty), errors.Is(err, cachedb.ErrNoRun):
		return httpError{http.StatusBadRequest, sentence(err)}
	case errors.Is(err, context.DeadlineExceeded):
		return httpError{http.StatusServiceUnavailable, "That took too long. Try it on a narrower slice."}
	}
	return httpError{http.StatusInternalServerError, sentence(err)}
}

func (s *server) handle(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		s.serving.RLock()
		defer s.serving.RUnlock()
		if s.ctx.Err() != nil {
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), maxWork)
		defer cancel()
		r.Body = http.MaxBytesReader(w, r.Body, maxForm)
		req := &request{ctx: ctx, w: w, http: r}
		var err error
		if req.view, err = parseView(r.URL.RawQuery); err == nil && r.ParseForm() != nil {
			err = badRequest("The form is malformed, or too large.")
		}
		if err == nil {
			err = h(req)
		}
		if err != nil {
			s.showError(req, asHTTPError(err))
		}
	}
}

// limited runs h once fewer than maxWorking requests are computing.
func (s *server) limited(h handler) handler {
	return func(req *request) error {
		select {
		case s.working <- struct{}{}:
			defer func() { <-s.working }()
			return h(req)
		case <-req.ctx.Done():
			return req.ctx.Err()
		case <-time.After(maxWait):
			return httpError{http.StatusServiceUnavailable, "The explorer is busy with other pages. Try again in a moment."}
		}
	}
}

// onCrawl runs h with the crawl open and the selection resolved. It shows the progress while
// the crawl is opened, and redirects to the start page if nothing is cached.
func (s *server) onCrawl(h handler) handler {
	resolved := s.limited(func(req *request) error {
		if err := req.resolve(); err != nil {
			return err
		}
		return h(req)
	})
	return func(req *request) error {
		if s.latestJob().blocks(req.choicesOnly().At("/")) {
			return s.showWaiting(req, nil)
		}
		req.entry = s.acquire(req.choices)
		defer req.entry.users.Done()
		if req.isPage() && !req.entry.wait(progressDelay) {
			return s.showWaiting(req, req.entry.progress())
		}
		select {
		case <-req.entry.done:
		case <-req.ctx.Done():
			return req.ctx.Err()
		}
		if err := req.entry.err; err != nil {
			s.dropCrawls(func(each *poolEntry) bool { return each == req.entry })
			if errors.Is(err, snapshot.ErrNotCached) {
				return req.redirect(req.choicesOnly().At("/start"))
			}
			return err
		}
		req.openCrawl = req.entry.value
		return resolved(req)
	}
}

// onSet is onCrawl for a page about one fact set, by default the most central.
func (s *server) onSet(h handler) handler {
	return s.onCrawl(func(req *request) error {
		if err := req.needSet(); err != nil {
			return err
		}
		return h(req)
	})
}

// needSet selects the most central set if the view names none.
func (req *request) needSet() error {
	switch {
	case req.set != nil:
	case len(req.sets) == 0:
		return httpError{http.StatusNotFound, "Spade found no set of things here that it could analyse."}
	default:
		req.set, req.Set = req.sets[0], req.sets[0].Selector.ID()
	}
	return nil
}

// isPage reports whether the request is for a page, and not a download or an action.
func (req *request) isPage() bool {
	return req.http.Method == http.MethodGet && path.Ext(req.http.URL.Path) == ""
}

// address returns the URL that was requested, in canonical form.
func (req *request) address() string {
	asked, _ := parseView(req.http.URL.RawQuery) // a bad query leaves only the path
	return asked.At(req.http.URL.Path)
}

func (req *request) redirect(address string) error {
	http.Redirect(req.w, req.http, address, http.StatusSeeOther)
	return nil
}
