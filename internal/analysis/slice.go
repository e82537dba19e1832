package analysis

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/rdf"
)

// ErrNoSlice reports a slice that no fact is in.
var ErrNoSlice = usage.Errorf("no fact has that value")

// A SliceRequest asks for the facts that have one of some values of an attribute.
type SliceRequest struct {
	Attribute attribute.Attribute
	// Values are IRIs, N-Triples terms, or the spellings or the labels of keys.
	Values []string
	// Keys are values that need no guessing.
	Keys []rdf.Term
}

func (r SliceRequest) wants(key rdf.Term, label string) bool {
	return slices.Contains(r.Keys, key) || slices.ContainsFunc(r.Values, func(name string) bool { return model.NamesKey(name, key, label) })
}

// sliced narrows the sets to the user's slice, and drops those with no fact in it.
func (a *Analysis) sliced(sets []*aggregate.FactSet) ([]*aggregate.FactSet, error) {
	if len(a.Slice) == 0 {
		return sets, nil
	}
	var narrowed []*aggregate.FactSet
	var failure error
	for _, set := range sets {
		part, err := a.slice(set, set.Columns)
		switch {
		case err == nil:
			narrowed = append(narrowed, part)
		case !errors.Is(err, ErrNoSlice):
			return nil, err
		case failure == nil || len(err.Error()) > len(failure.Error()): // the one that can suggest values
			failure = err
		}
	}
	if len(narrowed) == 0 {
		return nil, failure
	}
	return narrowed, nil
}

// Narrowed returns the part of a whole fact set that is in the slice, with no columns.
func (a *Analysis) Narrowed(set *aggregate.FactSet) (*aggregate.FactSet, error) {
	return a.slice(set, nil)
}

func (a *Analysis) slice(set *aggregate.FactSet, columns []*attribute.Column) (*aggregate.FactSet, error) {
	var conditions []aggregate.Condition
	for _, wanted := range a.Slice {
		c, err := a.Dimension(set.Selector.ID(), wanted.Attribute)
		if err != nil {
			return nil, err
		}
		condition := aggregate.Condition{Column: c}
		for code, key := range c.Dimension.Keys {
			if wanted.wants(key, c.Dimension.Labels[code]) {
				condition.Keys, condition.Labels = append(condition.Keys, key), append(condition.Labels, c.Dimension.Labels[code])
			}
		}
		if len(condition.Keys) == 0 {
			return nil, fmt.Errorf("--slice %s=%s: %w%s", human.Line(c.Label), human.Line(human.List(wanted.Values)), ErrNoSlice, examples(c.Dimension))
		}
		conditions = append(conditions, condition)
	}
	part, err := set.Sliced(conditions, columns)
	if err == nil && part.Size() == 0 {
		return nil, fmt.Errorf("--slice: %w, together with the others; drop one of them", ErrNoSlice)
	}
	return part, err
}

// Dimension returns any attribute of the fact set with an ID as a dimension, over
// all its facts.
func (a *Analysis) Dimension(set string, wanted attribute.Attribute) (*attribute.Column, error) {
	return a.open(set).column(wanted, asDimension)
}

// examples suggests the commonest values of a dimension.
func examples(d *attribute.Dimension) string {
	const most = 5
	counts, codes := make([]int, len(d.Keys)), indices(len(d.Keys))
	for _, code := range d.Codes {
		counts[code]++
	}
	slices.SortStableFunc(codes, func(a, b int) int { return counts[b] - counts[a] })
	var labels []string
	for _, code := range codes[:min(most, len(codes))] {
		labels = append(labels, "“"+human.Line(d.Labels[code])+"”")
	}
	if len(labels) == 0 {
		return ", or that attribute; spade summary --class lists the attributes"
	}
	return "; its commonest values are " + human.List(labels)
}
