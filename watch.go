package spade

import (
	"cmp"
	"context"
	"encoding/json"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/watch"
)

// A Job is an analysis to repeat, and where its news goes. Start from
// [DefaultJob].
type Job struct {
	Options Options
	// Every or Cron, but not both, is the schedule of [Source.Watch]. Cron has
	// five fields, and is in local time unless it starts with CRON_TZ=Zone.
	Every time.Duration
	Cron  string

	// Threshold is the share by which a value must change to be news.
	Threshold float64
	// Keep is the most runs in the history.
	Keep int

	// HTML and Feed name a report and an Atom feed to rewrite after each run.
	HTML, Feed string
	// Webhook is a URL that gets each diff with news, as a JSON POST.
	Webhook string
	// OnDiff, if set, gets each run's diff, with news or without.
	OnDiff func(*insight.Diff) error
	// Log, if set, is told of runs, failures and deliveries.
	Log *slog.Logger
}

// DefaultJob returns the job of the command without flags. It has no schedule.
func DefaultJob() Job {
	return Job{Options: DefaultOptions(), Threshold: DefaultThreshold, Keep: 100}
}

// Watch runs the job on its schedule until ctx ends, and then returns nil.
// Failed runs are logged and retried. Meanwhile other processes can read the
// cache, but not crawl into it.
func (s *Source) Watch(ctx context.Context, job Job) error {
	schedule, err := job.schedule()
	if err != nil {
		return err
	}
	w, release, err := s.watcher(job)
	if err != nil {
		return err
	}
	defer release()
	return w.Run(ctx, schedule)
}

// WatchOnce crawls anew, analyses, and tells what changed. The diff is not nil
// if the run was stored, even when its news could not be sent.
func (s *Source) WatchOnce(ctx context.Context, job Job) (*insight.Diff, error) {
	w, release, err := s.watcher(job)
	if err != nil {
		return nil, err
	}
	defer release()
	return w.Once(ctx)
}

func (j Job) schedule() (watch.Schedule, error) {
	switch {
	case j.Every != 0 && j.Cron != "":
		return nil, usage.Errorf("--every and --cron exclude each other; drop one of them")
	case j.Cron != "":
		schedule, err := watch.Cron(j.Cron)
		if err != nil {
			return nil, usage.Wrap(err)
		}
		return schedule, nil
	case j.Every <= 0:
		return nil, usage.Errorf("--every needs a positive duration, such as 24h")
	default:
		return watch.Every(j.Every), nil
	}
}

// watcher checks the job and locks the cache for it.
func (s *Source) watcher(job Job) (w *watch.Watcher, release func(), err error) {
	if s.config.Offline {
		return nil, nil, usage.Errorf("watch needs the network, which --offline forbids")
	}
	err = cmp.Or(job.Options.Validate(), checkThreshold(job.Threshold), within("--keep", job.Keep, 1, math.MaxInt32),
		s.checkOutput("--html", job.HTML), s.checkOutput("--feed", job.Feed))
	if err != nil {
		return nil, nil, err
	}
	w = &watch.Watcher{
		Analyze:  func(ctx context.Context, a watch.Attempt) (*insight.Run, error) { return s.rerun(ctx, job.Options, a) },
		Evaluate: s.evaluateAgain, Threshold: job.Threshold, Keep: job.Keep,
		OnDiff: job.OnDiff, Page: job.HTML, Feed: job.Feed,
		Clock: watch.SystemClock{}, Log: cmp.Or(job.Log, slog.New(slog.DiscardHandler)),
	}
	if job.Webhook != "" {
		if w.Webhook, err = watch.NewWebhook(job.Webhook); err != nil {
			return nil, nil, usage.Wrap(err)
		}
	}
	if w.Settings, err = json.Marshal(job.Options); err != nil {
		return nil, nil, err
	}
	if w.Name, err = s.jobName(job); err != nil {
		return nil, nil, err
	}
	if w.Cache, err = s.store(true); err != nil {
		return nil, nil, err
	}
	release, err = w.Cache.Lock()
	return w, release, err
}

// jobName spells what sets a job apart from the default one, as flags. It leaves
// out the defaults so that a release with a new option renames no job.
func (s *Source) jobName(job Job) (string, error) {
	type identity struct {
		Options
		Graphs    []string `json:"graph,omitempty"`
		AllGraphs bool     `json:"all-graphs,omitempty"`
		Threshold float64  `json:"threshold"`
	}
	usual, errUsual := json.Marshal(identity{DefaultOptions(), nil, false, DefaultThreshold})
	own, errOwn := json.Marshal(identity{job.Options, slices.Sorted(slices.Values(s.config.Graphs)), s.config.AllGraphs, job.Threshold})
	if err := cmp.Or(errUsual, errOwn); err != nil {
		return "", err
	}
	return watch.Flags(usual, own)
}

// checkOutput finds at the start what would otherwise fail after every run.
func (s *Source) checkOutput(flag, path string) error {
	if path == "" {
		return nil
	}
	cache, err := s.CachePath()
	if err != nil {
		return err
	}
	if err := files.CheckFile(path, cache); err != nil {
		return usage.Errorf("%s %s: %w", flag, path, err)
	}
	return nil
}

// rerun crawls anew and searches, for one attempt at a job.
func (s *Source) rerun(ctx context.Context, o Options, attempt watch.Attempt) (_ *insight.Run, err error) {
	if !attempt.Succeeded {
		defer s.diagnose(ctx, &err)
	}
	s.client.Renew()
	ctx = s.limit(ctx, o)
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return nil, err
	}
	p.request.Refresh, p.crawler.Resume = true, p.crawler.Resume || attempt.Resume
	return p.search(ctx)
}
