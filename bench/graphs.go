package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spade/spade"
	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
)

// errNoGraphs skips an experiment, or the part of it that needs real graphs.
var errNoGraphs = errors.New("no real graphs: set SPADE_GRAPHS to a folder of .nt.gz files")

// A realGraph is served by Fuseki and has been analysed once.
type realGraph struct {
	name string
	source
	cold outcome
}

// A source is an endpoint and its cache file.
type source struct {
	URL, Cache string
	Class      string // empty to have the fact sets chosen
}

// humans is the class analysed on a Wikibase, where none is chosen by default.
const humans = "http://www.wikidata.org/entity/Q5"

// realGraphs loads and crawls the graphs on its first call.
func (b *bench) realGraphs(ctx context.Context) ([]realGraph, error) {
	if b.graphs != nil {
		return b.graphs, nil
	}
	folder := os.Getenv("SPADE_GRAPHS")
	if folder == "" {
		return nil, errNoGraphs
	}
	files, _ := filepath.Glob(filepath.Join(folder, b.only+".nt.gz"))
	if len(files) == 0 {
		return nil, fmt.Errorf("%s has no file %s.nt.gz", folder, b.only)
	}
	b.release()
	server, err := startEngine(ctx, testbed.Fuseki)
	if err != nil {
		return nil, err
	}
	b.fuseki = server
	caches, err := os.MkdirTemp(b.scratch, "caches")
	if err != nil {
		return nil, err
	}
	var graphs []realGraph
	for _, file := range files {
		dataset, err := server.LoadFile(ctx, file)
		if err != nil {
			return nil, err
		}
		g := realGraph{name: strings.TrimSuffix(filepath.Base(file), ".nt.gz")}
		g.source = source{URL: dataset.URL, Cache: filepath.Join(caches, g.name+".db")}
		if g.cold, err = g.analyze(ctx); errors.Is(err, spade.ErrUsage) {
			g.Class = humans
			g.cold, err = g.analyze(ctx)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", g.name, err)
		}
		graphs = append(graphs, g)
	}
	b.graphs = graphs
	return graphs, nil
}

// fullSpeedJava undoes the testbed's tuning for a quick start.
func fullSpeedJava() error {
	return os.Setenv("_JAVA_OPTIONS", cmp.Or(os.Getenv("_JAVA_OPTIONS"), "-XX:TieredStopAtLevel=4"))
}

// startEngine starts an engine at its best.
func startEngine(ctx context.Context, engine testbed.Engine) (*testbed.Server, error) {
	if err := fullSpeedJava(); err != nil {
		return nil, err
	}
	return testbed.Start(ctx, engine)
}

// An outcome is what one analysis took.
type outcome struct {
	requests, aggregates int
	total                time.Duration

	// The parts of total. The crawl is all that comes before the attributes.
	crawl, attributes, search, insights time.Duration
}

// analyze runs an analysis with the default options.
func (s source) analyze(ctx context.Context) (outcome, error) {
	options := spade.DefaultOptions()
	if s.Class != "" {
		options.Classes = []string{s.Class}
	}
	var o outcome
	start := time.Now()
	step, since := &o.crawl, start
	steps := map[string]*time.Duration{"attributes": &o.attributes, "search": &o.search, "insights": &o.insights}
	progress := func(stage string, _, _ int64) {
		*step += time.Since(since)
		step, since = cmp.Or(steps[stage], step), time.Now()
	}
	opened, err := spade.Open(s.URL, spade.Config{Cache: s.Cache, OnProgress: progress})
	if err != nil {
		return o, err
	}
	defer opened.Close()
	result, err := opened.Analyze(ctx, options)
	if err != nil {
		return o, err
	}
	progress("", 0, 0)
	o.total, o.requests, o.aggregates = time.Since(start), opened.Requests(), result.Aggregates.Enumerated
	return o, nil
}

// factSets returns the fact sets that a default analysis has, with or without derived attributes.
func (s source) factSets(ctx context.Context, derive bool) ([]*aggregate.FactSet, error) {
	store, err := cachedb.Open(s.Cache, cachedb.Options{Endpoint: s.URL, MustExist: true})
	if err != nil {
		return nil, err
	}
	defer store.Close()
	o := spade.DefaultOptions()
	crawled, err := snapshot.Open(store, s.request(true))
	if err != nil {
		return nil, err
	}
	defer crawled.Close()
	return analysis.New(crawled, analysis.Settings{Languages: o.Languages, Seed: o.Seed, Thresholds: attribute.Thresholds{
		PathLength: o.PathLength, MinSupport: o.MinSupport, MaxValues: o.MaxValues,
		MinKeywordShare: o.MinKeywordShare, MaxKeywords: o.MaxKeywords, MaxBins: o.MaxBins, Underived: !derive,
	}}).FactSets(ctx)
}

// request returns what a default analysis asks of the crawl.
func (s source) request(offline bool) snapshot.Request {
	o := spade.DefaultOptions()
	r := snapshot.Request{Offline: offline, Scope: graph.Scope{PathLength: o.PathLength, Infer: o.Infer, Seed: o.Seed, Languages: o.Languages}}
	if s.Class != "" {
		r.Selectors = []graph.Selector{{Class: s.Class}}
	}
	return r
}

// lattices returns what a search by one of the paper's scores evaluates.
func (s source) lattices(ctx context.Context) ([]cube.Lattice, error) {
	sets, err := s.factSets(ctx, true)
	return search.Lattices(sets, byVariance()), err
}

func byVariance() search.Options {
	o := spade.DefaultOptions()
	return search.Options{K: o.K, MaxDimensions: o.MaxDimensions, MinSupport: o.MinSupport, Score: "variance"}
}
