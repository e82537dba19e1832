package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/spade/spade/cube"
)

// cubeAgainstPeers ends with a line that programs read. Each figure in it is
// against that peer's fastest query.
func cubeAgainstPeers(ctx context.Context, b *bench) error {
	s := b.base()
	single, err := b.startRace(ctx, "Single-valued", s)
	if err != nil {
		return err
	}
	duck, err := single.againstDuckDB(ctx)
	if err != nil {
		return err
	}
	pg, err := single.againstPostgres(ctx)
	if err != nil {
		return err
	}
	s.MultiValued = 0.3
	multi, err := b.startRace(ctx, "Multi-valued", s)
	if err != nil {
		return err
	}
	duckMulti, err := multi.againstDuckDB(ctx)
	if err != nil {
		return err
	}
	b.note("speedup duckdb=%.1f postgresql=%.1f duckdb-multivalued=%.1f", duck, pg, duckMulti)
	return nil
}

// A race holds other contenders against Spade on one lattice.
type race struct {
	*bench
	shape   shape
	schema  schema
	lattice cube.Lattice
	want    variances
	ours    time.Duration
}

// startRace opens a table with Spade's own time.
func (b *bench) startRace(ctx context.Context, title string, s shape) (r race, err error) {
	r = race{bench: b, shape: s, schema: schema{s.Dimensions, s.Measures}}
	if r.lattice, err = s.generate().lattice(); err != nil {
		return r, err
	}
	spade := mvdcube(r.lattice, 0)
	if r.want, err = spade.run(ctx); err != nil {
		return r, err
	}
	if r.ours, err = spade.time(ctx, r.want); err != nil {
		return r, err
	}
	b.table(fmt.Sprintf("%s, %s facts", title, count(s.Facts)), "Time", "Times Spade's")
	b.row(spade.name, duration(r.ours), "1")
	return r, nil
}

// against prints a row for each contender, and returns Spade's lead over the fastest.
func (r race) against(ctx context.Context, contenders []contender) (float64, error) {
	var times []time.Duration
	for _, c := range contenders {
		took, err := c.time(ctx, r.want)
		if err != nil {
			return 0, err
		}
		r.row(c.name, duration(took), ratio(took, r.ours))
		times = append(times, took)
	}
	return slices.Min(times).Seconds() / r.ours.Seconds(), nil
}

func (r race) againstDuckDB(ctx context.Context) (float64, error) {
	db, err := openDuckDB(ctx, r.lattice, r.shape.MultiValued > 0)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	if r.shape.MultiValued > 0 {
		return r.against(ctx, r.schema.multiValued(db))
	}
	return r.against(ctx, r.schema.singleValued("DuckDB", db))
}

func (r race) againstPostgres(ctx context.Context) (float64, error) {
	pg, err := startPostgres(ctx)
	if err != nil {
		return 0, err
	}
	defer pg.stop()
	s := r.schema
	names := slices.Concat([]string{"id"}, numbered("d#", s.dimensions), numbered("m#", s.measures))
	columns := fmt.Sprintf("id int, %s, %s", s.dims(s.all(), "d# int", ", "), s.each("m# float8"))
	err = pg.load(ctx, columns, names, pgx.CopyFromSlice(r.shape.Facts, func(fact int) ([]any, error) {
		row := append(make([]any, 0, len(names)), fact)
		for _, d := range r.lattice.Dimensions {
			row = append(row, d.Codes(uint32(fact))[0])
		}
		for _, m := range r.lattice.Measures {
			row = append(row, m.Cell(uint32(fact)).Sum)
		}
		return row, nil
	}))
	if err != nil {
		return 0, err
	}
	distinct := s.contender("PostgreSQL, GROUP BY CUBE with count(distinct)", pg.DB, s.groupByCube("DISTINCT id"))
	return r.against(ctx, append(s.singleValued("PostgreSQL", pg.DB), distinct))
}
