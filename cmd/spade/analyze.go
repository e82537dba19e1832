package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/atomicfile"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/page"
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
		Example: `  spade analyze http://localhost:3030/mydata
  spade analyze http://localhost:3030/mydata --with ex:salary --html report.html
  spade analyze wikidata --class wd:Q11424 --contact you@example.org
  spade analyze wikidata --where '?fact wdt:P106 wd:Q484876' --dry-run`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	f.format.register(cmd, "text", "json", "markdown", "csv")
	f.files.register(cmd)
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, "only estimate the requests and triples of the crawl")
	f.options.register(cmd)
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
	result, err := use(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) {
		return s.Analyze(cmd.Context(), options)
	})
	if result == nil {
		return err
	}
	// A result that could not be stored is still worth showing.
	return cmp.Or(f.print(cmd, result), f.files.write(result), err, gapsError(result.Gaps))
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
		return writeJSON(cmd.OutOrStdout(), cost)
	}
	var text strings.Builder
	if cost.Cached {
		text.WriteString("The cache has it all.\n")
	} else if cost.Whole {
		text.WriteString("The whole graph would be read.\n")
	}
	for _, set := range cost.FactSets {
		fmt.Fprintf(&text, "%s: %s of %s would be read.\n", human.Line(set.ID), human.Int(set.Read), human.Count(set.Facts, "fact", "facts"))
	}
	fmt.Fprintf(&text, "Estimate: %s for %s.\n", human.Count(cost.Requests, "request", "requests"), human.Count(cost.Triples, "triple", "triples"))
	_, err = io.WriteString(cmd.OutOrStdout(), text.String())
	return err
}

// fileFlags name the files that are written beside what is printed.
type fileFlags struct{ html, vegaLite string }

func (f *fileFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.html, "html", "", "also write a self-contained report to `FILE`")
	cmd.Flags().StringVar(&f.vegaLite, "vega-lite", "", "also write each chart's Vega-Lite specification into `DIR`")
}

func (f *fileFlags) write(r *insight.Result) error {
	if f.html != "" {
		if err := atomicfile.Write(f.html, func(w io.Writer) error { return page.Write(w, r, nil) }); err != nil {
			return err
		}
	}
	if f.vegaLite == "" {
		return nil
	}
	_, err := writeEach(f.vegaLite, ".vl.json", r.Insights, report.VegaLite)
	return err
}
