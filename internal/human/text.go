package human

import (
	"fmt"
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

// Escape is for text that must keep its meaning, where [Line] would change it.
// It spells line breaks, control characters and those that reorder text as
// \uXXXX, which N-Triples, SPARQL and JSON read as the character itself.
func Escape(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
