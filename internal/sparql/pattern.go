package sparql

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// An UnknownPrefixError reports a prefixed name that nothing declares.
type UnknownPrefixError struct{ Name string }

func (e *UnknownPrefixError) Error() string {
	prefix, _, _ := strings.Cut(e.Name, ":")
	return fmt.Sprintf("the prefix of %q is unknown; write the full IRI in <>, or declare it with --prefix %s=IRI", e.Name, prefix)
}

// FactPattern checks a user's graph pattern on ?fact and returns it on one
// line, with full IRIs and no comments. PREFIX declarations may lead it. The
// result is safe to put between braces: it cannot close them.
func (p Prefixes) FactPattern(text string) (string, error) {
	tokens := slices.Collect(Tokens(text))
	p, tokens = p.declared(tokens)
	if err := balanced(tokens); err != nil {
		return "", err
	}
	var b strings.Builder
	for _, t := range tokens {
		spelling, err := p.spell(t)
		if err != nil {
			return "", err
		}
		if spelling != " " || !strings.HasSuffix(b.String(), " ") {
			b.WriteString(spelling)
		}
	}
	pattern := strings.TrimSpace(b.String())
	if !slices.Contains(Variables(pattern), "?fact") {
		return "", errors.New("the pattern must use the variable ?fact, as in '" + wikibase.ExamplePattern + "'")
	}
	if first, _, _ := strings.Cut(pattern, " "); strings.EqualFold(first, "SELECT") {
		return "", errors.New("give only what stands between the braces of WHERE, not a whole query")
	}
	return pattern, nil
}

// declared returns p with the PREFIX declarations that lead tokens, and the rest.
func (p Prefixes) declared(tokens []Token) (Prefixes, []Token) {
	p = maps.Collect(maps.All(p))
	for {
		var head []Token
		n := 0
		for ; n < len(tokens) && len(head) < 3; n++ {
			if tokens[n].Kind != Space && tokens[n].Kind != Comment {
				head = append(head, tokens[n])
			}
		}
		if len(head) < 3 || !strings.EqualFold(head[0].Text, "PREFIX") || head[1].Kind != Name || head[2].Kind != IRI {
			return p, tokens
		}
		p[strings.TrimSuffix(head[1].Text, ":")] = strings.Trim(head[2].Text, "<>")
		tokens = tokens[n:]
	}
}

// spell returns a token of a user's pattern as it stands in our queries.
func (p Prefixes) spell(t Token) (string, error) {
	switch {
	case t.Kind == Space || t.Kind == Comment:
		return " ", nil
	case t.Kind == Unclosed:
		return "", fmt.Errorf("the string %.20q is never closed", t.Text)
	case t.Kind == Variable:
		return "?" + t.Text[1:], nil
	case t.Kind == String:
		// An engine may expand these before it parses, and end the string early.
		for _, escape := range []string{`u0022`, `u0027`, `u005c`, `u00000022`, `u00000027`, `u0000005c`} {
			if strings.Contains(strings.ToLower(t.Text), `\`+escape) {
				return "", errors.New(`write a quote or a backslash in a string as \", \' or \\`)
			}
		}
		return strings.NewReplacer("\n", `\n`, "\r", `\r`).Replace(t.Text), nil
	case t.Text == `\`:
		return "", errors.New("a backslash may stand only in a string")
	case t.Kind == IRI && !rdf.Writable(t.Text[1:len(t.Text)-1]):
		// Engines resolve it against bases of their own, or read a comparison.
		return "", fmt.Errorf("%s is not an absolute IRI; if < compares, put a space after it", t.Text)
	case t.Kind == Name && strings.HasPrefix(t.Text, "_:") && !strings.ContainsAny(t.Text[2:], `:%\`):
		// A query may repeat the pattern, but not the label of a blank node.
		return "?_" + notInVariable.Replace(t.Text[2:]), nil
	case t.Kind == Name:
		iri, ok := p.Expand(t.Text)
		if !ok {
			return "", &UnknownPrefixError{t.Text}
		}
		if !rdf.Writable(iri) {
			return "", fmt.Errorf("%s stands for %q, which is not an absolute IRI", t.Text, iri)
		}
		return "<" + iri + ">", nil
	default:
		return t.Text, nil
	}
}

var notInVariable = strings.NewReplacer("_", "__", "-", "_h", ".", "_d")

func balanced(tokens []Token) error {
	closers := map[string]string{"{": "}", "(": ")", "[": "]"}
	var open []string
	for _, t := range tokens {
		switch {
		case t.Kind != Symbol:
		case closers[t.Text] != "":
			open = append(open, t.Text)
		case strings.ContainsAny(t.Text, "})]"):
			if len(open) == 0 || closers[open[len(open)-1]] != t.Text {
				return fmt.Errorf("a %s closes nothing", t.Text)
			}
			open = open[:len(open)-1]
		}
	}
	if len(open) > 0 {
		return fmt.Errorf("a %s is never closed", open[len(open)-1])
	}
	return nil
}
