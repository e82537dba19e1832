package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

type sparqlFlags struct {
	source *sourceFlags
	format formatFlag
	labels bool
	out    string
}

func newSPARQL(source *sourceFlags) *cobra.Command {
	f := &sparqlFlags{source: source}
	cmd := &cobra.Command{
		Use:   "sparql ENDPOINT [RANK]...",
		Short: "Print the queries of the last run",
		Example: `  spade sparql http://localhost:3030/mydata 1
  spade sparql wikidata --labels --out queries`,
		Args: endpointAnd(-1),
		RunE: f.run,
	}
	cmd.Flags().BoolVar(&f.labels, "labels", false, "add a label column for each dimension")
	cmd.Flags().StringVar(&f.out, "out", "", "write one .rq file for each query into `DIR`")
	f.format.register(cmd, "text", "json")
	return cmd
}

func (f *sparqlFlags) run(cmd *cobra.Command, args []string) error {
	result, err := use(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) { return lastResult(s, args[1:]) })
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	write := func(w io.Writer, in *insight.Insight) error { return writeQuery(w, in, f.labels) }
	switch {
	case f.out != "":
		insights := slices.DeleteFunc(result.Insights, func(in insight.Insight) bool {
			if in.SPARQL == "" {
				cmd.PrintErrf("spade: insight %d has no query: %s\n", in.Rank, human.Line(in.NoQuery))
			}
			return in.SPARQL == ""
		})
		paths, err := writeEach(f.out, ".rq", insights, write)
		for _, path := range paths {
			fmt.Fprintln(out, path)
		}
		return err
	case f.format.name == "json":
		return writeJSON(out, f.listing(result))
	}
	for i, in := range result.Insights {
		if i > 0 {
			fmt.Fprintln(out)
		}
		if err := write(out, &in); err != nil {
			return err
		}
	}
	return nil
}

type queryListing struct {
	Format  int           `json:"format"`
	Queries []listedQuery `json:"queries"`
}

type listedQuery struct {
	Rank    int    `json:"rank"`
	ID      string `json:"id"`
	Title   string `json:"title"`
	SPARQL  string `json:"sparql"`
	NoQuery string `json:"noQuery,omitempty"`
}

func (f *sparqlFlags) listing(r *insight.Result) queryListing {
	listing := queryListing{Format: insight.Format, Queries: []listedQuery{}}
	for _, in := range r.Insights {
		listing.Queries = append(listing.Queries, listedQuery{in.Rank, in.ID, in.Title, queryOf(&in, f.labels), in.NoQuery})
	}
	return listing
}

func queryOf(in *insight.Insight, labels bool) string {
	if labels {
		return in.LabelledSPARQL
	}
	return in.SPARQL
}

func writeQuery(w io.Writer, in *insight.Insight, labels bool) error {
	text := queryOf(in, labels)
	if text == "" {
		text = "# " + strings.ReplaceAll(human.Line(in.Title+" has no query: "+in.NoQuery), `\`, "") + ".\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// lastResult returns the last run's result, with only the insights of the given
// ranks if there are any.
func lastResult(s *spade.Source, ranks []string) (*insight.Result, error) {
	wanted := make([]int, len(ranks))
	for i, rank := range ranks {
		var err error
		if wanted[i], err = strconv.Atoi(rank); err != nil || wanted[i] < 1 {
			return nil, usagef("%q is no rank; give the number of an insight, such as 1", rank)
		}
	}
	result, err := s.LastResult()
	if err != nil || len(ranks) == 0 {
		return result, err
	}
	var picked []insight.Insight
	for _, rank := range wanted {
		if rank > len(result.Insights) {
			return nil, usagef("there is no rank %d: the last run has %s", rank, human.Count(len(result.Insights), "insight", "insights"))
		}
		picked = append(picked, result.Insights[rank-1])
	}
	result.Insights = picked
	return result, nil
}
