package earlystop

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/stats"
)

var trials = flag.Int("trials", 300, "samples per case in TestCoverage")

var scores = []stats.Score{stats.Variance, stats.Skewness, stats.Kurtosis}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A population has groups of 200 to 1,000 facts, each with 0 to 2 values: the
// group's mean plus noise.
type population struct {
	name   string
	groups int
	spread float64 // of the means
	noise  func(*rand.Rand) float64
	heavy  bool // the normal approximation is known to fail
}

func (p population) draw(random *rand.Rand) cube.Lattice {
	var codes []uint32
	var values []float64
	offsets := []uint32{0}
	for g := range p.groups {
		mean := p.spread * random.ExpFloat64()
		for range 200 + random.IntN(800) {
			for range random.IntN(3) {
				values = append(values, mean+p.noise(random))
			}
			codes, offsets = append(codes, uint32(g)), append(offsets, uint32(len(values)))
		}
	}
	return cube.Lattice{
		Dimensions: []*cube.Dimension{must(cube.NewDimension(p.groups, nil, codes))},
		Measures:   []*cube.Measure{must(cube.NewMeasure(offsets, values))},
		Nodes:      cube.AllNodes(1),
	}
}

func lognormal(sigma float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return math.Exp(sigma * r.NormFloat64()) }
}

func pareto(r *rand.Rand) float64 { return math.Exp(r.ExpFloat64() / 1.2) }

// coverage counts, by score and function, the trials in which the interval held the true score.
type coverage [3][cube.NumFuncs]struct{ plain, guarded int }

func (p population) simulate(t *testing.T) (c coverage) {
	const perGroup, samplesPerPopulation = 60, 20
	random := rand.New(rand.NewPCG(1, 1))
	var (
		l     cube.Lattice
		truth [cube.NumFuncs]stats.Moments
		whole *profile
		s     sample
	)
	for trial := range *trials {
		if trial%samplesPerPopulation == 0 {
			l = p.draw(random)
			truth = must(cube.Summarize(t.Context(), l, cube.Options{}))[0].Measures[0]
			whole = &profile{Measure: l.Measures[0]}
			whole.readRanges()
		}
		s.read(whole, must(cube.Sample(t.Context(), l.Dimensions, perGroup, random)), perGroup)
		for _, score := range scores {
			for fn := range cube.Func(cube.NumFuncs) {
				want, _ := score.Of(truth[fn])
				holds := func(in interval) bool { return in.Low-1e-9 <= want && want <= in.High+1e-9 }
				if holds(s.bounds(score, fn)) {
					c[score][fn].guarded++
				}
				if whole.term(fn) == nil {
					continue
				}
				if in, ok := s.likely(score, fn); !ok || holds(in) {
					c[score][fn].plain++
				}
			}
		}
	}
	return c
}

// TestCoverage prints the table in docs/early-stop.md with -v -trials 2000.
func TestCoverage(t *testing.T) {
	normal := (*rand.Rand).NormFloat64
	for _, p := range []population{
		{"normal", 3, 1, normal, false},
		{"normal", 10, 1, normal, false},
		{"normal", 50, 1, normal, false},
		{"normal", 50, 0.2, normal, false},
		{"exponential", 20, 1, (*rand.Rand).ExpFloat64, false},
		{"lognormal, σ = 1", 20, 1, lognormal(1), true},
		{"lognormal, σ = 2", 20, 1, lognormal(2), true},
		{"Pareto, α = 1.2", 20, 1, pareto, true},
	} {
		c, row := p.simulate(t), ""
		for _, score := range scores {
			plain, guarded := 100.0, 100.0
			for fn, held := range c[score] {
				guarded = min(guarded, 100*float64(held.guarded)/float64(*trials))
				if cube.Func(fn) < cube.Min {
					plain = min(plain, 100*float64(held.plain)/float64(*trials))
				} else if held.guarded != *trials {
					t.Errorf("%s: certain bounds on the %v of %v failed", p.name, score, cube.Func(fn))
				}
			}
			if guarded < 90 || !p.heavy && plain < 90 {
				t.Errorf("%s, %d groups, %v: coverage is %.0f%%, and %.0f%% as used", p.name, p.groups, score, plain, guarded)
			}
			row += fmt.Sprintf(" %.0f / %.0f |", plain, guarded)
		}
		t.Logf("| %s | %d | %v |%s", p.name, p.groups, p.spread, row)
	}
}
