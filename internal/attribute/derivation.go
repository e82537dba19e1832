package attribute

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A derivation makes a new attribute of another's values.
type derivation struct {
	name string
	role Role
	// extended is set for what the paper does not derive; see [Column.Extended].
	extended bool
	// precision is the least that a Wikibase's date must have.
	precision wikibase.Precision
	// finer names the next smaller period, if this is one; see [FinerGrains].
	finer string
	// suits reports whether the search should try it on a path. A user may
	// ask for it on anything.
	suits func(path *Column, t *table) bool
	// apply returns the new values with their label and their SPARQL.
	apply func(r *Reader, t *table) *table
	// label words one of the new values, if its spelling is not enough.
	label func(value rdf.Term) string
}

// derivations lists them all, in the order of a catalog.
var derivations = []derivation{
	countDerivation,
	keywordDerivation,
	langDerivation,
	yearDerivation,
	decadeDerivation,
	binDerivation,
	centuryDerivation,
	quarterDerivation,
	monthDerivation,
	dayDerivation,
	monthOfYearDerivation,
	hourDerivation,
}

func derivationNamed(name string) (derivation, bool) {
	i := slices.IndexFunc(derivations, func(d derivation) bool { return strings.EqualFold(d.name, name) })
	if i < 0 {
		return derivation{}, false
	}
	return derivations[i], true
}

func derivationNames() string {
	names := make([]string, len(derivations))
	for i, d := range derivations {
		names[i] = d.name
	}
	return strings.Join(names, ", ")
}

// derive applies a derivation, and carries over what all derived tables inherit.
func (r *Reader) derive(d derivation, from *table) *table {
	from = from.knownTo(d.precision)
	t := d.apply(r, from)
	t.Attribute, t.owners, t.parent = from.derive(d.name), from.owners, from.parent
	t.pathLabel, t.doubts = from.pathLabel, slices.Concat(from.doubts, t.doubts)
	t.leftOut = slices.Concat(from.leftOut, t.leftOut)
	// What is derived from two spellings of one value is one value.
	t.fragment.Identity = slices.DeleteFunc(slices.Clone(t.fragment.Identity), func(variable string) bool {
		return variable == writtenVariable(from.fragment.Variable)
	})
	return t
}

// FinerGrains returns the dates behind some dimensions in more detail, which shows
// whether their first and last periods are complete.
func FinerGrains(dimensions []Attribute) (grains []Attribute) {
	for _, a := range dimensions {
		if d, _ := derivationNamed(a.Derivation()); d.finer != "" && len(a.Derivations) == 1 {
			grains = append(grains, Attribute{Path: a.Path, Times: a.Times, Derivations: []string{d.finer}})
		}
	}
	return grains
}
