package watch

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/report/caption"
)

// compareGroups returns the groups that appeared, vanished or changed by more than
// threshold, and the number that changed by less. A group that is missing from a ranking
// with a limit may be just below the limit, so it has neither appeared nor vanished.
func compareGroups(p pair, threshold float64) (changes []insight.GroupChange, minor int) {
	years := p.after.Measure != nil && p.after.Measure.Year
	before, after := byKey(p.before.Groups), byKey(p.after.Groups)
	for key, g := range after {
		change := insight.GroupChange{Keys: g.Keys, Labels: g.Labels, New: &g.Value}
		if old, ok := before[key]; ok {
			change.Old = &old.Value
		} else if p.before.Limit > 0 {
			continue
		}
		switch size := relativeChange(change, years); {
		case size > threshold:
			changes = append(changes, change)
		case size > 0:
			minor++
		}
	}
	for key, g := range before {
		if _, ok := after[key]; !ok && p.after.Limit == 0 {
			changes = append(changes, insight.GroupChange{Keys: g.Keys, Labels: g.Labels, Old: &g.Value})
		}
	}
	slices.SortFunc(changes, func(a, b insight.GroupChange) int {
		return cmp.Or(cmp.Compare(relativeChange(b, years), relativeChange(a, years)), slices.Compare(a.Keys, b.Keys))
	})
	return changes, minor
}

// crossings names the groups that entered or left a ranking because their own value changed.
// Those that were only displaced by others are not reported.
func (p pair) crossings(threshold float64) (sentences []string) {
	add := func(labels []string, verb string, cut *insight.Insight) {
		if len(labels) > 0 {
			sentences = append(sentences, fmt.Sprintf("%s %s the first %s.", caption.Brief(labels, 3), verb, human.Int(cut.Limit)))
		}
	}
	add(missingFrom(p.before, p.after, threshold), "came into", p.before)
	add(missingFrom(p.after, p.before, threshold), "dropped out of", p.after)
	return sentences
}

// missingFrom returns the groups of other that the ranking cut lacks, although their values
// in other would put them clearly within its limit.
func missingFrom(cut, other *insight.Insight, threshold float64) (labels []string) {
	if cut.Limit == 0 || len(cut.Groups) == 0 {
		return nil
	}
	first, last := cut.Groups[0].Value, cut.Groups[len(cut.Groups)-1].Value
	years := cut.Measure != nil && cut.Measure.Year
	listed, named := byKey(cut.Groups), byKey(other.Groups)
	for _, g := range other.Groups {
		key := strings.Join(g.Keys, " ")
		_, isListed := listed[key]
		_, isNamed := named[key]
		within := (g.Value > last) == (first >= last) && relativeChange(insight.GroupChange{Old: &last, New: &g.Value}, years) > threshold
		if isNamed && !isListed && within {
			labels = append(labels, "“"+strings.Join(g.Labels, ", ")+"”")
		}
	}
	return labels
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

// relativeChange returns the size of a change as a share of the old value. A calendar year
// has no true zero, so it is measured against a century.
func relativeChange(c insight.GroupChange, years bool) float64 {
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
