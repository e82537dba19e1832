package main

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/search"
)

// defaultSearch holds the tables of the default search against DuckDB's. For each
// dimension and each pair they have the groups' sizes, and the sums of every
// measure's ranks and of their squares.
func defaultSearch(ctx context.Context, b *bench) error {
	s := source{URL: "http://127.0.0.1/never-contacted", Cache: filepath.Join(b.scratch, "search.db")}
	defer os.Remove(s.Cache)
	if err := s.fill(b.base().generate()); err != nil {
		return err
	}
	sets, err := s.factSets(ctx, false)
	if err != nil {
		return err
	}
	t := newRankTables(sets[0])
	want, err := t.bySpade(ctx)
	if err != nil {
		return err
	}
	ours, err := contender{"Spade", t.bySpade}.time(ctx, want)
	if err != nil {
		return err
	}
	b.table(fmt.Sprintf("The default search's tables, %s facts", count(t.set.Size())), "Time", "Times Spade's")
	b.row("Spade, from the values", duration(ours), "1")

	db, err := openDuckDB(ctx, t.set.Lattice(t.dimensions, t.measures), false)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := execAll(ctx, db, "CREATE TABLE stored AS "+t.ranksByLookup()); err != nil {
		return err
	}
	_, err = race{bench: b, want: want, ours: ours}.against(ctx, []contender{
		t.contender("DuckDB, ranks by ASOF JOIN", db, t.ranksByAsOf()),
		t.contender("DuckDB, each distinct value ranked once", db, t.ranksByLookup()),
		t.contender("DuckDB, given the ranks (less work)", db, "FROM stored"),
	})
	return err
}

// rankTables computes the tables. They are compared by two figures for each measure
// of each node: the sums over the groups of sum²/size and of squares/size.
type rankTables struct {
	schema
	set                  *aggregate.FactSet
	dimensions, measures []*attribute.Column
}

func newRankTables(set *aggregate.FactSet) rankTables {
	t := rankTables{set: set}
	for _, c := range set.Columns {
		if c.Measure != nil {
			t.measures = append(t.measures, c)
		} else if c.Dimension != nil {
			t.dimensions = append(t.dimensions, c)
		}
	}
	t.schema = schema{len(t.dimensions), len(t.measures)}
	return t
}

func (t rankTables) bySpade(ctx context.Context) (variances, error) {
	scope := search.Scope{Set: t.set, Weight: 1, Counts: true, Priors: make(map[*attribute.Column]float64)}
	for _, c := range slices.Concat(t.dimensions, t.measures) {
		scope.Priors[c] = 1
	}
	var mu sync.Mutex
	figures := variances{}
	_, err := search.Relations(ctx, []search.Scope{scope}, byVariance(), func(r *search.Relation) error {
		if r.Measure == nil {
			return nil
		}
		var node cube.DimSet
		for _, d := range r.Dimensions {
			node |= 1 << slices.Index(t.dimensions, d)
		}
		mu.Lock()
		defer mu.Unlock()
		if figures[node] == nil {
			figures[node] = make([]float64, 2*len(t.measures))
		}
		two := figures[node][2*slices.Index(t.measures, r.Measure):]
		for g, n := range r.Stats.Facts {
			two[0], two[1] = two[0]+r.Stats.Sum[g]*r.Stats.Sum[g]/n, two[1]+r.Stats.Squares[g]/n
		}
		return nil
	})
	return figures, err
}

// landmarks returns the steps that give the values that ranks are measured against, as in package surprise.
func (t rankTables) landmarks() string {
	const most = 4096
	n := min(t.set.Size(), most)
	return fmt.Sprintf("picked AS MATERIALIZED (FROM facts WHERE id IN (SELECT range * %d // %d FROM range(%[2]d))), ", t.set.Size(), n) +
		t.each(fmt.Sprintf("marks# AS (SELECT m#, (sum(count(*)) OVER (ORDER BY m#) - count(*)/2) / %d - 0.5 r# FROM picked GROUP BY m#)", n))
}

// rank is that of a value below the first landmark too.
const rank = "coalesce(r#, (SELECT min(r#) FROM marks#)) r#"

func (t rankTables) ranksByAsOf() string {
	joins := strings.Join(numbered("ASOF LEFT JOIN marks# USING (m#)", t.schema.measures), " ")
	return fmt.Sprintf("WITH %s SELECT %s, %s FROM facts %s", t.landmarks(), t.dims(t.all(), "d#", ", "), t.each(rank), joins)
}

func (t rankTables) ranksByLookup() string {
	lookups := t.each("lookup# AS (SELECT m#, " + rank + " FROM (SELECT DISTINCT m# FROM facts) ASOF LEFT JOIN marks# USING (m#))")
	joins := strings.Join(numbered("LEFT JOIN lookup# USING (m#)", t.schema.measures), " ")
	return fmt.Sprintf("WITH %s, %s SELECT %s, %s FROM facts %s", t.landmarks(), lookups, t.dims(t.all(), "d#", ", "), t.each("r#"), joins)
}

// contender groups the ranks by each pair of dimensions, and rolls each single one up from a pair.
func (t rankTables) contender(name string, db *sql.DB, ranks string) contender {
	steps, parts := []string{"ranks AS (" + ranks + ")"}, []string(nil)
	for set := t.all() - 1; set > 0; set-- {
		if set.Len() == 2 {
			steps = append(steps, fmt.Sprintf("n%d AS MATERIALIZED (SELECT %[2]s, count(*) n, %[3]s FROM ranks GROUP BY %[2]s)",
				set, t.dims(set, "d#", ", "), t.each("sum(r#) s#, sum(r#*r#) q#")))
		} else {
			steps = append(steps, fmt.Sprintf("n%d AS (SELECT sum(n) n, %s FROM n%d GROUP BY %s)",
				set, t.each("sum(s#) s#, sum(q#) q#"), set|(set+1), t.dims(set, "d#", ", ")))
		}
		parts = append(parts, fmt.Sprintf("SELECT %d, %s FROM n%[1]d", set, t.each("sum(s#*s#/n), sum(q#/n)")))
	}
	query := "WITH " + strings.Join(steps, ", ") + " " + strings.Join(parts, " UNION ALL ")
	return contender{name, func(ctx context.Context) (variances, error) {
		figures := variances{}
		err := eachRow(ctx, db, query, func(row []float64) { figures[cube.DimSet(row[0])] = slices.Clone(row[1:]) })
		return figures, err
	}}
}
