package main

import (
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/watch"
)

func newHistory(source *sourceFlags) *cobra.Command {
	var format formatFlag
	cmd := &cobra.Command{
		Use:     "history ENDPOINT",
		Short:   "List the stored runs of analyze and watch",
		Example: `  spade history http://localhost:3030/demo`,
		Args:    endpointAnd(0),
		RunE: func(cmd *cobra.Command, args []string) error {
			listing, err := withSource(cmd, source, args[0], listRuns)
			switch {
			case err != nil:
				return err
			case format.name == "json":
				return writeJSON(cmd.OutOrStdout(), listing)
			default:
				return listing.print(cmd.OutOrStdout())
			}
		},
	}
	format.register(cmd, "text", "json")
	return cmd
}

type runListing struct {
	Format int         `json:"format"`
	Runs   []listedRun `json:"runs"`
}

type listedRun struct {
	insight.Stamp
	CrawledAt time.Time       `json:"crawledAt"`
	Settings  json.RawMessage `json:"settings"`
	Insights  int             `json:"insights"`
	Gaps      []string        `json:"gaps,omitempty"`
	// Note says how the run differs from the one before.
	Note string `json:"note,omitempty"`
}

func listRuns(s *spade.Source) (runListing, error) {
	listing := runListing{Format: insight.Format, Runs: []listedRun{}}
	var previous *insight.Run
	for run, err := range s.History() {
		if err != nil {
			return listing, err
		}
		listing.Runs = append(listing.Runs, listedRun{
			Stamp: run.Stamp, CrawledAt: run.Result.CrawledAt, Settings: run.Settings,
			Insights: len(run.Result.Insights), Gaps: run.Result.Gaps, Note: watch.Note(previous, run),
		})
		previous = run
	}
	return listing, nil
}

func (l runListing) print(w io.Writer) error {
	if len(l.Runs) == 0 {
		_, err := fmt.Fprintln(w, "No run is stored yet; spade analyze and spade watch add one each.")
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "RUN\tAT (UTC)\tCRAWLED (UTC)\tINSIGHTS\tNOTE")
	for _, run := range l.Runs {
		fmt.Fprintf(table, "%d\t%s\t%s\t%d\t%s\n",
			run.ID, run.At.UTC().Format(time.DateTime), run.CrawledAt.UTC().Format(time.DateTime), run.Insights, human.Line(run.Note))
	}
	return table.Flush()
}
