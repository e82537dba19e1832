package question

import (
	"cmp"
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
)

// A ranking is the head of a table by falling value.
type ranking struct {
	*Finding
	leaders []int // the groups that tie for first place
	runners []int // those that tie behind them
}

// ranked gives an answer the head of the table, or rejects a table that has no clear head.
func ranked(answer func(*Finding, ranking) Statement) func(*Finding) Statement {
	return func(f *Finding) Statement {
		r, ok := f.rank()
		if !ok {
			return reject("too many groups tie for first place")
		}
		return answer(f, r)
	}
}

// rankedTotals is ranked for sums. It also rejects a lead that rests on one fact's value.
func rankedTotals(answer func(*Finding, ranking) Statement) func(*Finding) Statement {
	return ranked(func(f *Finding, r ranking) Statement {
		if len(r.leaders) > 1 {
			return tie
		}
		if g := r.first(); g.Facts < 2 || g.Max > g.Value/2 && g.Value-g.Max < r.second().Value {
			return reject("its leader owes its place to one " + f.Set.Name.One)
		}
		r.weighNames()
		return answer(f, r)
	})
}

var tie = reject("several groups tie for first place")

// rank returns the head of the table, if it has a clear one, and limits a long table.
func (f *Finding) rank() (ranking, bool) {
	const mostLeaders = 3
	order := f.byValue()
	tied := func(groups []int) []int {
		end := slices.IndexFunc(groups, func(i int) bool { return !equal(f.Groups[i].Value, f.Groups[groups[0]].Value) })
		if end < 0 {
			return groups
		}
		return groups[:end:end]
	}
	r := ranking{Finding: f, leaders: tied(order)}
	if r.runners = tied(order[len(r.leaders):]); len(r.leaders) > mostLeaders || len(r.runners) == 0 {
		return r, false
	}
	if len(r.leaders) > 1 {
		f.penalize(0.65, "several tie for first place")
	}
	if f.isOpaque(order[0]) && !f.inCube() {
		f.penalize(0.3, "its leader has no name")
	}
	if text := r.first().Labels[0]; len(text) > 80 && !f.Dimensions[0].IsSelf() {
		f.penalize(0.6, "its leader is a text, not a name")
	}
	if slices.ContainsFunc(r.first().Labels, model.IsPlaceholder) {
		f.penalize(0.1, "its leader is a placeholder")
	}
	held := func(c aggregate.Condition) bool { return slices.Contains(c.Keys, r.first().Keys[0]) }
	if f.Dimensions[0].Kind == attribute.Resources && slices.ContainsFunc(f.Set.Slice, held) {
		f.penalize(0.15, "its leader is what the slice is about")
	}
	if model.IsCatchAll(r.first().Labels[0]) {
		f.penalize(0.25, "its leader is a catch-all")
	}
	f.Lead = r.first().Labels[0]
	f.limitRanking()
	return r, true
}

// limitRanking limits a long ranking, at a place where no tie straddles the cut if there is one.
func (f *Finding) limitRanking() {
	const long, shown, least = 100, 25, 8
	if f.Limit > 0 || len(f.Groups) <= long || f.Ordered() {
		return
	}
	for _, limit := range slices.Concat(sequence(shown, least), sequence(shown+1, long), []int{shown}) {
		if f.Limit = limit; !equal(f.Groups[limit-1].Value, f.Groups[limit].Value) {
			return
		}
	}
}

// sequence lists the numbers from one to another, in either direction.
func sequence(from, to int) []int {
	numbers := []int{from}
	for from != to {
		from += cmp.Compare(to, from)
		numbers = append(numbers, from)
	}
	return numbers
}

func (r ranking) first() aggregate.Group { return r.Groups[r.leaders[0]] }

func (r ranking) second() aggregate.Group { return r.Groups[r.runners[0]] }

// names lists the leaders, and picks the verb that agrees with them.
func (r ranking) names(one, several string) string {
	names := make([]string, len(r.leaders))
	for i, g := range r.leaders {
		names[i] = name(r.Groups[g].Labels[0])
	}
	if len(names) > 1 {
		return human.List(names) + " " + several
	}
	return names[0] + " " + one
}

// each follows a figure that several leaders have.
func (r ranking) each() string {
	if len(r.leaders) > 1 {
		return " each"
	}
	return ""
}

