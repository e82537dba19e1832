package factset

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/spade/spade/internal/graph"
)

// minTraitShare is the share of a set's members below which a property is rare.
const minTraitShare = 0.05

// traits returns the properties of members that an aggregate could use: they
// tell more than a name, are not rare, and have more than one value. Each comes
// with the number of members that have it, commonest first.
func (x *Index) traits(members *roaring.Bitmap) []graph.Tally {
	var traits []graph.Tally
	for _, property := range x.informativeProperties() {
		holders := x.holders(property)
		n := overlap(holders, members)
		if float64(n) >= minTraitShare*float64(size(members)) && x.varies(property, roaring.And(holders, members)) {
			traits = append(traits, graph.Tally{IRI: property, Count: int64(n)})
		}
	}
	graph.SortTallies(traits)
	return traits
}

// kindTraits returns the traits of members that tell what kind of thing they are.
func (x *Index) kindTraits(members *roaring.Bitmap) []graph.Tally {
	return slices.DeleteFunc(x.traits(members), func(t graph.Tally) bool { return isDescription(t.IRI) })
}

func (x *Index) informativeProperties() []string {
	if x.informative == nil {
		for _, property := range x.graph.Properties() {
			_, skipped := x.schema.Skipped[property]
			if isInformative(property) && !skipped && property != x.schema.TypeProperty() && !x.isText(property) {
				x.informative = append(x.informative, property)
			}
		}
		x.load(x.informative)
	}
	return x.informative
}

// isText reports whether property is rdf:value and holds mostly strings, so
// that it is the text of a name, a title or an identifier.
func (x *Index) isText(property string) bool {
	if property != rdfValue {
		return false
	}
	literals, amounts := x.edgesOf(property).Literals, 0
	for _, l := range literals {
		if !l.IsString() {
			amounts++
		}
	}
	return 2*amounts < len(literals)
}

func (x *Index) holders(property string) *roaring.Bitmap {
	return x.match(test{role: subject, property: property}).Bitmap
}

// varies reports whether holders have more than one value of property.
func (x *Index) varies(property string, holders *roaring.Bitmap) bool {
	if holders.IsEmpty() {
		return false
	}
	e := x.edgesOf(property)
	first := e.Of(holders.Minimum())[0]
	for holder := range roaring.Values(holders) {
		if values := e.Of(holder); len(values) > 1 || values[0] != first {
			return true
		}
	}
	return false
}
