package rdf

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// ParseTerm reads one term in N-Triples syntax. It is the inverse of
// [Term.String].
func ParseTerm(s string) (Term, error) {
	t, rest, err := cutTerm(s)
	if err == nil && rest != "" {
		return Term{}, fmt.Errorf("unexpected %q after the term", rest)
	}
	return t, err
}

// cutTerm reads the N-Triples term at the start of s and returns what follows.
func cutTerm(s string) (t Term, rest string, err error) {
	switch {
	case strings.HasPrefix(s, "<"):
		iri, rest, err := unescapeUntil(s[1:], '>')
		return NewIRI(iri), rest, err
	case strings.HasPrefix(s, "_:"):
		label, rest := cutWord(s[2:])
		return NewBlank(label), rest, nil
	case strings.HasPrefix(s, `"`):
		return cutLiteral(s[1:])
	default:
		return Term{}, s, fmt.Errorf("%.40q is not an N-Triples term", s)
	}
}

func cutLiteral(s string) (Term, string, error) {
	lexical, rest, err := unescapeUntil(s, '"')
	switch {
	case err != nil:
		return Term{}, rest, err
	case strings.HasPrefix(rest, "@"):
		tag, rest := cutWord(rest[1:])
		return NewText(lexical, tag), rest, nil
	case strings.HasPrefix(rest, "^^<"):
		datatype, rest, err := unescapeUntil(rest[3:], '>')
		return NewLiteral(lexical, datatype), rest, err
	default:
		return NewLiteral(lexical, ""), rest, nil
	}
}

func cutWord(s string) (word, rest string) {
	if i := strings.IndexAny(s, " \t"); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}

// unescapeUntil reads s up to the first unescaped end.
func unescapeUntil(s string, end byte) (text, rest string, err error) {
	var b strings.Builder
	for {
		i := strings.IndexAny(s, string([]byte{end, '\\'}))
		switch {
		case i < 0:
			return "", s, fmt.Errorf("missing %c", end)
		case s[i] == end && b.Len() == 0:
			return s[:i], s[i+1:], nil
		case s[i] == end:
			return b.String() + s[:i], s[i+1:], nil
		}
		if i+1 == len(s) {
			return "", s, errors.New("backslash at the end")
		}
		// The escapes of N-Triples are a subset of Go's.
		r, _, tail, err := strconv.UnquoteChar(s[i:], s[i+1])
		if err != nil || strings.IndexByte(`tbnrf"'\uU`, s[i+1]) < 0 {
			return "", s, fmt.Errorf("bad escape %.9q", s[i+1:])
		}
		b.WriteString(s[:i])
		b.WriteRune(r)
		s = tail
	}
}
