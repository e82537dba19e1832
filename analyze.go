package spade

import (
	"context"
	"encoding/json"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/snapshot"
)

// maxRuns bounds the history where nobody has asked for a bound.
const maxRuns = 1000

// Analyze crawls what the cache lacks, returns the best insights, and adds the
// run to the history. Data that could not be read is no error: the result
// names it in its Gaps.
func (s *Source) Analyze(ctx context.Context, o Options) (_ *insight.Result, err error) {
	defer s.diagnose(ctx, &err)
	ctx = s.limit(ctx, o)
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return nil, err
	}
	if s.config.OnFirstList != nil {
		p.crawler.FirstRound = func(round *snapshot.Result) { p.showFirstList(ctx, round) }
	}
	run, err := p.search(ctx)
	if err != nil {
		return nil, err
	}
	if err = p.store.AddRun(run); err == nil {
		err = p.store.KeepRuns(maxRuns)
	}
	return run.Result, err
}

// search crawls what the cache lacks and searches it. It stores no run.
func (p *plan) search(ctx context.Context) (*insight.Run, error) {
	a, err := p.open(ctx)
	if err != nil {
		return nil, err
	}
	defer a.Close()
	options, err := p.steering()
	if err != nil {
		return nil, err
	}
	run := &insight.Run{Stamp: insight.Stamp{At: time.Now()}, Crawl: a.Crawl()}
	if run.Result, err = a.Top(ctx, options); err != nil {
		return nil, err
	}
	run.Settings, err = json.Marshal(p.Options)
	return run, err
}

// showFirstList searches the first round of a crawl, without asking the endpoint. It
// keeps quiet about a failure, which the final search will either report or not have.
func (p *plan) showFirstList(ctx context.Context, round *snapshot.Result) {
	settings, errSettings := p.settings(round)
	options, errOptions := p.steering()
	if errSettings != nil || errOptions != nil {
		return
	}
	settings.Client, options.Explain = nil, false
	if result, err := analysis.New(round, settings).Top(ctx, options); err == nil {
		p.source.config.OnFirstList(result)
	}
}

// LastResult returns the result of the latest run in the history.
func (s *Source) LastResult() (*insight.Result, error) {
	store, err := s.store(false)
	if err != nil {
		return nil, err
	}
	run, err := store.LastRun()
	if err != nil {
		return nil, err
	}
	return run.Result, nil
}
