package chart

import (
	"cmp"
	"slices"

	"github.com/spade/spade/internal/human"
)

// Bars is a table of groups with a bar in each row.
type Bars struct {
	Rows []Bar
	// Zero is where bars start, which is above 0 if some are negative.
	Zero float64
}

// A Bar is a row of [Bars].
type Bar struct {
	Mark
	At float64 // where the bar ends
	// Break is set when a ranking or an ordered dimension jumps to this row,
	// over groups that were cut or years that have none.
	Break bool
}

// bars lays out the chosen groups. skips reports whether there is a gap between two of them.
func (m Marker) bars(chosen []int, skips func(i, j int) bool) Chart {
	c, b, marks := m.blank(), &Bars{Rows: make([]Bar, len(chosen))}, make([]*Mark, len(chosen))
	for n, i := range chosen {
		b.Rows[n] = Bar{Mark: m.Mark(m.in.Groups[i]), Break: n > 0 && skips(chosen[n-1], i)}
		marks[n] = &b.Rows[n].Mark
	}
	scale := barScale(m.in, marks)
	for i := range b.Rows {
		b.Rows[i].At = scale.At(b.Rows[i].Value)
	}
	b.Zero, c.Bars, c.Overall = scale.At(0), b, overallTick(m.in, scale)
	return c.withMarks(marks)
}

// mainBars lays out the most important groups, in the insight's order.
func (m Marker) mainBars(limit int) Chart {
	eligible := m.eligible()
	if len(eligible) <= limit+limit*3/5 {
		limit = len(eligible) // a few more rows are better than a ranking with holes
	}
	chosen := m.pickGroups(eligible, limit)
	c := m.bars(chosen, m.skips)
	c.Cut = m.cutNote(chosen)
	return c
}

// skips reports whether something lies between groups i and j on the one
// ordered dimension of an insight.
func (m Marker) skips(i, j int) bool {
	if len(m.in.Dimensions) != 1 || !ordered(m.in.Dimensions[0]) {
		return false
	}
	d := m.in.Dimensions[0]
	at, length := Position(d, m.in.Groups[i].Keys[0])
	next, _ := Position(d, m.in.Groups[j].Keys[0])
	return j > i+1 || temporal(d) && !adjacent(at, length, next)
}

// ranking lays out the first groups by value without gaps, and then any others that stand out.
func (m Marker) ranking(limit int) Chart {
	order, end := m.rankOrder(limit)
	first := min(limit, len(order))
	for n, i := range order[:min(len(order), limit+limit/2)] {
		if m.in.Groups[i].StandsOut || n == len(order)-1 {
			first = max(first, n+1)
		}
	}
	var chosen []int
	rank := map[int]int{}
	for n, i := range order {
		if n < first || m.in.Groups[i].StandsOut {
			chosen, rank[i] = append(chosen, i), n
		}
	}
	c := m.bars(chosen, func(i, j int) bool { return rank[j] > rank[i]+1 })
	if len(chosen) == len(m.in.Groups) {
		return c
	}
	count := fraction(first, len(m.in.Groups))
	if m.in.Limit > 0 {
		count = human.Int(first) // the number of all groups is not known
	}
	c.Cut = "Shows the " + end + " " + count + " groups"
	if len(chosen) > first {
		c.Cut += ", and what stands out further down"
	}
	if thin := len(m.in.Groups) - len(order); thin > 0 {
		c.Cut += ", without " + human.Int(thin) + " of fewer than " + human.Int(FewFacts) + " facts"
	}
	c.Cut += "."
	return c
}

// rankOrder sorts the groups by value, starting from the end that the finding is about. It
// also names that end: "top" or "lowest".
func (m Marker) rankOrder(limit int) (order []int, end string) {
	groups := m.in.Groups
	order = m.eligible()
	standsOut := func(i int) bool { return groups[i].StandsOut }
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(groups[j].Value, groups[i].Value) })

	lowest := standsOut(order[len(order)-1]) && !slices.ContainsFunc(order[:min(limit, len(order)/2)], standsOut)
	if m.in.Limit > 0 {
		// A ranking with a limit holds only one end, and is sorted from there.
		lowest = slices.IsSortedFunc(groups, compareValues) && groups[0].Value < groups[len(groups)-1].Value
	}
	if !lowest {
		return order, "top"
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(groups[i].Value, groups[j].Value) })
	return order, "lowest"
}
