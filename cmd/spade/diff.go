package main

import (
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report"
)

var diffFormats = []string{"text", "json", "markdown"}

type diffFlags struct {
	source    *sourceFlags
	format    formatFlag
	threshold float64
	exitCode  bool
}

func newDiff(source *sourceFlags) *cobra.Command {
	f := &diffFlags{source: source}
	cmd := &cobra.Command{
		Use:   "diff ENDPOINT [RUN RUN]",
		Short: "Show what changed between two runs, by default the last two",
		Example: `  spade diff http://localhost:3030/demo
  spade diff http://localhost:3030/demo 1 2 --threshold 0.1 --format markdown`,
		Args: endpointAnd(2),
		RunE: f.run,
	}
	f.format.register(cmd, diffFormats...)
	registerThreshold(cmd, &f.threshold)
	cmd.Flags().BoolVar(&f.exitCode, "exit-code", false, "exit with status 4 if something changed")
	return cmd
}

func registerThreshold(cmd *cobra.Command, threshold *float64) {
	cmd.Flags().Float64Var(threshold, "threshold", spade.DefaultThreshold, "report a value that changed by more than this `FRACTION`; 0.01 is 1%")
}

func (f *diffFlags) run(cmd *cobra.Command, args []string) error {
	if len(args) == 2 {
		return usagef("give two runs or none; spade history lists them")
	}
	var runs [2]int64
	for i, arg := range args[1:] {
		var err error
		if runs[i], err = strconv.ParseInt(arg, 10, 64); err != nil || runs[i] < 1 {
			return usagef("%q is no run; give a number that spade history lists", arg)
		}
	}
	diff, err := withSource(cmd, f.source, args[0], func(s *spade.Source) (*insight.Diff, error) {
		return s.Diff(cmd.Context(), runs[0], runs[1], f.threshold)
	})
	if err != nil {
		return err
	}
	if err := printDiff(cmd.OutOrStdout(), f.format.name, diff); err != nil {
		return err
	}
	if f.exitCode && diff.HasNews() {
		return exitError{status: exitNews}
	}
	return incompleteError(diff)
}

func printDiff(w io.Writer, format string, d *insight.Diff) error {
	switch format {
	case "json":
		return writeJSON(w, d)
	case "markdown":
		return report.DiffMarkdown(w, d)
	default:
		return report.DiffText(w, d, report.DetectTerminal(w))
	}
}

func incompleteError(d *insight.Diff) error {
	if d == nil || !d.Incomplete {
		return nil
	}
	return exitError{exitGaps, "a run has gaps, so changes may be missing"}
}
