// Package search enumerates the aggregates of fact sets, scores them with the
// cube and keeps the best.
package search

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/rdf"
	"github.com/spade/spade/internal/stats"
)

// Surprise names the default score. The others are those of [stats.Score].
const Surprise = "surprise"

// Options steer a search.
type Options struct {
	K             int
	MaxDimensions int
	Score         string
	// MinSupport is the least share of the facts that has all the dimensions.
	MinSupport float64
	// Exclude drops every attribute that involves one of these. With keeps only
	// the aggregates that involve all of these.
	Exclude, With []attribute.Attribute
	// Diverse folds twins under the paper's scores too.
	Diverse bool
	// EarlyStop prunes by samples, drawn with Seed. The paper's scores only.
	EarlyStop bool
	Seed      uint64
}

// A Result is the outcome of a search.
type Result struct {
	Best       []Found // at most K, best first
	Enumerated int
	Pruned     int
}

// A Found aggregate has a score, and stands for its twins.
type Found struct {
	aggregate.Aggregate
	Score float64
	// Focus holds the keys of the group that earned the score, if one did.
	Focus []rdf.Term
	Twins []Twin
}

// A Twin is an aggregate that says what another does.
type Twin struct {
	aggregate.Aggregate
	Reason string
}

// Run returns the best aggregates of the sets.
func Run(ctx context.Context, sets []*aggregate.FactSet, o Options) (Result, error) {
	if o.Score == Surprise {
		return bySurprise(ctx, sets, o)
	}
	score, err := stats.ParseScore(o.Score)
	if err != nil {
		return Result{}, err
	}
	return byMoments(ctx, sets, score, o)
}

// rank sorts by falling score. Scores that differ by rounding alone tie, and
// then the simpler aggregate wins, so that every engine gives the same list.
func rank(found []Found) {
	slices.SortFunc(found, func(a, b Found) int {
		if order := cmp.Or(cmp.Compare(coarse(b.Score), coarse(a.Score)), cmp.Compare(complexity(a), complexity(b))); order != 0 {
			return order
		}
		return strings.Compare(a.String(), b.String())
	})
}

// coarse keeps about nine digits of x.
func coarse(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	return math.Ldexp(math.Round(fraction*(1<<30)), exponent-30)
}

func complexity(f Found) int {
	n := 0
	for _, c := range f.Attributes() {
		n += len(c.Path) + len(c.Derivations)
	}
	return n
}
