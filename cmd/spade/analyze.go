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
		Short: "Crawl what the cache lacks, then print the top insights",
		Long: `Crawl what the cache lacks, then print the top insights and add the run to the
history. With no --class, --having, --where or --node, the fact sets are chosen
from the graph's summary.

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
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "only estimate the crawl's requests and triples, as text or JSON")
	f.options.register(cmd)
	f.options.registerTimeLimit(cmd)
	cmd.Flags().BoolVar(&f.options.options.Explain, "explain", false, "also list the strongest candidates that were passed over, and why")
	return cmd
}

func (f *analyzeFlags) run(cmd *cobra.Command, args []string) error {
	options, err := f.options.resolve()
	if err != nil {
		return err
	}
	if f.dryRun {
		return f.estimate(cmd, args[0], options)
	}
	var written written
	result, err := use(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) {
		if err := f.files.check(s); err != nil {
			return nil, err
		}
		result, err := s.Analyze(cmd.Context(), options)
		if result != nil {
			written = f.files.write(result, s.History())
		}
		return result, err
	})
	if result == nil {
		return err
	}
	// A result that could not be stored or written is still worth showing.
	return cmp.Or(f.print(cmd, result), written.tell(cmd), err, gapsError(result.Gaps))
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

func (f *analyzeFlags) estimate(cmd *cobra.Command, address string, options spade.Options) error {
	cost, err := use(cmd, f.source, address, func(s *spade.Source) (spade.Cost, error) {
		return s.Estimate(cmd.Context(), options)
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
