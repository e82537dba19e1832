package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spade/spade"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// offline times whole commands on the base.
func offline(ctx context.Context, b *bench) error {
	s := source{URL: "http://127.0.0.1/never-contacted", Cache: filepath.Join(b.scratch, "base.db")}
	defer os.Remove(s.Cache)
	if err := s.fill(b.base().generate()); err != nil {
		return err
	}
	if err := b.waits(ctx, s); err != nil {
		return err
	}
	return b.sameLattice(ctx, s)
}

// waits holds each wait against a warm search by variance. The cache must have no columns yet.
func (b *bench) waits(ctx context.Context, s source) error {
	byVariance := []string{"--offline", "--score", "variance"}
	first, warm, err := b.command(ctx, s, byVariance...)
	if err != nil {
		return err
	}
	_, defaults, err := b.command(ctx, s, "--offline")
	if err != nil {
		return err
	}
	one, err := fastest(s.runner(ctx, b.program, "aggregate", "--offline",
		"--class", gen.FlatClass, "--by", gen.FlatNamespace+"dimension0", "--measure", gen.FlatNamespace+"measure0"))
	if err != nil {
		return err
	}
	// The copy runs last, and once: if it makes the columns anew, they replace the others.
	program := b.program + "-copy"
	if err := quietly(exec.CommandContext(ctx, "cp", b.program, program)); err != nil {
		return err
	}
	copied, err := timed(s.runner(ctx, program, "analyze", byVariance...))
	if err != nil {
		return err
	}
	b.table(fmt.Sprintf("Offline on the base, %s facts", count(b.base().Facts)), "Time", "Times the first row")
	row := func(name string, took time.Duration) { b.row(name, duration(took), ratio(took, warm)) }
	row("`spade analyze --score variance`, warm", warm)
	row("The same, first after a crawl", first)
	row("The same, warm, by a copy of the program", copied)
	row("`spade analyze` with defaults, warm", defaults)
	row("`spade aggregate`, one average by one dimension, warm", one)
	return nil
}

// sameLattice holds against DuckDB the one command that evaluates the same aggregates.
// It also reads its columns from disk and words ten insights; DuckDB has its table loaded.
func (b *bench) sameLattice(ctx context.Context, s source) error {
	_, took, err := b.command(ctx, s, "--offline", "--score", "variance", "--derive=false")
	if err != nil {
		return err
	}
	r, err := b.startRace(ctx, "The same lattice", b.base())
	if err != nil {
		return err
	}
	b.row("`spade analyze --offline --score variance --derive=false`, warm", duration(took), ratio(took, r.ours))
	_, err = r.againstDuckDB(ctx)
	return err
}

// coldMemory holds the memory of an analysis that crawls an engine and makes its
// columns against that of the next, which only reads them.
func coldMemory(ctx context.Context, b *bench) error {
	const triplesPerFact = 20
	facts := b.scaled(10_000_000 / triplesPerFact)
	server, err := startEngine(ctx, testbed.Oxigraph)
	if err != nil {
		return err
	}
	defer server.Close()
	flat := gen.Flat(gen.Shape{Facts: facts, Dimensions: 3, Values: cardinality, Measures: triplesPerFact - 4}, 1)
	dataset, err := server.Load(ctx, flat.Reader())
	if err != nil {
		return err
	}
	a := wholeAnalysis{source{URL: dataset.URL, Cache: filepath.Join(b.scratch, "cold.db")}, facts}
	defer os.Remove(a.Source.Cache)
	cold, err := isolated(ctx, job{Analysis: &a})
	if err != nil {
		return err
	}
	warm, err := isolated(ctx, job{Analysis: &a})
	if err != nil {
		return err
	}
	b.table(fmt.Sprintf("All of %s triples on Oxigraph", count(facts*triplesPerFact)), "Time", "Peak memory", "Times the warm run's")
	b.row("Warm", duration(warm.Time), megabytes(warm.Peak), "1")
	b.row("Cold, with its crawl", duration(cold.Time), megabytes(cold.Peak), ratio(cold.Peak, warm.Peak))
	return nil
}

// A wholeAnalysis has the default options, except that it takes no sample of its facts.
type wholeAnalysis struct {
	Source source
	Facts  int
}

func (a wholeAnalysis) cost(ctx context.Context) (c cost, err error) {
	idle, err := peakMemory()
	if err != nil {
		return c, err
	}
	opened, err := spade.Open(a.Source.URL, spade.Config{Cache: a.Source.Cache})
	if err != nil {
		return c, err
	}
	defer opened.Close()
	options := spade.DefaultOptions()
	options.MaxFacts = a.Facts
	start := time.Now()
	result, err := opened.Analyze(ctx, options)
	if err != nil {
		return c, err
	}
	c.Time = time.Since(start)
	if sets := result.FactSets; len(sets) != 1 || sets[0].Sampled || sets[0].Facts != a.Facts {
		return c, fmt.Errorf("analysed %+v, not all %d facts", sets, a.Facts)
	}
	peak, err := peakMemory()
	c.Peak = peak - idle
	return c, err
}

// fill writes the columns into the cache as a crawl of the whole graph would.
// That spares an engine nineteen million triples.
func (s source) fill(c columns) error {
	store, err := cachedb.Open(s.Cache, cachedb.Options{Endpoint: s.URL})
	if err != nil {
		return err
	}
	defer store.Close()
	w, err := store.Begin("synthetic", nil)
	if err != nil {
		return err
	}
	defer w.Close()

	iri := func(word string, n int) string { return gen.FlatNamespace + word + strconv.Itoa(n) }
	facts := len(c.codes[0])
	survey := graph.Survey{Classes: []graph.Tally{{IRI: gen.FlatClass, Count: int64(facts)}}}
	write := func(property string, object func(fact int) rdf.Term) error {
		batch := w.NewBatch()
		for fact := range facts {
			if err := batch.Add(rdf.NewIRI(iri("fact", fact)), property, object(fact)); err != nil {
				return errors.Join(err, batch.Discard())
			}
		}
		survey.Triples += int64(facts)
		survey.Properties = append(survey.Properties, graph.Tally{IRI: property, Count: int64(facts)})
		return batch.Commit(cachedb.Step{Name: property})
	}
	errs := []error{write(vocab.Type, func(int) rdf.Term { return rdf.NewIRI(gen.FlatClass) })}
	for d, codes := range c.codes {
		errs = append(errs, write(iri("dimension", d), func(fact int) rdf.Term { return rdf.NewIRI(iri("value", int(codes[fact]))) }))
	}
	for m, values := range c.values {
		errs = append(errs, write(iri("measure", m), func(fact int) rdf.Term {
			return rdf.NewLiteral(strconv.FormatFloat(values[fact], 'f', 2, 64), vocab.XSDDecimal)
		}))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	_, err = w.Finish(cachedb.Ending{Record: cachedb.Record{Scope: graph.Scope{Extent: graph.Whole}, Survey: survey}})
	return err
}
