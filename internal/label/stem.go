package label

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/vocab"
)

// Stems are the beginnings of the words of a label.
type Stems []string

// stemsOf returns the stems of label. Short words have none, nor has what only
// qualifies a name, as in "Paris, Texas" and "Mercury (planet)".
func stemsOf(label string) Stems {
	const length = 4
	if i := strings.IndexAny(label, ",("); i > 0 {
		label = label[:i]
	}
	var stems Stems
	for _, word := range vocab.Words(label) {
		if runes := []rune(word); len(runes) >= length {
			stems = append(stems, string(runes[:length]))
		}
	}
	return stems
}

// Echoes reports whether two labels share a stem, as guitar and guitarist do,
// or Italy and Italian. It is no surprise that such values go together.
func (s Stems) Echoes(other Stems) bool {
	return slices.ContainsFunc(s, func(stem string) bool { return slices.Contains(other, stem) })
}

// ShareWord reports whether two labels have a content word in common.
func ShareWord(a, b string) bool {
	others := strings.Fields(strings.ToLower(b))
	return slices.ContainsFunc(strings.Fields(strings.ToLower(a)), func(word string) bool {
		return len(word) > 2 && !isPreposition(word) && slices.Contains(others, word)
	})
}

// DistinctiveStems returns the stems of each label, without those that more
// than a third of them have: "Group 1" shares no stem with "Group B".
func DistinctiveStems(labels []string) []Stems {
	all := make([]Stems, len(labels))
	uses := make(map[string]int)
	for i, label := range labels {
		all[i] = stemsOf(label)
		for _, stem := range all[i] {
			uses[stem]++
		}
	}
	for i := range all {
		all[i] = slices.DeleteFunc(all[i], func(stem string) bool { return uses[stem] > 1 && uses[stem]*3 > len(labels) })
	}
	return all
}
