package surprise

import "math"

// Overdispersion returns how many times more the groups of fine vary than chance explains, after
// allowing for coarse. If fine groups by neighbours and coarse by one of their properties, that is
// the design effect of the clustering: a language that goes with a continent is evidence about a
// few countries, not a thousand people. The tables hold ranks, or counts by two dimensions of which
// the first differs. The result is +Inf if fine has too few extra groups to tell.
func Overdispersion(fine, coarse GroupStats) float64 {
	variation, noise := betweenRows, 1.0
	if coarse.Sum != nil {
		between, df := betweenGroups(coarse)
		entries := sum(coarse.Facts)
		total := sum(coarse.Squares) - sum(coarse.Sum)*sum(coarse.Sum)/entries
		variation, noise = betweenGroups, (total-between)/(entries-df-1)
	}
	more, moreDF := variation(fine)
	less, lessDF := variation(coarse)
	const fewest = 3
	if moreDF-lessDF < fewest || !(noise > 0) {
		return math.Inf(1)
	}
	return (more - less) / (moreDF - lessDF) / noise
}

func betweenGroups(t GroupStats) (squares, df float64) {
	mean := sum(t.Sum) / sum(t.Facts)
	for g, n := range t.Facts {
		if n > 0 {
			departure := t.Sum[g]/n - mean
			squares, df = squares+n*departure*departure, df+1
		}
	}
	return squares, df - 1
}

// betweenRows is betweenGroups for a category in place of a number, in units of
// its variation (Light and Margolin's analysis). Unlike chi-squared, it is led by
// the common values of the second dimension rather than drowned by the rare ones.
func betweenRows(t GroupStats) (statistic, df float64) {
	rows, columns, total := totals(t, 0), totals(t, 1), sum(t.Facts)
	var squares, concentration float64
	for g, n := range t.Facts {
		squares += n * n / rows[t.Keys[0][g]]
	}
	for _, n := range columns {
		concentration += n * n / (total * total)
	}
	return (squares - total*concentration) / max(1e-9, 1-concentration), countAtLeast(rows, 1) - 1
}
