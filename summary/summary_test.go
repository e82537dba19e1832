package summary_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/endpoint"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/quotient"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/ntriples"
	"github.com/spade/spade/summary"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// zoo summarises testdata/zoo.nt, whose labels and IRIs are hostile.
func zoo(t *testing.T) *summary.Summary {
	f, err := os.Open("testdata/zoo.nt")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	g, err := ntriples.ReadGraph(f)
	if err != nil {
		t.Fatal(err)
	}
	survey, _ := graph.SurveyOf(g, nil)
	src := quotient.Source{Graph: g, Survey: survey, Whole: true, Labels: label.New(g, survey.Schema, nil).Of}
	s, err := quotient.Describe(src, summary.TypedStrong)
	if err != nil {
		t.Fatal(err)
	}
	s.Endpoint, s.CrawledAt = "http://localhost:3030/zoo", time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	s.Warnings = []string{"one \x1b[31mwarning"}
	s.FactSets = []summary.FactSet{{
		ID: "<http://zoo.example/Animal>", Label: "Animal", Facts: 3, Sample: 2, Pattern: "?fact a <http://zoo.example/Animal> .",
		Kind: "things", Centrality: 0.8,
		Model: []summary.Conclusion{
			{About: "mass", Says: "in kilograms", Evidence: "its label ends in \x1b[31m“(kg)”"},
			{Says: "the subject of the graph", Evidence: "most links lead to it"},
			{About: "誕生日", Says: "read by year"},
			{About: "mass", Says: "adds up"},
		},
		Attributes: []summary.Attribute{
			{
				ID: "<http://zoo.example/mass>", Label: "mass", Role: "amount", Kind: "numbers", Support: 2, Distinct: 3, MultiValued: 1,
				Range: &summary.Range{Min: 0.25, Max: 5400}, LeftOut: []summary.LeftOut{{Values: 1, Reason: "not a number"}}, Measure: true,
			},
			{
				ID: "<http://zoo.example/born>", Label: "誕生日", Role: "date", Kind: "dates", Support: 1, Distinct: 1,
				Range: &summary.Range{Min: 1999, Max: 1999, Years: true}, PassedOver: "too rare",
			},
		},
	}}
	s.LeftOut = []summary.Omission{{ID: "<http://zoo.example/Keeper>", Label: "Keeper", Facts: 1, Reason: "fewer than 2 members"}}
	return s
}

func written(t *testing.T, write func(io.Writer) error) []byte {
	var b bytes.Buffer
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestSummary_Golden(t *testing.T) {
	s := zoo(t)
	for name, write := range map[string]func(io.Writer) error{
		"zoo.txt":     func(w io.Writer) error { return s.WriteText(w, 0) },
		"zoo-cut.txt": func(w io.Writer) error { return s.WriteText(w, 1) },
		"zoo.dot":     func(w io.Writer) error { return s.WriteDOT(w, 3) },
		"zoo.ttl":     s.WriteVoID,
	} {
		got, path := written(t, write), filepath.Join("testdata", name)
		if *update {
			if err := os.WriteFile(path, got, 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if diff := cmp.Diff(string(want), string(got)); err != nil || diff != "" {
			t.Errorf("%s: %v (-want +got):\n%s", name, err, diff)
		}
		if bytes.ContainsFunc(got, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Errorf("%s has a control character", name)
		}
	}
}

func TestSummary_WriteJSON(t *testing.T) {
	want, got := zoo(t), new(summary.Summary)
	if err := json.Unmarshal(written(t, want.WriteJSON), got); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("read back (-want +got):\n%s", diff)
	}
	empty := summary.Summary{Quotient: new(summary.Quotient)}
	if text := written(t, empty.WriteJSON); bytes.Contains(text, []byte("null")) {
		t.Errorf("an empty list is null:\n%s", text)
	}
}

func TestSummary_SaysWhatItCovers(t *testing.T) {
	s := zoo(t)
	s.Coverage = summary.Coverage{Triples: 5000, Read: 20, Partial: "the count timed out"}
	for name, text := range map[string][]byte{
		"text": written(t, func(w io.Writer) error { return s.WriteText(w, 0) }),
		"DOT":  written(t, func(w io.Writer) error { return s.WriteDOT(w, 0) }),
		"VoID": written(t, s.WriteVoID),
	} {
		if !bytes.Contains(text, []byte("20 of 5,000 triples read")) || bytes.Contains(text, []byte("void:classes")) {
			t.Errorf("%s passes a part off as the whole:\n%s", name, text)
		}
	}
}

func TestSummary_WriteDOT_Graphviz(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("needs Graphviz")
	}
	dot := exec.Command("dot", "-Tsvg")
	dot.Stdin = bytes.NewReader(written(t, func(w io.Writer) error { return zoo(t).WriteDOT(w, 0) }))
	svg, err := dot.Output()
	if want := `&quot;]; \N &amp;lt; &lt;b&gt;`; err != nil || !bytes.Contains(svg, []byte(want)) {
		t.Errorf("error %v, or no %s in\n%s", err, want, svg)
	}
}

func TestSummary_WriteVoID_Loads(t *testing.T) {
	s := zoo(t)
	file := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/turtle")
		if err := s.WriteVoID(w); err != nil {
			t.Error(err)
		}
	}))
	defer file.Close()
	for _, engine := range []testbed.Engine{testbed.Fuseki, testbed.Oxigraph} {
		t.Run(string(engine), func(t *testing.T) {
			d := testbed.Serve(t, engine, strings.NewReader(""))
			if err := d.Update(t.Context(), "LOAD <"+file.URL+"/void.ttl>"); err != nil {
				t.Fatal(err)
			}
			c, err := endpoint.New(d.URL, endpoint.Options{})
			if err != nil {
				t.Fatal(err)
			}
			rows, err := c.Select(t.Context(), `PREFIX void: <http://rdfs.org/ns/void#>
				SELECT ?label ?n { [] void:sparqlEndpoint [] ; void:classPartition [ void:entities ?n ; <http://www.w3.org/2000/01/rdf-schema#label> ?label ] }`,
				"label", "n")
			if err != nil || len(rows) != len(s.Classes) {
				t.Fatalf("got %v, %v; want %d classes", rows, err, len(s.Classes))
			}
			for _, row := range rows {
				if !slices.ContainsFunc(s.Classes, func(c summary.Class) bool {
					n, _ := row[1].Number()
					return c.Label == row[0].Value && c.Members == int64(n)
				}) {
					t.Errorf("no class %v", row)
				}
			}
		})
	}
}

func TestWriteText_CutsTheModelOfAnOverview(t *testing.T) {
	model := []summary.Conclusion{{About: "mass", Says: "in kg"}, {About: "age", Says: "in years"}}
	s := summary.Summary{FactSets: []summary.FactSet{{Label: "Bird", Model: model}, {Label: "Fish", Model: model}}}
	var text strings.Builder
	if err := s.WriteText(&text, 1); err != nil {
		t.Fatal(err)
	}
	if want := "\nModel of Bird\n  mass — in kg\n  … and 1 more\n"; !strings.HasSuffix(text.String(), want) {
		t.Errorf("got\n%s\nwant it to end with\n%s", &text, want)
	}
}
