package stats

import (
	"fmt"
	"math"
)

// A Score measures how uneven some values are. The zero Score is Variance.
type Score uint8

// The scores.
const (
	Variance Score = iota // the sample variance
	Skewness              // the absolute skewness
	Kurtosis              // the excess kurtosis, which may be negative
)

var scoreNames = [...]string{Variance: "variance", Skewness: "skewness", Kurtosis: "kurtosis"}

// ParseScore returns the score that String calls name.
func ParseScore(name string) (Score, error) {
	for s, known := range scoreNames {
		if name == known {
			return Score(s), nil
		}
	}
	return 0, fmt.Errorf("unknown score %q: use variance, skewness or kurtosis", name)
}

// String returns the name in lower case.
func (s Score) String() string { return scoreNames[s] }

// Of returns the score of the values that m summarises. There is none (ok is
// false) for fewer than two values, for equal values, and on overflow.
func (s Score) Of(m Moments) (score float64, ok bool) {
	if !m.Varies() {
		return 0, false
	}
	switch s {
	case Skewness:
		score = math.Abs(m.Skewness())
	case Kurtosis:
		score = m.Kurtosis()
	default:
		score = m.Variance()
	}
	if math.IsNaN(score) || math.IsInf(score, 0) {
		return 0, false
	}
	return score, true
}
