package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"runtime"

	"github.com/duckdb/duckdb-go/v2"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/subset"
)

// openDuckDB loads a synthetic lattice into an in-memory database. A
// multi-valued one is stored in three layouts, so that each query has its best.
func openDuckDB(ctx context.Context, l cube.Lattice, multiValued bool) (*sql.DB, error) {
	connector, err := duckdb.NewConnector(fmt.Sprintf("?threads=%d&preserve_insertion_order=false", runtime.GOMAXPROCS(0)), nil)
	if err != nil {
		return nil, err
	}
	db, s := sql.OpenDB(connector), schema{len(l.Dimensions), len(l.Measures)}
	layouts := []string{fmt.Sprintf("CREATE TABLE facts AS SELECT id, %s, %s FROM lists", s.dims(s.all(), "l#[1] d#", ", "), s.each("m#"))}
	if multiValued {
		layouts = append(numbered("CREATE TABLE bridge# AS SELECT id, unnest(l#) d# FROM lists", s.dimensions),
			fmt.Sprintf("CREATE TABLE joined AS SELECT %s, %s FROM %s", s.dims(s.all(), "d#, d# = l#[1] first#", ", "), s.each("m#"), s.unnested(s.all())))
	}
	err = execAll(ctx, db, fmt.Sprintf("CREATE TABLE lists (id INTEGER, %s, %s)", s.dims(s.all(), "l# UTINYINT[]", ", "), s.each("m# DOUBLE")))
	if err == nil {
		err = appendFacts(ctx, connector, l)
	}
	if err == nil {
		err = execAll(ctx, db, append(layouts, "ANALYZE")...)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func appendFacts(ctx context.Context, connector *duckdb.Connector, l cube.Lattice) error {
	conn, err := connector.Connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	appender, err := duckdb.NewAppenderFromConn(conn, "", "lists")
	if err != nil {
		return err
	}
	var row []driver.Value
	for fact := uint32(0); int(fact) < l.Dimensions[0].Facts() && err == nil; fact++ {
		row = append(row[:0], int32(fact))
		for _, d := range l.Dimensions {
			row = append(row, d.Codes(fact))
		}
		for _, m := range l.Measures {
			row = append(row, m.Cell(fact).Sum)
		}
		err = appender.AppendRow(row...)
	}
	return errors.Join(err, appender.Close())
}

// unnested returns the facts with a row for each combination of values in set.
func (s schema) unnested(set cube.DimSet) string {
	from := "lists"
	for _, unnest := range subset.Pick(set, numbered("unnest(l#) d#", s.dimensions)) {
		from = fmt.Sprintf("(SELECT *, %s FROM %s)", unnest, from)
	}
	return from
}

// multiValued returns the correct ways to ask DuckDB for a multi-valued
// lattice. GROUP BY CUBE is not one.
func (s schema) multiValued(db *sql.DB) []contender {
	return []contender{
		s.contender("DuckDB, lists unnested per node", db, s.perNode(s.unnested)),
		s.contender("DuckDB, bridge tables joined per node", db, s.perNode(func(set cube.DimSet) string {
			return "lists " + s.dims(set, "JOIN bridge# USING (id)", " ")
		})),
		s.contender("DuckDB, joined beforehand, first values marked", db, s.perNode(func(set cube.DimSet) string {
			return "joined WHERE true" + s.dims(s.all()&^set, " AND first#", "")
		})),
	}
}
