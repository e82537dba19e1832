package model

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// addHonours makes a view of the facts that won, where some field says which did. Who
// won most is better news than who took part most.
func (s *Set) addHonours(whole *View, fields []*Field) error {
	const many = 8
	rivals := keep(fields, func(f *Field) bool {
		return IsNominal(f.Column) && !f.IsSelf() && f.Derivation() == "" && !f.Classifies && f.Distinct >= many && f.Neighbours <= 1
	})
	for _, f := range fields {
		code := winningCode(f)
		if code < 0 || len(rivals) == 0 || frequencies(f.Dimension)[code] > 0.6*float64(f.Support) {
			continue
		}
		won := condition(f, code)
		part, err := whole.narrow([]aggregate.Condition{won}, keep(rivals, func(other *Field) bool { return other != f }))
		if err != nil {
			return err
		}
		s.conclude(f.Label, quoted(won.Labels[0])+" marks the winners, who are counted apart", "its name and its values")
		part.Honours = true
		if adjective := winningAdjective(f); adjective != "" {
			name := &part.Name
			name.One, name.Many, name.Title = adjective+" "+name.One, adjective+" "+name.Many, adjective+" "+name.Title
		} else {
			part.Said = append(part.Said, won)
		}
		if err := s.addView(part, part.Fields); err != nil {
			return err
		}
	}
	return nil
}

// winningCode returns the value of f that a winner has, or -1.
func winningCode(f *Field) int {
	const fewOutcomes = 8
	if f.Dimension == nil || !isDirect(f.Column) || f.MultiValued > 0 || f.Distinct < 2 {
		return -1
	}
	labels, words := f.Dimension.Labels, splitWords(f.LeafLabel)
	switch {
	case f.Kind == attribute.Booleans && words.include(winWords):
		return slices.Index(labels, "true")
	case f.Dimension.Scale == insight.Ordinal && words.endIn(placingWords) && labels[0] == "1" && f.Distinct*5 < f.Support:
		return 0
	case IsNominal(f.Column) && f.Distinct <= fewOutcomes && words.include(outcomeWords):
		return slices.IndexFunc(labels, func(text string) bool { w := splitWords(text); return len(w) > 0 && len(w) <= 2 && winWords[w[0]] })
	default:
		return -1
	}
}

// winningAdjective returns a word that says all that the winners' value of f does, or "".
func winningAdjective(f *Field) string {
	words := slices.DeleteFunc(splitWords(f.LeafLabel), func(word string) bool { return flagWords[word] })
	switch {
	case len(words) != 1:
		return ""
	case f.Dimension.Scale == insight.Ordinal:
		return "first-placed"
	case f.Kind == attribute.Booleans && (words[0] == "winner" || words[0] == "won"):
		return "winning"
	default:
		return ""
	}
}
