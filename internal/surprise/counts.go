package surprise

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Association measures how far a two-way table of counts is from independence. Its size is
// 1−exp(−2I) for the mutual information I. For normal variables that is the squared correlation, so
// it compares with [Ranks.Difference].
func Association(t GroupStats) Effect {
	counts := pool(t)
	if counts == nil {
		return none
	}
	rows, columns := make([]float64, len(counts[0])), make([]float64, len(counts))
	var meanRow, g2, pearson float64
	for j, column := range counts {
		floats.Add(rows, column)
		columns[j] = sum(column) / float64(len(rows)) // its mean cell
		meanRow += columns[j]
	}
	for j, column := range counts {
		for i, observed := range column {
			if expected := columns[j] * (rows[i] / meanRow); expected > 0 {
				pearson += (observed - expected) * (observed - expected) / expected
				g2 += 2 * excess(observed, expected)
			}
		}
	}
	total := sum(t.Facts)
	return Effect{
		statistic: min(g2, pearson), // each overshoots on some sparse tables, but not on the same ones
		df:        float64((len(rows) - 1) * (len(columns) - 1)),
		size:      func(statistic float64) float64 { return 1 - math.Exp(-statistic/total) },
	}
}

// excess is one cell's part of the mutual information, times the total.
func excess(observed, expected float64) float64 {
	if observed == 0 {
		return 0
	}
	return observed * math.Log(observed/expected)
}

// Explained returns the share of a two-way association that lies in the groups
// that pass a test.
func Explained(t GroupStats, test func(group int) bool) float64 {
	rows, columns, total := totals(t, 0), totals(t, 1), sum(t.Facts)
	var part, all float64
	for g, n := range t.Facts {
		const leastGroup = 3 // below it, every group looks like an excess
		if e := excess(n, rows[t.Keys[0][g]]*columns[t.Keys[1][g]]/total); e > 0 && n >= leastGroup {
			all += e
			if test(g) {
				part += e
			}
		}
	}
	return part / max(all, math.SmallestNonzeroFloat64)
}

// pool returns a dense contingency table by column and row, with each dimension's rare
// values merged so that every cell expects a fact. It is nil if a dimension has one value left.
func pool(t GroupStats) [][]float64 {
	const leastValue, mostValues = 5, 40
	least := max(leastValue, math.Sqrt(sum(t.Facts)))
	row, rows := poolRare(totals(t, 0), least, mostValues)
	column, columns := poolRare(totals(t, 1), least, mostValues)
	if rows < 2 || columns < 2 {
		return nil
	}
	counts := slices.Collect(slices.Chunk(make([]float64, rows*columns), rows))
	for g, n := range t.Facts {
		counts[column[t.Keys[1][g]]][row[t.Keys[0][g]]] += n
	}
	return counts
}

// poolRare gives an index each to the commonest values, and one to all the rest.
func poolRare(facts []float64, least float64, most int) (place []int, size int) {
	order := make([]int, len(facts))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(facts[b], facts[a]) })
	place = make([]int, len(facts))
	rest := sum(facts)
	for _, code := range order {
		place[code] = size
		// A value gets its own place only if it leaves enough for the last one.
		if rest -= facts[code]; facts[code] >= least && rest >= least && size < most {
			size++
		}
	}
	return place, size + 1
}

// Dependency returns how nearly the value in dimension from determines that in the other dimension
// of t, from 0 to 1: the share of wrong guesses that knowing it avoids (Goodman and Kruskal's λ).
// facts[code] is the number of the table's facts with that value. Each value's first fact does not
// count, or unique values would determine anything.
func Dependency(t GroupStats, from int, facts []float64) float64 {
	if len(t.Facts) == 0 {
		return 0
	}
	best := make([]float64, len(facts))
	for g, code := range t.Keys[from] {
		best[code] = max(best[code], t.Facts[g])
	}
	var right, guesses float64
	for code, n := range facts {
		if n > 0 {
			right, guesses = right+best[code]-1, guesses+n-1
		}
	}
	blind := slices.Max(totals(t, 1-from)) / sum(facts)
	if guesses < sum(facts)/2 || blind >= 1 {
		return 0
	}
	return max(0, (right/guesses-blind)/(1-blind))
}

// ShareTrend returns the strongest linear trend in the share of one value of the second dimension
// along the first, whose codes are in order. It is the Cochran–Armitage test, and detects slow
// changes that [Association] misses.
func ShareTrend(t GroupStats, facts float64) Effect {
	rows, columns, total := totals(t, 0), totals(t, 1), sum(t.Facts)
	places := make([]float64, len(rows))
	var before, spread float64
	for code, n := range rows {
		places[code] = (before+n/2)/total - 0.5
		before, spread = before+n, spread+n*places[code]*places[code]
	}
	products := make([]float64, len(columns))
	for g, n := range t.Facts {
		products[t.Keys[1][g]] += n * places[t.Keys[0][g]]
	}
	e := Effect{df: 1, tests: countAtLeast(columns, leastExtreme)}
	var best float64 // the share of the value that drifts most
	for code, n := range columns {
		if share := n / total; n >= leastExtreme && share < 1 && spread > 0 {
			if z2 := products[code] * products[code] / (spread * share * (1 - share)); z2 > e.statistic {
				e.statistic, best = z2, min(share, 1-share)
			}
		}
	}
	// A rare value cannot explain much of the variance, however fast its share grows.
	e.size = func(statistic float64) float64 { return statistic / facts / math.Sqrt(2*best) }
	return e
}
