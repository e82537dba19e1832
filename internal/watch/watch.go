// Package watch runs an analysis on a schedule and reports what changed. A diff that has
// changes is called news.
//
// A run and its news are stored together before anything is sent. The feed and the webhook
// are served from what is stored, so a crash loses no news.
package watch

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/cachedb"
)

// A Watcher runs one job. Its caller holds the cache's lock.
type Watcher struct {
	Cache *cachedb.Cache
	// Settings identify the job, and are stored with its runs.
	Settings json.RawMessage
	// Name identifies the job in the feed and in a chat. It may be empty.
	Name string
	// Analyze crawls anew and analyses, without storing the run.
	Analyze  func(context.Context, Attempt) (*insight.Run, error)
	Evaluate Evaluator

	Threshold float64
	Keep      int // runs in the history

	// OnDiff, if set, receives each run's diff, with news or without.
	OnDiff  func(*insight.Diff) error
	Page    string   // the HTML file, if any
	Feed    string   // the Atom file, if any
	Webhook *Webhook // nil for none

	Clock Clock
	Log   *slog.Logger

	attempt Attempt
}

// Once runs the job, and delivers its news and any that is still undelivered.
func (w *Watcher) Once(ctx context.Context) (*insight.Diff, error) {
	const tries = 3
	run, diff, err := w.runOnce(ctx)
	if err == nil {
		err = w.publish(run, diff)
	}
	retry := backoff{first: time.Second}
	var lastDropped error
	dropped := func(reason error) {
		if lastDropped != nil { // the error is one line, so only the last is returned
			w.Log.Error("news dropped", "error", lastDropped)
		}
		lastDropped = reason
	}
	undelivered := w.deliver(ctx, dropped)
	for try := 1; undelivered != nil && try < tries && ctx.Err() == nil; try++ {
		w.Clock.Sleep(ctx, retry.next())
		undelivered = w.deliver(ctx, dropped)
	}
	return diff, errors.Join(err, lastDropped, undelivered)
}

// Run runs the job whenever it is due, until ctx ends. A new job runs at once. So does one
// that has missed runs, however many.
func (w *Watcher) Run(ctx context.Context, schedule Schedule) error {
	last, err := w.Cache.LastRound(w.Settings)
	if err != nil {
		return err
	}
	now := w.Clock.Now()
	runDue, postDue := now, now
	if last != nil && !last.At.After(now) {
		runDue = schedule.Next(last.At)
		w.logFailure("cannot publish", w.writeFiles(last, nil))
	}
	w.Log.Info("watching", "next", runDue)

	runRetry, postRetry := backoff{first: time.Minute}, backoff{first: 10 * time.Second}
	for ; ctx.Err() == nil; now = w.Clock.Now() {
		switch {
		case !now.Before(runDue):
			if runDue, err = w.runOnSchedule(ctx, schedule, &runRetry); err != nil {
				return err
			}
			fallthrough
		case !now.Before(postDue):
			postDue = w.deliverOnSchedule(ctx, runDue, &postRetry)
		default:
			// Sleep a minute at most, to notice that the machine was suspended or the clock was set.
			w.Clock.Sleep(ctx, min(runDue.Sub(now), postDue.Sub(now), time.Minute))
		}
	}
	w.Log.Info("stopped")
	return nil
}

// runOnSchedule runs the job and returns when it is next due.
func (w *Watcher) runOnSchedule(ctx context.Context, schedule Schedule, retry *backoff) (time.Time, error) {
	run, diff, err := w.runOnce(ctx)
	if err == nil {
		retry.pause = 0
		w.logFailure("cannot publish", w.publish(run, diff))
		next := schedule.Next(run.At)
		w.Log.Info("waiting", "next", next)
		return next, nil
	}
	now := w.Clock.Now()
	if w.isFatal(err) {
		return now, err
	}
	next := schedule.Next(now)
	if sooner := now.Add(retry.next()); sooner.Before(next) && worthRetrying(err) {
		next = sooner
	}
	if ctx.Err() == nil {
		w.Log.Error("run failed", "error", err, "retry", next)
	}
	return next, nil
}

// deliverOnSchedule posts the undelivered news, and returns when to try again.
func (w *Watcher) deliverOnSchedule(ctx context.Context, nextRun time.Time, retry *backoff) time.Time {
	err := w.deliver(ctx, func(reason error) { w.Log.Error("news dropped", "error", reason) })
	if err == nil || ctx.Err() != nil {
		retry.pause = 0
		return nextRun
	}
	next := w.Clock.Now().Add(retry.next())
	w.Log.Error("news not delivered", "error", err, "retry", next)
	return next
}

func (w *Watcher) logFailure(message string, err error) {
	if err != nil {
		w.Log.Error(message, "error", err)
	}
}
