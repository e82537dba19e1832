package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/files"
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
		Short: "Print the SPARQL queries behind the insights of the last run",
		Long: `Print the query behind each insight of the last run of analyze or watch. RANK is the
number of an insight in the list. It reads only the cache.

With --out, the files that an earlier run left in the folder are removed, unless
they were edited.`,
		Example: `  spade sparql http://localhost:3030/demo 1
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
	var output writeResult
	result, err := withSource(cmd, f.source, args[0], func(s *spade.Source) (*insight.Result, error) {
		if err := checkOutput(s, "--out", f.out, files.CheckFolder); err != nil {
			return nil, err
		}
		last, picked, err := lastResult(s, args[1:])
		if err == nil && f.out != "" {
			output = folder{f.out, ".rq", f.queries}.write(picked.Insights, last, s.History())
		}
		return picked, err
	})
	if err != nil {
		return err
	}
	if err := output.print(cmd); err != nil {
		return err
	}
	if f.format.name == "json" {
		return writeJSON(cmd.OutOrStdout(), f.listing(result, output.paths))
	}
	if len(result.Insights) == 0 {
		cmd.PrintErrln("spade: the last run has no insight")
	}
	var text strings.Builder
	for i, in := range result.Insights {
		switch {
		case f.out == "" && i > 0:
			fmt.Fprint(&text, "\n", queryText(&in, f.labels))
		case f.out == "":
			fmt.Fprint(&text, queryText(&in, f.labels))
		case in.SPARQL == "":
			cmd.PrintErrf("spade: insight %d has no query: %s\n", in.Rank, human.Line(in.NoQuery))
		default:
			fmt.Fprintln(&text, output.paths[in.Rank])
		}
	}
	_, err = io.WriteString(cmd.OutOrStdout(), text.String())
	return err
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
	File    string `json:"file,omitempty"`
}

func (f *sparqlFlags) listing(r *insight.Result, paths map[int]string) queryListing {
	listing := queryListing{Format: insight.Format, Queries: []listedQuery{}}
	for _, in := range r.Insights {
		listing.Queries = append(listing.Queries, listedQuery{in.Rank, in.ID, in.Title, queryOf(&in, f.labels), in.NoQuery, paths[in.Rank]})
	}
	return listing
}

func queryOf(in *insight.Insight, labels bool) string {
	if labels {
		return in.LabelledSPARQL
	}
	return in.SPARQL
}

// queryText returns the query, or a comment that says why there is none.
func queryText(in *insight.Insight, labels bool) string {
	if query := queryOf(in, labels); query != "" {
		return query
	}
	return "# " + strings.ReplaceAll(human.Line(in.Title+" has no query: "+in.NoQuery), `\`, "") + ".\n"
}

// queries returns the query to write, and then the one that the other value of --labels gives.
func (f *sparqlFlags) queries(in *insight.Insight) ([]string, error) {
	return []string{queryOf(in, f.labels), queryOf(in, !f.labels)}, nil
}

// lastResult returns the last run's result, and a copy with only the insights
// of the given ranks, if there are any.
func lastResult(s *spade.Source, ranks []string) (last, picked *insight.Result, err error) {
	wanted := make([]int, len(ranks))
	for i, rank := range ranks {
		if wanted[i], err = strconv.Atoi(rank); err != nil || wanted[i] < 1 {
			return nil, nil, usagef("%q is no rank; give the number of an insight, such as 1", rank)
		}
	}
	if last, err = s.LastResult(); err != nil || len(ranks) == 0 {
		return last, last, err
	}
	picked = new(*last)
	picked.Insights = nil
	for _, rank := range wanted {
		if rank > len(last.Insights) {
			return nil, nil, usagef("there is no rank %d: the last run has %s", rank, human.Count(len(last.Insights), "insight", "insights"))
		}
		picked.Insights = append(picked.Insights, last.Insights[rank-1])
	}
	return last, picked, nil
}
