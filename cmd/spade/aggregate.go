package main

import (
	"cmp"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report"
)

type aggregateFlags struct {
	source      *sourceFlags
	aggregation spade.Aggregation
	options     optionFlags
	format      formatFlag
	files       fileFlags
}

func newAggregate(source *sourceFlags) *cobra.Command {
	f := &aggregateFlags{source: source}
	cmd := &cobra.Command{
		Use:   "aggregate ENDPOINT --class CLASS --by ATTR [--measure ATTR --func FUNC]",
		Short: "Group facts by attributes of your choice, and count, sum or average",
		Long: `Group the facts of one class by attributes of your choice, as GROUP BY does, and
print a count, sum, average, minimum or maximum for every group.

` + namesHelp,
		Example: `  spade aggregate http://localhost:3030/demo --class Executive --by nationality --measure netWorth --func avg
  spade aggregate http://localhost:3030/demo --class Executive --by 'decade(birthDate)' --by manages/industry
  spade aggregate wikidata --class wd:Q11424 --by 'decade(wdt:P577)' --by wdt:P495/wdt:P30`,
		Args: endpointAnd(0),
		RunE: f.run,
	}
	a, flags := &f.aggregation, cmd.Flags()
	flags.StringArrayVar(&a.By, "by", nil, "group by `ATTR`; up to four times")
	flags.StringVar(&a.Measure, "measure", "", "aggregate the numbers of `ATTR` (default: count the facts)")
	flags.StringVar((*string)(&a.Function), "func", "", "apply `FUNC` to the measure: count, sum, avg, min or max (default avg)")
	completeWith(cmd, "func", "count", "sum", "avg", "min", "max")
	f.format.register(cmd, "text", "json", "markdown", "csv", "sparql")
	f.files.register(cmd)
	f.options.registerFacts(cmd)
	f.options.registerSlice(cmd)
	f.options.registerTimeLimit(cmd)
	f.options.registerScore(cmd)
	return cmd
}

func (f *aggregateFlags) run(cmd *cobra.Command, args []string) error {
	result, err := withSource(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) {
		if err := f.files.check(s); err != nil {
			return nil, err
		}
		return s.Aggregate(cmd.Context(), f.aggregation, f.options.Options)
	})
	if err != nil {
		return err
	}
	return cmp.Or(f.print(cmd, result), f.files.write(result, nil).print(cmd), gapsError(result.Gaps))
}

func (f *aggregateFlags) print(cmd *cobra.Command, r *insight.Result) error {
	in := r.Insights[0]
	in.Warnings = slices.Concat(r.Gaps, in.Warnings) // the result, which has the gaps, is not printed
	switch out := cmd.OutOrStdout(); f.format.name {
	case "json":
		return writeJSON(out, in)
	case "markdown":
		return report.InsightMarkdown(out, &in)
	case "csv":
		warn(cmd, r)
		return report.CSV(out, in)
	case "sparql":
		warn(cmd, r)
		_, err := io.WriteString(out, queryText(&in, false))
		return err
	default:
		return report.InsightText(out, &in, report.DetectTerminal(out))
	}
}
