package analysis

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// A Pair holds a figure for some facts, and the same figure for the rest.
type Pair[T int | float64] [2]T

// The sides of a [Pair], and that of the facts outside the slice.
const (
	own = iota
	rest
	outside
)

// FewFacts is the number of picked facts below which no difference is held against chance.
const FewFacts = 10

// A Comparison says what tells some facts of a slice from the rest of it.
type Comparison struct {
	Facts       Pair[int]
	Differences []Difference // the greatest first
}

// Compare holds the facts of the slice that also meet the picked conditions against
// those that do not. It leaves out the excluded attributes, and those of the conditions.
func (a *Analysis) Compare(ctx context.Context, m *ModelledSet, picked []SliceRequest, excluded []attribute.Attribute) (*Comparison, error) {
	s, err := a.sides(m, picked)
	if err != nil || s.facts[rest] == 0 {
		return &Comparison{Facts: s.facts}, err
	}
	found, err := a.compositions(m, picked)
	if err != nil {
		return nil, err
	}
	fixed := a.Part("", picked...).slicedBy()
	for _, c := range m.Columns {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if weight := m.Penalty(c).Factor; weight > 0 && !c.IsSelf() && !relatedToAny(c, fixed) && (c.Measure == nil || len(m.pooled(c, fixed)) == 0) {
			for _, d := range s.differences(c) {
				d.Attribute, d.strength = c, d.strength*weight
				found = append(found, d)
			}
		}
	}
	found = slices.DeleteFunc(found, func(d Difference) bool {
		const least = 0.03
		return d.strength < least || slices.ContainsFunc(excluded, d.Attribute.Involves)
	})
	return &Comparison{s.facts, strongest(found)}, nil
}

// strongest keeps the best few differences, none of which repeats another.
func strongest(found []Difference) (kept []Difference) {
	const most, perLink = 12, 3
	slices.SortStableFunc(found, func(a, b Difference) int { return cmp.Compare(b.strength, a.strength) })
	links := make(map[string]int)
	for _, d := range found {
		if first := d.Attribute.Path[0]; len(kept) < most && links[first] < perLink && !slices.ContainsFunc(kept, d.repeats) {
			links[first]++
			kept = append(kept, d)
		}
	}
	return kept
}

// repeats reports whether two differences are made of the same values, or put the
// same name first with the same share.
func (d Difference) repeats(other Difference) bool {
	a, b := d.Rows[0], other.Rows[0]
	named := a.Key != nil && b.Key != nil && d.Attribute.Kind != attribute.Booleans
	return attribute.Related(d.Attribute.Attribute, other.Attribute.Attribute) && d.Of == other.Of ||
		named && a.Label == b.Label && a.Figures[own] == b.Figures[own]
}

// sides splits a whole fact set for a comparison.
type sides struct {
	set   *aggregate.FactSet
	of    []uint8 // by fact
	facts Pair[int]
	slice []aggregate.Condition // of the picked facts
}

func (a *Analysis) sides(m *ModelledSet, picked []SliceRequest) (sides, error) {
	all, err := a.Narrowed(m.FactSet)
	if err != nil {
		return sides{}, err
	}
	part, err := a.Part("", picked...).Narrowed(m.FactSet)
	if err != nil {
		return sides{}, err
	}
	s := sides{m.FactSet, slices.Repeat([]uint8{outside}, m.Size()), Pair[int]{part.Size(), all.Size() - part.Size()}, part.Slice}
	for fact := range all.Size() {
		s.of[all.Member(fact)] = rest
	}
	for fact := range part.Size() {
		s.of[part.Member(fact)] = own
	}
	return s, nil
}

// differences returns the ways in which one attribute may tell the sides apart.
func (s sides) differences(c *attribute.Column) (found []Difference) {
	if c.Measure != nil {
		found = append(found, s.inMedian(c))
	}
	// The range of a single number says less than the number.
	if c.Dimension != nil && (s.facts[own] > 1 || c.Measure == nil && c.Derivation() != attribute.Bin) {
		found = append(found, s.inValues(c))
	}
	if s.hasAllValues(c) {
		found = append(found, s.inPresence(c))
	}
	return found
}

func unlessNoSlice(err error) error {
	if errors.Is(err, ErrNoSlice) {
		return nil
	}
	return err
}
