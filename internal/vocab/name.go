package vocab

import (
	"net/url"
	"regexp"
	"strings"
	"unicode"
)

// LocalName returns the last part of iri, ignoring a trailing slash or hash.
func LocalName(iri string) string {
	iri = strings.TrimRight(iri, "/#")
	if i := strings.LastIndexAny(iri, "/#"); i >= 0 {
		return iri[i+1:]
	}
	return iri[strings.LastIndexByte(iri, ':')+1:]
}

// plusAsSpace matches the spaces of form encoding, but leaves C++ and 65+ alone.
var plusAsSpace = regexp.MustCompile(`(\pL)\+(\pL)`)

// Readable makes words of the last part of iri, for a resource with no label:
// "birth place" for birthPlace, "Rock music" for Rock_music.
func Readable(iri string) string {
	name := LocalName(iri)
	if strings.Contains(name, "+") {
		name = plusAsSpace.ReplaceAllString(name, "${1}_${2}")
	}
	if plain, err := url.PathUnescape(name); err == nil {
		name = strings.ToValidUTF8(plain, "\uFFFD")
	}
	if strings.ContainsAny(name, "_ ") {
		// The author chose where words end: McCartney stays whole.
		name = strings.Join(strings.Fields(strings.ReplaceAll(name, "_", " ")), " ")
	} else {
		name = splitCamelCase(name)
	}
	if name == "" {
		return iri
	}
	return name
}

// splitCamelCase starts a word at each capital after a small letter, and at the
// last capital of an acronym that a word follows. The word loses its capital
// unless it is an acronym.
func splitCamelCase(name string) string {
	runes := []rune(name)
	lower := func(i int) bool { return i >= 0 && i < len(runes) && unicode.IsLower(runes[i]) }
	upper := func(i int) bool { return i >= 0 && unicode.IsUpper(runes[i]) }
	var b strings.Builder
	for i, r := range runes {
		if upper(i) && (lower(i-1) || upper(i-1) && upper(i-2) && lower(i+1) && lower(i+2)) {
			b.WriteByte(' ')
			if lower(i + 1) {
				r = unicode.ToLower(r)
			}
		}
		b.WriteRune(r)
	}
	return b.String()
}

// Words returns the runs of letters in text, in lower case.
func Words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
}
