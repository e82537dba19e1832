package explore

import (
	"context"
	"errors"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
)

// A job is what a user has asked of the endpoint. One runs at a time, every page
// shows its progress, and it can be stopped.
type job struct {
	*task[outcome]
	title string
	// page is the address that shows its outcome.
	page string
	// searched is nil but for a crawl of what is not cached yet. It is set once that has findings.
	searched *atomic.Bool
}

// keepsWaiting reports whether the job is a crawl that has nothing yet for a page.
func (j *job) keepsWaiting(page string) bool {
	return j.isRunning() && j.page == page && j.searched != nil && !j.searched.Load()
}

func (j *job) isRunning() bool { return j != nil && !j.ended() }

// An outcome is what came of a job. It may be empty.
type outcome struct {
	Text    string
	Details []string
	Failed  bool
}

// begin starts a job, unless one is running.
func (s *server) begin(j job, do work[outcome]) (*job, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.Request.Offline:
		return nil, badRequest("That needs the endpoint, and the explorer was started with --offline.")
	case s.job.isRunning():
		return nil, problem{http.StatusConflict, "Spade asks the endpoint for one thing at a time. Wait for what is under way, or stop it."}
	}
	s.lookups.forget() // they would be in its way, and out of date after it
	j.task = startAsking(s, do)
	s.job = &j
	return s.job, nil
}

func (s *server) latestJob() *job {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.job
}

// follow sends the browser to the page of a job. A quick one is over by then.
func (v *visit) follow(j *job) error {
	j.wait(patience)
	return v.redirect(j.page)
}

func (s *server) stopJob(v *visit) error {
	j := s.latestJob()
	if j == nil {
		return v.redirect(v.home().At("/"))
	}
	j.stop()
	return v.follow(j)
}

// A banner tells of the latest job.
type banner struct {
	Title    string
	Progress *progress // nil once it has ended
	// Awaited is set on the page that is to be loaded again when the job ends.
	Awaited bool
	outcome
}

// bannerAt returns nil if the page at an address has nothing to tell of the job.
func (s *server) bannerAt(path, address string) *banner {
	switch j := s.latestJob(); {
	case j == nil:
		return nil
	case !j.ended():
		b := &banner{Title: j.title, Progress: j.progress(), Awaited: address == j.page}
		if left, reason := s.Client.Pause(); left > patience {
			b.Progress.Text = "Waiting " + left.Truncate(time.Second).String() + ". " + sentence(reason)
		}
		return b
	case address != j.page && (j.searched == nil || path != "/start"):
		return nil
	case errors.Is(j.err, context.Canceled) && j.searched != nil:
		return &banner{outcome: outcome{Text: "Stopped. What was read is kept, and Spade will go on from there."}}
	case errors.Is(j.err, context.Canceled):
		return &banner{outcome: outcome{Text: "Stopped."}}
	case j.err != nil:
		return &banner{outcome: outcome{Text: sentence(j.err), Failed: true}}
	case j.value.Text == "":
		return nil
	default:
		return &banner{outcome: j.value}
	}
}

func sentence(err error) string { return label.Capital(human.Line(err.Error())) + "." }