// ahead names the runner-up, with its formatted figure.
func (r ranking) ahead(figure string) string {
	next := r.valueName(r.second(), 0)
	if len(r.runners) == 2 {
		next += " and " + name(r.Groups[r.runners[1]].Labels[0])
	} else if len(r.runners) > 2 {
		next += " and others"
	}
	if len(r.runners) > 1 {
		figure += " each"
	}
	return ", ahead of " + next + " with " + figure
}

// prominence says, from 0 to 1, how far the leader stands above the usual group
// and the runner-up.
func (r ranking) prominence() float64 {
	var mean float64
	for _, g := range r.Groups {
		mean += math.Abs(g.Value) / float64(len(r.Groups))
	}
	lead := ramp(r.first().Value/r.second().Value, 1, 2)
	return max(lead*0.9, 0.9*ramp(math.Log(r.first().Value/mean), 0.3, 1.5)+0.1*lead)
}

// isNumbered reports whether the first two differ only in their digits.
func (r ranking) isNumbered() bool { return model.IsNumbered(r.Lead, r.second().Labels[0]) }

func (r ranking) weighNames() {
	if r.isNumbered() && model.IsNominal(r.Dimensions[0]) {
		r.penalize(0.4, "its groups are numbered rather than named")
	}
}

// weighSums penalizes a cube's axis whose groups are sums of different parts.
func (r ranking) weighSums() {
	if !r.View.LineItems && slices.ContainsFunc(r.Groups, func(g aggregate.Group) bool { return g.Facts*10 < r.first().Facts*9 }) {
		r.penalize(0.6, "its groups are sums of different numbers of observations")
		r.Notes = append(r.Notes, "Some groups are sums of fewer observations than others.")
	}
}

// weighCount penalizes a lead by count that is small, or within the noise of a uniform draw.
func (r ranking) weighCount() {
	most, even := r.first().Value, r.total()/float64(len(r.Groups))
	noise := math.Sqrt(2*even*math.Log(float64(len(r.Groups)))) + math.Sqrt(even)
	r.penalize(0.1+0.9*ramp((most-even)/noise, 1, 2), "the lead is no clearer than luck would give")
	r.penalize(0.3+0.7*ramp(most, 3, 15), "the leader has only a few")
	if d := r.Dimensions[0]; d.Distinct > 2*d.Support {
		r.penalize(1-0.75*ramp(float64(d.Distinct)/float64(d.Values), 0.7, 0.85), "nearly every value belongs to one "+r.Set.Name.One)
	}
}

func (f *Finding) all() []int { return sequence(0, len(f.Groups)-1) }

func (f *Finding) byValue() []int { return f.sorted(f.all()) }

// sorted sorts groups by falling value. Equal ones keep their order.
func (f *Finding) sorted(groups []int) []int {
	slices.SortStableFunc(groups, func(a, b int) int { return sign(f.Groups[a].Value, f.Groups[b].Value) })
	return groups
}

func (f *Finding) isOpaque(group int) bool {
	g := f.Groups[group]
	for d, key := range g.Keys {
		if model.IsNominal(f.Dimensions[d]) && model.IsOpaque(key, g.Labels[d]) {
			return true
		}
	}
	return false
}

// argmax returns the first of the indexes with the greatest strength.
// Differences of rounding do not count, so that every engine gets one sentence.
func argmax(indexes []int, strength func(i int) float64) int {
	best, most := indexes[0], strength(indexes[0])
	for _, i := range indexes[1:] {
		if s := strength(i); s > most && (math.IsInf(most, 0) || !equal(s, most)) {
			best, most = i, s
		}
	}
	return best
}

// total adds up the groups.
func (f *Finding) total() float64 {
	var total float64
	for _, g := range f.Groups {
		total += g.Value
	}
	return total
}

// rankingChart keeps groups that have an order of their own in that order.
func (f *Finding) rankingChart() insight.Chart {
	if f.Ordered() {
		return insight.Bars
	}
	return insight.Ranking
}

// largeGroups returns the groups with at least so many facts, by falling value.
func (f *Finding) largeGroups(least int) []int {
	return f.sorted(slices.DeleteFunc(f.all(), func(i int) bool { return f.Groups[i].Facts < least }))
}

// leastFacts is the least size of a group whose average may be named. Among many groups, small ones
// come first by chance.
func (f *Finding) leastFacts() int {
	for _, least := range []int{30, 20, 10} {
		if f.Whole.Facts >= 50*least && len(f.Groups) > 8 {
			return least
		}
	}
	return 5
}
