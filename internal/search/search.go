// Package search enumerates the aggregates of fact sets and evaluates them with
// the cube. [Run] keeps the best by one of the paper's scores; [Relations] hands
// each to the questions, ready for a significance test.
package search

import (
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/attribute"
)

// Options steer a search.
type Options struct {
	K             int
	MaxDimensions int
	// Score names a [stats.Score].
	Score string
	// MinSupport is the least share of the facts that has all the dimensions.
	MinSupport float64
	// Exclude drops every attribute that involves one of these. With keeps only
	// the aggregates that involve all of these.
	Exclude, With []attribute.Attribute
	// EarlyStop prunes by samples, drawn with Seed.
	EarlyStop bool
	Seed      uint64
}

// Excludes reports whether the user wants c left out.
func (o Options) Excludes(c *attribute.Column) bool {
	return slices.ContainsFunc(o.Exclude, c.Involves)
}

// Involved reports whether the attributes include all that were asked for.
func (o Options) Involved(attributes []*attribute.Column) bool {
	return !slices.ContainsFunc(o.With, func(wanted attribute.Attribute) bool {
		return !slices.ContainsFunc(attributes, func(c *attribute.Column) bool { return c.Involves(wanted) })
	})
}

// each evaluates the lattices on all cores. Small lattices run side by side; a
// large one takes all cores and has the memory to itself.
func each(ctx context.Context, lattices []lattice, evaluate func(lattice, cube.Options) error) error {
	const largeSet = 200_000
	options, workers := cube.Options{Workers: 1}, runtime.GOMAXPROCS(0)
	if slices.ContainsFunc(lattices, func(l lattice) bool { return l.set.Size() >= largeSet }) {
		options, workers = cube.Options{}, 1
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, l := range lattices {
		group.Go(func() error {
			if len(l.nodes) == 0 || ctx.Err() != nil {
				return ctx.Err()
			}
			return evaluate(l, options)
		})
	}
	return group.Wait()
}

// Round keeps about nine digits of x, so that numbers which differ only by the
// order of additions compare as equal.
func Round(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(fraction*(1<<30)), exponent-30)
}
