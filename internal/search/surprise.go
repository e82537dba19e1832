package search

import (
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/surprise"
)

const (
	// falseAlarms is the tolerated chance that a whole run reports noise.
	falseAlarms = 0.05
	// leastEffect is the size below which an effect is real but not worth a look.
	leastEffect = 0.01
	// ampleEffect is the size past which a greater one is no greater news.
	ampleEffect = 0.5
	// leastScore keeps a list short rather than pad it.
	leastScore = 0.04
	// maxCandidates bounds what the choice of a diverse list looks at.
	maxCandidates = 5000
)

// surpriseRules leave out the combinations that are dull by their nature.
var surpriseRules = rules{
	distinct: true,
	dimension: func(set *aggregate.FactSet, c *attribute.Column) bool {
		const manyNumbers = 24 // their bins read better
		if c.Derivation() == attribute.Year {
			return !spansDecades(set, c)
		}
		return c.Role != attribute.Amount || c.Derivation() == attribute.Count || c.Distinct <= manyNumbers
	},
	node: func(dimensions []*attribute.Column) bool {
		const maxCells = 300 // of three dimensions or more
		times, cells := 0, 1
		for _, d := range dimensions {
			if d.Derivation() == attribute.Bin {
				return false // the measure itself says it better
			}
			if d.Dimension.Scale == insight.Time {
				times++
			}
			cells *= d.Distinct
		}
		return times < 2 && (len(dimensions) < 3 || cells <= maxCells)
	},
}

// spansDecades reports whether the decades of a year are enough to show a trend.
func spansDecades(set *aggregate.FactSet, year *attribute.Column) bool {
	const enough = 3
	return slices.ContainsFunc(set.Columns, func(c *attribute.Column) bool {
		return c.Derivation() == attribute.Decade && slices.Equal(c.Path, year.Path) && c.Dimension != nil &&
			surprise.Groups(frequencies(c.Dimension)) >= enough
	})
}

// bySurprise ranks by the default score.
func bySurprise(ctx context.Context, sets []*aggregate.FactSet, o Options) (Result, error) {
	lattices := enumerate(sets, o, surpriseRules)
	j, err := newJudge(ctx, lattices, o)
	if err != nil {
		return Result{}, err
	}
	candidates, err := collect(ctx, lattices, maxCandidates, func(l lattice, options cube.Options) ([]Found, error) {
		return j.lattice(ctx, l, options)
	})
	if err != nil {
		return Result{}, err
	}
	best, err := newChooser(ctx, o).choose(candidates, o.K)
	return Result{Best: best, Enumerated: countAggregates(lattices, o)}, err
}
