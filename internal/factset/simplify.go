package factset

import (
	"cmp"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// cover returns a minimal subset of c such that each member passes one of its tests.
// It prefers simple tests, and then those that more members pass.
func (x *Index) cover(c clause, members *roaring.Bitmap) clause {
	if members.IsEmpty() {
		return c[:1]
	}
	reach := make(map[test]int, len(c))
	for _, t := range c {
		reach[t] = overlap(x.match(t).Bitmap, members)
	}
	c = slices.DeleteFunc(slices.Clone(c), func(t test) bool { return reach[t] == 0 })
	slices.SortStableFunc(c, func(a, b test) int {
		return cmp.Or(cmp.Compare(a.role, b.role), cmp.Compare(reach[b], reach[a]))
	})

	// missed[i] are the members that no test before c[i] finds.
	missed := make([]*roaring.Bitmap, len(c))
	missed[0] = members
	for i := 1; i < len(c); i++ {
		missed[i] = roaring.AndNot(missed[i-1], x.match(c[i-1]).Bitmap)
	}
	var kept clause
	found := roaring.New()
	for i, t := range slices.Backward(c) {
		if overlap(missed[i], found) < size(missed[i]) {
			kept = append(kept, t)
			found.Or(x.match(t).Bitmap)
		}
	}
	slices.Reverse(kept)
	return kept
}

// dropImplied returns clauses without those that the rest imply.
func (x *Index) dropImplied(clauses []clause) []clause {
	want := size(x.matchingAll(clauses))
	for i := len(clauses) - 1; i >= 0 && len(clauses) > 1; i-- {
		if rest := slices.Delete(slices.Clone(clauses), i, i+1); size(x.matchingAll(rest)) == want {
			clauses = rest
		}
	}
	return clauses
}

// exclude greedily picks tests from candidates that no member passes, until each resource
// in surplus passes one. It reports false if that is not possible.
func (x *Index) exclude(candidates []test, members, surplus *roaring.Bitmap) ([]test, bool) {
	var none []test
	for surplus = surplus.Clone(); !surplus.IsEmpty(); {
		best, most := test{}, 0
		for _, t := range candidates {
			m := x.match(t).Bitmap
			if n := overlap(m, surplus); n > most && !m.Intersects(members) {
				best, most = t, n
			}
		}
		if most == 0 {
			return nil, false
		}
		none = append(none, best)
		surplus.AndNot(x.match(best).Bitmap)
	}
	return none, true
}
