package attribute

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/spade/spade/rdf"
)

func TestSortByTerm_AgreesWithCompare(t *testing.T) {
	term := rapid.Custom(func(t *rapid.T) rdf.Term {
		text := rapid.StringMatching(`(x:long/)?[ab\x00é]{0,4}`).Draw(t, "text")
		return rapid.SampledFrom([]rdf.Term{rdf.NewIRI(text), rdf.NewBlank(text), rdf.NewText(text, ""), rdf.NewText(text, "en")}).Draw(t, "term")
	})
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.SampledFrom([]int{0, 1, 30, 400}).Draw(t, "n")
		terms, codes := rapid.SliceOfN(term, n, n).Draw(t, "terms"), sequence(n)
		sortByTerm(codes, terms)
		if !slices.IsSortedFunc(codes, func(a, b uint32) int { return rdf.Compare(terms[a], terms[b]) }) {
			t.Errorf("%v is out of order", codes)
		}
		if slices.Sort(codes); !slices.Equal(codes, sequence(n)) {
			t.Errorf("codes were lost: %v", codes)
		}
	})
}

func TestHistogram_AgreesWithSorting(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(1, 1.001), rapid.SampledFrom([]float64{-1, 0, 7}))
	rapid.Check(t, func(t *rapid.T) {
		values, q := onceEach(rapid.SliceOfN(number, 1, 200).Draw(t, "values")), float64(rapid.IntRange(0, 100).Draw(t, "percent"))/100
		var all []float64
		for i := range values {
			values[i].times = rapid.IntRange(1, 5).Draw(t, "times")
			all = append(all, slices.Repeat([]float64{values[i].number}, values[i].times)...)
		}
		slices.Sort(all)
		want := all[int(q*float64(len(all)-1))]
		if got := newHistogram(values).quantile(q); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestNamesFile_AgreesWithItsPattern(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[a.?/]{0,8}[.]?(JPEG|png|aſpx|webm|html5|org)[a.?=]{0,9}`).Draw(t, "text")
		if got := namesFile(text); got != fileName.MatchString(text) {
			t.Errorf("%q: got %v", text, got)
		}
	})
}
