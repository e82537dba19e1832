package spade_test

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// shops has text that a spreadsheet would run, a code, and two properties with one label.
func shops(t *testing.T) *spade.Source {
	b := new(inmemory.Builder).Table("Town", 2, func(i int) row { return row{"label": "Town " + word(i)} })
	b.Table("Shop", 30, func(i int) row {
		return row{
			"label": []string{"=1+1", "Bee, \"the\"\nsecond"}[min(i, 1)] + word(i), "town": member("Town", i%2), "profit": itoa(10*i - 25),
			"sells": []string{"tea|-2+3", "tea", ""}[i%3], "iri": "x" + word(i), "http://other.example/profit": itoa(i),
		}
	})
	triples := triplesOf(t, b).(*strings.Reader)
	var more bytes.Buffer
	_, _ = triples.WriteTo(&more)
	for i := range 30 {
		more.WriteString(iri("shop/"+itoa(i)) + " " + iri("zip") + ` "00` + itoa(100+i%3) + "\" .\n")
	}
	more.WriteString(iri("shop/1") + " " + iri("sells") + ` "a|b\\c" .` + "\n")
	return openSource(t, testbed.Serve(t, testbed.Oxigraph, &more).URL, spade.Config{})
}

func exported(t *testing.T, source *spade.Source, path string, o spade.Options) {
	t.Helper()
	_, err := source.Export(t.Context(), path, o)
	check(t, err)
}

func TestExport_CSV(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shops.csv")
	exported(t, shops(t), path, ofClass("Shop"))
	text, err := os.ReadFile(path)
	check(t, err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	check(t, err)
	rows := rowsOf(records)
	if len(rows) != 30 || len(rows[0]) != len(records[0]) {
		t.Fatalf("%d rows under the names %q", len(rows), records[0])
	}
	for i, want := range []map[string]string{
		{"iri": ns + "shop/0", "name": "'=1+1Kaa", "town": "Town Kaa", "town IRI": ns + "town/0", "profit": "-25", "sells": "'-2+3 | tea", "zip": "00100"},
		{"label": "Bee, \"the\"\nsecondKab", "sells": `a\|b\\c | tea`, "profit 2": "1", "iri 2": "xKab"},
	} {
		for name, value := range want {
			if got := rows[i][name]; got != value {
				t.Errorf("row %d has %q under %q, want %q; the names are %q", i, got, name, value, records[0])
			}
		}
	}
}

func TestExport_SQLite(t *testing.T) {
	source, path, o := shops(t), filepath.Join(t.TempDir(), "shops.sqlite"), ofClass("Shop")
	exported(t, source, path, o)
	o.Slice = []string{"town=Town Kaa"}
	exported(t, source, path, o) // an export may replace another
	db, err := sql.Open("sqlite3", path)
	check(t, err)
	defer db.Close()
	texts := func(query string) (all []string) {
		rows, err := db.Query(query)
		check(t, err)
		defer rows.Close()
		for rows.Next() {
			all = append(all, "")
			check(t, rows.Scan(&all[len(all)-1]))
		}
		check(t, rows.Err())
		return all
	}
	var sums []string
	for _, g := range aggregated(t, source, spade.Aggregation{By: []string{"sells"}, Measure: iri("profit"), Function: "sum"}, o).Insights[0].Groups {
		sums = append(sums, g.Labels[0]+" "+itoa(int(g.Value)))
	}
	for query, want := range map[string][]string{
		`SELECT count(*) FROM facts`: {"15"},
		`SELECT concat_ws(' ', name, zip, typeof(zip), profit, "town IRI") FROM facts WHERE id = 1`:     {"=1+1Kaa 00100 text -25.0 " + ns + "town/0"},
		`SELECT id || ' ' || stored_in FROM attributes WHERE name IN ('profit', 'sells') ORDER BY name`: {iri("profit") + " facts", iri("sells") + " fact_values"},
		`SELECT value FROM about WHERE key = 'slice'`:                                                   {iri("town") + "=" + iri("town/0")},
		`SELECT format('%s %d', value, sum(profit)) FROM facts JOIN fact_values ON fact = id
			WHERE attribute = 'sells' GROUP BY value ORDER BY sum(profit) DESC`: sums,
	} {
		if diff := cmp.Diff(want, texts(query)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", query, diff)
		}
	}
}

func TestExport_NeverOverwritesACache(t *testing.T) {
	source, folder := shops(t), t.TempDir()
	other := openSource(t, testbed.Serve(t, testbed.Oxigraph, triplesOf(t, goals())).URL, spade.Config{Cache: filepath.Join(folder, "other.sqlite")})
	analysed(t, other, spade.DefaultOptions())
	own, err := source.CachePath()
	check(t, err)
	exported(t, source, filepath.Join(folder, "first.csv"), ofClass("Shop"))
	for link, target := range map[string]string{"own.csv": own, "own.sqlite": own, "other.csv": "other.sqlite", "log.csv": own + "-wal"} {
		check(t, os.Symlink(target, filepath.Join(folder, link)))
	}
	for _, name := range []string{"other.sqlite", "own.csv", "own.sqlite", "other.csv", "log.csv"} {
		if _, err := source.Export(t.Context(), filepath.Join(folder, name), ofClass("Shop")); !errors.Is(err, spade.ErrUsage) || !strings.Contains(err.Error(), "overwrite") {
			t.Errorf("%s: %v", name, err)
		}
	}
	_, err = other.LastResult()
	check(t, err)
}
