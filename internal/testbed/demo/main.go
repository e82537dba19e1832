// Demo shows spade at work on a fictional graph that Fuseki serves on loopback.
//
// Usage:
//
//	demo [-html report.html] SPADE [FLAG]...  analyse the sample with that binary
//	demo -explore SPADE [FLAG]...             explore it in the browser until interrupted
//	demo -serve [FILE.nt[.gz]]                serve the sample or a file until interrupted
//
// Flags after SPADE go to its command.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

const seed = 1

var errUsage = errors.New("usage: demo [-html FILE | -explore] SPADE [FLAG]... | demo -serve [FILE.nt[.gz]]")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "demo:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet("demo", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	serve := flags.Bool("serve", false, "")
	explore := flags.Bool("explore", false, "")
	html := flags.String("html", "demo.html", "")
	if flags.Parse(args) != nil || *serve && flags.NArg() > 1 || !*serve && flags.NArg() == 0 {
		return errUsage
	}
	if *serve {
		return withFuseki(ctx, flags.Arg(0), stderr, func(url string) error {
			fmt.Fprintln(stdout, url)
			fmt.Fprintln(stderr, "Serving until interrupted (Ctrl-C).")
			<-ctx.Done()
			return nil
		})
	}
	spade, err := exec.LookPath(flags.Arg(0))
	if err != nil {
		return fmt.Errorf(`%w; "make demo" builds spade first`, err)
	}
	return withFuseki(ctx, "", stderr, func(url string) error {
		command := []string{"analyze", url, "--html", *html}
		if *explore {
			command = []string{"explore", url}
		}
		return runSpade(ctx, spade, append(command, flags.Args()[1:]...), stdout, stderr)
	})
}

// withFuseki serves the file at path, or the sample if path is empty, while use runs.
func withFuseki(ctx context.Context, path string, stderr io.Writer, use func(url string) error) error {
	triples, what := gen.Demo(seed).Reader(), "a generated graph of executives and companies, all fictional"
	if path != "" {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		triples, what = f, path
	}
	fmt.Fprintf(stderr, "Starting Fuseki on %s. The first start downloads it.\n", what)
	server, err := testbed.Start(ctx, testbed.Fuseki)
	if err != nil {
		return err
	}
	defer server.Close()
	dataset, err := server.Load(ctx, triples)
	if err != nil {
		return err
	}
	return use(dataset.URL)
}

// runSpade runs a command of spade with a cache that it then throws away.
func runSpade(ctx context.Context, spade string, args []string, stdout, stderr io.Writer) error {
	dir, err := os.MkdirTemp("", "spade-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	cmd := exec.CommandContext(ctx, spade, append(args, "--cache", filepath.Join(dir, "cache.db"))...)
	cmd.Stdout, cmd.Stderr = stdout, stderr
	if err := cmd.Run(); err != nil && (args[0] != "explore" || ctx.Err() == nil) { // only an interrupt ends that
		return fmt.Errorf("spade %s: %w", args[0], err)
	}
	return nil
}
