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

	"github.com/spade/spade/internal/testbed"
)

// An experiment is one subcommand.
type experiment struct {
	name, title string
	run         func(context.Context, *bench) error
}

var experiments = []experiment{
	{"warm", "Real graphs, cold and warm", warm},
	{"steps", "Time by step", steps},
	{"derivations", "Aggregates with and without derivations", derivations},
	{"mistakes", "What ArrayCube and PGCube get wrong", mistakes},
	{"early-stop", "Early-stop", earlyStop},
	{"sparql", "Against sending each candidate to Fuseki", againstSPARQL},
	{"offline", "The whole command on the base", offline},
	{"search", "The default search against DuckDB", defaultSearch},
	{"memory", "Peak memory of a cold analysis", coldMemory},
	{"explore", "The explorer's pages", explorer},
	{"crawl", "A cold crawl against curl", coldCrawl},
	{"cold", "A first analysis of a whole graph against curl", cold},
	{"wikidata", "Films on Blazegraph, within Wikidata's budgets", likeWikidata},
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
	keep    string  // where a loaded store stays for the next run; nowhere if empty
	only    string  // a pattern for the names of the real graphs

	// Made on first use.
	graphs  []realGraph
	program string
	fuseki  *testbed.Server
}

// release stops the engine behind the real graphs, lest a query that timed out slow what follows.
func (b *bench) release() {
	if b.fuseki != nil {
		b.fuseki.Close()
	}
	b.graphs, b.fuseki = nil, nil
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
	flags.StringVar(&b.only, "graphs", "*", "use the real graphs in $SPADE_GRAPHS whose names match this `pattern`")
	flags.StringVar(&b.keep, "keep", "", "keep the store of the wikidata experiment in this `folder`, to load it only once")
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
	defer b.release()

	fmt.Fprintf(out, "%s, %s/%s, %d cores, size %v\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), b.size)
	var failures []error
	for _, e := range chosen {
		fmt.Fprintf(out, "\n## %s\n", e.title)
		if err := e.run(ctx, b); errors.Is(err, errNoGraphs) {
			b.note("Skipped, for there are %v.", err)
		} else if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", e.name, err))
		}
		if ctx.Err() != nil {
			return ctx.Err()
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
