package report_test

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/reporttest"
	"github.com/spade/spade/rdf"
)

// records reads a result's CSV back, by column name.
func records(t *testing.T, r *insight.Result) []map[string]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(render(t, csvOf, r))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var all []map[string]string
	for _, row := range rows[1:] {
		record := map[string]string{}
		for i, name := range rows[0] {
			record[name] = row[i]
		}
		all = append(all, record)
	}
	return all
}

func TestCSVHoldsEveryGroupExactly(t *testing.T) {
	r := reporttest.Result()
	r.Insights[0].Groups[0].Keys[0] = rdf.NewText("two  spaces\u009b\u202e", "en").String()
	rest := records(t, r)
	for _, in := range r.Insights {
		for _, g := range in.Groups {
			record := rest[0]
			rest = rest[1:]
			if value, _ := strconv.ParseFloat(record["value"], 64); value != g.Value || record["basis"] != string(in.Basis) {
				t.Fatalf("%+v is written as %v", g, record)
			}
			for d, key := range g.Keys {
				if term, err := rdf.ParseTerm(record["key_"+strconv.Itoa(d+1)]); err != nil || term.String() != key {
					t.Fatalf("the key %q reads back as %q, %v", key, term, err)
				}
			}
		}
	}
	if len(rest) > 0 {
		t.Errorf("%d rows are no group", len(rest))
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	for _, attack := range []string{"=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "\r=A1", " \u202e=A1"} {
		for _, record := range records(t, reporttest.Hostile(attack)) {
			for name, cell := range record {
				if trimmed := strings.TrimSpace(cell); name != "value" && strings.IndexAny(trimmed, "=+-@") == 0 {
					t.Fatalf("%s is %q", name, cell)
				}
			}
		}
	}
}

func TestCSVLeavesANegativeYearANumber(t *testing.T) {
	r := reporttest.Result()
	r.Insights[0].Groups[0].Labels[0] = "-44"
	if got := records(t, r)[0]["label_1"]; got != "-44" {
		t.Errorf("the label is %q", got)
	}
}
