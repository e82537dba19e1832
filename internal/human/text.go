package human

import (
	"strings"
	"unicode"
)

// Line makes a stranger's text safe to show on one line. Runs of white space
// become one space. Control characters, which start terminal escapes, become
// U+FFFD, as do bytes that are not UTF-8. Characters that reorder the text
// around them are dropped.
func Line(s string) string {
	s = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return unicode.ReplacementChar
		case unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, s)
	return strings.Join(strings.Fields(s), " ")
}

// List joins items as a sentence would: "a, b and c".
func List(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
