package model

import "slices"

// A Mark multiplies a score by a factor, for a reason that a user can be shown. The factor is below
// 1, but for a few that offset another.
type Mark struct {
	Factor float64
	Reason string
}

// Marks are all those of one set, field or finding.
type Marks []Mark

// With returns the list with one more penalty, unless its factor is 1.
func (m Marks) With(factor float64, reason string) Marks {
	if factor == 1 {
		return m
	}
	return append(slices.Clip(m), Mark{factor, reason})
}

// Weight multiplies the factors.
func (m Marks) Weight() float64 {
	weight := 1.0
	for _, mark := range m {
		weight *= mark.Factor
	}
	return weight
}

// Heaviest returns the penalty with the lowest factor, or one with a factor of 1.
func (m Marks) Heaviest() Mark {
	heaviest := Mark{Factor: 1}
	for _, mark := range m {
		if mark.Factor < heaviest.Factor {
			heaviest = mark
		}
	}
	return heaviest
}
