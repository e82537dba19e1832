package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/summary"
)

type summaryFlags struct {
	source  *sourceFlags
	options optionFlags
	format  formatFlag
	kind    summary.Kind
	limit   int
}

func newSummary(source *sourceFlags) *cobra.Command {
	f := &summaryFlags{source: source}
	cmd := &cobra.Command{
		Use:   "summary ENDPOINT",
		Short: "Print the classes, properties and structure of a graph",
		Long: `Print the classes and properties of a graph, and the sets of facts that analyze would
choose. With --class or another set, print each attribute, how Spade interprets it,
and any reason not to use it. With --kind, add a quotient summary:
a small graph with one node for each group of similar resources.`,
		Example: `  spade summary http://localhost:3030/demo
  spade summary http://localhost:3030/demo --class Executive
  spade summary http://localhost:3030/demo --kind typed-weak --format dot | dot -Tsvg > shape.svg`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	cmd.Flags().StringVar((*string)(&f.kind), "kind", "", "`KIND` of quotient summary: weak, strong, typed-weak or typed-strong")
	completeWith(cmd, "kind", string(summary.Weak), string(summary.Strong), string(summary.TypedWeak), string(summary.TypedStrong))
	cmd.Flags().IntVar(&f.limit, "limit", 40, "show at most `N` rows of each list, in the text and dot formats; 0 for all")
	f.format.register(cmd, "text", "json", "dot", "void")
	f.options.registerFacts(cmd)
	return cmd
}

func (f *summaryFlags) run(cmd *cobra.Command, args []string) error {
	if f.limit < 0 {
		return usagef("--limit cannot be negative")
	}
	if f.format.name == "dot" {
		f.kind = cmp.Or(f.kind, summary.TypedWeak)
	}
	s, err := withSource(cmd, f.source, args[0], func(s *spade.Source) (*summary.Summary, error) {
		return s.Summary(cmd.Context(), f.kind, f.options.Options)
	})
	if err != nil {
		return err
	}
	return cmp.Or(f.print(cmd.OutOrStdout(), s), gapsError(s.Gaps))
}

func (f *summaryFlags) print(out io.Writer, s *summary.Summary) error {
	switch f.format.name {
	case "json":
		return s.WriteJSON(out)
	case "dot":
		return s.WriteDOT(out, f.limit)
	case "void":
		return s.WriteVoID(out)
	}
	if len(s.FactSets) > 0 && len(s.FactSets[0].Attributes) > 0 {
		s.Classes, s.Properties = nil, nil // the attributes are what was asked for
	}
	return s.WriteText(out, f.limit)
}
