package label

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Lower returns a label as it stands within a sentence. Words written like
// "Spacecraft" lose their capital; acronyms keep theirs.
func Lower(label string) string {
	words := strings.Fields(label)
	for i, word := range words {
		_, size := utf8.DecodeRuneInString(word)
		if rest := word[size:]; strings.ContainsFunc(rest, unicode.IsLower) && !isMixed(rest) {
			words[i] = strings.ToLower(word)
		}
	}
	return strings.Join(words, " ")
}

// isMixed reports a capital that does not follow a hyphen, as in McCartney.
func isMixed(s string) bool {
	var previous rune
	for _, r := range s {
		if unicode.IsUpper(r) && previous != '-' {
			return true
		}
		previous = r
	}
	return false
}

// Capital returns s with a capital first letter.
func Capital(s string) string {
	r, size := utf8.DecodeRuneInString(s)
	if !unicode.IsLower(r) {
		return s
	}
	return string(unicode.ToUpper(r)) + s[size:]
}

// german matches endings that mark a noun as German even without a language tag.
var german = regexp.MustCompile(`ß|\pL{3}(ung|heit|keit|schaft|gruppe)(en|n)?\b|zahl\b|jahr\b`)

// lowerTerm is [Lower] for the label of a class or a property. If a label is not
// in title case, its later capitals mark proper names and are kept:
// "Distance from the Sun" is in title case, "Mean distance from the Sun" is not.
func lowerTerm(label string) string {
	words := strings.Fields(label)
	switch {
	case len(words) == 0 || german.MatchString(label):
		return label
	case slices.ContainsFunc(words, isSmallWord) && !slices.Contains(auxiliaryVerbs, words[0]+" "):
		words[0] = Lower(words[0])
		return strings.Join(words, " ")
	default:
		return Lower(label)
	}
}

// isSmallWord reports a word in lower case that title case would have capitalised.
func isSmallWord(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsLower(first) && len(word) > 3 && !isPreposition(word)
}

func capitalisesNouns(language string) bool {
	return slices.Contains([]string{"de", "lb", "gsw"}, primary(language))
}
