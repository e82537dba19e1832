package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/subset"
)

// latticesChecked is the size of the sample of each graph's lattices that goes through PostgreSQL.
const latticesChecked = 40

// mistakes counts the aggregates that relational cubes get wrong on real graphs.
func mistakes(ctx context.Context, b *bench) error {
	graphs, err := b.realGraphs(ctx)
	if err != nil {
		return err
	}
	pg, err := startPostgres(ctx)
	if err != nil {
		return err
	}
	defer pg.stop()
	b.table("Graph", "Method", "Aggregates", "Wrong", "Median factor", "Worst factor")
	for _, g := range graphs {
		lattices, err := g.lattices(ctx)
		if err != nil {
			return err
		}
		lattices = slices.DeleteFunc(lattices, func(l cube.Lattice) bool { return len(l.Dimensions) == 1 })
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(lattices), func(i, j int) { lattices[i], lattices[j] = lattices[j], lattices[i] })
		var array, star, distinct tally
		for _, l := range lattices[:min(len(lattices), int(math.Ceil(latticesChecked*b.size)))] {
			l.Nodes = cube.AllNodes(len(l.Dimensions)) // also those that the search leaves to other lattices
			truth, err := cube.Group(ctx, l, cube.Options{})
			if err != nil {
				return err
			}
			byStar, byDistinct, err := pg.cube(ctx, l)
			if err != nil {
				return err
			}
			array.add(l, truth, arrayCube(l))
			star.add(l, truth, byStar)
			distinct.add(l, truth, byDistinct)
		}
		b.row(array.cells(g.name, "ArrayCube")...)
		b.row(star.cells("", "PGCube, count(*)")...)
		b.row(distinct.cells("", "PGCube, count(distinct)")...)
	}
	return nil
}

// cube runs GROUP BY CUBE on a lattice's join, counting rows and counting
// distinct facts. Measures come pre-aggregated, so only dimensions can mislead it.
func (p *postgres) cube(ctx context.Context, l cube.Lattice) (star, distinct results, err error) {
	s := schema{len(l.Dimensions), len(l.Measures)}
	names := append([]string{"id"}, numbered("d#", s.dimensions)...)
	columns := "id int, " + s.dims(s.all(), "d# int", ", ")
	query := fmt.Sprintf("SELECT %s, count(*), count(DISTINCT id), %s", s.node(), s.dims(s.all(), "coalesce(d#, -1)", ", "))
	for m := range s.measures {
		for _, f := range [][2]string{{"n", "sum"}, {"s", "sum"}, {"lo", "min"}, {"hi", "max"}} {
			name := fmt.Sprint(f[0], m)
			names, columns, query = append(names, name), columns+", "+name+" float8", query+", "+f[1]+"("+name+")"
		}
	}
	if err := p.load(ctx, columns, names, pgx.CopyFromRows(joinedRows(l))); err != nil {
		return nil, nil, err
	}
	star, distinct = results{}, results{}
	query += fmt.Sprintf(" FROM facts GROUP BY CUBE (%s)", s.dims(s.all(), "d#", ", "))
	return star, distinct, eachRow(ctx, p.DB, query, func(row []float64) {
		k, cells := key{null, null, null, null}, make([]cube.Cell, 0, s.measures)
		for d := range s.dimensions {
			k[d] = int32(row[3+d])
		}
		for c := range slices.Chunk(row[3+s.dimensions:], 4) {
			cells = append(cells, cube.Cell{Count: uint32(c[0]), Sum: c[1], Min: c[2], Max: c[3]})
		}
		star.add(cube.DimSet(row[0]), k, &totals{row[1], cells})
		distinct.add(cube.DimSet(row[0]), k, &totals{row[2], cells})
	})
}

func joinedRows(l cube.Lattice) (rows [][]any) {
	for fact, k := range join(l.Dimensions) {
		row := []any{fact}
		for _, code := range k[:len(l.Dimensions)] {
			row = append(row, code)
		}
		for _, m := range l.Measures {
			c := m.Cell(fact)
			row = append(row, float64(c.Count), c.Sum, c.Min, c.Max)
		}
		rows = append(rows, row)
	}
	return rows
}

// A tally holds a method's results against the true ones.
type tally struct {
	aggregates int
	factors    []float64 // for each wrong aggregate, how far off its worst group is
}

func (t *tally) add(l cube.Lattice, truth []cube.Table, got results) {
	for i, n := range l.Nodes {
		groups := make([]*totals, len(truth[i].Facts))
		facts := 1.0
		for g := range groups {
			groups[g] = got[n.Dims][keyOf(n.Dims, truth[i], g)]
			facts = max(facts, factor(groups[g].facts, float64(truth[i].Facts[g])))
		}
		t.record(facts)
		for m, cells := range truth[i].Cells {
			for f := range cube.Func(cube.NumFuncs) {
				worst := 1.0
				for g, c := range cells {
					if c.Facts > 0 {
						worst = max(worst, factor(groups[g].cells[m].Value(f), c.Value(f)))
					}
				}
				t.record(worst)
			}
		}
	}
}

func keyOf(set cube.DimSet, t cube.Table, group int) key {
	k := key{null, null, null, null}
	for i, d := range subset.Pick(set, []int{0, 1, 2, 3}) {
		k[d] = int32(t.Keys[i][group])
	}
	return k
}

// factor returns how many times too large or too small got is.
func factor(got, want float64) float64 {
	if math.Abs(got-want) < 1e-9 {
		return 1
	}
	return 1 + math.Abs(got-want)/max(min(math.Abs(got), math.Abs(want)), 1e-9)
}

func (t *tally) record(factor float64) {
	if t.aggregates++; factor > 1+1e-9 {
		t.factors = append(t.factors, factor)
	}
}

func (t *tally) cells(graph, method string) []string {
	median, worst := "–", "–"
	if slices.Sort(t.factors); len(t.factors) > 0 {
		median, worst = ratio(t.factors[len(t.factors)/2], 1), ratio(t.factors[len(t.factors)-1], 1)
	}
	return []string{graph, method, count(t.aggregates), percent(len(t.factors), t.aggregates), median, worst}
}
