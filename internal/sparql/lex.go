// Package sparql works on SPARQL as text. It knows tokens, not grammar: enough
// to expand and abbreviate IRIs without touching strings and comments, and to
// keep a user's pattern inside its braces.
package sparql

import (
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spade/spade/rdf"
)

// A TokenKind classifies a token.
type TokenKind int

// The kinds of token.
const (
	Symbol   TokenKind = iota // one character of punctuation or of an operator
	Space                     // white space
	Comment                   // from # to the end of the line
	IRI                       // <...>
	Name                      // a prefixed name or a blank node's label
	Word                      // a keyword, a number or a language tag
	Variable                  // ?name or $name
	String                    // in any of the four kinds of quotes
	Unclosed                  // a string that never ends
)

// A Token is a piece of a query. The tokens of a text spell it exactly.
type Token struct {
	Kind TokenKind
	Text string
}

// Tokens splits text into tokens.
func Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		for rest := text; rest != ""; {
			kind, n := scan(rest)
			if !yield(Token{kind, rest[:n]}) {
				return
			}
			rest = rest[n:]
		}
	}
}

// Variables returns the distinct variables of text, in order, each with a
// question mark.
func Variables(text string) []string {
	var names []string
	for t := range Tokens(text) {
		if t.Kind == Variable && !slices.Contains(names, "?"+t.Text[1:]) {
			names = append(names, "?"+t.Text[1:])
		}
	}
	return names
}

// A Renaming maps variables to others, each with a question mark.
type Renaming map[string]string

// Apply returns text with its variables renamed.
func (r Renaming) Apply(text string) string {
	var b strings.Builder
	for t := range Tokens(text) {
		if name, ok := r[t.Text]; ok && t.Kind == Variable {
			t.Text = name
		}
		b.WriteString(t.Text)
	}
	return b.String()
}

// Indent returns lines moved one level to the right.
func Indent(lines []string) []string {
	indented := make([]string, len(lines))
	for i, line := range lines {
		indented[i] = "  " + line
	}
	return indented
}

// Block returns lines indented between a first and a last, such as "OPTIONAL {" and "}".
func Block(first string, lines []string, last string) []string {
	return slices.Concat([]string{first}, Indent(lines), []string{last})
}

// scan returns the kind and the length of the token that s begins with.
func scan(s string) (TokenKind, int) {
	r, size := utf8.DecodeRuneInString(s)
	switch {
	case unicode.IsSpace(r):
		return Space, span(s, unicode.IsSpace)
	case r == '#':
		return Comment, span(s, func(r rune) bool { return r != '\n' && r != '\r' })
	case r == '"' || r == '\'':
		return scanString(s)
	case r == '<':
		if n := 1 + span(s[1:], inIRI); strings.HasPrefix(s[n:], ">") {
			return IRI, n + 1
		}
	case r == '?' || r == '$':
		if n := span(s[1:], inWord); n > 0 {
			return Variable, 1 + n
		}
	case inWord(r) || r == ':':
		return scanName(s)
	}
	return Symbol, size
}

func scanString(s string) (TokenKind, int) {
	quote := s[:1]
	if long := strings.Repeat(quote, 3); strings.HasPrefix(s, long) {
		quote = long
	}
	for i := len(quote); i < len(s); i++ {
		switch {
		case s[i] == '\\':
			i++
		case strings.HasPrefix(s[i:], quote):
			return String, i + len(quote)
		case len(quote) == 1 && (s[i] == '\n' || s[i] == '\r'):
			return Unclosed, i
		}
	}
	return Unclosed, len(s)
}

func scanName(s string) (TokenKind, int) {
	n := span(s, func(r rune) bool { return inWord(r) || r == '-' })
	if !strings.HasPrefix(s[n:], ":") {
		return Word, n
	}
	end := n // of the name so far: it may hold a dot but not end in one
	for n < len(s) {
		r, size := utf8.DecodeRuneInString(s[n:])
		if r == '\\' && n+1 < len(s) && strings.IndexByte(escapable, s[n+1]) >= 0 {
			size++
		} else if !inWord(r) && !strings.ContainsRune("-.:%", r) {
			break
		}
		n += size
		if r != '.' {
			end = n
		}
	}
	return Name, end
}

// escapable are the characters that a backslash admits to a local name.
const escapable = `_~.-!$&'()*+,;=/?#@%`

func span(s string, in func(rune) bool) int {
	if i := strings.IndexFunc(s, func(r rune) bool { return !in(r) }); i >= 0 {
		return i
	}
	return len(s)
}

func inWord(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }
func inIRI(r rune) bool  { return rdf.Writable("x:" + string(r)) }
