package spade

import (
	"fmt"

	"github.com/spade/spade/internal/analysis"
)

func checkSlices(texts []string) error {
	if err := checkAssignments("--slice", "ATTR=VALUE", texts, false); err != nil {
		return err
	}
	for _, text := range texts {
		name, _, _ := cutAssignment(text)
		if err := checkAttributes("--slice", []string{name}); err != nil {
			return err
		}
	}
	return nil
}

// slices resolves the conditions that the facts must meet.
func (p *plan) slices() ([]analysis.SliceRequest, error) {
	var requests []analysis.SliceRequest
	for _, text := range p.Slice {
		name, typed, _ := cutAssignment(text)
		attributes, err := p.names.attributes("--slice", []string{name})
		if err != nil {
			return nil, err
		}
		value, err := p.names.value(attributes[0], typed)
		if err != nil {
			return nil, fmt.Errorf("--slice: %w", err)
		}
		requests = append(requests, analysis.SliceRequest{Attribute: attributes[0], Values: []string{value}})
	}
	return requests, nil
}
