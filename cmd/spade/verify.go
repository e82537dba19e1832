package main

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

type verifyFlags struct {
	source *sourceFlags
	format formatFlag
}

func newVerify(source *sourceFlags) *cobra.Command {
	f := &verifyFlags{source: source}
	cmd := &cobra.Command{
		Use:   "verify ENDPOINT [RANK]...",
		Short: "Check the insights of the last run against the endpoint",
		Long: `Send the query of each insight of the last run to the endpoint, and compare the
answer with the insight, group by group. RANK is the number of an insight in the list.
The exit status is 3 if an insight differs or could not be checked.`,
		Example: `  spade verify http://localhost:3030/demo
  spade verify wikidata 1 2 --format json`,
		Args: endpointAnd(-1),
		RunE: f.run,
	}
	f.format.register(cmd, "text", "json")
	return cmd
}

type verification struct {
	Format   int               `json:"format"`
	Verdicts []insight.Verdict `json:"verdicts"`
}

func (f *verifyFlags) run(cmd *cobra.Command, args []string) error {
	verdicts, err := withSource(cmd, f.source, args[0], func(s *spade.Source) ([]insight.Verdict, error) {
		_, result, err := lastResult(s, args[1:])
		if err != nil {
			return nil, err
		}
		return s.Verify(cmd.Context(), result)
	})
	if err != nil {
		return err
	}
	if f.format.name == "json" {
		err = writeJSON(cmd.OutOrStdout(), verification{insight.Format, verdicts})
	} else {
		_, err = io.WriteString(cmd.OutOrStdout(), describeVerdicts(verdicts))
	}
	return cmp.Or(err, verdictError(verdicts))
}

func verdictError(verdicts []insight.Verdict) error {
	outcomes := make(map[insight.Outcome]int)
	for _, v := range verdicts {
		outcomes[v.Outcome]++
	}
	switch {
	case outcomes[insight.Differs] > 0:
		return exitError{exitGaps, "the endpoint contradicts " + human.Count(outcomes[insight.Differs], "insight", "insights") +
			"; if its data has changed since the crawl, run analyze --refresh"}
	case outcomes[insight.Unchecked] > 0:
		return exitError{exitGaps, human.Count(outcomes[insight.Unchecked], "insight", "insights") + " could not be checked"}
	default:
		return nil
	}
}

func describeVerdicts(verdicts []insight.Verdict) string {
	if len(verdicts) == 0 {
		return "The last run has no insight to verify.\n"
	}
	const shown = 5 // differences of one insight; the JSON has all
	var b strings.Builder
	for _, v := range verdicts {
		fmt.Fprintf(&b, "%2d. %s\n    ", v.Rank, human.Line(v.Title))
		switch v.Outcome {
		case insight.Agrees:
			fmt.Fprintf(&b, "agrees in %s\n", human.Count(v.Groups, "group", "groups"))
		case insight.Differs:
			fmt.Fprintf(&b, "differs in %s\n", human.Count(len(v.Differences), "group", "groups"))
		case insight.Unchecked:
			fmt.Fprintf(&b, "could not be checked: %s\n", human.Line(v.Reason))
		case insight.Skipped:
			fmt.Fprintf(&b, "skipped: %s\n", human.Line(v.Reason))
		}
		for _, d := range v.Differences[:min(shown, len(v.Differences))] {
			fmt.Fprintf(&b, "      %s: %s here, %s at the endpoint\n", human.Line(strings.Join(d.Labels, ", ")), formatValue(d.Ours), formatValue(d.Theirs))
		}
	}
	return b.String()
}

func formatValue(value *float64) string {
	if value == nil {
		return "none"
	}
	return strconv.FormatFloat(*value, 'f', -1, 64)
}
