package main

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/subset"
)

// A schema writes SQL for a table with the columns id, d0, d1, … and m0, m1, ….
//
// The queries use what the data allows: no measure is ever null, so one count
// serves all, and an average is a sum divided by it. They return a row per node:
// its dimensions, the variance of its counts, then four variances per measure.
type schema struct{ dimensions, measures int }

func (s schema) all() cube.DimSet { return 1<<s.dimensions - 1 }

// dims repeats a pattern for the dimensions in a set, with # for the number.
func (s schema) dims(set cube.DimSet, pattern, separator string) string {
	return strings.Join(subset.Pick(set, numbered(pattern, s.dimensions)), separator)
}

// each repeats a pattern for the measures.
func (s schema) each(pattern string) string { return strings.Join(numbered(pattern, s.measures), ", ") }

func numbered(pattern string, n int) []string {
	all := make([]string, n)
	for i := range all {
		all[i] = strings.ReplaceAll(pattern, "#", fmt.Sprint(i))
	}
	return all
}

func (s schema) aggregates(countOf string) string {
	return "count(" + countOf + ")::float8 n, " + s.each("sum(m#) s#, min(m#) lo#, max(m#) hi#")
}

func (s schema) scores() string {
	return "var_samp(n), " + s.each("var_samp(s#), var_samp(s#/n), var_samp(lo#), var_samp(hi#)")
}

// node returns an expression for the DimSet of a row of a cube.
func (s schema) node() string { return s.dims(s.all(), "((1 - grouping(d#)) << #)", " + ") }

// groupByCube is the paper's PGCube. It counts "*" or "DISTINCT id".
func (s schema) groupByCube(countOf string) string {
	return fmt.Sprintf("SELECT node, %s FROM (SELECT %s node, %s FROM facts GROUP BY CUBE (%s)) g WHERE node > 0 GROUP BY node",
		s.scores(), s.node(), s.aggregates(countOf), s.dims(s.all(), "d#", ", "))
}

// perNode groups the rows of from(node) for each node.
func (s schema) perNode(from func(cube.DimSet) string) string {
	return s.union(func(set cube.DimSet) string {
		return fmt.Sprintf("(SELECT %s FROM %s GROUP BY %s)", s.aggregates("*"), from(set), s.dims(set, "d#", ", "))
	})
}

// rolledUp computes each node from a stored parent, which is right only for single-valued dimensions.
func (s schema) rolledUp() string {
	steps := []string{fmt.Sprintf("n%d AS MATERIALIZED (SELECT %[2]s, %[3]s FROM facts GROUP BY %[2]s)",
		s.all(), s.dims(s.all(), "d#", ", "), s.aggregates("*"))}
	for set := s.all() - 1; set > 0; set-- {
		steps = append(steps, fmt.Sprintf("n%d AS (SELECT %[2]s, sum(n) n, %[3]s FROM n%[4]d GROUP BY %[2]s)",
			set, s.dims(set, "d#", ", "), s.each("sum(s#) s#, min(lo#) lo#, max(hi#) hi#"), set|(set+1)))
	}
	return "WITH " + strings.Join(steps, ", ") + " " + s.union(func(set cube.DimSet) string { return fmt.Sprintf("n%d", set) })
}

func (s schema) union(groups func(cube.DimSet) string) string {
	var parts []string
	for set := s.all(); set > 0; set-- {
		parts = append(parts, fmt.Sprintf("SELECT %d, %s FROM %s g", set, s.scores(), groups(set)))
	}
	return strings.Join(parts, " UNION ALL ")
}

// singleValued returns the ways to ask a database for a single-valued lattice.
func (s schema) singleValued(engine string, db *sql.DB) []contender {
	return []contender{
		s.contender(engine+", GROUP BY CUBE", db, s.groupByCube("*")),
		s.contender(engine+", a GROUP BY per node", db, s.perNode(func(cube.DimSet) string { return "facts" })),
		s.contender(engine+", rolled up by hand", db, s.rolledUp()),
	}
}

func (s schema) contender(name string, db *sql.DB, query string) contender {
	return contender{name, func(ctx context.Context) (variances, error) {
		v := variances{}
		err := eachRow(ctx, db, query, func(row []float64) {
			facts := row[1]
			all := []float64{facts}
			for m := range s.measures {
				all = append(append(all, facts), row[2+4*m:][:4]...)
			}
			v[cube.DimSet(row[0])] = all
		})
		return v, err
	}}
}

// eachRow runs a query whose columns are all numbers. The row is reused.
func eachRow(ctx context.Context, db *sql.DB, query string, visit func(row []float64)) error {
	rows, err := db.QueryContext(ctx, query)
	if err != nil {
		return err
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err != nil {
		return err
	}
	row, fields := make([]float64, len(names)), make([]any, len(names))
	for i := range row {
		fields[i] = &row[i]
	}
	for rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return err
		}
		visit(row)
	}
	return rows.Err()
}

func execAll(ctx context.Context, db *sql.DB, statements ...string) error {
	for _, statement := range statements {
		if _, err := db.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}
