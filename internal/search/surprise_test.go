package search_test

import (
	"compress/gzip"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/testbed"
	"github.com/spade/spade/internal/testbed/gen"
)

// TestPlantedEffects logs the figures of docs/scores.md. The paper's scores, of
// which nothing is expected, are measured only when SPADE_SEEDS is set.
func TestPlantedEffects(t *testing.T) {
	type tally struct{ planted, found, decoys int }
	scores := []string{search.Surprise, "variance", "skewness", "kurtosis"}
	tallies := make(map[string]*tally)
	for seed := range uint64(seeds(10)) {
		g, truth := gen.Trial{Seed: seed, Opaque: seed%2 == 1}.Planted()
		sets := factSets(t, g.Memory())
		for _, score := range scores {
			if score != search.Surprise && os.Getenv("SPADE_SEEDS") == "" {
				continue
			}
			if tallies[score] == nil {
				tallies[score] = new(tally)
			}
			o := defaults
			o.Score = score
			best, n := top(t, sets, o), tallies[score]
			n.planted += len(truth.Effects)
			for i, verdict := range truth.Judge(claims(best)) {
				if verdict.Effect != "" {
					n.found++
				} else if verdict.Decoy != "" {
					n.decoys++
					if score == search.Surprise {
						t.Errorf("seed %d: rank %d is %s: %s", seed, i+1, verdict.Decoy, titles(best)[i])
					}
				}
			}
		}
	}
	for score, n := range tallies {
		t.Logf("%s: %d of %d effects, %d decoys", score, n.found, n.planted, n.decoys)
	}
	if n := tallies[search.Surprise]; n.found*100 < n.planted*95 {
		t.Errorf("found %d of %d effects, want 95%%", n.found, n.planted)
	}
}

func TestIndependentAttributesGiveNoRelation(t *testing.T) {
	runs, alarms := seeds(40), 0
	for seed := range uint64(runs) {
		g, _ := gen.Trial{Seed: seed, Facts: []int{200, 1000, 3000, 500}[seed%4]}.Independent()
		best := top(t, factSets(t, g.Memory()), defaults)
		if i := slices.IndexFunc(best, func(f search.Found) bool { return len(f.Attributes()) > 1 }); i >= 0 {
			t.Logf("seed %d: %s", seed, titles(best)[i])
			alarms++
		}
	}
	t.Logf("%d of %d runs report a relation", alarms, runs)
	if alarms*20 > runs {
		t.Error("that is more than 1 in 20")
	}
}

func TestUnitChangesNoRank(t *testing.T) {
	for seed := range uint64(2) {
		var lists [2][]string
		for i, unit := range []float64{1, 1000} {
			g, _ := gen.Trial{Seed: seed, Unit: unit, Opaque: seed == 1}.Planted()
			lists[i] = titles(top(t, factSets(t, g.Memory()), defaults))
		}
		if diff := cmp.Diff(lists[0], lists[1]); diff != "" || len(lists[0]) < 6 {
			t.Errorf("seed %d: %d insights, and times 1,000 (-before +after):\n%s", seed, len(lists[0]), diff)
		}
	}
}

func TestNASAHasBothFindingsOfThePaper(t *testing.T) {
	file := must(os.Open(testbed.SharedGraph(t, "nasa")))(t)
	defer file.Close()
	g := must(graph.ReadMemory(must(gzip.NewReader(file))(t)))(t)
	got := titles(top(t, factSets(t, g), defaults))
	for _, want := range []string{"Average mass of spacecraft by discipline", "Number of spacecraft by agency and launchsite"} {
		if len(got) != defaults.K || !slices.Contains(got, want) {
			t.Errorf("the top ten is %q, want %q in it", got, want)
		}
	}
}

