package attribute

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/rdf"
)

// nonLetter returns the pattern for a character that separates words in the
// lower case of texts. An engine without Unicode classes is given the letters
// as ranges: of each alphabet that the texts use, the whole run.
func (r *Reader) nonLetter(texts []rdf.Term) string {
	if !r.schema.NoLetterClass {
		return `\P{L}`
	}
	letters := make(map[rune]bool)
	for _, text := range append([]rdf.Term{rdf.NewText("a", "")}, texts...) {
		for _, letter := range lowerCase(text.Value) {
			letters[letter] = unicode.IsLetter(letter)
		}
	}
	var ranges strings.Builder
	var last rune
	for _, first := range slices.Sorted(maps.Keys(letters)) {
		if !letters[first] || first <= last {
			continue
		}
		for last = first; unicode.IsLetter(last + 1); {
			last++
		}
		for unicode.IsLetter(first - 1) {
			first--
		}
		ranges.WriteString(string([]rune{first, '-', last}))
	}
	return "[^" + ranges.String() + "]"
}
