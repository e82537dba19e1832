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

// runOnce analyses the data, compares the run with the baseline, and stores both.
func (w *Watcher) runOnce(ctx context.Context) (*insight.Run, *insight.Diff, error) {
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

// compare compares run with the job's baseline, and reports whether run becomes the new one.
// The baseline stays until there is news, so that many small changes add up to a reported
// one.
func (w *Watcher) compare(ctx context.Context, run *insight.Run) (diff *insight.Diff, isBaseline bool, err error) {
	baseline, err := w.Cache.Baseline(run)
	if err != nil {
		return nil, false, err
	}
	before, err := previous(w.Cache, run)
	if err != nil {
		return nil, false, err
	}
	// Evaluate the departed insights now, since the crawl may be gone when a diff is asked for.
	for _, earlier := range []*insight.Run{baseline, before} {
		if earlier == nil {
			continue
		}
		if err := EvaluateDeparted(ctx, earlier, run, w.Evaluate); err != nil {
			return nil, false, err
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

// publish rewrites the files and passes on the diff. A failure of one output stops no other.
func (w *Watcher) publish(run *insight.Run, diff *insight.Diff) error {
	err := w.writeFiles(run, diff)
	if w.OnDiff != nil {
		err = errors.Join(err, w.OnDiff(diff))
	}
	return err
}

func (w *Watcher) writeFiles(run *insight.Run, diff *insight.Diff) error {
	var pageErr, feedErr error
	if w.Page != "" {
		pageErr = files.Replace(w.Page, func(out io.Writer) error {
			histories, err := historiesOf(w.Cache, run, diff)
			if err != nil {
				return err
			}
			return page.Write(out, run.Result, histories)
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
