// Package aggregate says what one aggregate is, and evaluates it in full. The
// search finds aggregates, package query proves them, and package question puts
// them into words.
package aggregate

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
)

// An Aggregate groups the facts of a set and applies a function to each group.
type Aggregate struct {
	Set        *FactSet
	Dimensions []*attribute.Column
	Measure    *attribute.Column // nil for a count of facts
	Function   insight.Function
	// Limit cuts a ranking to its groups of the highest value. It is 0 for all.
	Limit int
}

// ID identifies the aggregate across runs, whatever the order of its dimensions.
func (a Aggregate) ID() string {
	sum := sha256.Sum256([]byte(a.String()))
	return hex.EncodeToString(sum[:8])
}

// String spells the aggregate with full IRIs, but for its limit.
func (a Aggregate) String() string {
	dimensions := make([]string, len(a.Dimensions))
	for i, d := range a.Dimensions {
		dimensions[i] = d.ID()
	}
	slices.Sort(dimensions)
	measure := "*"
	if a.Measure != nil {
		measure = a.Measure.ID()
	}
	return string(a.Function) + "(" + measure + ") of " + a.Set.String() + " by " + strings.Join(dimensions, ", ")
}

// Attributes returns the dimensions, then the measure if there is one.
func (a Aggregate) Attributes() []*attribute.Column {
	if a.Measure == nil {
		return a.Dimensions
	}
	return append(slices.Clip(a.Dimensions), a.Measure)
}

// LeftOut lists the values that the aggregate's attributes leave out.
func (a Aggregate) LeftOut() []attribute.Loss {
	var notes []attribute.Loss
	for _, d := range a.Dimensions {
		notes = append(notes, d.Dimension.LeftOut...)
	}
	if a.Measure != nil {
		notes = append(notes, a.Measure.Measure.LeftOut...)
	}
	return notes
}
