package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/cachedb"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

// coldCrawl holds a crawl of one class against curl streaming its triples.
func coldCrawl(ctx context.Context, b *bench) error {
	b.table("Engine", "Triples", "curl, JSON", "curl, TSV", "Crawl", "Against JSON", "Against TSV", "Requests", "Peak memory")
	for _, c := range []struct {
		engine  testbed.Engine
		triples int
	}{{testbed.Fuseki, 1_000_000}, {testbed.Oxigraph, 1_000_000}, {testbed.Oxigraph, 10_000_000}} {
		if err := b.crawlRow(ctx, c.engine, b.scaled(c.triples)); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) crawlRow(ctx context.Context, engine testbed.Engine, triples int) error {
	const triplesPerFact = 20
	server, err := startEngine(ctx, engine)
	if err != nil {
		return err
	}
	defer server.Close()
	flat := gen.Flat(gen.Shape{Facts: triples / triplesPerFact, Dimensions: 3, Values: cardinality, Measures: triplesPerFact - 4}, 1)
	dataset, err := server.Load(ctx, flat.Reader())
	if err != nil {
		return err
	}
	query := fmt.Sprintf("SELECT ?s ?p ?o WHERE { ?s a <%s> ; ?p ?o }", gen.FlatClass)
	asJSON, err := fastest(curl(ctx, dataset.URL, query, "application/sparql-results+json"))
	if err != nil {
		return err
	}
	asTSV, err := fastest(curl(ctx, dataset.URL, query, "text/tab-separated-values"))
	if err != nil {
		return err
	}
	s := source{URL: dataset.URL, Cache: filepath.Join(b.scratch, "crawl.db"), Class: gen.FlatClass}
	defer os.Remove(s.Cache)
	c, err := isolated(ctx, job{Crawl: &s})
	if err != nil {
		return err
	}
	if c.Triples != triples/triplesPerFact*triplesPerFact {
		return fmt.Errorf("the crawl holds %d triples of %d", c.Triples, triples)
	}
	b.row(string(engine), count(c.Triples), duration(asJSON), duration(asTSV), duration(c.Time),
		ratio(c.Time, asJSON), ratio(c.Time, asTSV), count(c.Requests), megabytes(c.Peak))
	return nil
}

// curl returns a function that streams the answer to a query, and discards it.
func curl(ctx context.Context, url, query, mediaType string) func() error {
	return func() error {
		return quietly(exec.CommandContext(ctx, "curl", "--silent", "--show-error", "--fail", "--noproxy", "*", "--output", os.DevNull,
			"--header", "Accept: "+mediaType, "--data-urlencode", "query="+query, url))
	}
}

// cost crawls into a new cache, and analyses nothing.
func (s source) cost(ctx context.Context) (c cost, err error) {
	idle, err := peakMemory()
	if err != nil {
		return c, err
	}
	client, err := endpoint.New(s.URL, endpoint.Options{})
	if err != nil {
		return c, err
	}
	defer client.Close()
	store, err := cachedb.Open(s.Cache, cachedb.Options{Endpoint: s.URL})
	if err != nil {
		return c, err
	}
	defer store.Close()
	var crawled *snapshot.Result
	c.Time, err = timed(func() (err error) {
		crawled, err = (&crawl.Crawler{Client: client, Cache: store}).Fill(ctx, s.request(false))
		return err
	})
	if err != nil {
		return c, err
	}
	defer crawled.Close()
	c.Requests = client.Requests()
	if c.Peak, err = peakMemory(); err != nil { // before the check below reads it all back
		return c, err
	}
	c.Peak -= idle
	first := crawled.Snapshots[0]
	for _, property := range first.Properties() {
		edges, err := first.Edges(property)
		if err != nil {
			return c, err
		}
		c.Triples += len(edges.Subjects)
	}
	return c, nil
}
