package watch

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// compareGroups returns the groups that appeared, vanished or changed by more
// than threshold, and the number that changed by less.
func compareGroups(p pair, threshold float64) (changes []insight.GroupChange, minor int) {
	years := p.after.Measure != nil && p.after.Measure.Year
	before, after := byKey(p.before.Groups), byKey(p.after.Groups)
	for key, g := range after {
		change := insight.GroupChange{Keys: g.Keys, Labels: g.Labels, New: &g.Value}
		if old, ok := before[key]; ok {
			change.Old = &old.Value
		}
		switch size := sizeOf(change, years); {
		case size > threshold:
			changes = append(changes, change)
		case size > 0:
			minor++
		}
	}
	for key, g := range before {
		if _, ok := after[key]; !ok {
			changes = append(changes, insight.GroupChange{Keys: g.Keys, Labels: g.Labels, Old: &g.Value})
		}
	}
	slices.SortFunc(changes, func(a, b insight.GroupChange) int {
		return cmp.Or(cmp.Compare(sizeOf(b, years), sizeOf(a, years)), slices.Compare(a.Keys, b.Keys))
	})
	return changes, minor
}

// byKey leaves out groups of blank nodes, which have new names in every crawl.
func byKey(groups []insight.Group) map[string]insight.Group {
	index := make(map[string]insight.Group, len(groups))
	for _, g := range groups {
		if !slices.ContainsFunc(g.Keys, func(key string) bool { return strings.HasPrefix(key, "_:") }) {
			index[strings.Join(g.Keys, " ")] = g
		}
	}
	return index
}

// sizeOf measures a change as a share of the old value. A calendar year has no
// true zero, so it is measured against a century.
func sizeOf(c insight.GroupChange, years bool) float64 {
	switch {
	case c.Old == nil || c.New == nil:
		return math.Inf(1)
	case nearlyEqual(*c.Old, *c.New):
		return 0
	case years:
		return math.Abs(*c.New-*c.Old) / 100
	default:
		return math.Abs(*c.New-*c.Old) / math.Abs(*c.Old)
	}
}

// nearlyEqual allows for sums that were added up in another order.
func nearlyEqual(a, b float64) bool {
	return math.Abs(a-b) <= 1e-12*max(math.Abs(a), math.Abs(b))
}

// summarize counts the changes: "2 groups changed and 1 vanished."
func summarize(changes []insight.GroupChange) string {
	counts := map[string]int{}
	for _, c := range changes {
		switch {
		case c.Old == nil:
			counts["appeared"]++
		case c.New == nil:
			counts["vanished"]++
		default:
			counts["changed"]++
		}
	}
	var parts []string
	for _, verb := range []string{"changed", "appeared", "vanished"} {
		if n := counts[verb]; n > 0 && len(parts) == 0 {
			parts = append(parts, human.Count(n, "group", "groups")+" "+verb)
		} else if n > 0 {
			parts = append(parts, fmt.Sprint(human.Int(n), " ", verb))
		}
	}
	return human.List(parts) + "."
}
