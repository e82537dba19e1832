package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"time"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/fault"
	"github.com/spade/spade/internal/testbed/gen"
)

// likeWikidata analyses films as a newcomer would on Wikidata, changes one item in a
// hundred, and refreshes. A new crawl then shows whether the refresh was right.
func likeWikidata(ctx context.Context, b *bench) error {
	films := gen.Films(b.scaled(106_000)) // one in twenty is a series
	dataset, err := b.filmStore(ctx, films)
	if err != nil {
		return err
	}
	defer dataset.Close()
	o := spade.DefaultOptions()
	o.Classes, o.TimeLimit = []string{"film"}, 10*time.Minute
	if b.size < 1 {
		o.MaxFacts = max(b.scaled(10_000), 1500) // enough for two rounds
	}

	b.table("Run", "First list", "Crawl", "Search and finalists", "In all", "Requests", "Throttled", "Sample", "Verified", "Load average")
	cache := filepath.Join(b.scratch, "films.db")
	cold, err := b.filmRun(ctx, "Cold", dataset.URL, cache, o)
	if err != nil {
		return err
	}
	if err := dataset.Update(ctx, films.Edit(100)); err != nil {
		return err
	}
	o.Refresh = true
	refresh, err := b.filmRun(ctx, "Refresh", dataset.URL, cache, o)
	if err != nil {
		return err
	}
	o.Refresh, o.TimeLimit = false, spade.NoTimeLimit
	anew, err := b.filmRun(ctx, "Cold, in one round", dataset.URL, filepath.Join(b.scratch, "anew.db"), o)
	if err != nil {
		return err
	}
	// The first run also warms the engine, so the last is the sterner measure.
	share := func(part, whole time.Duration) string { return percent(int(part), int(whole)) }
	b.note("The refresh takes %s of the first run's time and %s of the last's; its crawl takes %s and %s of theirs.",
		share(refresh.total, cold.total), share(refresh.total, anew.total), share(refresh.crawl, cold.crawl), share(refresh.crawl, anew.crawl))
	if !reflect.DeepEqual(refresh.result.Insights, anew.result.Insights) {
		return errors.New("the refresh and a new crawl give different insights")
	}
	return nil
}

// filmStore serves a copy of the store of some films, which it loads unless it was kept.
func (b *bench) filmStore(ctx context.Context, films gen.Films) (*testbed.Dataset, error) {
	if err := fullSpeedJava(); err != nil {
		return nil, err
	}
	kept, working := filepath.Join(cmp.Or(b.keep, b.scratch), fmt.Sprintf("films-%d.jnl", films)), filepath.Join(b.scratch, "working.jnl")
	_, err := os.Stat(kept)
	if errors.Is(err, fs.ErrNotExist) {
		err = loadJournal(ctx, kept, films.Graph())
	}
	if err != nil {
		return nil, err
	}
	if err := copyFile(working, kept); err != nil {
		return nil, err
	}
	return testbed.OpenJournal(ctx, working)
}

// loadJournal leaves a file of that name only once it is whole.
func loadJournal(ctx context.Context, file string, g gen.Graph) error {
	part := file + ".part"
	if err := errors.Join(os.MkdirAll(filepath.Dir(file), 0o755), os.RemoveAll(part)); err != nil {
		return err
	}
	dataset, err := testbed.OpenJournal(ctx, part)
	if err != nil {
		return err
	}
	r, w := io.Pipe()
	defer r.Close()
	go func() { w.CloseWithError(g.Write(w)) }()
	err = dataset.Add(ctx, r)
	if dataset.Close(); err != nil {
		return err
	}
	return os.Rename(part, file)
}

func copyFile(to, from string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}

// A filmRun is one analysis, with its times from the start.
type filmRun struct {
	result                  *insight.Result
	firstList, crawl, total time.Duration
}

// filmRun analyses and verifies behind a proxy with fresh budgets, and prints a row.
func (b *bench) filmRun(ctx context.Context, name, url, cache string, o spade.Options) (run filmRun, err error) {
	proxy, start := fault.New(url, fault.Plan{Wikidata: true}), time.Now()
	defer proxy.Close()
	// The cache goes by the endpoint's name, which must not change with the proxy's port.
	source, err := spade.Open("http://localhost/sparql", spade.Config{
		Cache: cache, Proxy: strings.TrimSuffix(proxy.URL, "/sparql"),
		OnFirstList: func(*insight.Result) { run.firstList = time.Since(start) },
		OnProgress: func(stage string, done, _ int64) {
			if stage == "attributes" && done == 0 {
				run.crawl = time.Since(start)
			}
		},
	})
	if err != nil {
		return run, err
	}
	defer source.Close()
	if run.result, err = source.Analyze(ctx, o); err != nil {
		return run, err
	}
	run.total = time.Since(start)
	requests, load := source.Requests(), loadAverage()
	var verdicts []insight.Verdict
	if !o.Refresh && o.TimeLimit > 0 { // the other two runs are held against each other
		verdicts, err = source.Verify(ctx, run.result)
	}
	agreeing := 0
	for _, v := range verdicts {
		if v.Outcome == insight.Agrees {
			agreeing++
		}
	}
	set, firstList, verified := run.result.FactSets[0], "", ""
	if run.firstList > 0 {
		firstList = duration(run.firstList)
	}
	if len(verdicts) > 0 {
		verified = fmt.Sprint(agreeing, " of ", len(verdicts))
	}
	b.row(name, firstList, duration(run.crawl), duration(run.total-run.crawl), duration(run.total), count(requests),
		count(proxy.Throttled()), count(set.SampleSize)+" of "+count(set.Facts), verified, load)
	return run, err
}

// loadAverage returns that of the last minute, where the system tells it.
func loadAverage() string {
	text, _ := os.ReadFile("/proc/loadavg")
	load, _, _ := strings.Cut(string(text), " ")
	return load
}
