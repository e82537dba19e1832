package surprise

import "slices"

// Dependency returns how nearly the value in dimension from fixes one in the
// other dimension of t, from 0 to 1: the share of wrong guesses that knowing it
// avoids (Goodman and Kruskal's λ). facts[code] is the number of the table's
// facts with that value. Each value's first fact is spent on learning the guess,
// or values that occur once would fix anything.
func Dependency(t Table, from int, facts []float64) float64 {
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
