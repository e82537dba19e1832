package watch

import (
	"errors"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/page"
)

// trailLength is the most runs that an insight's trail shows.
const trailLength = 30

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
		case sameSettings(stored.Settings, run.Settings) && sameGaps(stored, run) && !f(stored):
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

// trailsOf returns the past of each insight of a stored run, by ID. The changes
// are those of news, or with nil those since the previous run.
func trailsOf(c *cachedb.Cache, run *insight.Run, news *insight.Diff) (map[string]page.Trail, error) {
	trails, runs := map[string]page.Trail{}, 0
	err := eachComparable(c, run, func(stored *insight.Run) bool {
		if stored.ID > run.ID {
			return true
		}
		if news == nil && stored.ID < run.ID {
			news = Compare(stored, run, DefaultThreshold)
		}
		for _, in := range run.Result.Insights {
			place := page.Place{At: stored.At}
			if then := find(stored.Result, in.ID); then != nil {
				place.Rank, place.Score = then.Rank, then.Score
			}
			trails[in.ID] = page.Trail{Places: slices.Insert(trails[in.ID].Places, 0, place)}
		}
		runs++
		return runs < trailLength
	})
	if err != nil || news == nil {
		return nil, err
	}
	for _, change := range news.Changes {
		if trail, ok := trails[change.ID]; ok {
			trail.Change = strings.TrimSpace(trail.Change + " " + change.Note)
			trails[change.ID] = trail
		}
	}
	return trails, nil
}
