package question

import (
	"cmp"
	"math"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
)

// A ranking is the head of a table by falling value, which leader and share tell.
type ranking struct {
	*Finding
	leaders []int // the groups that tie for first place
	runners []int // those that tie behind them
}

// rank returns the head of the table, and cuts a long one. It fails the finding
// if there is no clear head.
func (f *Finding) rank() (ranking, bool) {
	const mostLeaders = 3
	order := f.byValue(f.all())
	tied := func(groups []int) []int {
		end := slices.IndexFunc(groups, func(i int) bool { return !equal(f.Groups[i].Value, f.Groups[groups[0]].Value) })
		if end < 0 {
			return groups
		}
		return groups[:end:end]
	}
	r := ranking{Finding: f, leaders: tied(order)}
	if r.runners = tied(order[len(r.leaders):]); len(r.leaders) > mostLeaders || len(r.runners) == 0 {
		f.fail("too many groups tie for first place")
		return r, false
	}
	if len(r.leaders) > 1 {
		f.mark(0.65, "several tie for first place")
	}
	if f.isOpaque(order[0]) && !f.inCube() {
		f.mark(0.3, "its leader has no name")
	}
	if text := r.first().Labels[0]; len(text) > 80 && !f.Dimensions[0].IsSelf() {
		f.mark(0.6, "its leader is a text, not a name")
	}
	if slices.ContainsFunc(r.first().Labels, model.IsPlaceholder) {
		f.mark(0.1, "its leader is a placeholder")
	}
	held := func(c aggregate.Condition) bool { return slices.Contains(c.Keys, r.first().Keys[0]) }
	if f.Dimensions[0].Kind == attribute.Resources && slices.ContainsFunc(f.Set.Slice, held) {
		f.mark(0.15, "its leader is what the slice is about")
	}
	if model.IsCatchAll(r.first().Labels[0]) {
		f.mark(0.25, "its leader is a catch-all")
	}
	f.Lead = r.first().Labels[0]
	f.cut()
	return r, true
}

// cut limits a long ranking, at a place where no tie straddles the cut if there is one.
func (f *Finding) cut() {
	const long, shown, least = 100, 25, 8
	if f.Limit > 0 || len(f.Groups) <= long || f.Ordered() {
		return
	}
	for _, limit := range slices.Concat(span(shown, least), span(shown+1, long), []int{shown}) {
		if f.Limit = limit; !equal(f.Groups[limit-1].Value, f.Groups[limit].Value) {
			return
		}
	}
}

// span lists the numbers from one to another, in either direction.
func span(from, to int) []int {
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

// ahead names the runner-up, whose figure is spelled.
func (r ranking) ahead(figure string) string {
	next := r.called(r.second(), 0)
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
		r.mark(0.4, "its groups are numbered rather than named")
	}
}

// weighCount marks down a lead by count that is small, or that a throw of dice would give.
func (r ranking) weighCount() {
	var entries float64
	for _, g := range r.Groups {
		entries += g.Value
	}
	most, even := r.first().Value, entries/float64(len(r.Groups))
	luck := math.Sqrt(2*even*math.Log(float64(len(r.Groups)))) + math.Sqrt(even)
	r.mark(0.1+0.9*ramp((most-even)/luck, 1, 2), "the lead is no clearer than luck would give")
	r.mark(0.3+0.7*ramp(most, 3, 15), "the leader has only a few")
	if d := r.Dimensions[0]; d.Distinct > 2*d.Support {
		r.mark(1-0.75*ramp(float64(d.Distinct)/float64(d.Values), 0.7, 0.85), "nearly every value belongs to one "+r.Set.Name.One)
	}
}

func (f *Finding) all() []int {
	all := make([]int, len(f.Groups))
	for i := range all {
		all[i] = i
	}
	return all
}

// byValue sorts groups by falling value. Equal ones keep their order.
func (f *Finding) byValue(groups []int) []int {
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

// strongest returns the first of the indexes with the greatest strength.
// Differences of rounding do not count, so that every engine gets one sentence.
func strongest(indexes []int, strength func(i int) float64) int {
	best, most := indexes[0], strength(indexes[0])
	for _, i := range indexes[1:] {
		if s := strength(i); s > most && (math.IsInf(most, 0) || !equal(s, most)) {
			best, most = i, s
		}
	}
	return best
}
