package spade

import (
	"cmp"
	"context"
	"net"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/explore"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/rdf"
)

// Explore serves the explorer, a web app, on l until ctx ends, and then returns
// nil. It starts from the findings of o, and crawls only when its user asks or o
// refreshes. Once it is ready, it gives announce the address to open, which holds
// a token unless l is on loopback. It closes l.
func (s *Source) Explore(ctx context.Context, l net.Listener, o Options, announce func(url string)) error {
	defer l.Close()
	p, err := s.plan(ctx, o, false)
	if err != nil {
		return s.client.Diagnose(ctx, err)
	}
	e := explorer{*s, o}
	e.source.config.OnProgress, p.crawler.Progress = nil, nil // pages show it
	return explore.Serve(ctx, l, explore.Source{
		Client: s.client, Cache: p.store, Crawler: p.crawler, Request: p.request, Subclasses: o.Subclasses, Roles: roles,
		Settings: e.settings, Search: e.search, Analyze: e.analyze, Verify: e.source.Verify, Diff: e.diff,
	}, announce)
}

// An explorer serves the requests of the web app. Its source has its cache open
// and reports no progress, which makes that safe for concurrent use.
type explorer struct {
	source  Source
	options Options
}

func (e explorer) settings(ctx context.Context, crawled *snapshot.Result, c explore.Corrections) (analysis.Settings, analysis.Options, error) {
	o := e.ofClasses()
	o.Roles, o.Units = slices.Concat(o.Roles, c.Role), slices.Concat(o.Units, c.Unit)
	o.Missing, o.Totals = slices.Concat(o.Missing, c.Missing), slices.Concat(o.Totals, c.Total)
	o.Names, o.Ignore = slices.Concat(c.Name, o.Names), slices.Concat(o.Ignore, c.Ignore)
	p, err := e.source.offline().plan(ctx, o, false)
	if err != nil {
		return analysis.Settings{}, analysis.Options{}, err
	}
	settings, errSettings := p.settings(crawled)
	steering, errSteering := p.steering()
	return settings, steering, cmp.Or(errSettings, errSteering)
}

// ofClasses returns the options with other fact sets than those they name, and no refresh.
func (e explorer) ofClasses(classes ...string) Options {
	o := e.options
	o.Classes, o.Having, o.Where, o.Nodes, o.Statements, o.Refresh = classes, nil, nil, nil, nil, false
	return o
}

func (e explorer) analyze(ctx context.Context, class string, refresh bool, progress func(crawl.Progress)) error {
	o := e.options
	if class != "" {
		o = e.ofClasses(rdf.NewIRI(class).String())
	}
	o.Refresh = refresh
	e.source.config.OnProgress = func(stage string, done, total int64) {
		progress(crawl.Progress{Stage: stage, Done: done, Total: total})
	}
	e.source.config.OnFirstList = func(*insight.Result) { progress(crawl.Progress{Stage: explore.Searched}) }
	e.source.client.Renew()
	_, err := e.source.Analyze(ctx, o)
	return err
}

func (e explorer) search(ctx context.Context, name string) (iris, descriptions []string, err error) {
	p, err := e.source.plan(ctx, e.ofClasses(), false)
	if err != nil {
		return nil, nil, err
	}
	return p.names.Classes(name)
}

func (e explorer) diff(ctx context.Context, from, to int64) (*insight.Diff, error) {
	return e.source.Diff(ctx, from, to, DefaultThreshold)
}
