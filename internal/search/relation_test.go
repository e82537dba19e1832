package search_test

import (
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/internal/testbed/inmemory"
)

func TestAWiderSearchNeedsAStrongerEffect(t *testing.T) {
	// p and q agree on 232 of 400 facts: chi-squared is 10, and its p-value 0.0014.
	set := inmemory.Read(t, new(inmemory.Builder).Table("Thing", 400, func(i int) inmemory.Row {
		row := inmemory.Row{"p": []string{"a", "b"}[i%2], "q": []string{"c", "d"}[(i+i/232)%2]}
		for n := range 20 {
			row["other"+string(rune('a'+n))] = "v" + strconv.Itoa(i/(2*n+2)%3)
		}
		return row
	}).Graph(), nil).FactSets()[0]
	isPair := func(c *attribute.Column) bool { return c.Label == "p" || c.Label == "q" }
	for _, wide := range []bool{false, true} {
		scope := search.Scope{Set: set, Weight: 1, Counts: true, Priors: make(map[*attribute.Column]float64)}
		for _, c := range set.Columns {
			if wide || isPair(c) {
				scope.Priors[c] = 1
			}
		}
		var tested, significant atomic.Bool
		n := must(search.Relations(t.Context(), []search.Scope{scope}, inmemory.Defaults(), func(r *search.Relation) error {
			if slices.ContainsFunc(r.Attributes(), func(c *attribute.Column) bool { return !isPair(c) }) {
				return nil
			}
			size, err := r.AdjustedSize(t.Context(), surprise.Association(r.Stats))
			tested.Store(true)
			significant.Store(size > 0)
			return err
		}))(t)
		if !tested.Load() || significant.Load() == wide {
			t.Errorf("among %d relations: tested %v, significant %v", n, tested.Load(), significant.Load())
		}
	}
}
