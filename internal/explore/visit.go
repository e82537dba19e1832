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
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/usage"
)

// A visit is one request, with the view that its address holds.
type visit struct {
	view
	ctx context.Context
	w   http.ResponseWriter
	r   *http.Request

	// These are set on a page about a crawl.
	*openCrawl
	slot        *slot
	set         *analysis.Meaning // nil for all sets together
	slice, only []condition
	found       *analysis.Findings // nil unless the page is about findings
}

// A handler answers a visit, or returns an error and has written nothing.
type handler func(*visit) error

// A problem is an error with its status, in words for the user.
type problem struct {
	status int
	text   string
}

func (p problem) Error() string { return p.text }

func badRequest(format string, operands ...any) error {
	return problem{http.StatusBadRequest, fmt.Sprintf(format, operands...)}
}

func problemOf(err error) problem {
	if p, ok := errors.AsType[problem](err); ok {
		return p
	}
	switch {
	case errors.Is(err, analysis.ErrNoSlice):
		return problem{http.StatusBadRequest, "Nothing that was read meets all of these conditions together."}
	case errors.Is(err, usage.Err), errors.Is(err, crawl.ErrEmpty), errors.Is(err, cachedb.ErrNoRun):
		return problem{http.StatusBadRequest, sentence(err)}
	case errors.Is(err, context.DeadlineExceeded):
		return problem{http.StatusServiceUnavailable, "That took too long. Try it on a narrower slice."}
	}
	return problem{http.StatusInternalServerError, sentence(err)}
}

func (s *server) handle(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		s.visiting.RLock()
		defer s.visiting.RUnlock()
		if s.ctx.Err() != nil {
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), maxWork)
		defer cancel()
		r.Body = http.MaxBytesReader(w, r.Body, maxForm)
		v := &visit{ctx: ctx, w: w, r: r}
		var err error
		if v.view, err = parseView(r.URL.RawQuery); err == nil && r.ParseForm() != nil {
			err = badRequest("The form is malformed, or too large.")
		}
		if err == nil {
			err = h(v)
		}
		if err != nil {
			s.showProblem(v, problemOf(err))
		}
	}
}

// bounded runs h once few enough others compute.
func (s *server) bounded(v *visit, h handler) error {
	select {
	case s.working <- struct{}{}:
		defer func() { <-s.working }()
		return h(v)
	case <-v.ctx.Done():
		return v.ctx.Err()
	case <-time.After(maxWait):
		return problem{http.StatusServiceUnavailable, "The explorer is busy with other pages. Try again in a moment."}
	}
}

// onCrawl runs h with the crawl open and the place resolved. Until then it shows the
// progress, and with nothing cached it leads to the start.
func (s *server) onCrawl(h handler) handler {
	return func(v *visit) error {
		if s.latestJob().keepsWaiting(v.home().At("/")) {
			return s.showWaiting(v, nil)
		}
		v.slot = s.lease(v.choices)
		defer v.slot.users.Done()
		if v.isPage() && !v.slot.wait(patience) {
			return s.showWaiting(v, v.slot.progress())
		}
		select {
		case <-v.slot.done:
		case <-v.ctx.Done():
			return v.ctx.Err()
		}
		if err := v.slot.err; err != nil {
			s.dropCrawls(func(each *slot) bool { return each == v.slot })
			if errors.Is(err, crawl.ErrNotCached) {
				return v.redirect(v.home().At("/start"))
			}
			return err
		}
		v.openCrawl = v.slot.value
		return s.bounded(v, func(v *visit) error {
			if err := v.resolve(); err != nil {
				return err
			}
			return h(v)
		})
	}
}

// onSet is onCrawl for a page about one fact set, by default the most central.
func (s *server) onSet(h handler) handler {
	return s.onCrawl(func(v *visit) error {
		if err := v.needSet(); err != nil {
			return err
		}
		return h(v)
	})
}

func (v *visit) needSet() error {
	switch {
	case v.set != nil:
	case len(v.sets) == 0:
		return problem{http.StatusNotFound, "Spade found no set of things here that it could analyse."}
	default:
		v.set, v.Set = v.sets[0], v.sets[0].Selector.ID()
	}
	return nil
}

// isPage tells the visit of a page from a download or an action.
func (v *visit) isPage() bool {
	return v.r.Method == http.MethodGet && path.Ext(v.r.URL.Path) == ""
}

// address is that of the page as it was asked for, in one spelling.
func (v *visit) address() string {
	asked, _ := parseView(v.r.URL.RawQuery) // a bad one has none but its path
	return asked.At(v.r.URL.Path)
}

func (v *visit) redirect(address string) error {
	http.Redirect(v.w, v.r, address, http.StatusSeeOther)
	return nil
}
