package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
)

var errNoCorpus = errors.New("set SPADE_CORPUS to a folder with smarthome.nt.gz and movies.nt.gz")

// cold holds a first analysis of a whole graph against curl streaming its triples.
func cold(ctx context.Context, b *bench) error {
	folder := os.Getenv("SPADE_CORPUS")
	if folder == "" {
		b.note("Skipped: %v.", errNoCorpus)
		return nil
	}
	names := []string{"smarthome", "movies"}
	if b.only != "*" {
		names = []string{b.only}
	}
	var files []string
	for _, name := range names {
		found, _ := filepath.Glob(filepath.Join(folder, name+".nt.gz"))
		if len(found) == 0 {
			return fmt.Errorf("%s has no file %s.nt.gz: %w", folder, name, errNoCorpus)
		}
		files = append(files, found...)
	}
	if _, err := b.build(ctx); err != nil {
		return err
	}
	b.release()
	b.table("Engine", "Graph", "Triples", "curl, TSV", "Crawl", "`spade analyze`", "Requests", "Crawl against curl", "All against curl")
	for _, engine := range []testbed.Engine{testbed.OxigraphOnDisk, testbed.FusekiOnDisk} {
		for _, file := range files {
			if err := b.coldRow(ctx, engine, file); err != nil {
				return fmt.Errorf("%s on %s: %w", filepath.Base(file), engine, err)
			}
		}
	}
	return nil
}

func (b *bench) coldRow(ctx context.Context, engine testbed.Engine, file string) error {
	const runs = 3
	server, err := startEngine(ctx, engine)
	if err != nil {
		return err
	}
	defer server.Close()
	dataset, err := server.LoadFile(ctx, file)
	if err != nil {
		return err
	}
	folder, err := os.MkdirTemp(b.scratch, "cold")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	fresh := func(run int) source {
		return source{URL: dataset.URL, Cache: filepath.Join(folder, fmt.Sprint(run, ".db"))}
	}

	// A stream and a crawl that are not timed warm the engine. The crawl counts the requests.
	stream := curl(ctx, dataset.URL, "SELECT ?s ?p ?o WHERE { ?s ?p ?o }", "text/tab-separated-values")
	if err := stream(); err != nil {
		return err
	}
	warming := fresh(runs)
	counted, err := isolated(ctx, job{Crawl: &warming})
	if err != nil {
		return err
	}
	// The two take turns, so that a slow minute of the machine falls on both.
	var streamed, crawled, analysed time.Duration
	for run := range runs {
		took, err := timed(stream)
		if err != nil {
			return err
		}
		if run == 0 || took < streamed {
			streamed = took
		}
		crawl, whole, err := fresh(run).firstRun(ctx, b.program)
		if err != nil {
			return err
		}
		if run == 0 || whole < analysed {
			crawled, analysed = crawl, whole
		}
	}
	b.row(string(engine), strings.TrimSuffix(filepath.Base(file), ".nt.gz"), count(counted.Triples), duration(streamed),
		duration(crawled), duration(analysed), count(counted.Requests), ratio(crawled, streamed), ratio(analysed, streamed))
	return nil
}

// firstRun times "spade analyze" from its start to the end of its crawl, and to its exit.
func (s source) firstRun(ctx context.Context, program string) (crawl, whole time.Duration, err error) {
	start := time.Now()
	if whole, err = timed(s.runner(ctx, program, "analyze")); err != nil {
		return 0, 0, err
	}
	store, err := cachedb.Open(s.Cache, cachedb.Options{Endpoint: s.URL, MustExist: true})
	if err != nil {
		return 0, 0, err
	}
	defer store.Close()
	crawls, err := store.Crawls()
	if err != nil {
		return 0, 0, err
	}
	if len(crawls) != 1 || crawls[0].Scope.Extent != graph.Whole {
		return 0, 0, errors.New("the graph was not read whole")
	}
	return crawls[0].Finished.Sub(start), whole, nil
}
