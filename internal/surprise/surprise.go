// Package surprise computes effect sizes and significance tests on grouped counts and
// ranks. It works on numbers alone, and its results have no unit.
//
// The null hypothesis for one dimension is that the groups are alike. For two, it is
// that they do not interact, so a needless dimension adds nothing.
package surprise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// GroupStats holds the sufficient statistics of the groups by one dimension or two. Empty groups are
// absent, and a fact may be in several.
type GroupStats struct {
	Keys  [][]uint32 // Keys[d][g] is group g's code in dimension d
	Facts []float64
	// Sum and Squares add up the facts' [Ranks] and the squares of those. They
	// are nil for a count of facts.
	Sum, Squares []float64
}

// An Effect is a departure from the null hypothesis.
type Effect struct {
	statistic float64 // chi-squared on df degrees of freedom, if there is no effect
	df        float64
	tests     float64                         // the statistic is the maximum of so many tests; 0 for one
	size      func(statistic float64) float64 // from 0 to 1
}

var none = Effect{}

// A Test holds the parameters of a significance test.
type Test struct {
	// Alpha is the significance level.
	Alpha float64
	// Overlap is the number of groups that a fact is in, on average.
	Overlap float64
	// DesignEffect is the number of facts that are worth one independent observation.
	DesignEffect float64
}

// Size returns the unadjusted effect size, from 0 to 1.
func (e Effect) Size() float64 { return e.sizeLess(0) }

// AdjustedSize returns 0 for an effect that is not significant. Otherwise it returns the size,
// shrunk for the winner's curse: the best of many candidates are partly lucky.
func (e Effect) AdjustedSize(c Test) float64 {
	if e.df < 1 {
		return 0
	}
	// Groups that share facts move together: fewer, larger degrees of freedom.
	overlap, clustering := max(1, min(c.Overlap, e.df)), max(1, c.DesignEffect)
	usual, most := clustering*e.df, clustering*overlap*critical(e.df/overlap, c.Alpha/max(1, e.tests))
	if e.statistic <= most {
		return 0
	}
	return e.sizeLess((usual + most) / 2)
}

func (e Effect) sizeLess(allowance float64) float64 {
	if e.df < 1 || e.statistic <= allowance {
		return 0
	}
	return min(1, e.size(e.statistic-allowance))
}

// critical returns the value that chi-squared exceeds with probability level. Past one degree of
// freedom it is Wilson and Hilferty's approximation, which errs upward in the far tail.
func critical(df, level float64) float64 {
	if df == 1 {
		z := distuv.UnitNormal.Quantile(level / 2)
		return z * z
	}
	spread := 2 / (9 * df)
	root := 1 - spread - distuv.UnitNormal.Quantile(level)*math.Sqrt(spread)
	return df * root * root * root
}

// EffectiveGroups returns the effective number of groups, the exponential of their entropy. A long
// tail of tiny groups adds little to it.
func EffectiveGroups(facts []float64) float64 {
	var total, logs float64
	for _, n := range facts {
		if n > 0 {
			total, logs = total+n, logs+n*math.Log(n)
		}
	}
	if total == 0 {
		return 1
	}
	return math.Exp(math.Log(total) - logs/total)
}

// totals adds up the groups by their code in one dimension.
func totals(t GroupStats, d int) []float64 {
	if len(t.Facts) == 0 {
		return nil
	}
	sums := make([]float64, slices.Max(t.Keys[d])+1)
	for g, key := range t.Keys[d] {
		sums[key] += t.Facts[g]
	}
	return sums
}

// countAtLeast counts the values that are at least least.
func countAtLeast(counts []float64, least float64) (n float64) {
	for _, count := range counts {
		if count >= least {
			n++
		}
	}
	return n
}

// sum adds from left to right, so that it rounds alike on every processor.
func sum(values []float64) float64 {
	var total float64
	for _, v := range values {
		total += v
	}
	return total
}
