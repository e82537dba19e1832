package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/testbed/inmemory"
)

// ragged draws a table with missing and repeated values. Its attributes are too
// few for the search to leave any combination out.
func ragged(t *testing.T, seed uint64) *aggregate.FactSet {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 0))
	some := func(most int, value func() string) string {
		var values []string
		for range r.IntN(most + 1) {
			values = append(values, value())
		}
		return strings.Join(values, "|")
	}
	letter := func(n int) func() string { return func() string { return string(rune('a' + r.IntN(n))) } }
	number := func() string { return strconv.Itoa(r.IntN(900)) + ".5" }
	return inmemory.Read(t, new(inmemory.Builder).Table("Thing", 80, func(int) inmemory.Row {
		return inmemory.Row{"p": some(3, letter(4)), "q": some(1, letter(3)), "r": some(2, letter(2)), "m": some(2, number)}
	}).Graph(), nil).FactSets()[0]
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func top(t *testing.T, set *aggregate.FactSet, o search.Options) []search.Found {
	t.Helper()
	return must(search.Run(t.Context(), []*aggregate.FactSet{set}, o))(t).Best
}

// everyAggregate lists by brute force what the paper's section 3 enumerates.
func everyAggregate(t *testing.T, set *aggregate.FactSet, maxDimensions int) (all []aggregate.Aggregate) {
	t.Helper()
	dimensions := slices.DeleteFunc(slices.Clone(set.Columns), func(c *attribute.Column) bool { return c.Dimension == nil })
	unrelated := func(columns []*attribute.Column) bool {
		return !slices.ContainsFunc(combin.Combinations(max(2, len(columns)), 2), func(pair []int) bool {
			return len(columns) > 1 && attribute.Related(columns[pair[0]].Attribute, columns[pair[1]].Attribute)
		})
	}
	for n := 1; n <= maxDimensions; n++ {
		for _, members := range combin.Combinations(len(dimensions), n) {
			count := aggregate.Aggregate{Set: set, Function: insight.Count}
			for _, i := range members {
				count.Dimensions = append(count.Dimensions, dimensions[i])
			}
			if !unrelated(count.Dimensions) || must(count.Evaluate(t.Context()))(t).Whole.Facts < set.Size()/10 {
				continue
			}
			all = append(all, count)
			for _, m := range set.Columns {
				for _, f := range aggregate.Functions {
					a := aggregate.Aggregate{Set: set, Dimensions: count.Dimensions, Measure: m, Function: f}
					if m.Measure != nil && unrelated(a.Attributes()) && (f != insight.Count || m.Measure.Offsets != nil && m.Derivation() != attribute.Count) {
						all = append(all, a)
					}
				}
			}
		}
	}
	return all
}

func TestVarianceGivesThePlainTopK(t *testing.T) {
	for seed := range uint64(12) {
		set := ragged(t, seed)
		o := inmemory.Defaults()
		o.Score, o.K, o.MaxDimensions = "variance", 100_000, 1+int(seed%4)
		want := make(map[string]float64)
		all := everyAggregate(t, set, o.MaxDimensions)
		for _, a := range all {
			var values []float64
			for _, g := range must(a.Evaluate(t.Context()))(t).Groups {
				values = append(values, g.Value)
			}
			if len(values) > 1 && slices.Max(values)-slices.Min(values) > 1e-9 {
				want[a.ID()] = stat.Variance(values, nil)
			}
		}

		best := top(t, set, o)
		if len(best) != len(want) || len(want) == 0 {
			t.Fatalf("seed %d: %d aggregates have a score, want each of %d once", seed, len(best), len(want))
		}
		for i, f := range best {
			if math.Abs(f.Score-want[f.ID()]) > 1e-9*f.Score || i > 0 && f.Score > best[i-1].Score*(1+1e-8) {
				t.Fatalf("seed %d: rank %d, %s, scores %v, want %v and no more than the rank before", seed, i+1, f, f.Score, want[f.ID()])
			}
		}
		o.K = 5
		if got := top(t, set, o); !slices.EqualFunc(got, best[:5], func(a, b search.Found) bool { return a.ID() == b.ID() }) {
			t.Errorf("seed %d: the top 5 is %v, not the head of the whole list", seed, got)
		}
	}
}

func TestLargeLatticesArePrunedWithoutLoss(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	set := inmemory.Read(t, new(inmemory.Builder).Table("Thing", 20_000, func(int) inmemory.Row {
		row := inmemory.Row{}
		for _, d := range []string{"p", "q", "r", "s"} {
			row[d] = string(rune('a' + r.IntN(1+r.IntN(6))))
		}
		for m := range 10 {
			row["m"+string(rune('a'+m))] = strconv.Itoa(r.IntN(300<<m)) + ".5"
		}
		return row
	}).Graph(), nil).FactSets()[0]
	set.Columns = slices.DeleteFunc(set.Columns, func(c *attribute.Column) bool { return len(c.Derivations) > 0 })
	o := inmemory.Defaults()
	o.Score, o.MaxDimensions, o.K = "variance", 4, 10
	pruned := must(search.Run(t.Context(), []*aggregate.FactSet{set}, o))(t)
	o.K = pruned.Enumerated
	if want := top(t, set, o)[:10]; pruned.Pruned == 0 || !slices.EqualFunc(pruned.Best, want, func(a, b search.Found) bool { return a.ID() == b.ID() }) {
		t.Errorf("pruning %d of %d gives %v, want %v", pruned.Pruned, pruned.Enumerated, pruned.Best, want)
	}
}
