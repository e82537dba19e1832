// Spade shows the most interesting things in the data at a SPARQL endpoint, each
// as a chart, a sentence and a query that proves it.
//
// Run "spade help" for the commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/internal/human"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitGaps        = 3
	exitNews        = 4 // of "diff --exit-code"; unlike git's 1, it is no failure
	exitInterrupted = 130
)

func main() {
	// A panic or a fatal error of the runtime would exit with 2, like wrong usage.
	// This ends the program by SIGABRT instead, whichever goroutine fails.
	debug.SetTraceback("crash")
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run is the whole program. It returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot(stdout, stderr)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	status := exitStatus(ctx, err)
	switch {
	case status == exitInterrupted && resumes(cmd):
		fmt.Fprintln(stderr, "spade: interrupted; what was read is kept, and the next run resumes the crawl")
	case status == exitInterrupted:
		fmt.Fprintln(stderr, "spade: interrupted")
	case err != nil && err.Error() != "":
		fmt.Fprintln(stderr, "spade:", human.Line(err.Error()))
	}
	return status
}

// resumes reports whether running cmd again would resume its crawl.
func resumes(cmd *cobra.Command) bool {
	refresh, err := cmd.Flags().GetBool("refresh")
	return err == nil && !refresh && cmd.Name() != "watch"
}

func exitStatus(ctx context.Context, err error) int {
	exit, explicit := errors.AsType[exitError](err)
	switch {
	case err == nil:
		return exitDone
	case ctx.Err() != nil:
		return exitInterrupted
	case explicit:
		return exit.status
	case errors.Is(err, spade.ErrUsage):
		return exitUsage
	default:
		return exitFailed
	}
}

// An exitError ends the program with a status of its own. Its message may be empty.
type exitError struct {
	status  int
	message string
}

func (e exitError) Error() string { return e.message }

func usagef(format string, operands ...any) error {
	return exitError{exitUsage, fmt.Sprintf(format, operands...)}
}

// gapsError returns the error for a result that lacks data, or nil.
func gapsError(gaps []string) error {
	if len(gaps) == 0 {
		return nil
	}
	return exitError{exitGaps, "the result is incomplete, with " + human.Count(len(gaps), "gap", "gaps") + "; --refresh tries again. " + gaps[0]}
}
