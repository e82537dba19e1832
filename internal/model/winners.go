package model

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
)

// addWinners adds a view of the facts that won, if a field says which did. Who won most is more
// interesting than who took part most.
func (s *AnnotatedSet) addWinners(whole *View, fields []*Field) {
	const many = 8
	competitors := keep(fields, func(f *Field) bool {
		return IsNominal(f.Column) && !f.IsSelf() && f.Derivation() == "" && !f.Classifies && f.Distinct >= many && f.Neighbours <= 1
	})
	for _, f := range fields {
		code := winningCode(f)
		if code < 0 || len(competitors) == 0 || f.Dimension.Frequencies()[code] > 0.6*float64(f.Support) {
			continue
		}
		won := condition(f, code)
		part := whole.narrow([]aggregate.Condition{won}, keep(competitors, func(other *Field) bool { return other != f }))
		s.conclude(f.Label, quoted(won.Labels[0])+" marks the winners, who are counted apart", "its name and its values")
		part.Winners = true
		if adjective := winningAdjective(f); adjective != "" {
			name := &part.Name
			name.One, name.Many, name.Title = adjective+" "+name.One, adjective+" "+name.Many, adjective+" "+name.Title
		} else {
			part.Qualifiers = append(part.Qualifiers, won)
		}
		s.addView(part, part.Fields)
	}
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
		return slices.IndexFunc(labels, func(text string) bool { w := splitWords(text); return len(w) <= 2 && w.startIn(winWords) })
	default:
		return -1
	}
}

// winningAdjective returns an adjective that can replace the condition on f, such as "winning", or
// "".
func winningAdjective(f *Field) string {
	words := splitWords(f.LeafLabel).without(flagWords)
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
