package watch

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/files"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/page"
)

// round analyses, compares and stores.
func (w *Watcher) round(ctx context.Context) (*insight.Run, *insight.Diff, error) {
	start := w.Clock.Now()
	w.Log.Info("run started")
	run, err := w.analyze(ctx)
	if err != nil {
		return nil, nil, err
	}
	run.At, run.Settings = start.UTC(), w.Settings
	diff, isBaseline, err := w.compare(ctx, run)
	if err != nil {
		return nil, nil, err
	}
	round := cachedb.Round{Run: run, Baseline: isBaseline, Post: w.Webhook != nil}
	if diff.HasNews() {
		round.News = diff
	}
	if err := w.Cache.AddRound(round); err != nil {
		return nil, nil, err
	}
	diff.To = run.Stamp
	w.logFailure("cannot drop old runs", w.Cache.KeepRuns(w.Keep))

	for _, gap := range run.Result.Gaps {
		w.Log.Warn("run has a gap", "run", run.ID, "gap", gap)
	}
	w.Log.Info("run finished", "run", run.ID, "insights", len(run.Result.Insights), "news", diff.HasNews(),
		"took", w.Clock.Now().Sub(start).Round(time.Millisecond).String())
	return run, diff, nil
}

// compare holds run against the job's baseline, and reports whether run is to
// replace that. The baseline stays until there is news, so that many changes
// below the threshold add up to one above it.
func (w *Watcher) compare(ctx context.Context, run *insight.Run) (diff *insight.Diff, isBaseline bool, err error) {
	baseline, err := w.Cache.Baseline(run)
	if err != nil {
		return nil, false, err
	}
	before, err := previous(w.Cache, run)
	if err != nil {
		return nil, false, err
	}
	// The crawl is at hand now, and may not be when someone asks for a diff.
	for _, earlier := range []*insight.Run{baseline, before} {
		if earlier != nil {
			if err := Revisit(ctx, earlier, run, w.Evaluate); err != nil {
				return nil, false, err
			}
		}
	}
	switch {
	case baseline != nil:
		diff = Compare(baseline, run, w.Threshold)
		return diff, diff.HasNews() || !sameGaps(baseline, run), nil
	case before != nil:
		return Compare(before, run, w.Threshold), true, nil
	default:
		diff = emptyDiff(run, w.Threshold)
		diff.Warnings = append(diff.Warnings, "This is the first run with these settings, so there is nothing to compare it with.")
		for _, gap := range run.Result.Gaps {
			diff.Warnings = append(diff.Warnings, "It has a gap: "+gap)
		}
		return diff, true, nil
	}
}

// publish tells the diff and rewrites the files. One failure stops no other output.
func (w *Watcher) publish(run *insight.Run, diff *insight.Diff) error {
	err := w.writeFiles(run, diff)
	if w.Tell != nil {
		err = errors.Join(err, w.Tell(diff))
	}
	return err
}

func (w *Watcher) writeFiles(run *insight.Run, diff *insight.Diff) error {
	var pageErr, feedErr error
	if w.Page != "" {
		pageErr = files.Replace(w.Page, func(out io.Writer) error {
			trails, err := trailsOf(w.Cache, run, diff)
			if err != nil {
				return err
			}
			return page.Write(out, run.Result, trails)
		})
	}
	if w.Feed != "" {
		feedErr = files.Replace(w.Feed, func(out io.Writer) error {
			news, err := w.Cache.News(w.Settings)
			if err != nil {
				return err
			}
			return report.Feed(out, w.Name, run, news)
		})
	}
	return errors.Join(pageErr, feedErr)
}
