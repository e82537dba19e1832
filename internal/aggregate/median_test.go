package aggregate

import (
	"slices"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/rdf"
)

func TestNumbers_EqualThoseOfPlainGrouping(t *testing.T) {
	keys := []rdf.Term{rdf.NewInteger(0), rdf.NewInteger(1), rdf.NewInteger(2)}
	rapid.Check(t, func(t *rapid.T) {
		// A column with one value for each fact has no offsets.
		var least, most [4]int
		for i := range least {
			least[i] = rapid.IntRange(0, 1).Draw(t, "single")
			most[i] = 2 - least[i]
		}
		mark := func(offsets *[]uint32, i, end int) {
			if least[i] == 0 {
				*offsets = append(*offsets, uint32(end))
			}
		}
		m := new(attribute.Measure)
		mark(&m.Offsets, 3, 0)
		a := Aggregate{Set: &FactSet{FactSet: graph.FactSet{Members: roaring.New()}}, Measure: &attribute.Column{Measure: m}}
		for i := range rapid.IntRange(1, 3).Draw(t, "dimensions") {
			a.Dimensions = append(a.Dimensions, &attribute.Column{Dimension: &attribute.Dimension{Keys: keys}})
			mark(&a.Dimensions[i].Dimension.Offsets, i, 0)
		}
		want, wantWhole := make(map[Key][]float64), []float64(nil)
		for fact := range rapid.Uint32Range(0, 12).Draw(t, "facts") {
			a.Set.Members.Add(fact)
			values := rapid.SliceOfN(rapid.Float64Range(-9, 9), least[3], most[3]).Draw(t, "values")
			m.Values = append(m.Values, values...)
			mark(&m.Offsets, 3, len(m.Values))
			groups := []Key{{}}
			for i, c := range a.Dimensions {
				d, codes := c.Dimension, rapid.SliceOfNDistinct(rapid.Uint32Range(0, 2), least[i], most[i], rapid.ID).Draw(t, "codes")
				d.Codes = append(d.Codes, slices.Sorted(slices.Values(codes))...)
				mark(&d.Offsets, i, len(d.Codes))
				var finer []Key
				for _, group := range groups {
					for _, code := range codes {
						group[i] = keys[code]
						finer = append(finer, group)
					}
				}
				groups = finer
			}
			for i := 0; i < len(groups) && len(values) > 0; i++ {
				want[groups[i]] = append(want[groups[i]], values...)
			}
			if len(groups) > 0 {
				wantWhole = append(wantWhole, values...)
			}
		}
		got, whole := a.Numbers()
		if diff := cmp.Diff(want, got) + cmp.Diff(wantWhole, whole, cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("(-want +got):\n%s", diff)
		}
	})
}
