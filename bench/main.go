// Bench measures Spade against its peers and repeats the paper's experiments.
// Each experiment prints a Markdown table; docs/performance.md explains them.
//
//	go run . [-size F] [-plots DIR] EXPERIMENT...
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// An experiment is one subcommand.
type experiment struct {
	name, title string
	run         func(context.Context, *bench) error
}

var experiments = []experiment{
	{"scaling", "Scaling in facts, measures and dimensions", scaling},
	{"bitmaps", "A bitmap per cell against lists of facts", bitmaps},
	{"cube", "The cube against DuckDB and PostgreSQL", cubeAgainstPeers},
}

// A bench is what the experiments of one run share.
type bench struct {
	out     io.Writer
	size    float64 // scales every synthetic input
	plots   string  // where SVG files go; none if empty
	scratch string  // removed at the end
}

// scaled returns n at the size asked for.
func (b *bench) scaled(n int) int { return max(int(float64(n)*b.size), 100) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, out io.Writer) (err error) {
	if job := os.Getenv(jobVariable); job != "" {
		return runJob(ctx, job, out)
	}
	b := &bench{out: out}
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	flags.Float64Var(&b.size, "size", 1, "scale the synthetic inputs by this `factor`")
	flags.StringVar(&b.plots, "plots", "", "write SVG plots into this `folder`")
	flags.Usage = func() { usage(flags) }
	if err := flags.Parse(args); err != nil {
		return err
	}
	chosen, err := choose(flags.Args())
	if err != nil {
		flags.Usage()
		return err
	}
	if b.scratch, err = os.MkdirTemp("", "spade-bench-"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)

	fmt.Fprintf(out, "%s, %s/%s, %d cores, size %v\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), b.size)
	var failures []error
	for _, e := range chosen {
		fmt.Fprintf(out, "\n## %s\n", e.title)
		start := time.Now()
		if err := e.run(ctx, b); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", e.name, err))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if len(chosen) > 1 && e.name != "cube" { // whose last line is the run's
			fmt.Fprintf(os.Stderr, "(%s took %v)\n", e.name, time.Since(start).Round(time.Second))
		}
	}
	return errors.Join(failures...)
}

func choose(names []string) ([]experiment, error) {
	if len(names) == 0 {
		return nil, errors.New("name an experiment, or all")
	}
	if slices.Equal(names, []string{"all"}) {
		return experiments, nil
	}
	var chosen []experiment
	for _, name := range names {
		i := slices.IndexFunc(experiments, func(e experiment) bool { return e.name == name })
		if i < 0 {
			return nil, fmt.Errorf("unknown experiment %q; flags go before the names", name)
		}
		chosen = append(chosen, experiments[i])
	}
	return chosen, nil
}

func usage(flags *flag.FlagSet) {
	fmt.Fprintln(flags.Output(), "usage: go run . [flags] all | EXPERIMENT...")
	for _, e := range experiments {
		fmt.Fprintf(flags.Output(), "  %-12s%s\n", e.name, e.title)
	}
	flags.PrintDefaults()
}
