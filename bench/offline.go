package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spade/spade/internal/cache"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/rdf"
	"github.com/spade/spade/internal/testbed/gen"
)

// offline holds the whole command against DuckDB's one query, on the same values.
func offline(ctx context.Context, b *bench) error {
	shape := b.base()
	s := source{URL: "http://127.0.0.1/never-contacted", Cache: filepath.Join(b.scratch, "base.db")}
	defer os.Remove(s.Cache)
	if err := s.fill(shape.generate()); err != nil {
		return err
	}
	first, variance, err := b.command(ctx, s, "--offline", "--score", "variance")
	if err != nil {
		return err
	}
	_, surprise, err := b.command(ctx, s, "--offline")
	if err != nil {
		return err
	}
	_, direct, err := b.command(ctx, s, "--offline", "--score", "variance", "--derive=false")
	if err != nil {
		return err
	}
	r, err := b.startRace(ctx, "The base", shape)
	if err != nil {
		return err
	}
	for _, run := range []struct {
		name string
		took time.Duration
	}{
		{"`--score variance --derive=false`, the same lattice", direct},
		{"`--score variance`", variance},
		{"with defaults", surprise},
		{"the first run after a crawl, by variance", first},
	} {
		b.row("`spade analyze --offline`, "+run.name, duration(run.took), ratio(run.took, r.ours))
	}
	_, err = r.againstDuckDB(ctx)
	return err
}

// fill writes the columns into the cache as a crawl of the whole graph would.
// That spares an engine nineteen million triples.
func (s source) fill(c columns) error {
	store, err := cache.Open(s.Cache, cache.Options{Endpoint: s.URL})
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
		return batch.Commit(cache.Step{Name: property})
	}
	errs := []error{write(rdf.Type, func(int) rdf.Term { return rdf.NewIRI(gen.FlatClass) })}
	for d, codes := range c.codes {
		errs = append(errs, write(iri("dimension", d), func(fact int) rdf.Term { return rdf.NewIRI(iri("value", int(codes[fact]))) }))
	}
	for m, values := range c.values {
		errs = append(errs, write(iri("measure", m), func(fact int) rdf.Term {
			return rdf.NewLiteral(strconv.FormatFloat(values[fact], 'f', 2, 64), rdf.XSDDecimal)
		}))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	_, err = w.Finish(cache.Ending{Record: cache.Record{Scope: graph.Scope{Extent: graph.Whole}, Survey: survey}})
	return err
}
