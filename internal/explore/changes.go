package explore

import (
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strconv"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/caption"
)

// maxRuns is how many of the latest runs are offered. Each is read to be named.
const maxRuns = 30

type changesPage struct {
	frame
	Runs     int
	From, To menu
	Diff     template.HTML
	Online   bool
}

func (s *server) showChanges(v *visit) error {
	return s.bounded(v, func(v *visit) error {
		ids, err := s.Cache.RunIDs()
		if err != nil {
			return err
		}
		p := changesPage{frame: s.frame(v, "What changed"), Runs: len(ids), Online: !s.Request.Offline}
		from, to := int64(v.From), int64(v.To)
		switch {
		case (from == 0) != (to == 0):
			return badRequest("Give both of the parameters from and to, or neither.")
		case from == 0 && len(ids) < 2:
			return v.show("changes", p)
		case from == 0:
			from, to = ids[len(ids)-2], ids[len(ids)-1]
		}
		diff, err := s.Diff(v.ctx, from, to)
		if err != nil {
			return err
		}
		if p.Diff, err = report.DiffHTML(diff); err != nil {
			return err
		}
		runs, err := s.runOptions(union(slices.Clone(ids[max(0, len(ids)-maxRuns):]), from, to))
		if err != nil {
			return err
		}
		p.From, p.To = newMenu("from", "From", strconv.FormatInt(from, 10), runs), newMenu("to", "To", strconv.FormatInt(to, 10), runs)
		return v.show("changes", p)
	})
}

func (s *server) runOptions(ids []int64) (g group, err error) {
	for _, id := range slices.Backward(slices.Sorted(slices.Values(ids))) {
		run, err := s.Cache.Run(id)
		if errors.Is(err, cachedb.ErrNoRun) {
			continue // a watcher dropped it meanwhile
		} else if err != nil {
			return g, err
		}
		text := fmt.Sprintf("run %d: %s, %s", id, caption.Time(run.At), human.Count(len(run.Result.Insights), "finding", "findings"))
		g.Options = append(g.Options, option{Value: strconv.FormatInt(id, 10), Text: text})
	}
	return g, nil
}

func (s *server) readAgain(v *visit) error {
	j, err := s.read(v.Class, v.home().At("/changes"), true)
	if err != nil {
		return err
	}
	return v.follow(j)
}
