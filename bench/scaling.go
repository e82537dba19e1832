package main

import (
	"context"
	"errors"
)

// scaling varies one side of the base shape at a time. Each point runs in a
// process of its own, whose peak memory includes the columns, but not what the
// process held at its start.
func scaling(ctx context.Context, b *bench) error {
	var facts []int
	for _, millions := range []int{1, 2, 5, 10} {
		facts = append(facts, b.scaled(millions*1_000_000))
	}
	return errors.Join(
		b.sweep(ctx, "Facts", facts, func(s *shape) *int { return &s.Facts }),
		b.sweep(ctx, "Measures", []int{5, 10, 15, 20, 30}, func(s *shape) *int { return &s.Measures }),
		b.sweep(ctx, "Dimensions", []int{1, 2, 3, 4}, func(s *shape) *int { return &s.Dimensions }),
	)
}

func (b *bench) sweep(ctx context.Context, side string, steps []int, field func(*shape) *int) error {
	b.table(side, "Time", "Against linear growth", "Columns", "Peak memory", "Peak / columns")
	p := plot{x: side, y: "Seconds"}
	for _, step := range steps {
		s := b.base()
		*field(&s) = step
		c, err := isolated(ctx, job{Cube: &s})
		if err != nil {
			return err
		}
		p.points = append(p.points, point{float64(step), c.Time.Seconds()})
		linear := p.points[0].y * float64(step) / p.points[0].x
		b.row(count(step), duration(c.Time), ratio(c.Time.Seconds(), linear), megabytes(c.Columns), megabytes(c.Peak), ratio(c.Peak, c.Columns))
	}
	return b.save(p)
}
