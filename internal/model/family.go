package model

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// findFamilies groups sibling properties with similar names and values, such as eighteen "against
// …" columns. Paths and derivations inherit the family of their property.
func (s *AnnotatedSet) findFamilies() {
	plain := keep(s.fields, func(f *Field) bool {
		return f.Derivation() == "" && f.Times == nil && !f.IsSelf() && !isInverse(f.Column)
	})
	var families [][]*Field
	for _, f := range plain {
		i := slices.IndexFunc(families, func(members []*Field) bool {
			first := members[0]
			return slices.Equal(holder(first.Column), holder(f.Column)) && sharedWord(first.LeafLabel, f.LeafLabel) != "" && similarValues(first, f)
		})
		if i < 0 {
			i, families = len(families), append(families, nil)
		}
		families[i] = append(families[i], f)
	}
	for _, members := range families {
		if len(members) > 1 {
			s.nameFamily(members)
		}
	}
	s.penalizeSides()
}

func (s *AnnotatedSet) nameFamily(members []*Field) {
	const large = 8
	word := sharedWord(members[0].LeafLabel, members[1].LeafLabel)
	sides := len(members) == 2 && s.areSides(members[0], members[1])
	var labels []string
	for _, member := range members {
		if labels = append(labels, member.Label); sides {
			s.sides = append(s.sides, strings.Fields(strings.Replace(member.LeafLabel, word, "", 1))...)
		}
		for _, f := range s.fields {
			if len(f.Path) >= len(member.Path) && slices.Equal(f.Path[:len(member.Path)], member.Path) {
				if f.Family = word; sides {
					f.penalize(0.3, quoted(member.Label)+" is one of two sides")
				} else if len(members) >= large && !s.declaresObservations() {
					f.penalize(0.5, quoted(member.Label)+" is one of many such properties")
				}
			}
		}
	}
	if len(members[0].Path) == 1 {
		s.conclude(quotedList(labels), "a family, which says one kind of thing", "they share the word "+quoted(word)+" and their sort of value")
	}
}

// penalizeSides penalizes fields that refer to one side, such as "home score": which side is listed
// first is arbitrary.
func (s *AnnotatedSet) penalizeSides() {
	namesSide := func(text string) bool {
		return slices.ContainsFunc(strings.Fields(text), func(word string) bool { return slices.Contains(s.sides, word) })
	}
	for _, f := range s.fields {
		few := IsNominal(f.Column) && len(f.Dimension.Keys) < 6
		if f.Kind != attribute.Resources && (namesSide(f.LeafLabel) || few && slices.ContainsFunc(f.Dimension.Labels, namesSide)) {
			f.penalize(0.3, quoted(f.Label)+" depends on which side is listed first")
		}
	}
}

// sharedWord returns the first or the last word of two labels, if it is the same.
func sharedWord(a, b string) string {
	x, y := strings.Fields(strings.ToLower(a)), strings.Fields(strings.ToLower(b))
	if len(x) < 2 || len(y) < 2 {
		return ""
	}
	for _, pair := range [][2]string{{x[0], y[0]}, {x[len(x)-1], y[len(y)-1]}} {
		if pair[0] == pair[1] && len(pair[0]) > 2 {
			return pair[0]
		}
	}
	return ""
}

func similarValues(a, b *Field) bool {
	if a.Measure != nil || b.Measure != nil {
		return a.Measure != nil && b.Measure != nil
	}
	return a.Kind == b.Kind && (a.Kind == attribute.Booleans || overlap(a.Dimension, b.Dimension) >= 0.3)
}

// areSides reports whether two properties have the same range but differ for each fact, like the
// two teams of a match or the two ends of a flight.
func (s *AnnotatedSet) areSides(a, b *Field) bool {
	if a.Kind != attribute.Resources || a.Dimension == nil || b.Dimension == nil || overlap(a.Dimension, b.Dimension) < 0.6 {
		return false
	}
	both, agree := 0, 0
	for fact := range s.Size() {
		if x, y := a.Dimension.Of(fact), b.Dimension.Of(fact); len(x) == 1 && len(y) == 1 {
			if both++; a.Dimension.Keys[x[0]] == b.Dimension.Keys[y[0]] {
				agree++
			}
		}
	}
	return both*2 > s.Size() && agree*200 < both
}
