// Package attribute gives the facts of a fact set their attributes: properties,
// paths through their neighbours, and what can be derived from those.
//
// Each kind of attribute has a file that holds both the code that computes its
// values and the SPARQL that binds the same values, so that they can be read
// against each other. A [Reader] turns attributes into [Column]s: values ready
// for the cube, with statistics and a role.
package attribute

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/rdf"
)

// An Attribute gives each fact a set of values: those at the end of Path,
// passed through each of Derivations in turn.
type Attribute struct {
	Path        []string `json:"path"`                  // property IRIs
	Derivations []string `json:"derivations,omitempty"` // innermost first
}

// ID returns the attribute with full IRIs, as in decade(<p>/<q>).
func (a Attribute) ID() string {
	steps := make([]string, len(a.Path))
	for i, property := range a.Path {
		steps[i] = rdf.NewIRI(property).String()
	}
	id := strings.Join(steps, "/")
	for _, name := range a.Derivations {
		id = name + "(" + id + ")"
	}
	return id
}

// Leaf returns the last property of the path.
func (a Attribute) Leaf() string { return a.Path[len(a.Path)-1] }

// Derivation returns the outermost derivation, or "" for a plain path.
func (a Attribute) Derivation() string {
	if len(a.Derivations) == 0 {
		return ""
	}
	return a.Derivations[len(a.Derivations)-1]
}

// Related reports whether one of two attributes is derived from the other, or
// both from the same values. Such attributes never meet in an aggregate.
func Related(a, b Attribute) bool {
	n := min(len(a.Path), len(b.Path))
	return slices.Equal(a.Path[:n], b.Path[:n])
}

// Involves reports whether a is b or is built on it. A property is involved in
// every path through it, and in all that is derived from those.
func (a Attribute) Involves(b Attribute) bool {
	if n := len(b.Derivations); n > 0 {
		skip := len(a.Path) - len(b.Path)
		return skip >= 0 && slices.Equal(a.Path[skip:], b.Path) &&
			len(a.Derivations) >= n && slices.Equal(a.Derivations[:n], b.Derivations)
	}
	for i := 0; i+len(b.Path) <= len(a.Path); i++ {
		if slices.Equal(a.Path[i:i+len(b.Path)], b.Path) {
			return true
		}
	}
	return false
}

func (a Attribute) step(property string) Attribute {
	return Attribute{Path: append(slices.Clip(a.Path), property)}
}

func (a Attribute) derive(name string) Attribute {
	return Attribute{Path: a.Path, Derivations: append(slices.Clip(a.Derivations), name)}
}
