package explore

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/report/caption"
)

// A job is a task that the user started and that uses the endpoint. One runs at a time.
// Every page shows its progress and a button to stop it.
type job struct {
	*task[outcome]
	title string
	// page is the address that shows its outcome.
	page string
	// searched is non-nil only for a first crawl. It becomes true once there are findings to show.
	searched *atomic.Bool
}

// blocks reports whether the job is a first crawl that has no findings yet for page.
func (j *job) blocks(page string) bool {
	return j.isRunning() && j.page == page && j.searched != nil && !j.searched.Load()
}

func (j *job) isRunning() bool { return j != nil && !j.ended() }

// An outcome is the message that a finished job shows. It may be empty.
type outcome struct {
	Text    string
	Details []string
	Failed  bool
}

// startJob starts a job, unless one is running.
func (s *server) startJob(j job, do taskFunc[outcome]) (*job, error) {
	s.jobMu.Lock()
	defer s.jobMu.Unlock()
	switch {
	case s.Request.Offline:
		return nil, badRequest("That needs the endpoint, and the explorer was started with --offline.")
	case s.job.isRunning():
		return nil, httpError{http.StatusConflict, "Spade asks the endpoint for one thing at a time. Wait for what is under way, or stop it."}
	}
	s.lookups.forget() // they would delay the job, and be out of date after it
	j.task = startExclusive(s, do)
	s.job = &j
	return s.job, nil
}

func (s *server) latestJob() *job {
	s.jobMu.Lock()
	defer s.jobMu.Unlock()
	return s.job
}

// redirectToJob sends the browser to the page of a job, unless err says that it could not
// start. It first waits a moment, so that a quick job needs no progress bar.
func (req *request) redirectToJob(j *job, err error) error {
	if err != nil {
		return err
	}
	j.wait(progressDelay)
	return req.redirect(j.page)
}

func (s *server) stopJob(req *request) error {
	j := s.latestJob()
	if j == nil {
		return req.redirect(req.choicesOnly().At("/"))
	}
	j.stop()
	return req.redirectToJob(j, nil)
}

// A banner shows the progress or the outcome of the latest job.
type banner struct {
	Title    string
	Progress *progress // nil once it has ended
	// Awaited is set on the page that is to be loaded again when the job ends.
	Awaited bool
	outcome
}

// bannerAt returns the banner for a page, or nil. Only the job's own page shows its outcome.
func (s *server) bannerAt(path, address string) *banner {
	switch j := s.latestJob(); {
	case j == nil:
		return nil
	case !j.ended():
		b := &banner{Title: j.title, Progress: j.progress(), Awaited: address == j.page}
		if left, reason := s.Client.Waiting(); left > progressDelay {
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

// startCrawl starts the job that does what "spade analyze" would.
func (s *server) startCrawl(class, page string, refresh bool) (*job, error) {
	j, searched := job{title: "Reading from " + s.name(), page: page}, new(atomic.Bool)
	if !refresh {
		j.searched = searched
	}
	return s.startJob(j, func(ctx context.Context, progress func(crawl.Progress)) (outcome, error) {
		err := s.Analyze(ctx, class, refresh, func(at crawl.Progress) {
			if progress(at); at.Stage == Searched {
				searched.Store(true)
			}
		})
		s.dropCrawls(func(*poolEntry) bool { return true }) // the cache has newer data, or exact figures
		return outcome{}, err
	})
}

// canGetExact reports whether some figures come from a sample, and the endpoint can be asked
// now for the exact ones.
func (s *server) canGetExact(warnings []string, insights ...insight.Insight) bool {
	for _, in := range insights {
		warnings = with(warnings, in.Warnings...)
	}
	return !s.Request.Offline && !s.latestJob().isRunning() && analysis.AwaitsEndpoint(warnings)
}

// fetchExact starts a job that runs compute with access to the endpoint. The endpoint's
// answers go into the cache, where the page finds them when it is loaded again.
func (s *server) fetchExact(req *request, a *analysis.Analysis, compute func(context.Context, *analysis.Analysis) error) error {
	j, err := s.startJob(job{title: "Asking the endpoint for exact figures", page: req.address()}, func(ctx context.Context, progress func(crawl.Progress)) (outcome, error) {
		defer req.findings.clear()
		online := withProgress(a, progress)
		online.Client = s.Client
		return outcome{}, compute(ctx, online)
	})
	if err == nil {
		req.entry.users.Go(func() { <-j.done }) // keep the crawl open until the job ends
	}
	return req.redirectToJob(j, err)
}

// check starts a job that verifies the only insight of r at the endpoint.
func (s *server) check(req *request, r *insight.Result) error {
	return req.redirectToJob(s.startJob(job{title: "Checking the figures at the endpoint", page: req.address()}, func(ctx context.Context, _ func(crawl.Progress)) (outcome, error) {
		verdicts, err := s.Verify(ctx, r)
		if err != nil {
			return outcome{}, err
		}
		return outcomeOf(verdicts[0]), nil
	}))
}

func outcomeOf(v insight.Verdict) outcome {
	const most = 8
	switch v.Outcome {
	case insight.Agrees:
		return outcome{Text: "Checked on " + caption.Time(time.Now()) + ": the endpoint ran the query, and agrees on every figure."}
	case insight.Differs:
		o := outcome{Failed: true, Text: "The endpoint differs on " + human.Count(len(v.Differences), "group", "groups") + ". Its data may have changed since Spade read them."}
		for _, d := range v.Differences[:min(most, len(v.Differences))] {
			names := d.Labels
			if len(names) == 0 {
				names = d.Keys
			}
			o.Details = append(o.Details, human.Line(strings.Join(names, ", "))+": "+formatValue(d.Ours)+" here, "+formatValue(d.Theirs)+" there")
		}
		return o
	}
	return outcome{Failed: true, Text: "Not checked: " + human.Line(v.Reason) + "."}
}

func formatValue(x *float64) string {
	if x == nil {
		return "none"
	}
	return strconv.FormatFloat(*x, 'g', 13, 64)
}
