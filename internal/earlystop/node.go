package earlystop

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/internal/subset"
	"github.com/spade/spade/stats"
)

// batches are the sizes that each group's sample grows through.
var batches = [...]int{32, 64, 128, 256}

const (
	// A batch is drawn if it reads at most this share of a node's entries, or
	// at most freeEntries. Past that, the exact evaluation is as cheap.
	affordableShare = 0.125
	freeEntries     = 4096
)

// A lower bound of -Inf says that the aggregate may have no score at all.
var noScore = interval{Low: math.Inf(-1), High: math.Inf(-1)}

// A node is the candidates that group by the same dimensions.
type node struct {
	set          cube.DimSet
	dims         []*cube.Dimension
	count        interval    // the score of the count of facts, which is exact
	aggregates   []aggregate // those of a measure are adjacent
	batches      []int       // the affordable ones
	highestBound float64     // the highest upper bound before sampling

	seed   uint64
	strata []cube.Stratum // held from the first batch to the last
}

type aggregate struct {
	profile *profile
	measure int // in the lattice
	fn      cube.Func
	bounds  interval
	exact   bool // the bounds are the exact score
}

// sizes describes the group sizes of a node.
type sizes struct {
	groups           int
	largest, squares float64
}

func newNode(l cube.Lattice, spec cube.Node, facts []uint32, profiles map[*cube.Measure]*profile, score stats.Score) *node {
	s := sizes{groups: len(facts)}
	values := make([]float64, len(facts))
	for g, size := range facts {
		v := float64(size)
		values[g], s.largest, s.squares = v, max(s.largest, v), s.squares+v*v
	}
	n := &node{set: spec.Dims, dims: subset.Pick(spec.Dims, l.Dimensions), count: exactly(score, values), batches: affordable(facts)}
	for m, measure := range l.Measures {
		for fn := range cube.Func(cube.NumFuncs) {
			if !spec.Wants(m).Has(fn) {
				continue
			}
			a := aggregate{profile: profiles[measure], measure: m, fn: fn}
			if a.exact = fn == cube.Count && measure.Regular(); a.exact {
				a.bounds = n.count
			} else {
				a.bounds = a.profile.prior(score, fn, s)
				n.highestBound = max(n.highestBound, a.bounds.High)
			}
			n.aggregates = append(n.aggregates, a)
		}
	}
	return n
}

func exactly(score stats.Score, values []float64) interval {
	var m stats.Moments
	m.Add(values...)
	return scoreOf(score, m)
}

func scoreOf(score stats.Score, m stats.Moments) interval {
	if s, ok := score.Of(m); ok {
		return interval{Low: s, High: s}
	}
	return noScore
}

// affordable returns the batches worth drawing from groups of the given sizes.
func affordable(facts []uint32) []int {
	drawn := func(perGroup int) (total float64) {
		for _, size := range facts {
			total += float64(min(int(size), perGroup))
		}
		return total
	}
	entries := drawn(math.MaxInt)
	for i, perGroup := range batches {
		switch total := drawn(perGroup); {
		case total > max(affordableShare*entries, freeEntries):
			return batches[:i]
		case total == entries:
			return batches[:i+1]
		}
	}
	return batches[:]
}

// narrow reads a batch for the aggregates that may still reach the threshold.
func (n *node) narrow(ctx context.Context, score stats.Score, batch int, threshold float64) (err error) {
	if batch >= len(n.batches) || n.highestBound < threshold {
		n.strata = nil
		return nil
	}
	if n.strata == nil {
		if n.strata, err = cube.Sample(ctx, n.dims, slices.Max(n.batches), rand.New(rand.NewPCG(n.seed, 0))); err != nil {
			return err
		}
	}
	var s sample
	for i := range n.aggregates {
		a := &n.aggregates[i]
		if a.exact || below(a.bounds, threshold) {
			continue
		}
		if s.profile != a.profile {
			s.read(a.profile, n.strata, n.batches[batch])
		}
		a.bounds = s.bounds(score, a.fn)
	}
	if batch == len(n.batches)-1 {
		n.strata = nil
	}
	return nil
}
