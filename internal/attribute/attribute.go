// Package attribute gives the facts of a fact set their attributes: properties,
// paths through their neighbours, and what can be derived from those.
//
// Each kind of attribute has a file that holds both the code that computes its
// values and the SPARQL that binds the same values, so that they can be read
// against each other. A [Reader] turns attributes into [Column]s: values ready
// for the cube, with statistics and a role.
//
// An attribute goes through these stages, each of which returns a new table:
//
//   - path.go follows properties from the facts;
//   - notation.go parses numbers, dates and durations that are written as text,
//     and missing.go drops the values that stand for none;
//   - derivation.go applies year(), bin() and the like.
//
// Then role.go says what the values mean, eligibility.go whether they may be a
// dimension or a measure, and catalog.go which attributes a search gets.
package attribute

import (
	"slices"
	"strings"

	"github.com/spade/spade/rdf"
)

// An Attribute gives each fact a set of values: those at the end of Path, or
// their product with those at the end of Times, passed through each of
// Derivations in turn.
type Attribute struct {
	Path        []string `json:"path"`                  // property IRIs, [Inverse] steps, or [Self] alone
	Times       []string `json:"times,omitempty"`       // the path of a second factor
	Derivations []string `json:"derivations,omitempty"` // innermost first
}

// ID returns the attribute with full IRIs, as in decade(<p>/^<q>).
func (a Attribute) ID() string {
	id := pathID(a.Path)
	if a.Times != nil {
		id = product + "(" + id + "," + pathID(a.Times) + ")"
	}
	for _, name := range a.Derivations {
		id = name + "(" + id + ")"
	}
	return id
}

func pathID(path []string) string {
	if isSelf(path) {
		return Self
	}
	steps := make([]string, len(path))
	for i, step := range path {
		property, inverse := Inverse(step)
		if steps[i] = rdf.NewIRI(property).String(); inverse {
			steps[i] = "^" + steps[i]
		}
	}
	return strings.Join(steps, "/")
}

// Paths returns the path, or both factors of a product. The fact itself has none.
func (a Attribute) Paths() [][]string {
	return slices.DeleteFunc(a.factors(), isSelf)
}

func (a Attribute) factors() [][]string {
	if a.Times == nil {
		return [][]string{a.Path}
	}
	return [][]string{a.Path, a.Times}
}

// Leaf returns the last step of the path.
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
	if a.Times != nil {
		return Related(Attribute{Path: a.Path}, b) || Related(Attribute{Path: a.Times}, b)
	}
	return overlap(a.Path, b.Path) || b.Times != nil && overlap(a.Path, b.Times)
}

// overlap reports whether one path begins with the other.
func overlap(a, b []string) bool {
	n := min(len(a), len(b))
	return slices.Equal(a[:n], b[:n])
}

// Involves reports whether a is b or is built on it. A property is involved in
// its inverse, in every path through either, and in all that is made of those.
func (a Attribute) Involves(b Attribute) bool {
	n := len(b.Derivations)
	switch {
	case len(a.Derivations) < n || !slices.Equal(a.Derivations[:n], b.Derivations):
		return false
	case b.Times != nil:
		return slices.Equal(a.Path, b.Path) && slices.Equal(a.Times, b.Times) ||
			slices.Equal(a.Path, b.Times) && slices.Equal(a.Times, b.Path)
	case n > 0:
		skip := len(a.Path) - len(b.Path)
		return a.Times == nil && skip >= 0 && slices.EqualFunc(a.Path[skip:], b.Path, follows)
	}
	for _, path := range a.factors() {
		for i := 0; i+len(b.Path) <= len(path); i++ {
			if slices.EqualFunc(path[i:i+len(b.Path)], b.Path, follows) {
				return true
			}
		}
	}
	return false
}

// follows reports whether step is other, or the inverse of it.
func follows(step, other string) bool {
	property, _ := Inverse(step)
	return step == other || property == other
}

func (a Attribute) step(property string) Attribute {
	return Attribute{Path: append(slices.Clip(a.Path), property)}
}

func (a Attribute) derive(name string) Attribute {
	return Attribute{Path: a.Path, Times: a.Times, Derivations: append(slices.Clip(a.Derivations), name)}
}

// Self is the only step of the attribute whose value is the fact itself. It
// cannot be taken for an IRI, since it has no scheme.
const Self = "self"

// IsSelf reports whether a is the fact itself.
func (a Attribute) IsSelf() bool { return isSelf(a.Path) && a.Times == nil && len(a.Derivations) == 0 }

func isSelf(path []string) bool { return len(path) == 1 && path[0] == Self }

// Inverse returns the property of a step, and whether the step follows it
// backwards. Such a step is written "^" and the IRI.
func Inverse(step string) (property string, ok bool) { return strings.CutPrefix(step, "^") }

// IsInverse reports whether a step of a path follows its property backwards.
func IsInverse(step string) bool { return strings.HasPrefix(step, "^") }
