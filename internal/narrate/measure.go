package narrate

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/human"
)

// averages names the group that is furthest from the whole. Size counts, but
// weakly: the largest group is rarely the striking one.
func (n narrator) averages() Finding {
	solid := n.solid()
	if len(n.Dimensions) == 1 && n.Ordered() && len(solid) > 2 {
		return n.averageTrend(solid)
	}
	best := n.focus
	if best < 0 {
		best = strongest(solid, func(i int) float64 {
			return distance(n.Groups[i].Steady, n.Whole.Steady) * math.Pow(float64(n.Groups[i].Facts), 0.25)
		})
	}
	g := n.Groups[best]
	sentence := n.figure(g) + ", "
	switch {
	case len(n.Dimensions) > 1 && n.Margins != nil:
		var parts []string
		for d, c := range n.Dimensions {
			parts = append(parts, n.value(n.Margins[d][g.Keys[d]].Value)+" for all "+conditionOf(c, g.Labels[d]).qualifier)
		}
		sentence += "against " + human.List(parts)
	case len(solid) == 2 && slices.Contains(solid, best):
		other := n.Groups[solid[0]+solid[1]-best]
		sentence += n.against(g.Value, other.Value) + " for the " + human.Int(other.Facts) + " " + n.conditions(other)
	default:
		sentence += n.against(g.Value, n.Whole.Value) + " overall"
	}
	return Finding{sentence, []int{best}}
}

// distance lets a tenth of the usual count for something beside twice the usual,
// though for less than ten times.
func distance(x, usual float64) float64 {
	if x >= 0 && usual > 0 {
		return math.Abs(math.Sqrt(x) - math.Sqrt(usual))
	}
	return math.Abs(x-usual) / (2 * math.Sqrt(max(math.Abs(usual), math.SmallestNonzeroFloat64)))
}

func (n narrator) averageTrend(solid []int) Finding {
	d := n.Dimensions[0]
	isTime := d.Dimension.Scale == insight.Time
	if isTime {
		solid = withoutStrays(solid, n.firstKey)
	}
	points := make([]point, len(solid))
	for p, i := range solid {
		g := n.Groups[i]
		facts := human.Int(g.Facts)
		if p == 0 {
			facts = n.facts(g.Facts)
		}
		words := " (" + facts + " " + n.conditions(g) + ")"
		if isTime {
			words = " " + period(d, g.Labels[0]) + " (" + facts + ")"
		}
		points[p] = point{group: i, value: g.Value, steady: g.Steady, words: n.value(g.Value) + words}
	}
	f := trend(points, isTime)
	f.Sentence = "the " + quantity(n.Aggregate) + " " + f.Sentence
	if isTime {
		f.Sentence = along(d) + f.Sentence
	}
	return f
}

// totals names the group with the largest part of a sum.
func (n narrator) totals() Finding {
	if n.Whole.Value <= 0 || slices.ContainsFunc(n.Groups, func(g aggregate.Group) bool { return g.Value < 0 || g.Value > n.Whole.Value*(1+1e-9) }) {
		return n.extreme() // these are no parts of a whole
	}
	best := strongest(n.all(), func(i int) float64 { return n.Groups[i].Value })
	g := n.Groups[best]
	verb := "account"
	if g.Facts == 1 {
		verb = "accounts"
	}
	return Finding{
		n.members(g) + ", " + n.share(g.Facts, n.Whole.Facts) + " of all, " + verb + " for " + human.Percent(min(1, g.Value/n.Whole.Value)) +
			" of the " + quantity(n.Aggregate) + " (" + n.value(g.Value) + " of " + n.value(n.Whole.Value) + ")",
		[]int{best},
	}
}

// extreme names the group that is furthest from the median group. It needs
// nothing but the groups.
func (n narrator) extreme() Finding {
	values := make([]float64, len(n.Groups))
	for i, g := range n.Groups {
		values[i] = g.Value
	}
	slices.Sort(values)
	median := values[(len(values)-1)/2]/2 + values[len(values)/2]/2
	best := strongest(n.all(), func(i int) float64 { return math.Abs(n.Groups[i].Value - median) })
	g := n.Groups[best]
	sentence := n.figure(g)
	if n.Measure == nil {
		sentence = "one group holds " + sentence
	}
	if len(n.Groups) == 2 {
		other := n.Groups[1-best]
		return Finding{sentence + ", against " + n.value(other.Value) + " " + n.conditions(other), []int{best}}
	}
	return Finding{sentence + ", against a median of " + human.Number(median) + " over the " + human.Int(len(n.Groups)) + " groups", []int{best}}
}

func (n narrator) all() []int {
	all := make([]int, len(n.Groups))
	for i := range all {
		all[i] = i
	}
	return all
}
