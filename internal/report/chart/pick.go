package chart

import (
	"cmp"
	"math"
	"slices"

	"github.com/spade/spade/insight"
)

// A claim is how much a group, a row or a column deserves to be shown.
type claim struct {
	standsOut bool
	weight    float64
}

// claimOf weighs a total by its size and any other value by the facts behind
// it: the highest averages tend to be those of the smallest groups.
func claimOf(in *insight.Insight, g insight.Group) claim {
	if totals(in) {
		return claim{g.StandsOut, math.Abs(g.Value)}
	}
	return claim{g.StandsOut, float64(max(g.Facts, 1))}
}

// pick returns, in rising order, the indices of all claims that stand out and
// of the heaviest others, up to limit in all.
func pick(claims []claim, limit int) []int {
	var chosen, others []int
	for i, c := range claims {
		if c.standsOut {
			chosen = append(chosen, i)
		} else {
			others = append(others, i)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(claims[b].weight, claims[a].weight) })
	chosen = append(chosen, others[:max(0, min(len(others), limit-len(chosen)))]...)
	slices.Sort(chosen)
	return chosen
}

// Pick returns the groups most worth showing, in the insight's order: all
// that stand out, then the largest, up to limit.
func Pick(in *insight.Insight, limit int) []insight.Group {
	var groups []insight.Group
	for _, i := range pickGroups(in, limit) {
		groups = append(groups, in.Groups[i])
	}
	return groups
}

func pickGroups(in *insight.Insight, limit int) []int {
	claims := make([]claim, len(in.Groups))
	for i, g := range in.Groups {
		claims[i] = claimOf(in, g)
	}
	return pick(claims, limit)
}

// Picked says what [Pick] kept, or is empty if it kept everything.
func Picked(in *insight.Insight, kept int) string {
	if kept == len(in.Groups) {
		return ""
	}
	rule := "those with the most facts"
	if totals(in) {
		rule = "the largest"
	}
	if slices.ContainsFunc(in.Groups, func(g insight.Group) bool { return g.StandsOut }) {
		rule += ", and all that stand out"
	}
	return "Shows " + fraction(kept, len(in.Groups)) + " groups: " + rule + "."
}
