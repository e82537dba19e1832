package surprise

import "math"

// Level returns how much the groups differ in the level of a measure: the share
// of its ranks' variance that they explain, beyond what fewer dimensions do.
// For one dimension the statistic is that of Kruskal and Wallis.
func (r Ranks) Level(t Table) Effect {
	t, index := t.keep(r.leastGroup())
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
	var departure, furthest float64
	e := Effect{df: df}
	for g, residual := range residuals {
		departure += t.Facts[g] * residual * residual
		if far := math.Abs(residual) * math.Sqrt(t.Facts[g]); far > furthest*(1+1e-9) {
			furthest, e.Focus = far, index[g]
		}
	}
	// Ranks flatten at both ends, so two strong effects that merely add up leave
	// a residue. It is small beside the effects themselves.
	const residue = 0.1
	if df < 1 || departure < residue*(total-within) {
		return none
	}
	noise := (within + departure) / (facts - float64(len(t.Facts)) + df)
	e.statistic = departure / noise
	e.size = func(statistic float64) float64 { return statistic * noise / total }
	return e
}

// Trend returns how steadily a measure rises or falls along one ordered
// dimension, whose groups come in order: the square of Spearman's correlation.
// It takes fewer facts to see than [Ranks.Level], since it asks one question.
func (r Ranks) Trend(t Table) Effect {
	facts, total := sum(t.Facts), sum(t.Sum)
	var before, products, squares float64
	for g, n := range t.Facts {
		place := (before+n/2)/facts - 0.5
		before, products, squares = before+n, products+place*t.Sum[g], squares+n*place*place
	}
	variation := sum(t.Squares) - total*total/facts
	if reaching(t.Facts, r.leastGroup()) < 3 || variation < 1e-9 {
		return none
	}
	return Effect{
		Focus: -1, df: 1, statistic: (facts - 1) * products * products / (squares * variation),
		size: func(statistic float64) float64 { return statistic / (facts - 1) },
	}
}

// Spread returns how much the groups of one dimension differ in how widely their
// values range: Levene's test, on ranks.
func (r Ranks) Spread(t Table) Effect {
	const leastGroup = 20
	t, _ = t.keep(max(leastGroup, r.leastGroup()))
	var facts, squares, between float64
	for g, n := range t.Facts {
		facts, squares, between = facts+n, squares+t.Squares[g], between+t.Squares[g]*t.Squares[g]/n
	}
	noise := (r.kurtosis - 1) * r.variance * r.variance
	if len(t.Facts) < 2 || noise < 1e-4 {
		return none
	}
	return Effect{
		Focus: -1, df: float64(len(t.Facts) - 1), statistic: (between - squares*squares/facts) / noise,
		size: func(statistic float64) float64 { return statistic / facts },
	}
}

// keep returns the groups that have at least some facts, and where they were.
func (t Table) keep(least float64) (Table, []int) {
	kept := Table{Keys: make([][]uint32, len(t.Keys))}
	var index []int
	for g, n := range t.Facts {
		if n < least {
			continue
		}
		index = append(index, g)
		kept.Facts, kept.Sum, kept.Squares = append(kept.Facts, n), append(kept.Sum, t.Sum[g]), append(kept.Squares, t.Squares[g])
		for d := range t.Keys {
			kept.Keys[d] = append(kept.Keys[d], t.Keys[d][g])
		}
	}
	return kept, index
}

// residuals returns what is left of each group's mean after fitting every
// smaller aggregate, by backfitting, and the degrees of freedom of the rest.
func (t Table) residuals() (residuals []float64, df float64) {
	residuals = make([]float64, len(t.Facts))
	for g, n := range t.Facts {
		residuals[g] = t.Sum[g] / n
	}
	margins, sizes := make([][]int, len(t.Keys)), make([]int, len(t.Keys))
	for d := range t.Keys {
		margins[d], sizes[d] = margin(t.Keys, d)
	}
	const maxRounds, settled = 100, 1e-5
	for range maxRounds {
		var moved float64
		for d, of := range margins {
			sums, facts := make([]float64, sizes[d]), make([]float64, sizes[d])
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
	return residuals, float64(freedom(t.Keys, 0))
}

// freedom counts the groups that no smaller aggregate pins down, by inclusion
// and exclusion over the dimensions from first on.
func freedom(keys [][]uint32, first int) int {
	if len(keys) == 0 {
		return 1
	}
	_, n := margin(keys, -1)
	for d := first; d < len(keys); d++ {
		n -= freedom(append(keys[:d:d], keys[d+1:]...), d)
	}
	return n
}
