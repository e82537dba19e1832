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

// maxRuns limits the menus of runs, since each run must be read to label its option.
const maxRuns = 30

type changesPage struct {
	layout
	Runs     int
	From, To menu
	Diff     template.HTML
	Online   bool
}

func (s *server) showChanges(req *request) error {
	ids, err := s.Cache.RunIDs()
	if err != nil {
		return err
	}
	p := changesPage{layout: s.layout(req, "What changed"), Runs: len(ids), Online: !s.Request.Offline}
	from, to := int64(req.From), int64(req.To)
	switch {
	case (from == 0) != (to == 0):
		return badRequest("Give both of the parameters from and to, or neither.")
	case from == 0 && len(ids) < 2:
		return req.show("changes", p)
	case from == 0:
		from, to = ids[len(ids)-2], ids[len(ids)-1]
	}
	diff, err := s.Diff(req.ctx, from, to)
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
	return req.show("changes", p)
}

func (s *server) runOptions(ids []int64) (g optionGroup, err error) {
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

func (s *server) recrawl(req *request) error {
	return req.redirectToJob(s.startCrawl(req.Class, req.choicesOnly().At("/changes"), true))
}
