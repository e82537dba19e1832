package stats

import (
	"fmt"
	"math"
)

// A Score ranks aggregates by the values of their groups. Higher is more interesting.
type Score uint8

// The scores of the paper.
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

func (s Score) String() string { return scoreNames[s] }

// Of returns the score of the values that m summarises. There is none (ok is
// false) for fewer than two values, for equal values, and on overflow.
func (s Score) Of(m Moments) (score float64, ok bool) {
	if !m.Varies() {
		return 0, false
	}
	score = s.signed(m)
	if math.IsNaN(score) || math.IsInf(score, 0) {
		return 0, false
	}
	if s == Skewness {
		score = math.Abs(score)
	}
	return score, true
}

func (s Score) signed(m Moments) float64 {
	switch s {
	case Skewness:
		return m.Skewness()
	case Kurtosis:
		return m.Kurtosis()
	default:
		return m.Variance()
	}
}
