package export_test

import (
	"database/sql"
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/export"
)

func must[T any](t *testing.T) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// cafes opens a copy of a cache that holds cafés in four districts, so no engine is needed.
func cafes(t *testing.T) (source *spade.Source, cache string) {
	cache = filepath.Join(t.TempDir(), "cafes.db")
	if err := os.WriteFile(cache, must[[]byte](t)(os.ReadFile("../../testdata/format1.db")), 0o600); err != nil {
		t.Fatal(err)
	}
	source = must[*spade.Source](t)(spade.Open("http://localhost:3030/cafes", spade.Config{Cache: cache, Offline: true}))
	t.Cleanup(func() { source.Close() })
	return source, cache
}

// exported returns the path of a new export with this file name.
func exported(t *testing.T, source *spade.Source, name string, o spade.Options) string {
	path := filepath.Join(t.TempDir(), name)
	must[*insight.Result](t)(source.Export(t.Context(), path, o))
	return path
}

// queryRow returns the one value that a query finds in an export.
func queryRow(t *testing.T, path, query string, args ...any) (value string) {
	t.Helper()
	db := must[*sql.DB](t)(sql.Open("sqlite3", path))
	defer db.Close()
	if err := db.QueryRow(query, args...).Scan(&value); err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return value
}

func TestBothFormatsAddUpToTheAggregate(t *testing.T) {
	source, cache := cafes(t)
	o := spade.DefaultOptions()
	o.Classes = []string{"Cafe"}
	takings := spade.Aggregation{By: []string{"district"}, Measure: "takings", Function: insight.Sum}
	want := must[*insight.Result](t)(source.Aggregate(t.Context(), takings, o)).Insights[0]

	file := must[*os.File](t)(os.Open(exported(t, source, "cafes.csv", o)))
	defer file.Close()
	records := must[[][]string](t)(csv.NewReader(file).ReadAll())
	header, sums := records[0], map[string]float64{}
	for _, record := range records[1:] {
		key := record[slices.Index(header, "district")] + " <" + record[slices.Index(header, "district IRI")] + ">"
		sums[key] += must[float64](t)(strconv.ParseFloat(record[slices.Index(header, "takings")], 64))
	}
	if len(records)-1 != want.Facts || len(sums) != 4 {
		t.Errorf("%d rows in %d districts, want %d in 4", len(records)-1, len(sums), want.Facts)
	}

	database := exported(t, source, "cafes.sqlite", o)
	for _, g := range want.Groups {
		stored := queryRow(t, database, `SELECT sum(takings) FROM facts WHERE district = ? AND typeof(takings) = 'real'`, g.Labels[0])
		if written := sums[g.Labels[0]+" "+g.Keys[0]]; written != g.Value || must[float64](t)(strconv.ParseFloat(stored, 64)) != g.Value {
			t.Errorf("%s: %v in CSV and %s in SQLite, want %v", g.Labels[0], written, stored, g.Value)
		}
	}
	if !export.IsDatabase(database) || export.IsDatabase(cache) || export.IsDatabase(file.Name()) {
		t.Error("IsDatabase must be true for the SQLite export, and false for a cache or a CSV file")
	}
}

func TestSQLite_KeepsEachOfSeveralValues(t *testing.T) {
	source, _ := cafes(t)
	o := spade.DefaultOptions()
	o.Having = [][]string{{"rdfs:label"}} // the districts, with a label in each of two languages
	database := exported(t, source, "districts.sqlite", o)
	got := queryRow(t, database, `SELECT group_concat(value) FROM (SELECT value FROM fact_values
		JOIN facts ON facts.id = fact JOIN attributes ON attributes.name = attribute
		WHERE facts.name = 'Harbour' AND attributes.id LIKE '<%#label>' AND stored_in = 'fact_values' ORDER BY value)`)
	if got != "Harbour,Port" {
		t.Errorf("got the labels %q", got)
	}
}
