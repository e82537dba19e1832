package narrate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/narrate"
	"github.com/spade/spade/internal/rdf"
)

// fleet has round figures, so that each sentence can be checked by hand.
var fleet = []struct {
	ships       int
	kind, ports string
	year, mass  int
}{
	{60, "ferry", "Oslo", 1965, 100},
	{20, "ferry", "Oslo Lima", 1975, 100},
	{10, "tanker", "Lima", 1975, 1000},
	{30, "yacht", "Lima", 1985, 20},
	{1, "raft", "Oslo", 1985, 1},
}

func fleetGraph(t *testing.T) graph.Graph {
	t.Helper()
	var b strings.Builder
	n := 0
	for _, row := range fleet {
		for range row.ships {
			n++
			fmt.Fprintf(&b, "<x:%d> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <x:Ship> .\n", n)
			fmt.Fprintf(&b, "<x:%d> <x:kind> %q .\n<x:%[1]d> <x:flag> \"blue\" .\n", n, row.kind)
			fmt.Fprintf(&b, "<x:%d> <x:launched> \"%d-01-01\" .\n<x:%[1]d> <x:mass> \"%[3]d\" .\n", n, row.year, row.mass)
			for port := range strings.FieldsSeq(row.ports) {
				fmt.Fprintf(&b, "<x:%d> <x:port> %q .\n<x:%[1]d> <x:basedIn> %[2]q .\n", n, port)
			}
		}
	}
	g, err := graph.ReadMemory(strings.NewReader(b.String()))
	check(t, err)
	return g
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// ships returns the aggregate of the fleet by some attributes; the last is the
// measure unless f is empty.
func ships(t *testing.T, f insight.Function, attributes string) aggregate.Aggregate {
	t.Helper()
	g := fleetGraph(t)
	set, err := factset.NewIndex(g, graph.Schema{}).Select(graph.Selector{Class: "x:Ship"})
	check(t, err)
	labeler := label.New(g, graph.Schema{}, []string{"en"})
	reader, err := attribute.NewSource(g, graph.Schema{}, labeler).Reader(set, attribute.Thresholds{MaxBins: 8})
	check(t, err)
	var columns []*attribute.Column
	for text := range strings.FieldsSeq(attributes) {
		a, err := attribute.Parse(text, func(name string) (string, error) { return "x:" + name, nil })
		check(t, err)
		c, err := reader.Column(a)
		check(t, err)
		columns = append(columns, c)
	}
	name, err := labeler.OfSet(set)
	check(t, err)
	facts, err := aggregate.NewFactSet(set, graph.Schema{}, name, columns)
	check(t, err)
	if f == "" {
		return aggregate.Aggregate{Set: facts, Dimensions: columns, Function: insight.Count}
	}
	return aggregate.Aggregate{Set: facts, Dimensions: columns[:len(columns)-1], Measure: columns[len(columns)-1], Function: f}
}

func TestTitleAndSentence(t *testing.T) {
	for _, test := range []struct {
		function                    insight.Function
		attributes, title, sentence string
	}{
		{"avg", "kind mass", "Average mass of ships by kind",
			"The average mass is 1,000 for the 10 ships with kind “tanker”, 6.5 times the 154 overall."},
		{"avg", "basedIn mass", "Average mass of ships by “based in”",
			"The average mass is 98.8 for the 81 ships based in “Oslo”, against 210 for the 60 based in “Lima”."},
		{"avg", "decade(launched) mass", "Average mass of ships by decade launched",
			"By decade launched, the average mass rose from 100 in the 1960s (60 ships) to 400 in the 1970s (30), then fell to 19.4 in the 1980s (31)."},
		{"avg", "kind count(port)", "Average number of ports per ship by kind",
			"The average number of ports is 1 for the 30 ships with kind “yacht”, against 1.17 overall."},
		{"avg", "kind port mass", "Average mass of ships by kind and port",
			"The average mass is 1,000 for the 10 ships with kind “tanker” and port “Lima”, against 1,000 for all with kind “tanker” and 210 for all with port “Lima”."},
		{"sum", "port mass", "Total mass of ships by port",
			"The 60 ships with port “Lima”, 50% of all, account for 68% of the total mass (12,600 of 18,601)."},
		{"max", "kind mass", "Highest mass of ships by kind",
			"The highest mass is 1,000 for the 10 ships with kind “tanker”, against a median of 60 over the 4 groups."},
		{"", "port", "Number of ships by port",
			"81 of 121 ships (67%) have port “Oslo”; next comes “Lima” with 50%."},
		// Twenty ferries are in both ports: shares are of ships, not of rows.
		{"", "kind port", "Number of ships by kind and port",
			"Of the 30 ships with kind “yacht”, 100% (30) have port “Lima”, against 50% overall."},
		{"", "decade(launched) kind", "Number of ships by decade launched and kind",
			"By decade launched, the share of ships with kind “yacht” rose from 0% in the 1960s (0 of 60) to 97% in the 1980s (30 of 31)."},
		{"", "flag", "Number of ships by flag", "There is one group: 121 ships with flag “blue”."},
		{"avg", "kind flag", "Average flag of ships by kind", "None of the ships has a value for all of these attributes."},
	} {
		a := ships(t, test.function, test.attributes)
		table, err := a.Evaluate(t.Context())
		check(t, err)
		if got := narrate.Title(a); got != test.title {
			t.Errorf("title\n got %s\nwant %s", got, test.title)
		}
		if got := narrate.Describe(a, table, nil, false).Sentence; got != test.sentence {
			t.Errorf("%s\n got %s\nwant %s", test.title, got, test.sentence)
		}
	}
}

func TestTrendIgnoresAPlaceholderYear(t *testing.T) {
	a := ships(t, "avg", "decade(launched) mass")
	table, err := a.Evaluate(t.Context())
	check(t, err)
	want := narrate.Describe(a, table, nil, false).Sentence
	stray := aggregate.Group{Keys: []rdf.Term{rdf.NewInteger(0)}, Labels: []string{"0s"}, Value: 50, Steady: 50, Facts: 40}
	table.Groups = append([]aggregate.Group{stray}, table.Groups...)
	if got := narrate.Describe(a, table, nil, false).Sentence; got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestSentenceOwnsUpToWhatItLacks(t *testing.T) {
	a := ships(t, "avg", "kind mass")
	table, err := a.Evaluate(t.Context())
	check(t, err)
	finding := narrate.Describe(a, table, nil, true)
	if !strings.HasPrefix(finding.Sentence, "In a sample of 121 ships, the average") || table.Groups[finding.Groups[0]].Labels[0] != "tanker" {
		t.Errorf("of a sample: %+v", finding)
	}
	table.Whole = aggregate.Group{}
	if got := narrate.Describe(a, table, nil, false).Sentence; strings.Contains(got, "overall") || !strings.Contains(got, "1,000") {
		t.Errorf("with no overall figure: %s", got)
	}
}
