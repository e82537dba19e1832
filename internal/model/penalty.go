package model

import "slices"

// A Penalty multiplies a score by a factor, for a reason that a user can be shown. The factor is
// below 1, but for a few that offset another.
type Penalty struct {
	Factor float64
	Reason string
}

// Penalties are all those of one set, field or finding.
type Penalties []Penalty

// With returns the list with one more penalty, unless its factor is 1.
func (p Penalties) With(factor float64, reason string) Penalties {
	if factor == 1 {
		return p
	}
	return append(slices.Clip(p), Penalty{factor, reason})
}

// Weight multiplies the factors.
func (p Penalties) Weight() float64 {
	weight := 1.0
	for _, penalty := range p {
		weight *= penalty.Factor
	}
	return weight
}

// Heaviest returns the penalty with the lowest factor, or one with a factor of 1.
func (p Penalties) Heaviest() Penalty {
	heaviest := Penalty{Factor: 1}
	for _, penalty := range p {
		if penalty.Factor < heaviest.Factor {
			heaviest = penalty
		}
	}
	return heaviest
}
