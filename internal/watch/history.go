package watch

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/page"
)

// maxHistory is the most runs in the history of an insight.
const maxHistory = 30

// eachComparable calls f, newest first and while it returns true, for the
// stored runs that have the settings and the gaps of run.
func eachComparable(c *cachedb.Cache, run *insight.Run, f func(*insight.Run) bool) error {
	ids, err := c.RunIDs()
	for _, id := range slices.Backward(ids) {
		stored, err := c.Run(id)
		switch {
		case errors.Is(err, cachedb.ErrNoRun): // dropped meanwhile
		case err != nil:
			return err
		case len(settingsChanged(stored.Settings, run.Settings)) == 0 && sameGaps(stored, run) && !f(stored):
			return nil
		}
	}
	return err
}

// previous returns the newest stored run before run that it can be compared
// with, or nil. A run without an ID comes after all that are stored.
func previous(c *cachedb.Cache, run *insight.Run) (found *insight.Run, err error) {
	err = eachComparable(c, run, func(stored *insight.Run) bool {
		if run.ID == 0 || stored.ID < run.ID {
			found = stored
		}
		return found == nil
	})
	return found, err
}

// Note says in a few words how run differs from the one before, which may be nil.
func Note(before, run *insight.Run) string {
	if n := len(run.Result.Gaps); n > 0 {
		return human.Count(n, "gap", "gaps")
	}
	if before == nil {
		return "oldest kept"
	}
	if differences := settingsChanged(before.Settings, run.Settings); len(differences) > 0 {
		return "other settings: " + strings.Join(differences, "; ")
	}
	switch d := Compare(before, run, DefaultThreshold); {
	case d.Incomplete:
		return "complete again"
	case d.HasNews():
		return human.Count(d.Count(), "change", "changes")
	default:
		return "no change"
	}
}

// historiesOf returns the past ranks of each insight of a stored run, by ID. Its latest
// change comes from news or, if that is nil, from a comparison with the previous run.
func historiesOf(c *cachedb.Cache, run *insight.Run, news *insight.Diff) (map[string]page.History, error) {
	histories, runs := map[string]page.History{}, 0
	err := eachComparable(c, run, func(stored *insight.Run) bool {
		if stored.ID > run.ID {
			return true
		}
		if news == nil && stored.ID < run.ID {
			news = Compare(stored, run, DefaultThreshold)
		}
		for _, in := range run.Result.Insights {
			past := page.PastRank{At: stored.At}
			if then := find(stored.Result, in.ID); then != nil {
				past.Rank = then.Rank
			}
			histories[in.ID] = page.History{Ranks: slices.Insert(histories[in.ID].Ranks, 0, past)}
		}
		runs++
		return runs < maxHistory
	})
	if err != nil || news == nil {
		return nil, err
	}
	for _, change := range news.Changes {
		if history, ok := histories[change.ID]; ok {
			history.Change = strings.TrimSpace(history.Change + " " + change.Note)
			histories[change.ID] = history
		}
	}
	return histories, nil
}

// An Evaluator computes insights of earlier runs on the data of run. It returns none if that
// data is no longer cached.
type Evaluator func(ctx context.Context, run *insight.Run, earlier []*insight.Insight) ([]insight.Former, error)

// EvaluateDeparted adds to run.Former the insights of earlier that run no longer lists,
// so that [Compare] can say why they left.
func EvaluateDeparted(ctx context.Context, earlier, run *insight.Run, evaluate Evaluator) error {
	unexplained := slices.DeleteFunc(departed(earlier, run), func(in *insight.Insight) bool {
		return findFormer(run, in.ID).ID != ""
	})
	if len(unexplained) == 0 || !sameGaps(earlier, run) {
		return nil
	}
	former, err := evaluate(ctx, run, unexplained)
	run.Former = append(run.Former, former...)
	return err
}

// departed returns the insights that from lists and to does not.
func departed(from, to *insight.Run) (gone []*insight.Insight) {
	for i, in := range from.Result.Insights {
		if find(to.Result, in.ID) == nil {
			gone = append(gone, &from.Result.Insights[i])
		}
	}
	return gone
}

// findFormer returns the zero Former for an insight that was not evaluated again.
func findFormer(run *insight.Run, id string) insight.Former {
	if i := slices.IndexFunc(run.Former, func(f insight.Former) bool { return f.ID == id }); i >= 0 {
		return run.Former[i]
	}
	return insight.Former{}
}
