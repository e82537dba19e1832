package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/rdf"
	"github.com/spade/spade/internal/stats"
	"github.com/spade/spade/internal/surprise"
)

// Score scores one aggregate that was asked for, whose result is t. Its surprise
// allows for the chance of one test, not of a whole search, and does not depend
// on its function.
func Score(ctx context.Context, a aggregate.Aggregate, t *aggregate.Table, name string) (float64, error) {
	if name != Surprise {
		return momentsScore(t, name), nil
	}
	if len(t.Groups) < 2 {
		return 0, nil
	}
	l := lattice{set: a.Set, dimensions: a.Dimensions, measures: a.Attributes()[len(a.Dimensions):]}
	l.nodes = []cube.Node{{Dims: 1<<len(a.Dimensions) - 1}}
	j, err := newJudge(ctx, []lattice{l}, Options{})
	if err != nil {
		return 0, err
	}
	found, err := j.lattice(ctx, l, cube.Options{})
	if i := slices.IndexFunc(found, func(f Found) bool { return f.Measure == a.Measure }); i >= 0 {
		return found[i].Score, nil
	}
	return 0, err
}

func momentsScore(t *aggregate.Table, name string) float64 {
	var moments stats.Moments
	for _, g := range t.Groups {
		moments.Add(g.Value)
	}
	score, _ := stats.ParseScore(name) // the name was checked with the other options
	if value, ok := score.Of(moments); ok {
		return value
	}
	return 0
}

// Rescore returns the score of an aggregate that was found on a sample, now that
// the endpoint has given its exact groups. An endpoint cannot give ranks, so
// surprise is scaled by how much stronger or weaker the exact groups contrast.
func Rescore(f Found, sample, exact *aggregate.Table, name string) float64 {
	if name != Surprise {
		return momentsScore(exact, name)
	}
	var before, after float64
	switch {
	case f.Measure == nil:
		before, after = countContrast(sample), countContrast(exact)
	case f.Function == insight.Avg:
		before, after = meanContrast(sample, exact)
	}
	if before == 0 {
		return f.Score
	}
	const mostGain = 1.25 // a wild value outside the sample must not carry it to the top
	return min(1, f.Score*min(mostGain, math.Sqrt(after/before)))
}

func countContrast(t *aggregate.Table) float64 {
	counts := surprise.Table{Keys: make([][]uint32, len(t.Groups[0].Keys))}
	codes := make(map[rdf.Term]uint32)
	for _, g := range t.Groups {
		counts.Facts = append(counts.Facts, float64(g.Facts))
		for d, key := range g.Keys {
			if _, ok := codes[key]; !ok {
				codes[key] = uint32(len(codes))
			}
			counts.Keys[d] = append(counts.Keys[d], codes[key])
		}
	}
	if len(counts.Keys) == 1 {
		return surprise.Concentration(counts).Size()
	}
	return surprise.Association(counts).Size()
}

// meanContrast returns the variance of the groups' averages in the sample and in
// fact, over the same groups with the same weights.
func meanContrast(sample, exact *aggregate.Table) (before, after float64) {
	const leastGroup = 5
	values := make(map[[cube.MaxDimensions]rdf.Term]float64)
	keyOf := func(g aggregate.Group) (key [cube.MaxDimensions]rdf.Term) {
		copy(key[:], g.Keys)
		return key
	}
	for _, g := range exact.Groups {
		values[keyOf(g)] = g.Value
	}
	var estimated, actual, weights []float64
	for _, g := range sample.Groups {
		if value, ok := values[keyOf(g)]; ok && g.Facts >= leastGroup {
			estimated, actual, weights = append(estimated, g.Value), append(actual, value), append(weights, float64(g.Facts))
		}
	}
	if len(weights) < 2 {
		return 0, 0
	}
	return stat.PopVariance(estimated, weights), stat.PopVariance(actual, weights)
}
