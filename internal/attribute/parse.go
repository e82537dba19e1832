package attribute

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// MaxPath is the most properties in a path: the fact's own and three steps.
const MaxPath = 4

// Parse reads an attribute such as decade(wdt:P19/<http://example.org/founded>).
// resolve turns each step, as it is written, into an IRI.
func Parse(text string, resolve func(name string) (string, error)) (Attribute, error) {
	var a Attribute
	rest := strings.TrimSpace(text)
	for {
		call := callPattern.FindStringSubmatch(rest)
		if call == nil {
			break
		}
		name := strings.ToLower(call[1])
		if _, ok := derivationNamed(name); !ok {
			return Attribute{}, fmt.Errorf("%s() is no derivation; use one of %s", call[1], derivationNames())
		}
		inner, closed := strings.CutSuffix(call[2], ")")
		if !closed {
			return Attribute{}, fmt.Errorf("%s( is never closed", call[1])
		}
		a.Derivations = slices.Insert(a.Derivations, 0, name)
		rest = strings.TrimSpace(inner)
	}
	for more := true; more; {
		var step string
		step, rest, more = cutStep(rest)
		iri, err := resolveStep(step, resolve)
		if err != nil {
			return Attribute{}, err
		}
		a.Path = append(a.Path, iri)
	}
	if len(a.Path) > MaxPath {
		return Attribute{}, fmt.Errorf("a path has at most %d properties", MaxPath)
	}
	return a, nil
}

var (
	callPattern = regexp.MustCompile(`(?s)^([A-Za-z]+)\s*\((.*)$`)
	// A bare IRI holds slashes, so it ends only where a step clearly begins.
	nextStep = regexp.MustCompile(`/\s*(<|[A-Za-z][\w+.-]*:)`)
)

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
		start += strings.IndexByte(path[start:]+"/", '/') // a port is no prefix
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
	return resolve(step)
}
