package spade

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/search"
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
		p.request.FirstRound = func(round *crawl.Result) { s.showFirstList(ctx, p, round) }
	}
	crawled, err := p.read(ctx, crawl.Facts)
	if err != nil {
		return nil, err
	}
	defer crawled.Close()
	run, err := s.run(ctx, p, crawled)
	if err != nil {
		return nil, err
	}
	if err = p.store.AddRun(run); err == nil {
		err = p.store.KeepRuns(maxRuns)
	}
	return run.Result, err
}

// run searches a crawl. It stores nothing.
func (s *Source) run(ctx context.Context, p *plan, crawled *crawl.Result) (*insight.Run, error) {
	a, err := s.analysis(p, crawled)
	if err != nil {
		return nil, err
	}
	options, err := p.steering()
	if err != nil {
		return nil, err
	}
	run := &insight.Run{Stamp: insight.Stamp{At: time.Now()}, Crawl: crawled.Snapshots[0].ID}
	if run.Result, err = a.Top(ctx, options); errors.Is(err, analysis.ErrNoSlice) {
		return nil, usageError{err}
	} else if err != nil {
		return nil, err
	}
	run.Settings, err = json.Marshal(p.Options)
	return run, err
}

// steering resolves the options of the search.
func (p *plan) steering() (o analysis.Options, err error) {
	o = analysis.Options{
		Options: search.Options{
			K: p.K, MaxDimensions: p.MaxDimensions, Score: p.Score, MinSupport: p.MinSupport, EarlyStop: p.EarlyStop, Seed: p.Seed,
		},
		Questions: p.Questions, Dismiss: p.Dismiss, Diverse: p.Diverse, Explain: p.Explain,
	}
	if o.Exclude, err = p.names.attributes("--exclude", p.Exclude); err == nil {
		o.With, err = p.names.attributes("--with", p.With)
	}
	return o, err
}

// analysis returns the analysis of a crawl, with the user's slice and corrections.
func (s *Source) analysis(p *plan, crawled *crawl.Result) (*analysis.Analysis, error) {
	slice, err := p.slices()
	if err != nil {
		return nil, err
	}
	corrections, err := p.corrections()
	if err != nil {
		return nil, err
	}
	settings := analysis.Settings{
		Endpoint: s.client.URL(), Thresholds: p.thresholds(), Languages: p.Languages, Seed: p.Seed,
		Prefixes: prefixesFor(crawled.Survey.Schema.Wikibase, p.Prefixes), Progress: s.report,
		Slice: slice, Totals: corrections.totals, Names: corrections.names, Ignore: corrections.ignored,
	}
	settings.Thresholds.Corrections = corrections.attributes
	if !s.config.Offline {
		settings.Client = s.client
	}
	return analysis.New(crawled, settings), nil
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
