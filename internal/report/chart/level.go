package chart

import (
	"cmp"
	"slices"

	"github.com/spade/spade/insight"
)

// A level is one value of a dimension, with the summed priority of its groups.
type level struct {
	priority
	key, label string
	facts      int
	// The rest describe a period, or another value of an ordered dimension.
	at, length float64
	base       int
	incomplete bool
}

// levelsOf lists the values of dimension d, in their own order if they have
// one and heaviest first if not.
func levelsOf(in *insight.Insight, d int) []level {
	var levels []level
	index := map[string]int{}
	for _, g := range in.Groups {
		i, seen := index[g.Keys[d]]
		if !seen {
			i = len(levels)
			index[g.Keys[d]] = i
			at, length := Position(in.Dimensions[d], g.Keys[d])
			levels = append(levels, level{key: g.Keys[d], label: label(g, d), at: at, length: length})
		}
		l := &levels[i]
		l.weight, l.facts, l.base = l.weight+priorityOf(in, g).weight, l.facts+max(g.Facts, 1), max(l.base, g.Base)
		l.standsOut, l.incomplete = l.standsOut || g.StandsOut, l.incomplete || g.Incomplete
	}
	slices.SortStableFunc(levels, func(a, b level) int {
		if ordered(in.Dimensions[d]) {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Compare(b.weight, a.weight)
	})
	return levels
}

func pickLevels(levels []level, limit int) []level {
	return pick(levels, limit, func(l level) priority { return l.priority })
}