func TestWhatStandsOut(t *testing.T) {
	colours := []string{"red", "green", "blue", "black"}
	type row = map[string][]string
	tests := map[string]struct {
		row  func(i int, r *rand.Rand) row
		want []string
	}{
		"nothing": {row: func(i int, r *rand.Rand) row {
			return row{"colour": {colours[i%4]}, "price": decimal(r.NormFloat64())}
		}},
		"one wild value": {row: func(i int, r *rand.Rand) row {
			return row{"colour": {colours[i%4]}, "price": decimal(r.NormFloat64() + 1e12*float64(1-min(i, 1)))}
		}},
		"a measure that its dimension fixes": {row: func(i int, _ *rand.Rand) row {
			return row{"colour": {colours[i%4]}, "price": decimal(float64(i%4) * 1.5)}
		}},
		"namesakes": {row: func(i int, r *rand.Rand) row {
			plays, other := []string{"guitar", "violin", "trumpet", "flute"}, i%4
			if r.IntN(3) == 0 {
				other = r.IntN(4)
			}
			return row{"instrument": {plays[i%4]}, "job": {plays[other] + "ist"}}
		}},
		"a level": {
			row: func(i int, r *rand.Rand) row {
				return row{"colour": {colours[i%4]}, "price": decimal(r.NormFloat64() + float64(i%4))}
			},
			want: []string{"Average price of things by colour"},
		},
		"two effects that merely add up": {
			row: func(i int, r *rand.Rand) row {
				price := r.NormFloat64() + 1.5*float64(i%4) + 3*float64(i/4%2)
				return row{"colour": {colours[i%4]}, "shape": {[]string{"round", "flat"}[i/4%2]}, "price": decimal(price)}
			},
			want: []string{"Average price of things by colour", "Average price of things by shape"},
		},
		"a range": {
			row: func(i int, r *rand.Rand) row {
				return row{"colour": {colours[i%4]}, "price": decimal(100 * math.Exp(r.NormFloat64()*[]float64{1, 0.1, 0.1, 0.1}[i%4]))}
			},
			want: []string{"Highest price of things by colour"},
		},
		"most of the total": {
			row: func(i int, r *rand.Rand) row {
				colour, price := colours[i%2], 1.0
				if i%100 == 0 {
					colour, price = "gold", 30
				} else if i%5 == 0 {
					colour, price = "silver", 20
				}
				return row{"colour": {colour}, "price": decimal(price * (1 + r.Float64()))}
			},
			want: []string{"Total price of things by colour"},
		},
		"one of many tags": {
			row: func(i int, r *rand.Rand) row {
				tags, price := []string{"tag " + strconv.Itoa(i%40)}, r.NormFloat64()
				for range 6 {
					tags = append(tags, "tag "+strconv.Itoa(1+r.IntN(60)))
				}
				if i%40 == 0 {
					price += 5
				}
				return row{"tag": tags, "price": decimal(price)}
			},
			want: []string{"Average price of things by tag"},
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			best := top(t, factSets(t, table(t, 2000, func(i int) row { return test.row(i, r) })), defaults)
			relations := slices.DeleteFunc(best, func(f search.Found) bool { return len(f.Attributes()) == 1 })
			if got := titles(relations); !slices.Equal(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestTwinsAreFoldedAndNamed(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	sets := factSets(t, table(t, 1000, func(i int) map[string][]string {
		region := string(rune('A' + i%5))
		return map[string][]string{
			"region": {region}, "territory": {region}, "town": {region + strconv.Itoa(i%20)},
			"price": decimal(r.NormFloat64() + float64(i%5)),
		}
	}))
	best := top(t, sets, defaults)
	if got, want := titles(best), []string{"Average price of things by region"}; !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
	var folded []string
	for _, twin := range best[0].Twins {
		folded = append(folded, twin.Dimensions[0].Label)
	}
	if !slices.Contains(folded, "territory") || !slices.Contains(folded, "town") {
		t.Errorf("folded %q, want the copy and the finer dimension", folded)
	}

	o := defaults
	o.Score = "variance"
	if plain := top(t, sets, o); len(plain) != o.K || len(plain[0].Twins) > 0 {
		t.Errorf("variance gave %q, want the plain top ten", titles(plain))
	}
	o.Diverse = true
	byRegion := slices.DeleteFunc(titles(top(t, sets, o)), func(title string) bool { return !strings.Contains(title, "price") })
	if len(byRegion) > 2 { // the price by place, and the price's own bins
		t.Errorf("--diverse gave %q", byRegion)
	}
}

func TestSteering(t *testing.T) {
	sets := factSets(t, gen.Demo(1).Memory())
	industry := attribute.Attribute{Path: []string{gen.DemoNamespace + "industry"}}
	involves := func(f search.Found) bool {
		return slices.ContainsFunc(f.Attributes(), func(c *attribute.Column) bool { return c.Involves(industry) })
	}
	for _, score := range []string{search.Surprise, "variance"} {
		with, without := defaults, defaults
		with.Score, with.With = score, []attribute.Attribute{industry}
		without.Score, without.Exclude, without.K = score, with.With, 50
		if best := top(t, sets, with); len(best) < 3 || len(slices.DeleteFunc(slices.Clone(best), involves)) > 0 {
			t.Errorf("%s with the industry: %q", score, titles(best))
		}
		if best := top(t, sets, without); len(best) < 10 || slices.ContainsFunc(best, involves) {
			t.Errorf("%s without the industry: %q", score, titles(best))
		}
	}
}
