package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// version is set by "make dist". Other builds take theirs from the go command.
var version string

func init() { cobra.EnableCommandSorting = false }

func newRoot(stdout, stderr io.Writer) *cobra.Command {
	root := &cobra.Command{
		Use:   "spade",
		Short: "Show the most interesting things in the data at a SPARQL endpoint",
		Long: `Spade shows the most interesting things in the data at a SPARQL endpoint, each as
a chart, a sentence and a query that proves it.

ENDPOINT is a URL, or one of the names wikidata and dbpedia. Results go to
standard output, progress to standard error.

A fact is one resource of a set, such as one member of a class. Spade groups facts by
some attributes (dimensions), and counts them or aggregates a number (the measure).
An insight is such an aggregate in which something stands out. To crawl is to read
the data from the endpoint into the cache, a local SQLite file.`,
		Example: `  spade analyze http://localhost:3030/demo
  spade analyze wikidata --class wd:Q11424 --contact you@example.org --html films.html
  spade explore http://localhost:3030/demo
  spade sparql http://localhost:3030/demo 1`,
		Version:       programVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noCommand,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },

		SuggestionsMinimumDistance: 2,
	}
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.SetUsageFunc(printUsage)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return usagef("%s; see %s --help", describeFlagError(err), cmd.CommandPath())
	})
	root.PersistentFlags().SortFlags = false
	source := new(sourceFlags)
	source.register(root.PersistentFlags())
	root.AddCommand(
		newAnalyze(source),
		newExplore(source),
		newSummary(source),
		newAggregate(source),
		newExport(source),
		newSPARQL(source),
		newVerify(source),
		newWatch(source),
		newHistory(source),
		newDiff(source),
	)
	addConfig(root)
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
		cmd.Flags().VisitAll(ignoreCase)
		cmd.ValidArgsFunction = completeEndpoint
	}
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Args = knownTopic
		case "completion":
			cmd.Args, cmd.RunE = noCommand, root.RunE
		}
	}
	return root
}

func knownTopic(help *cobra.Command, args []string) error {
	topic, rest, _ := help.Root().Find(args)
	return noCommand(topic, rest)
}

// describeFlagError says what a flag takes, where pflag would quote an error of strconv.
func describeFlagError(err error) string {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err.Error()
	}
	flag := invalid.GetFlag()
	advice := map[string]string{
		"int": "give a whole number", "int64": "give a whole number", "uint64": "give a whole number from 0",
		"float64": "give a number such as 0.1", "bool": "give true or false", "duration": "give a duration such as 90s or 24h",
	}[flag.Value.Type()]
	return fmt.Sprintf("--%s %q is invalid: %s", flag.Name, invalid.GetValue(), cmp.Or(advice, invalid.Unwrap().Error()))
}

func noCommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if strings.ContainsAny(args[0], ":/.") {
		return usagef("a command must come before the endpoint, as in: spade analyze URL")
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return usagef("%q is no command; did you mean %s?", args[0], near[0])
	}
	return usagef("%q is no command; see %s --help", args[0], cmd.CommandPath())
}

// endpointAnd accepts an endpoint and at most more other arguments, or any number if more is -1.
func endpointAnd(more int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) == 0 || isNumber(args[0]):
			return usagef("an endpoint is needed, as in: %s http://localhost:3030/demo", cmd.CommandPath())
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
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(version, info.Main.Version, "(devel)")
	}
	return cmp.Or(version, "(devel)")
}
