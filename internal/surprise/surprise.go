// Package surprise measures how far a table of groups is from what a reader
// would expect, free of units and beyond what chance gives. It knows nothing of
// RDF: the questions weigh its effects by what the attributes are.
//
// The expectation is always what the smaller aggregates show. For one dimension
// that is "the groups are alike"; for several, the best fit that lets every
// proper subset of them have its say. So a needless dimension adds nothing.
package surprise

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Table lists the groups that have facts, by one dimension or two. A fact may be in several.
type Table struct {
	Keys  [][]uint32 // Keys[d][g] is group g's code in dimension d
	Facts []float64
	// Sum and Squares add up the facts' [Ranks] and the squares of those. They
	// are nil for a count of facts.
	Sum, Squares []float64
}

// An Effect is a departure from the expectation.
type Effect struct {
	// Focus is the group that departs most, or -1.
	Focus int

	statistic float64 // chi-squared on df degrees of freedom, if there is no effect
	df        float64
	tries     float64                         // the statistic is the greatest of so many; 0 for one
	size      func(statistic float64) float64 // from 0 to 1
}

var none = Effect{Focus: -1}

// Chance describes how easily a table could mislead.
type Chance struct {
	// Level is the tolerated probability that noise alone passes for an effect.
	Level float64
	// Overlap is the number of groups that a fact is in, on average.
	Overlap float64
	// Clustering is the number of facts that repeat one piece of evidence.
	Clustering float64
}

// Size returns the effect as it stands in the table, from 0 to 1.
func (e Effect) Size() float64 { return e.less(0) }

// Beyond returns 0 for an effect that chance could give. Otherwise it returns the
// size less an allowance: among many candidates, the winners are partly lucky.
func (e Effect) Beyond(c Chance) float64 {
	if e.df < 1 {
		return 0
	}
	// Groups that share facts move together: fewer, larger degrees of freedom.
	overlap, clustering := max(1, min(c.Overlap, e.df)), max(1, c.Clustering)
	usual, most := clustering*e.df, clustering*overlap*critical(e.df/overlap, c.Level/max(1, e.tries))
	if e.statistic <= most {
		return 0
	}
	return e.less((usual + most) / 2)
}

func (e Effect) less(allowance float64) float64 {
	if e.df < 1 || e.statistic <= allowance {
		return 0
	}
	return min(1, e.size(e.statistic-allowance))
}

// critical returns the value that chi-squared exceeds with probability level. Past
// one degree of freedom it is Wilson and Hilferty's approximation, which errs upward in the far tail.
func critical(df, level float64) float64 {
	if df == 1 {
		z := distuv.UnitNormal.Quantile(level / 2)
		return z * z
	}
	spread := 2 / (9 * df)
	root := 1 - spread - distuv.UnitNormal.Quantile(level)*math.Sqrt(spread)
	return df * root * root * root
}

// Groups returns the number of equal groups that would be as much to take in
// as these: a long tail of tiny groups adds little.
func Groups(facts []float64) float64 { return math.Exp(entropy(facts)) }

func entropy(counts []float64) float64 {
	var total, sum float64
	for _, n := range counts {
		if n > 0 {
			total += n
			sum += n * math.Log(n)
		}
	}
	if total == 0 {
		return 0
	}
	return math.Log(total) - sum/total
}
