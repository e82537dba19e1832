package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// An Interval is a closed range of numbers.
type Interval struct{ Low, High float64 }

// An Estimate is a group's value as a sample shows it.
type Estimate struct {
	Value    float64
	Variance float64 // of Value over all such samples; 0 if Value is exact
}

// Range returns the scores that at most n groups can have, whatever their values.
func (s Score) Range(n int) Interval {
	g := float64(max(n, 2))
	switch s {
	case Skewness:
		return Interval{0, (g - 2) * (g - 1) / (g * math.Sqrt(g))}
	case Kurtosis:
		return Interval{-2, g - 5 + 1/(g-1)}
	default:
		return Interval{0, math.Inf(1)}
	}
}

// Interval returns a large-sample confidence interval for the score of the
// groups' true values, by the delta method. The estimates must be independent
// and near normal; heavy tails make the interval too narrow. There is none (ok
// is false) for fewer than two groups, nor for the skewness or kurtosis of
// groups that the samples cannot tell apart.
func (s Score) Interval(groups []Estimate, confidence float64) (_ Interval, ok bool) {
	if len(groups) < 2 {
		return Interval{}, false
	}
	z := distuv.UnitNormal.Quantile((1 + confidence) / 2)
	c := correct(groups)
	in := c.interval(Variance, z)
	if s != Variance {
		if in.Low <= 0 {
			return Interval{}, false
		}
		in = c.interval(s, z)
	}
	if s == Skewness {
		in = Interval{max(in.Low, -in.High), max(in.High, -in.Low)}
	}
	limits := s.Range(len(groups))
	in.Low, in.High = min(max(in.Low, limits.Low), limits.High), max(min(in.High, limits.High), limits.Low)
	return in, !math.IsNaN(in.Low+in.High) && !math.IsInf(in.High, 0)
}

// corrected holds the moments of estimates, less what their errors add on
// average. For an error that is normal with variance v, and a deviation d from
// the mean, d²−v, d³−3dv and d⁴−6d²v+3v² are unbiased for the true powers.
type corrected struct {
	Moments
	groups         []Estimate
	slope3, slope4 float64 // the mean derivatives in d of the last two
	worst          float64 // the largest v
}

func correct(groups []Estimate) corrected {
	c := corrected{groups: groups}
	c.n = float64(len(groups))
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

// derivative returns the partial derivative of the signed score in one group's value.
func (c corrected) derivative(s Score, g Estimate) float64 {
	d, v := g.Value-c.mean, g.Variance
	ds2 := 2 * d
	switch s {
	case Skewness:
		ds3, variance := 3*(d*d-v)-c.slope3, c.Variance()
		return (ds3 - 1.5*c.s3/c.s2*ds2) / (c.n * variance * math.Sqrt(variance))
	case Kurtosis:
		ds4 := 4*d*(d*d-3*v) - c.slope4
		return c.n * (ds4 - 2*c.s4/c.s2*ds2) / (c.s2 * c.s2)
	default:
		return ds2 / (c.n - 1)
	}
}

// interval returns z standard errors on either side of the signed score.
func (c corrected) interval(s Score, z float64) Interval {
	spread := 0.0
	for _, g := range c.groups {
		slope := c.derivative(s, g)
		spread += slope * slope * g.Variance
	}
	score, margin := s.signed(c.Moments), z*math.Sqrt(spread)

	// Where the gradient vanishes, as for equal estimates, the second-order
	// term is all the error there is. This is its size for the worst group.
	curve := z * z * c.worst / (c.n - 1)
	if s == Variance {
		return Interval{score - margin, score + margin + curve}
	}
	margin += curve / c.Variance() * (1 + math.Abs(score))
	return Interval{score - margin, score + margin}
}

// BoundVariance returns bounds that always hold for the sample variance of some
// groups' values, each known only to lie in an interval. The groups in sure
// exist; any of those in unsure may turn out to be empty. The lower bound is
// Szőkefalvi-Nagy's, and the upper one at least as tight as Popoviciu's.
func BoundVariance(sure, unsure []Interval) Interval {
	all := float64(len(sure) + len(unsure))
	if all < 2 {
		return Interval{}
	}
	outer, inner := Interval{math.Inf(1), math.Inf(-1)}, Interval{math.Inf(1), math.Inf(-1)}
	centre := 0.0
	for _, g := range sure {
		inner = Interval{min(inner.Low, g.High), max(inner.High, g.Low)}
	}
	both := [][]Interval{sure, unsure}
	for _, groups := range both {
		for _, g := range groups {
			outer = Interval{min(outer.Low, g.Low), max(outer.High, g.High)}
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
	return Interval{gap * gap / (2 * (all - 1)), min(squares, fewest*width*width/4) / (fewest - 1)}
}
