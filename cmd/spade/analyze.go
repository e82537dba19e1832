package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report"
)

type analyzeFlags struct {
	source  *sourceFlags
	options optionFlags
	format  formatFlag
	files   fileFlags
	dryRun  bool
}

func newAnalyze(source *sourceFlags) *cobra.Command {
	f := &analyzeFlags{source: source}
	cmd := &cobra.Command{
		Use:   "analyze ENDPOINT",
		Short: "Find and print the most interesting things in the data",
		Long: `Read the data into a local cache, unless it is there already, and print the top
insights. The run is stored, for sparql, verify, history and diff. Without --class,
--having, --where or --node, Spade chooses which sets of facts to analyse.

` + namesHelp,
		Example: `  spade analyze http://localhost:3030/demo
  spade analyze http://localhost:3030/demo --with netWorth --html report.html
  spade analyze wikidata --class wd:Q11424 --contact you@example.org
  spade analyze wikidata --where '?fact wdt:P106 wd:Q484876' --dry-run`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	f.format.register(cmd, "text", "json", "markdown", "csv")
	f.files.register(cmd)
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "only estimate how many requests and triples the crawl needs, as text or JSON")
	f.options.register(cmd)
	cmd.Flags().BoolVar(&f.options.Explain, "explain", false, "also list the best candidates that were not chosen, and why")
	return cmd
}

func (f *analyzeFlags) run(cmd *cobra.Command, args []string) error {
	if f.dryRun {
		return f.estimate(cmd, args[0])
	}
	var output writeResult
	result, err := withSource(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) {
		if err := f.files.check(s); err != nil {
			return nil, err
		}
		result, err := s.Analyze(cmd.Context(), f.options.Options)
		if result != nil {
			output = f.files.write(result, s.History())
		}
		return result, err
	})
	if result == nil {
		return err
	}
	// A result that could not be stored or written is still worth showing.
	return cmp.Or(f.print(cmd, result), output.print(cmd), err, gapsError(result.Gaps))
}

func (f *analyzeFlags) print(cmd *cobra.Command, r *insight.Result) error {
	switch out := cmd.OutOrStdout(); f.format.name {
	case "json":
		return writeJSON(out, r)
	case "markdown":
		return report.Markdown(out, r)
	case "csv":
		warn(cmd, r)
		return report.CSV(out, r.Insights...)
	default:
		return report.Text(out, r, report.DetectTerminal(out))
	}
}

func (f *analyzeFlags) estimate(cmd *cobra.Command, address string) error {
	cost, err := withSource(cmd, f.source, address, func(s *spade.Source) (spade.Cost, error) {
		return s.Estimate(cmd.Context(), f.options.Options)
	})
	if err != nil {
		return err
	}
	if f.format.name == "json" {
		return writeJSON(cmd.OutOrStdout(), estimate{insight.Format, cost})
	}
	_, err = io.WriteString(cmd.OutOrStdout(), describeCost(cost))
	return err
}

type estimate struct {
	Format int `json:"format"`
	spade.Cost
}

func describeCost(cost spade.Cost) string {
	if cost.Cached {
		return "The cache has it all: nothing would be read.\n"
	}
	var text strings.Builder
	if cost.Whole {
		text.WriteString("The whole graph would be read.\n")
	}
	for _, set := range cost.FactSets {
		fmt.Fprintf(&text, "%s: %s of %s would be read.\n", human.Line(set.ID), human.Int(set.Read), human.Count(set.Facts, "fact", "facts"))
	}
	fmt.Fprintf(&text, "Estimate: %s for %s.\n", human.Count(cost.Requests, "request", "requests"), human.Count(cost.Triples, "triple", "triples"))
	return text.String()
}
