package question

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

func sharesOverTime(c *Candidate) bool {
	return c.hasShape(insight.Count, 2) && c.overTime() && !attribute.IsTime(c.Dimensions[1]) && !model.IsCyclic(c.Dimensions[1])
}

// shareTrendEffects measures whether the mix of values changes, and whether any one value's share
// has a linear trend.
func shareTrendEffects(_ *Candidate, r *search.Relation) []surprise.Effect {
	return []surprise.Effect{surprise.Association(r.Stats), surprise.ShareTrend(r.Stats, r.Facts)}
}

// answerShareTrend follows the value whose share changes most.
func answerShareTrend(f *Finding) Statement {
	if f.Margins == nil {
		return reject("the endpoint gave no totals for its periods")
	}
	d := f.Dimensions[1]
	keys, labels := f.seriesKeys()
	var all []series
	var moving []int
	for i, key := range keys[:min(len(keys), 30)] {
		all = append(all, f.shares(key))
		if all[i].keyPoints() != nil && !model.IsOpaque(key, labels[key]) && (d.Kind != attribute.Booleans || labels[key] == "true") {
			moving = append(moving, i)
		}
	}
	if len(moving) == 0 {
		return reject("no value's share takes a clear course")
	}
	// Of two values that mirror each other, prefer the rarer.
	best := argmax(moving, func(i int) float64 {
		s, usual := all[i], float64(f.Margins[1][keys[i]].Facts)/float64(f.Whole.Facts)
		return (s[s.peak()].value - s[s.trough()].value) * (0.3 + s.fit(s.keyPoints())) / math.Pow(usual, 0.2)
	})
	s, points := all[best], all[best].keyPoints()
	high, low := s[s.peak()].value, s[s.trough()].value
	f.penalize(0.3+0.7*max(ramp(high-low, 0.03, 0.2), ramp(high, 0.05, 0.1)*ramp(1-low/high, 0.4, 0.8)), "the share changes little")
	f.penalize(0.5+0.5*ramp(s.fit(points), 0, 0.5), "it goes up and down")
	if peak := s[s.peak()].group; peak >= 0 {
		f.penalize(0.3+0.7*ramp(float64(f.Groups[peak].Facts), 5, 15), "even at its height, the share is a handful of "+f.many())
	}
	if low < high/25 && d.Distinct > 20 && d.Kind == attribute.Resources {
		f.penalize(0.45, "one of so many is bound to come and go")
	}
	if model.IsLifeDate(f.Dimensions[0]) {
		f.penalize(0.85, "a date of birth is a roundabout way to tell the time")
	}
	figures := make([]string, len(points))
	for i, value := range s.values(points) {
		figures[i] = human.Percent(value)
	}
	subject := "the share of " + f.many() + " " + conditionOf(d, labels[keys[best]]).qualifier
	sentence := subject + f.byTime() + " " + s.course(points, figures)
	if f.known(d) != "" {
		sentence += ", among those for which it is known"
	}
	summary := s.verb(points[0], points[1]) + " to " + figures[1] + " " + s[points[1]].when
	f.Lead = labels[keys[best]]
	return state(f.headlineOf(subject, summary), sentence, insight.Shares, s.groups(points)...)
}

// shares returns the series of one value's share, over the periods with enough facts.
func (f *Finding) shares(value rdf.Term) series {
	least := max(10, min(30, f.Whole.Facts/50))
	var s series
	index := make(map[rdf.Term]int)
	for i, g := range f.Groups {
		all := float64(f.Margins[0][g.Keys[0]].Facts)
		p, holds := f.point(g.Keys[0], g.Labels[0])
		if !holds || all < float64(least) {
			continue
		}
		if _, seen := index[g.Keys[0]]; !seen {
			p.noise = 1 / all
			index[g.Keys[0]], s = len(s), append(s, p)
		}
		if g.Keys[1] == value {
			p = s[index[g.Keys[0]]]
			p.group, p.value, p.median = i, g.Value/all, g.Value/all
			p.noise = max(p.noise, math.Sqrt(p.value*(1-p.value)/all))
			s[index[g.Keys[0]]] = p
		}
	}
	slices.SortStableFunc(s, func(a, b point) int { return -sign(a.at, b.at) })
	return s
}
