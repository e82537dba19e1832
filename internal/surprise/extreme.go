package surprise

import "math"

// Where a fact is in many groups, or most groups are tiny, a table as a whole
// says little though one group in it may be striking. The effects here are those
// of that one group, measured against the facts rather than the table's rows.

// leastExtreme is the fewest facts that a group needs to make an effect on its own.
const leastExtreme = 10

// ExtremeGroup returns the effect of the one group whose ranks stand out most:
// the squared correlation between a fact's rank and its being in that group.
func (r Ranks) ExtremeGroup(t GroupStats, facts float64) Effect {
	entries := sum(t.Facts)
	mean := sum(t.Sum) / entries
	variance := sum(t.Squares)/entries - mean*mean
	if variance < 1e-9 {
		return none
	}
	e := Effect{df: 1, size: func(statistic float64) float64 { return statistic / facts }}
	for g, n := range t.Facts {
		if n < max(leastExtreme, 2*r.leastGroup()) {
			continue
		}
		e.tests++
		departure := t.Sum[g]/n - mean
		if z2 := n * departure * departure / variance / max(0.5, 1-n/facts); z2 > e.statistic*(1+1e-9) {
			e.statistic = z2
		}
	}
	return e
}

// ExtremePair returns the effect of the one group of a two-way table that is
// furthest above independence, among those that pass a test.
func ExtremePair(t GroupStats, facts float64, test func(group int) bool) Effect {
	rows, columns, total := totals(t, 0), totals(t, 1), sum(t.Facts)
	e := Effect{
		df: 1, tests: countAtLeast(rows, leastExtreme) * countAtLeast(columns, leastExtreme),
		size: func(statistic float64) float64 { return 1 - math.Exp(-statistic/facts) },
	}
	for g, n := range t.Facts {
		expected := rows[t.Keys[0][g]] * columns[t.Keys[1][g]] / total
		if n < leastExtreme || n <= expected {
			continue
		}
		if deviance := 2 * (excess(n, expected) - n + expected); deviance > e.statistic*(1+1e-9) && test(g) {
			e.statistic = deviance
		}
	}
	return e
}
