// Package stats computes the mean, variance, skewness and kurtosis of a stream in
// one pass and constant space. [Moments] of separate streams can be merged, and a
// large mean costs no precision. A [Score] turns them into one number that says how
// uneven the values are, such as those of an aggregate's groups.
//
// With G values, their mean μ and mₖ = Σ(y−μ)ᵏ/G, the estimators are those of
// Diao et al., "Efficient Exploration of Interesting Aggregates in RDF Graphs":
//
//	variance  s² = m₂·G/(G−1)
//	skewness  m₃/s³
//	kurtosis  m₄/m₂² − 3
//
// The paper prints the exponent of s² in the skewness as 2/3; it is −3/2.
package stats

import "math"

// Moments summarises a stream of values in constant space. It holds central
// moments, so a large mean costs no precision. The zero value is an empty stream.
type Moments struct {
	n          float64
	mean       float64
	s2, s3, s4 float64 // sums of powers of the deviations from the mean
}

// Add adds values to the stream. Many at a time is much faster than one by one.
func (m *Moments) Add(values ...float64) {
	if len(values) == 0 {
		return
	}
	origin := sum(values) / float64(len(values))
	s1, s2, s3, s4 := powerSums(values, origin)
	m.Merge(FromPowerSums(len(values), origin, s1, s2, s3, s4))
}

// FromPowerSums returns the moments of n > 0 values from the sums of the first four
// powers of their differences from origin, which should lie among them.
func FromPowerSums(n int, origin, s1, s2, s3, s4 float64) Moments {
	e := s1 / float64(n)
	return Moments{
		n:    float64(n),
		mean: origin + e,
		s2:   max(0, s2-e*s1),
		s3:   s3 - e*(3*s2-2*e*s1),
		s4:   s4 - e*(4*s3-e*(6*s2-3*e*s1)),
	}
}

// sum keeps four totals, so that an addition need not wait for the one before.
func sum(values []float64) float64 {
	var a, b, c, d float64
	for ; len(values) >= 4; values = values[4:] {
		a, b, c, d = a+values[0], b+values[1], c+values[2], d+values[3]
	}
	for _, v := range values {
		a += v
	}
	return (a + b) + (c + d)
}

// Merge adds all the values that o has seen.
func (m *Moments) Merge(o Moments) {
	if o.n == 0 {
		return
	}
	if m.n == 0 {
		*m = o
		return
	}
	n := m.n + o.n
	step := (o.mean - m.mean) / n
	a, b := m.about(-step*o.n), o.about(step*m.n)
	*m = Moments{n: n, mean: m.mean + step*o.n, s2: a.s2 + b.s2, s3: a.s3 + b.s3, s4: a.s4 + b.s4}
}

// about returns the sums of powers taken about the point d below the mean.
func (m Moments) about(d float64) Moments {
	return Moments{
		s2: m.s2 + m.n*d*d,
		s3: m.s3 + d*(3*m.s2+m.n*d*d),
		s4: m.s4 + d*(4*m.s3+d*(6*m.s2+m.n*d*d)),
	}
}

// Count returns the number of values.
func (m Moments) Count() int { return int(m.n) }

// Mean returns the mean of the values, or 0 if there are none.
func (m Moments) Mean() float64 { return m.mean }

// Variance returns the sample variance, or NaN for fewer than two values.
func (m Moments) Variance() float64 {
	if m.n < 2 {
		return math.NaN()
	}
	return m.s2 / (m.n - 1)
}

// Skewness returns the signed skewness, or NaN if the values do not vary.
func (m Moments) Skewness() float64 {
	v := m.Variance()
	return m.s3 / m.n / v / math.Sqrt(v)
}

// Kurtosis returns the excess kurtosis, or NaN if the values do not vary.
func (m Moments) Kurtosis() float64 {
	return m.n*(m.s4/m.s2)/m.s2 - 3
}

// roundingNoise is the relative spread that summation alone can produce: the
// average of ten million copies of 0.1 is off by 1.6e-10.
const roundingNoise = 1e-9

// Varies reports whether there are at least two values and they differ by more
// than rounding: their standard deviation is over a billionth of their mean.
func (m Moments) Varies() bool {
	return math.Sqrt(m.Variance()) > roundingNoise*math.Abs(m.mean)
}
