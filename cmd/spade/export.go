package main

import (
	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
)

type exportFlags struct {
	source  *sourceFlags
	options optionFlags
	out     string
}

func newExport(source *sourceFlags) *cobra.Command {
	f := &exportFlags{source: source}
	cmd := &cobra.Command{
		Use:   "export ENDPOINT --class CLASS --out FILE",
		Short: "Write the members of a class and their attributes as CSV or SQLite",
		Long: `Write a row for each member of a class, or of another set of facts, with its name and
its attributes, for a spreadsheet, pandas or plain SQL.

` + namesHelp,
		Example: `  spade export http://localhost:3030/demo --class Executive --out executives.csv
  spade export http://localhost:3030/demo --class Company --slice industry=Mining --out mines.sqlite`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	cmd.Flags().StringVar(&f.out, "out", "", "write to `FILE`, whose name ends in .csv or .sqlite")
	f.options.registerFacts(cmd)
	f.options.registerSlice(cmd)
	return cmd
}

func (f *exportFlags) run(cmd *cobra.Command, args []string) error {
	result, err := withSource(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) {
		return s.Export(cmd.Context(), f.out, f.options.Options)
	})
	if err != nil {
		return err
	}
	warn(cmd, result)
	return gapsError(result.Gaps)
}
