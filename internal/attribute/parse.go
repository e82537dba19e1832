package attribute

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// MaxPath is the most properties in a path: the fact's own and three steps.
const MaxPath = 4

// Parse reads an attribute such as decade(wdt:P19/^<http://example.org/founded>).
// resolve turns each property, as it is written, into an IRI.
func Parse(text string, resolve func(name string) (string, error)) (Attribute, error) {
	var derivations []string
	rest := strings.TrimSpace(text)
	for {
		call := callIn(rest)
		if call == nil {
			path, err := parsePath(rest, resolve)
			return Attribute{Path: path, Derivations: derivations}, err
		}
		name := strings.ToLower(call[1])
		if !isFunction(name) {
			return Attribute{}, fmt.Errorf("%s() is no derivation; use one of %s, %s", call[1], derivationNames(), product)
		}
		inner, closed := strings.CutSuffix(call[2], ")")
		if !closed {
			return Attribute{}, fmt.Errorf("%s( is never closed", call[1])
		}
		if name == product {
			a, err := parseFactors(inner, resolve)
			a.Derivations = derivations
			return a, err
		}
		d, _ := derivationNamed(name)
		derivations = slices.Insert(derivations, 0, d.name)
		rest = strings.TrimSpace(inner)
	}
}

// ParseID is the inverse of [Attribute.ID].
func ParseID(id string) (Attribute, error) {
	return Parse(id, func(name string) (string, error) {
		term, err := rdf.ParseTerm(name)
		return term.Value, err
	})
}

var (
	callPattern = regexp.MustCompile(`(?s)^([A-Za-z]+)\s*\((.*)$`)
	// A comma within angle brackets belongs to an IRI.
	factorsPattern = regexp.MustCompile(`^((?:<[^>]*>|[^<,])*),((?:<[^>]*>|[^<,])*)$`)
	// A bare IRI holds slashes, so it ends only where a step clearly begins.
	nextStep = regexp.MustCompile(`/\s*([<^]|[A-Za-z][\w+.-]*:)`)
)

// callIn returns the match of a function's name and all after its parenthesis,
// or nil. With a space, as in "area (km²)", an unknown name is part of a label.
func callIn(text string) []string {
	call := callPattern.FindStringSubmatch(text)
	if call != nil && text[len(call[1])] != '(' && !isFunction(strings.ToLower(call[1])) {
		return nil
	}
	return call
}

func isFunction(name string) bool {
	_, ok := derivationNamed(name)
	return ok || name == product
}

func parseFactors(text string, resolve func(string) (string, error)) (Attribute, error) {
	factors := factorsPattern.FindStringSubmatch(text)
	if factors == nil {
		return Attribute{}, errors.New("product() takes two paths with a comma between them")
	}
	var paths [2][]string
	for i, factor := range factors[1:] {
		if factor = strings.TrimSpace(factor); callIn(factor) != nil || strings.EqualFold(factor, Self) {
			return Attribute{}, fmt.Errorf("product() multiplies properties and paths, and %s is neither", factor)
		}
		var err error
		if paths[i], err = parsePath(factor, resolve); err != nil {
			return Attribute{}, err
		}
	}
	return Attribute{Path: paths[0], Times: paths[1]}, nil
}

func parsePath(text string, resolve func(string) (string, error)) (path []string, err error) {
	if strings.EqualFold(text, Self) {
		return []string{Self}, nil
	}
	for more := true; more; {
		var name string
		rest, inverse := Inverse(strings.TrimSpace(text))
		name, text, more = cutStep(rest)
		step, err := resolveStep(name, resolve)
		if err != nil {
			return nil, err
		}
		if inverse {
			step = "^" + step
		}
		path = append(path, step)
	}
	if len(path) > MaxPath {
		return nil, fmt.Errorf("a path has at most %d properties", MaxPath)
	}
	return path, nil
}

// cutStep splits a path at the end of its first step.
func cutStep(path string) (step, rest string, more bool) {
	path = strings.TrimSpace(path)
	from := 0
	switch scheme, tail, _ := strings.Cut(path, ":"); {
	case strings.HasPrefix(path, "<"):
		if from = strings.IndexByte(path, '>'); from < 0 {
			return path, "", false
		}
	case strings.HasPrefix(tail, "//") && !strings.Contains(scheme, "/"):
		start := len(scheme) + len("://")
		start += strings.IndexByte(path[start:]+"/", '/')  // a port is no prefix
		start += len(wikibase.PageNamespace(path[start:])) // nor is Property:
		if at := nextStep.FindStringIndex(path[start:]); at != nil {
			return path[:start+at[0]], path[start+at[0]+1:], true
		}
		return path, "", false
	}
	if i := strings.IndexByte(path[from:], '/'); i >= 0 {
		return path[:from+i], path[from+i+1:], true
	}
	return path, "", false
}

func resolveStep(step string, resolve func(string) (string, error)) (string, error) {
	step = strings.TrimSpace(step)
	if step == "" {
		return "", errors.New("a property is missing")
	}
	iri, err := resolve(step)
	if err == nil && (IsInverse(iri) || iri == Self) {
		return "", fmt.Errorf("%s is no property", step)
	}
	return iri, err
}
