package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/search"
)

// warm times the command on each real graph's cache, and counts requests.
func warm(ctx context.Context, b *bench) error {
	graphs, err := b.realGraphs(ctx)
	if err != nil {
		return err
	}
	b.table("Graph", "Cold", "Requests", "Warm", "Requests", "Warm, by variance")
	for _, g := range graphs {
		again, err := g.analyze(ctx)
		if err != nil {
			return err
		}
		_, surprise, err := b.command(ctx, g.source)
		if err != nil {
			return err
		}
		_, variance, err := b.command(ctx, g.source, "--score", "variance")
		if err != nil {
			return err
		}
		b.row(g.name, duration(g.cold.total), count(g.cold.requests), duration(surprise), count(again.requests), duration(variance))
	}
	return nil
}

// command times the program "spade analyze" on a cache. Its first run there makes
// the attribute tables; best is the shortest of the later ones, which read them.
func (b *bench) command(ctx context.Context, s source, flags ...string) (first, best time.Duration, err error) {
	if s.Class != "" {
		flags = append(flags, "--class", s.Class)
	}
	program, err := b.build(ctx)
	if err != nil {
		return 0, 0, err
	}
	run := s.runner(ctx, program, "analyze", flags...)
	if first, err = timed(run); err != nil {
		return 0, 0, err
	}
	best, err = fastest(run)
	return first, best, err
}

// build compiles the program, once.
func (b *bench) build(ctx context.Context) (string, error) {
	if b.program == "" {
		program := filepath.Join(b.scratch, "spade")
		if err := quietly(exec.CommandContext(ctx, "go", "build", "-C", "..", "-o", program, "./cmd/spade")); err != nil {
			return "", err
		}
		b.program = program
	}
	return b.program, nil
}

// runner returns a function that runs a command of the program on the source.
func (s source) runner(ctx context.Context, program, command string, flags ...string) func() error {
	return func() error {
		return quietly(exec.CommandContext(ctx, program, append([]string{command, s.URL, "--cache", s.Cache}, flags...)...))
	}
}

// quietly runs a program, and puts its complaints into the error if it fails.
func quietly(cmd *exec.Cmd) error {
	_, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, exit.Stderr)
	}
	return err
}

// steps splits the time of a cold and of a warm analysis.
func steps(ctx context.Context, b *bench) error {
	graphs, err := b.realGraphs(ctx)
	if err != nil {
		return err
	}
	b.table("Graph", "Run", "Crawl or cache", "Attributes", "Search", "Insights", "Total")
	row := func(graph, run string, o outcome) {
		b.row(graph, run, duration(o.crawl), duration(o.attributes), duration(o.search), duration(o.insights), duration(o.total))
	}
	for _, g := range graphs {
		var again outcome
		for range 2 { // the first may have to make attribute tables that another experiment displaced
			if again, err = g.analyze(ctx); err != nil {
				return err
			}
		}
		row(g.name, "cold", g.cold)
		row("", "warm", again)
	}
	return nil
}

// derivations shows what paths and derived attributes add to a search by variance.
func derivations(ctx context.Context, b *bench) error {
	graphs, err := b.realGraphs(ctx)
	if err != nil {
		return err
	}
	b.table("Graph", "Fact sets", "Attributes, direct", "With derivations", "Aggregates, direct", "With derivations")
	for _, g := range graphs {
		var (
			sets                   []*aggregate.FactSet
			attributes, aggregates [2]int
		)
		for i, derive := range []bool{false, true} {
			if sets, err = g.factSets(ctx, derive); err != nil {
				return err
			}
			for _, set := range sets {
				for _, c := range set.Columns {
					if c.Dimension != nil || c.Measure != nil {
						attributes[i]++
					}
				}
			}
			result, err := search.Run(ctx, sets, byVariance())
			if err != nil {
				return err
			}
			aggregates[i] = result.Enumerated
		}
		b.row(g.name, count(len(sets)), count(attributes[0]), count(attributes[1]), count(aggregates[0]), count(aggregates[1]))
	}
	return nil
}
