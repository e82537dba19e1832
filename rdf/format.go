package rdf

import (
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// String returns t in N-Triples syntax, or "" for an unbound term.
func (t Term) String() string {
	switch t.Kind {
	case IRI:
		return bracket(t.Value, unicodeEscape)
	case Blank:
		return "_:" + t.Value
	case Literal:
		return quote(t.Value, false) + t.suffix()
	default:
		return ""
	}
}

// SPARQL returns t as a constant of a query. It reports false for what a query
// cannot name: a blank node, an IRI that is not [Writable], a malformed
// language tag.
func (t Term) SPARQL() (string, bool) {
	switch {
	case t.Kind == IRI && Writable(t.Value):
		return "<" + t.Value + ">", true
	case t.Kind == Literal && t.Language != "" && !ValidLanguage(t.Language):
		return "", false
	case t.Kind == Literal && (t.Datatype == "" || Writable(t.Datatype)):
		return Quote(t.Value) + t.suffix(), true
	default:
		return "", false
	}
}

func (t Term) suffix() string {
	switch {
	case t.Language != "":
		return "@" + t.Language
	case t.Datatype != "":
		return "^^" + bracket(t.Datatype, unicodeEscape)
	default:
		return ""
	}
}

// Ref returns iri in angle brackets for use in a query. SPARQL has no escapes
// inside an IRI, so an IRI that is not [Writable] comes out percent-encoded:
// harmless, but another IRI. Check first where that matters.
func Ref(iri string) string { return bracket(iri, percentEscape) }

// Writable reports whether a query can name iri: it is absolute, since an
// engine would resolve it against a base otherwise, and needs no escape.
func Writable(iri string) bool {
	colon := strings.IndexByte(iri, ':')
	return colon > 0 && !strings.ContainsAny(iri[:colon], "/?#") &&
		utf8.ValidString(iri) && !strings.ContainsFunc(iri, forbiddenInIRI)
}

// dotSegment is a part of an IRI that some engines resolve away in a query.
var dotSegment = regexp.MustCompile(`/\.\.?($|[/?#])`)

// Spellable reports whether iri is [Writable] and means the same in a query on every
// engine. Some rewrite a file: IRI, or one with a segment such as "/../".
func Spellable(iri string) bool {
	return Writable(iri) && !strings.HasPrefix(iri, "file:") &&
		(!strings.Contains(iri, "/.") || !dotSegment.MatchString(iri))
}

// ValidLanguage reports whether tag has the syntax of a language tag.
func ValidLanguage(tag string) bool {
	for i, part := range strings.Split(tag, "-") {
		foreign := func(r rune) bool { return !isLetter(r) && (i == 0 || !isDigit(r)) }
		if part == "" || strings.ContainsFunc(part, foreign) {
			return false
		}
	}
	return true
}

// Quote returns s as a SPARQL string.
func Quote(s string) string { return quote(s, true) }

// quote escapes s. Some engines expand \uXXXX before they parse a query, even
// after an escaped backslash, so in a query such a u is itself escaped.
func quote(s string, forQuery bool) string {
	var b strings.Builder
	b.Grow(len(s) + 2)
	b.WriteByte('"')
	var previous rune
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case r == '\n':
			b.WriteString(`\n`)
		case r == '\r':
			b.WriteString(`\r`)
		case r == '\t':
			b.WriteString(`\t`)
		case unicode.IsControl(r), forQuery && previous == '\\' && (r == 'u' || r == 'U'):
			b.WriteString(unicodeEscape(r))
		default:
			b.WriteRune(r)
		}
		previous = r
	}
	b.WriteByte('"')
	return b.String()
}

// bracket returns iri in angle brackets, with each forbidden character escaped.
func bracket(iri string, escape func(rune) string) string {
	if !strings.ContainsFunc(iri, forbiddenInIRI) {
		return "<" + iri + ">"
	}
	var b strings.Builder
	for _, r := range iri {
		if forbiddenInIRI(r) {
			b.WriteString(escape(r))
		} else {
			b.WriteRune(r)
		}
	}
	return "<" + b.String() + ">"
}

func unicodeEscape(r rune) string { return fmt.Sprintf(`\u%04X`, r) }
func percentEscape(r rune) string { return url.PathEscape(string(r)) }

func forbiddenInIRI(r rune) bool {
	switch r {
	case ' ', '<', '>', '"', '{', '}', '|', '^', '`', '\\':
		return true
	}
	return unicode.IsControl(r)
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
