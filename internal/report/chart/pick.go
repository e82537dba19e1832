package chart

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A priority decides whether a group, a row or a column is shown when not all fit.
type priority struct {
	standsOut bool
	weight    float64
}

// priorityOf weighs a total by its size. It weighs other values by their number of facts,
// since the highest averages tend to be those of the smallest groups.
func priorityOf(in *insight.Insight, g insight.Group) priority {
	if totals(in) || in.Measure != nil && in.Measure.Plain {
		return priority{g.StandsOut, math.Abs(g.Value)}
	}
	return priority{g.StandsOut, float64(max(g.Facts, 1))}
}

// pick returns the items that stand out, and the heaviest others up to limit, in their order.
func pick[T any](items []T, limit int, priorityOf func(T) priority) (picked []T) {
	var chosen, others []int
	for i, item := range items {
		if priorityOf(item).standsOut {
			chosen = append(chosen, i)
		} else {
			others = append(others, i)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(priorityOf(items[b]).weight, priorityOf(items[a]).weight) })
	chosen = append(chosen, others[:max(0, min(len(others), limit-len(chosen)))]...)
	slices.Sort(chosen)
	for _, i := range chosen {
		picked = append(picked, items[i])
	}
	return picked
}

// Pick returns the groups most worth showing, in the insight's order: all that
// stand out, then the largest, up to limit. The note says what was cut, if any.
func Pick(in *insight.Insight, limit int) (groups []insight.Group, note string) {
	m := NewMarker(in)
	chosen := m.pickGroups(indices(len(in.Groups)), limit)
	for _, i := range chosen {
		groups = append(groups, in.Groups[i])
	}
	return groups, m.cutNote(chosen)
}

// eligible returns the groups that may have a bar. It drops the thin averages that are above
// all others, or below a lowest group that stands out, since they would draw the eye from
// the finding.
func (m Marker) eligible() []int {
	groups := m.in.Groups
	supported := slices.DeleteFunc(slices.Clone(groups), func(g insight.Group) bool { return m.thin(g) && !g.StandsOut })
	if m.in.Function != insight.Avg || len(supported) < 2 {
		return indices(len(groups))
	}
	lowest, highest := slices.MinFunc(supported, compareValues), slices.MaxFunc(supported, compareValues)
	floor := lowest.Value
	if !lowest.StandsOut && !years(m.in) {
		floor = min(floor, 0)
	}
	return slices.DeleteFunc(indices(len(groups)), func(i int) bool { return groups[i].Value > highest.Value || groups[i].Value < floor })
}

func compareValues(a, b insight.Group) int { return cmp.Compare(a.Value, b.Value) }

// pickGroups chooses among some of the groups, and keeps their order.
func (m Marker) pickGroups(among []int, limit int) []int {
	extremes := extremes(m.in)
	return pick(among, limit, func(i int) priority {
		p := priorityOf(m.in, m.in.Groups[i])
		if slices.Contains(extremes, i) {
			p.weight = math.Inf(1)
		}
		return p
	})
}

// extremes returns the two highest and the lowest of the groups with enough facts. Without
// them, a chart of the largest groups would exaggerate the one that stands out.
func extremes(in *insight.Insight) []int {
	var supported []int
	for i, g := range in.Groups {
		if !totals(in) && g.Facts >= max(2*FewFacts, in.Facts/200) {
			supported = append(supported, i)
		}
	}
	slices.SortStableFunc(supported, func(a, b int) int { return cmp.Compare(in.Groups[b].Value, in.Groups[a].Value) })
	if len(supported) <= 3 {
		return supported
	}
	return []int{supported[0], supported[1], supported[len(supported)-1]}
}

// cutNote names the highest group if it was cut, since a reader would take the
// longest bar for it.
func (m Marker) cutNote(chosen []int) string {
	in := m.in
	if len(chosen) == len(in.Groups) {
		return ""
	}
	note := "Shows " + fraction(len(chosen), len(in.Groups)) + " groups, favouring the large ones."

	top := slices.MaxFunc(in.Groups, compareValues)
	if slices.ContainsFunc(chosen, func(i int) bool { return in.Groups[i].Value == top.Value }) {
		return note
	}
	mark := m.Mark(top)
	note += " The highest value is not shown: " + mark.Text + " for " + strings.Join(mark.Labels, ", ")
	if m.ShowsFacts() {
		note += " (" + human.Count(mark.Facts, "fact", "facts") + ")"
	}
	return note + "."
}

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
