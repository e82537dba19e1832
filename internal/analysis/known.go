package analysis

import (
	"slices"

	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/factset"
	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/snapshot"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
)

// checkKnown returns an error if c is empty because a property is misspelt. A crawl
// of a sample cannot tell, since it may have missed a rare property.
func checkKnown(set snapshot.Set, c *attribute.Column) error {
	if c.Support > 0 || set.Sampled && set.Snapshot.Scope.Extent != graph.Whole {
		return nil
	}
	return checkMet(set, c.Attribute)
}

// CheckMet returns a [*factset.UnknownError] if wanted has a property that the crawl
// of the set with an ID did not meet.
func (a *Analysis) CheckMet(set string, wanted attribute.Attribute) error {
	return checkMet(a.open(set).Set, wanted)
}

func checkMet(set snapshot.Set, a attribute.Attribute) error {
	met := []string{vocab.Type}
	for _, stated := range set.Snapshot.Properties() {
		met = append(met, set.Schema.Ontology.Superproperties(stated)...)
	}
	for _, stated := range set.Snapshot.Survey.Properties {
		met = append(met, set.Schema.Ontology.Superproperties(stated.IRI)...)
	}
	if w := set.Schema.Wikibase; w != nil { // a qualifier is named by its direct claim
		for i, property := range met {
			met[i] = w.As(wikibase.Direct, property)
		}
	}
	met = slices.Compact(slices.Sorted(slices.Values(met)))
	for _, step := range slices.Concat(a.Paths()...) {
		if property, _ := attribute.Inverse(step); !slices.Contains(met, property) {
			return usage.Wrap(&factset.UnknownError{What: "property", Name: property, Near: factset.Near(property, met)})
		}
	}
	return nil
}
