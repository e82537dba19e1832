package narrate

import (
	"maps"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/rdf"
)

// counts describes a count of facts.
func (n narrator) counts() Finding {
	time := slices.IndexFunc(n.Dimensions, func(c *attribute.Column) bool { return c.Dimension.Scale == insight.Time })
	switch {
	case len(n.Dimensions) == 1 && time == 0:
		return n.countTrend()
	case len(n.Dimensions) == 1:
		return n.commonest()
	case n.Margins == nil:
		return n.extreme()
	case len(n.Dimensions) > 2:
		return n.combination()
	case time >= 0:
		if f, ok := n.shareTrend(time); ok {
			return f
		}
	}
	return n.association()
}

func (n narrator) share(part, whole int) string { return human.Percent(float64(part) / float64(whole)) }

func (n narrator) commonest() Finding {
	size := func(i int) float64 { return n.Groups[i].Value }
	first := strongest(n.all(), size)
	second := strongest(slices.Delete(n.all(), first, first+1), size)
	g, next := n.Groups[first], n.Groups[second]
	return Finding{
		human.Int(g.Facts) + " of " + n.facts(n.Whole.Facts) + " (" + n.share(g.Facts, n.Whole.Facts) + ") " +
			conditionOf(n.Dimensions[0], g.Labels[0]).predicate + "; next comes " + quoted(next.Labels[0]) + " with " + n.share(next.Facts, n.Whole.Facts),
		[]int{first},
	}
}

func (n narrator) countTrend() Finding {
	d, solid := n.Dimensions[0], withoutStrays(n.solid(), n.firstKey)
	points := make([]point, len(solid))
	for p, i := range solid {
		g := n.Groups[i]
		points[p] = point{i, g.Value, g.Value, human.Int(g.Facts) + " " + period(d, g.Labels[0])}
	}
	f := trend(points, true)
	f.Sentence = along(d) + "the number of " + n.Set.Name.Many + " " + f.Sentence
	return f
}

// expected returns a group's facts if its dimensions were independent.
func (n narrator) expected(i int) float64 {
	expected := float64(n.Whole.Facts)
	for d, key := range n.Groups[i].Keys {
		expected *= float64(n.Margins[d][key].Facts) / float64(n.Whole.Facts)
	}
	return expected
}

func (n narrator) excess(i int) float64 {
	observed, expected := n.Groups[i].Value, n.expected(i)
	if observed <= expected {
		return observed - expected
	}
	// The deviance, tempered: a tenfold excess strikes more than a slight one in a huge group.
	return (observed*math.Log(observed/expected) - observed + expected) / math.Pow(observed, 0.1)
}

// association names the pair of values that go together most, as a share of
// the rarer one.
func (n narrator) association() Finding {
	var stems [2]map[string]label.Stems
	for d, c := range n.Dimensions {
		stems[d] = make(map[string]label.Stems)
		for code, s := range label.DistinctiveStems(c.Dimension.Labels) {
			stems[d][c.Dimension.Labels[code]] = s
		}
	}
	best := strongest(n.solid(), func(i int) float64 {
		if g := n.Groups[i]; stems[0][g.Labels[0]].Echoes(stems[1][g.Labels[1]]) {
			return min(n.excess(i), n.excess(i)/10)
		}
		return n.excess(i)
	})
	g := n.Groups[best]
	given, other := 0, 1
	if n.Margins[0][g.Keys[0]].Facts > n.Margins[1][g.Keys[1]].Facts {
		given, other = 1, 0
	}
	among := n.Margins[given][g.Keys[given]].Facts
	return Finding{
		"of the " + n.facts(among) + " " + conditionOf(n.Dimensions[given], g.Labels[given]).qualifier + ", " +
			n.share(g.Facts, among) + " (" + human.Int(g.Facts) + ") " + conditionOf(n.Dimensions[other], g.Labels[other]).predicate +
			", against " + n.share(n.Margins[other][g.Keys[other]].Facts, n.Whole.Facts) + " overall",
		[]int{best},
	}
}

func (n narrator) combination() Finding {
	best := n.focus
	if best < 0 {
		best = strongest(n.solid(), n.excess)
	}
	return Finding{
		"one group holds " + n.figure(n.Groups[best]) + ", against " + human.Number(math.Round(n.expected(best)*10)/10) +
			" if these were unrelated",
		[]int{best},
	}
}

// shareTrend follows over time the value whose share changes most.
func (n narrator) shareTrend(time int) (Finding, bool) {
	other := 1 - time
	least := max(10, min(30, n.Whole.Facts/50))
	periods := slices.DeleteFunc(slices.Collect(maps.Keys(n.Margins[time])), func(key rdf.Term) bool {
		return n.Margins[time][key].Facts < least
	})
	slices.SortFunc(periods, func(a, b rdf.Term) int { return attribute.CompareKeys(insight.Time, a, b) })
	periods = withoutStrays(periods, func(key rdf.Term) rdf.Term { return key })
	if len(periods) < 2 {
		return Finding{}, false
	}
	cells := make(map[[2]rdf.Term]int)
	var values []int // one group for each value of the other dimension
	seen := make(map[rdf.Term]bool)
	for i, g := range n.Groups {
		cells[[2]rdf.Term{g.Keys[time], g.Keys[other]}] = i + 1
		if !seen[g.Keys[other]] {
			seen[g.Keys[other]], values = true, append(values, i)
		}
	}
	series := func(value rdf.Term) []point {
		points := make([]point, len(periods))
		for p, key := range periods {
			points[p].group = cells[[2]rdf.Term{key, value}] - 1
			if i := points[p].group; i >= 0 {
				points[p].value = n.Groups[i].Value / float64(n.Margins[time][key].Facts)
			}
			points[p].steady = points[p].value
		}
		return points
	}
	best := n.Groups[strongest(values, func(i int) float64 {
		value := n.Groups[i].Keys[other]
		usual, change := float64(n.Margins[other][value].Facts)/float64(n.Whole.Facts), 0.0
		for p, point := range series(value) {
			change += math.Sqrt(float64(n.Margins[time][periods[p]].Facts)) * (point.value - usual) * (point.value - usual)
		}
		return change / math.Sqrt(usual)
	})]

	d, points := n.Dimensions[time], series(best.Keys[other])
	for p, key := range periods {
		facts, all := 0, n.Margins[time][key].Facts
		if i := points[p].group; i >= 0 {
			facts = n.Groups[i].Facts
		}
		points[p].words = n.share(facts, all) + " " + period(d, d.LabelOf(key)) + " (" + human.Int(facts) + " of " + human.Int(all) + ")"
	}
	f := trend(points, true)
	f.Sentence = along(d) + "the share of " + n.Set.Name.Many + " " + conditionOf(n.Dimensions[other], best.Labels[other]).qualifier + " " + f.Sentence
	return f, true
}
