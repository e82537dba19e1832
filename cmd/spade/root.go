package main

import (
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// version is set by "make dist". Other builds take theirs from the go command.
var version string

const exitStatusHelp = `
Exit status:
  0    done
  1    failed
  2    wrong usage
  3    done, with gaps that the output names
  130  interrupted
`

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "spade",
		Short: "Show the most interesting things in the data at a SPARQL endpoint",
		Long: `Spade shows the most interesting things in the data at a SPARQL endpoint, each as
a chart, a sentence and a query that proves it.

ENDPOINT is a URL, or one of the names wikidata and dbpedia. Results go to
standard output, progress to standard error.`,
		Example: `  spade analyze http://localhost:3030/mydata
  spade analyze wikidata --class wd:Q11424 --contact you@example.org --html films.html
  spade sparql http://localhost:3030/mydata 1`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },

		SuggestionsMinimumDistance: 2,
	}
	root.SetUsageTemplate(root.UsageTemplate() + exitStatusHelp)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return usagef("%v; see %s --help", err, cmd.CommandPath())
	})
	source := new(sourceFlags)
	source.register(root.PersistentFlags())
	root.AddCommand(
		newAnalyze(source),
		newSummary(source),
		newAggregate(source),
		newSPARQL(source),
		newVerify(source),
		newWatch(source),
		newHistory(source),
		newDiff(source),
	)
	addConfig(root)
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
		cmd.ValidArgsFunction = completeEndpoint
	}
	return root
}

func noCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if strings.Contains(args[0], "://") {
		return usagef("a command must come before the endpoint, as in: spade analyze URL")
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return usagef("%q is no command; did you mean %s?", args[0], near[0])
	}
	return usagef("%q is no command; see spade --help", args[0])
}

// endpointAnd accepts an endpoint and up to more further arguments; any number
// of them if more is negative.
func endpointAnd(more int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return usagef("an endpoint is needed, as in: %s http://localhost:3030/mydata", cmd.CommandPath())
		case more >= 0 && len(args) > 1+more:
			return usagef("too many arguments; the usage is: %s", cmd.UseLine())
		default:
			return nil
		}
	}
}

func completeEndpoint(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return []string{"wikidata", "dbpedia"}, cobra.ShellCompDirectiveNoFileComp
}

func programVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
