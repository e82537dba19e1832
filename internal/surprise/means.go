package surprise

import (
	"math"
	"slices"
)

// Difference returns how much the groups differ in the level of a measure: the share
// of its ranks' variance that they explain, beyond what fewer dimensions do.
// For one dimension the statistic is that of Kruskal and Wallis.
func (r Ranks) Difference(t GroupStats) Effect {
	t = t.keep(r.leastGroup())
	var facts, sum, squares, between float64
	for g, n := range t.Facts {
		facts, sum, squares = facts+n, sum+t.Sum[g], squares+t.Squares[g]
		between += t.Sum[g] * t.Sum[g] / n
	}
	total, within := squares-sum*sum/facts, squares-between
	if len(t.Facts) < 2 || total < 1e-9 {
		return none
	}
	residuals, df := t.residuals()
	var departure float64
	for g, residual := range residuals {
		departure += t.Facts[g] * residual * residual
	}
	// Ranks flatten at both ends, so two strong effects that merely add up leave
	// a residue. It is small beside the effects themselves.
	const residue = 0.1
	if df < 1 || departure < residue*(total-within) {
		return none
	}
	noise := (within + departure) / (facts - float64(len(t.Facts)) + df)
	return Effect{statistic: departure / noise, df: df, size: func(statistic float64) float64 { return statistic * noise / total }}
}

// Trend measures how monotonically a measure changes along one ordered dimension, whose groups come
// in order: the square of Spearman's correlation. With one degree of freedom, it needs fewer facts
// than [Ranks.Difference].
func (r Ranks) Trend(t GroupStats) Effect {
	facts, total := sum(t.Facts), sum(t.Sum)
	var before, products, squares float64
	for g, n := range t.Facts {
		place := (before+n/2)/facts - 0.5
		before, products, squares = before+n, products+place*t.Sum[g], squares+n*place*place
	}
	variation := sum(t.Squares) - total*total/facts
	if countAtLeast(t.Facts, r.leastGroup()) < 3 || variation < 1e-9 {
		return none
	}
	return Effect{
		df: 1, statistic: (facts - 1) * products * products / (squares * variation),
		size: func(statistic float64) float64 { return statistic / (facts - 1) },
	}
}

// Reversal measures Simpson's paradox: the difference between the two values of the second
// dimension changes sign once the first is held fixed. It is the weaker of the pooled difference
// and the one within strata.
func (r Ranks) Reversal(t GroupStats) Effect {
	type side struct{ facts, sum float64 }
	var pooled [2]side
	strata := make([][2]side, len(totals(t, 0)))
	var within float64
	for g, n := range t.Facts {
		if code := t.Keys[1][g]; code > 1 {
			return none
		} else if n > 0 {
			strata[t.Keys[0][g]][code] = side{n, t.Sum[g]}
			pooled[code] = side{pooled[code].facts + n, pooled[code].sum + t.Sum[g]}
			within += t.Squares[g] - t.Sum[g]*t.Sum[g]/n
		}
	}
	difference := func(s [2]side) (gap, weight float64) {
		return s[1].sum/s[1].facts - s[0].sum/s[0].facts, s[0].facts * s[1].facts / (s[0].facts + s[1].facts)
	}
	overall, overallWeight := difference(pooled)
	var gaps, weights, compared float64
	for _, stratum := range strata {
		if min(stratum[0].facts, stratum[1].facts) < r.leastGroup() {
			continue
		}
		gap, weight := difference(stratum)
		if gap*overall >= 0 {
			return none
		}
		gaps, weights, compared = gaps+weight*gap, weights+weight, compared+1
	}
	facts := pooled[0].facts + pooled[1].facts
	if compared < 2 || within < 1e-9 {
		return none
	}
	return Effect{
		df: 1, statistic: min(overall*overall*overallWeight/r.variance, gaps*gaps/weights/(within/facts)),
		size: func(statistic float64) float64 { return statistic / facts },
	}
}

// keep returns the groups that have at least some facts.
func (t GroupStats) keep(least float64) GroupStats {
	kept := GroupStats{Keys: make([][]uint32, len(t.Keys))}
	for g, n := range t.Facts {
		if n < least {
			continue
		}
		kept.Facts, kept.Sum, kept.Squares = append(kept.Facts, n), append(kept.Sum, t.Sum[g]), append(kept.Squares, t.Squares[g])
		for d := range t.Keys {
			kept.Keys[d] = append(kept.Keys[d], t.Keys[d][g])
		}
	}
	return kept
}

// residuals returns what is left of each group's mean after fitting every
// smaller aggregate, by backfitting, and the degrees of freedom of the rest.
func (t GroupStats) residuals() (residuals []float64, df float64) {
	residuals = make([]float64, len(t.Facts))
	for g, n := range t.Facts {
		residuals[g] = t.Sum[g] / n
	}
	margins := t.Keys
	if len(margins) == 1 {
		margins = [][]uint32{make([]uint32, len(t.Facts))} // the one smaller aggregate is the total
	}
	const maxRounds, settled = 100, 1e-5
	for range maxRounds {
		var moved float64
		for _, of := range slices.Backward(margins) {
			sums, facts := make([]float64, slices.Max(of)+1), make([]float64, slices.Max(of)+1)
			for g, m := range of {
				sums[m] += t.Facts[g] * residuals[g]
				facts[m] += t.Facts[g]
			}
			for g, m := range of {
				residuals[g] -= sums[m] / facts[m]
				moved = max(moved, math.Abs(sums[m]/facts[m]))
			}
		}
		if moved < settled {
			break
		}
	}
	df = float64(len(t.Facts) - 1)
	if len(t.Keys) == 2 {
		df -= float64(countAtLeast(totals(t, 0), 1) - 1 + countAtLeast(totals(t, 1), 1) - 1)
	}
	return residuals, df
}
