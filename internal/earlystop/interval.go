package earlystop

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spade/spade/stats"
)

// An interval is a closed range of numbers.
type interval struct{ Low, High float64 }

// An estimate is a group's value as a sample shows it.
type estimate struct {
	Value    float64
	Variance float64 // of Value over all such samples; 0 if Value is exact
}

// scoreRange returns the scores that at most n groups can have, whatever their values.
func scoreRange(s stats.Score, n int) interval {
	g := float64(max(n, 2))
	switch s {
	case stats.Skewness:
		return interval{0, (g - 2) * (g - 1) / (g * math.Sqrt(g))}
	case stats.Kurtosis:
		return interval{-2, g - 5 + 1/(g-1)}
	default:
		return interval{0, math.Inf(1)}
	}
}

// confidenceInterval returns a large-sample confidence interval for the score of the
// groups' true values, by the delta method. The estimates must be independent
// and near normal; heavy tails make the interval too narrow. There is none (ok
// is false) for fewer than two groups, nor for the skewness or kurtosis of
// groups that the samples cannot tell apart.
func confidenceInterval(s stats.Score, groups []estimate, confidence float64) (_ interval, ok bool) {
	if len(groups) < 2 {
		return interval{}, false
	}
	z := distuv.UnitNormal.Quantile((1 + confidence) / 2)
	c := correct(groups)
	in := c.around(stats.Variance, z)
	if s != stats.Variance {
		if in.Low <= 0 {
			return interval{}, false
		}
		in = c.around(s, z)
	}
	if s == stats.Skewness {
		in = interval{max(in.Low, -in.High), max(in.High, -in.Low)}
	}
	limits := scoreRange(s, len(groups))
	in.Low, in.High = min(max(in.Low, limits.Low), limits.High), max(min(in.High, limits.High), limits.Low)
	return in, !math.IsNaN(in.Low+in.High) && !math.IsInf(in.High, 0)
}

// corrected holds the moments of estimates, less what their errors add on
// average. For an error that is normal with variance v, and a deviation d from
// the mean, d²−v, d³−3dv and d⁴−6d²v+3v² are unbiased for the true powers.
type corrected struct {
	n, mean        float64
	s2, s3, s4     float64 // sums of powers of the deviations from the mean
	groups         []estimate
	slope3, slope4 float64 // the mean derivatives in d of the last two
	worst          float64 // the largest v
}

func correct(groups []estimate) corrected {
	c := corrected{groups: groups, n: float64(len(groups))}
	for _, g := range groups {
		c.mean += g.Value / c.n
	}
	for _, g := range groups {
		d, v := g.Value-c.mean, g.Variance
		c.s2 += d*d - v*(c.n-1)/c.n
		c.s3 += d * (d*d - 3*v)
		c.s4 += d*d*(d*d-6*v) + 3*v*v
		c.slope3 += 3 * (d*d - v) / c.n
		c.slope4 += 4 * d * (d*d - 3*v) / c.n
		c.worst = max(c.worst, v)
	}
	return c
}

// signed returns the score with its sign. A corrected variance may be negative.
func (c corrected) signed(s stats.Score) float64 {
	switch m := stats.FromPowerSums(len(c.groups), c.mean, 0, c.s2, c.s3, c.s4); s {
	case stats.Skewness:
		return m.Skewness()
	case stats.Kurtosis:
		return m.Kurtosis()
	default:
		return c.s2 / (c.n - 1)
	}
}

// derivative returns the partial derivative of the signed score in one group's value.
func (c corrected) derivative(s stats.Score, g estimate) float64 {
	d, v := g.Value-c.mean, g.Variance
	ds2 := 2 * d
	switch s {
	case stats.Skewness:
		ds3, variance := 3*(d*d-v)-c.slope3, c.signed(stats.Variance)
		return (ds3 - 1.5*c.s3/c.s2*ds2) / (c.n * variance * math.Sqrt(variance))
	case stats.Kurtosis:
		ds4 := 4*d*(d*d-3*v) - c.slope4
		return c.n * (ds4 - 2*c.s4/c.s2*ds2) / (c.s2 * c.s2)
	default:
		return ds2 / (c.n - 1)
	}
}

// around returns z standard errors on either side of the signed score.
func (c corrected) around(s stats.Score, z float64) interval {
	spread := 0.0
	for _, g := range c.groups {
		slope := c.derivative(s, g)
		spread += slope * slope * g.Variance
	}
	score, margin := c.signed(s), z*math.Sqrt(spread)

	// Where the gradient vanishes, as for equal estimates, the second-order
	// term is all the error there is. This is its size for the worst group.
	curve := z * z * c.worst / (c.n - 1)
	if s == stats.Variance {
		return interval{score - margin, score + margin + curve}
	}
	margin += curve / c.signed(stats.Variance) * (1 + math.Abs(score))
	return interval{score - margin, score + margin}
}

// boundVariance returns bounds that always hold for the sample variance of some
// groups' values, each known only to lie in an interval. The groups in sure
// exist; any of those in unsure may turn out to be empty. The lower bound is
// Szőkefalvi-Nagy's, and the upper one at least as tight as Popoviciu's.
func boundVariance(sure, unsure []interval) interval {
	all := float64(len(sure) + len(unsure))
	if all < 2 {
		return interval{}
	}
	outer, inner := interval{math.Inf(1), math.Inf(-1)}, interval{math.Inf(1), math.Inf(-1)}
	centre := 0.0
	for _, g := range sure {
		inner = interval{min(inner.Low, g.High), max(inner.High, g.Low)}
	}
	both := [][]interval{sure, unsure}
	for _, groups := range both {
		for _, g := range groups {
			outer = interval{min(outer.Low, g.Low), max(outer.High, g.High)}
			centre += (g.Low + g.High) / 2 / all
		}
	}
	// The sum of squares about any centre is at least that about the mean.
	squares := 0.0
	for _, groups := range both {
		for _, g := range groups {
			d := max(g.High-centre, centre-g.Low)
			squares += d * d
		}
	}
	fewest := float64(max(len(sure), 2))
	gap, width := max(inner.High-inner.Low, 0), outer.High-outer.Low
	return interval{gap * gap / (2 * (all - 1)), min(squares, fewest*width*width/4) / (fewest - 1)}
}
