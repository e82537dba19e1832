package export

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	_ "github.com/mattn/go-sqlite3" // the driver

	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/files"
)

// applicationID is stored at this offset of the file's header. It tells an export from a cache.
const applicationID, applicationIDOffset = "SPEX", 68

// maxWide keeps the table of facts within SQLite's 2,000 columns. An attribute may take two.
const maxWide = 900

const schema = `
PRAGMA application_id = 0x%x;
CREATE TABLE facts (id INTEGER PRIMARY KEY, iri TEXT, name TEXT%s);
CREATE TABLE attributes (name TEXT PRIMARY KEY, id TEXT NOT NULL, role TEXT NOT NULL, unit TEXT, stored_in TEXT NOT NULL);
CREATE TABLE fact_values (fact INTEGER NOT NULL REFERENCES facts, attribute TEXT NOT NULL REFERENCES attributes, value NOT NULL, iri TEXT);
CREATE TABLE about (key TEXT NOT NULL, value TEXT NOT NULL);`

// IsDatabase reports whether path is a database that [SQLite] wrote.
func IsDatabase(path string) bool {
	header := files.SQLiteHeader(path)
	return header != nil && bytes.HasPrefix(header[applicationIDOffset:], []byte(applicationID))
}

// SQLite atomically replaces the file at path by a database of the facts. An attribute with
// one value for each fact is a column of the table facts; the others have a row for each
// value in fact_values. It returns notes on the values that it leaves out.
func SQLite(ctx context.Context, path string, t *analysis.FactTable) (notes []string, err error) {
	columns, err := columnsOf(ctx, t)
	if err != nil {
		return nil, err
	}
	err = files.ViaTemporary(path, func(temporary string) error {
		db, err := sql.Open("sqlite3", (&url.URL{Scheme: "file", Path: filepath.ToSlash(temporary), RawQuery: "_journal_mode=OFF"}).String())
		if err != nil {
			return err
		}
		return errors.Join(fill(ctx, db, t, columns), db.Close())
	})
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return leftOut(columns), nil
}

// A database is an export that is being written.
type database struct {
	*sql.Tx
	wide, long []column // those stored in facts, and those in fact_values
}

func fill(ctx context.Context, db *sql.DB, t *analysis.FactTable, columns []column) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // it does nothing after a commit
	d := database{Tx: tx}
	for _, c := range columns {
		if c.Several || len(d.wide) == maxWide {
			d.long = append(d.long, c)
		} else {
			d.wide = append(d.wide, c)
		}
	}
	definitions := d.definitions()
	if _, err := d.Exec(fmt.Sprintf(schema, applicationID, strings.Join(definitions, ""))); err != nil {
		return err
	}
	if err := errors.Join(d.describe(t, columns), d.addFacts(ctx, t, len(definitions))); err != nil {
		return err
	}
	if _, err := d.Exec(`CREATE INDEX fact_values_by_attribute ON fact_values (attribute, fact)`); err != nil {
		return err
	}
	return tx.Commit()
}

// definitions returns the SQL that declares the wide columns, each after a comma.
func (d database) definitions() (all []string) {
	define := func(name, kind string) { all = append(all, `, "`+strings.ReplaceAll(name, `"`, `""`)+`" `+kind) }
	for _, c := range d.wide {
		if c.Numeric {
			define(c.name, "REAL")
		} else {
			define(c.name, "TEXT")
		}
		if c.Linked {
			define(c.name+iriSuffix, "TEXT")
		}
	}
	return all
}

func (d database) describe(t *analysis.FactTable, columns []column) error {
	r := t.Result
	about := [][2]string{{"endpoint", r.Endpoint}, {"crawled", r.CrawledAt.Format(time.RFC3339)}, {"fact set", r.FactSets[0].ID}}
	if t.Slice != "" {
		about = append(about, [2]string{"slice", t.Slice})
	}
	for _, warning := range slices.Concat(r.Warnings, leftOut(columns)) {
		about = append(about, [2]string{"warning", warning})
	}
	for _, entry := range about {
		if _, err := d.Exec(`INSERT INTO about VALUES (?, ?)`, entry[0], entry[1]); err != nil {
			return err
		}
	}
	for _, c := range columns {
		table := "facts"
		if slices.Contains(d.long, c) {
			table = "fact_values"
		}
		if _, err := d.Exec(`INSERT INTO attributes VALUES (?, ?, ?, ?, ?)`, c.name, c.ID(), string(c.Role), orNull(c.Unit), table); err != nil {
			return err
		}
	}
	return nil
}

func (d database) addFacts(ctx context.Context, t *analysis.FactTable, width int) error {
	addFact, err := d.Prepare(`INSERT INTO facts VALUES (?, ?, ?` + strings.Repeat(", ?", width) + `)`)
	if err != nil {
		return err
	}
	addValue, err := d.Prepare(`INSERT INTO fact_values VALUES (?, ?, ?, ?)`)
	if err != nil {
		return err
	}
	var values []analysis.Value
	return eachFact(ctx, t, func(row int, fact analysis.Value) error {
		record := []any{row + 1, orNull(fact.IRI), orNull(fact.Text)}
		for _, c := range d.wide {
			var value, iri any
			if values = c.AppendValues(values[:0], row); len(values) > 0 {
				value, iri = c.typed(values[0]), orNull(values[0].IRI)
			}
			if record = append(record, value); c.Linked {
				record = append(record, iri)
			}
		}
		_, err := addFact.Exec(record...)
		for _, c := range d.long {
			values = c.AppendValues(values[:0], row)
			for i := 0; err == nil && i < len(values); i++ {
				_, err = addValue.Exec(row+1, c.name, c.typed(values[i]), orNull(values[i].IRI))
			}
		}
		return err
	})
}

func (c column) typed(v analysis.Value) any {
	if c.Numeric {
		return v.Number
	}
	return v.Text
}

func orNull(text string) sql.NullString { return sql.NullString{String: text, Valid: text != ""} }
