package graph

import (
	"fmt"
	"strings"

	"github.com/spade/spade/internal/rdf"
)

// UnknownValue is part of every IRI that a Wikibase gives for a value that
// exists but is not known. Such a value counts as missing.
const UnknownValue = "/.well-known/genid/"

// Wikibase describes an installation of the software behind Wikidata.
type Wikibase struct {
	// Base begins every IRI of the installation: "http://www.wikidata.org/".
	Base string `json:"base"`
	// InstanceOf and SubclassOf are direct claims: wdt:P31 and wdt:P279.
	InstanceOf string `json:"instanceOf"`
	SubclassOf string `json:"subclassOf"`
	// Units holds the direct claims whose values are read in one unit. For
	// these a Graph has the amounts that Unit.Pattern matches, in place of the
	// direct claim's own, which mix units.
	Units map[string]Unit `json:"units,omitempty"`
}

// Entity returns the entity that holds the label of a direct claim, wd:P27 for
// wdt:P27, and any other IRI as it is.
func (w *Wikibase) Entity(iri string) string {
	if id, ok := strings.CutPrefix(iri, w.Base+"prop/direct/"); ok {
		return w.Base + "entity/" + id
	}
	return iri
}

// A Unit says how to reach a quantity's amounts in one unit.
type Unit struct {
	IRI       string `json:"iri"`
	Statement string `json:"statement"` // p:P2048
	Value     string `json:"value"`     // psn:P2048 if normalised, else psv:P2048
	// Others is the number of best-rank statements that have another unit.
	Others int `json:"others,omitempty"`
}

// Pattern returns SPARQL that binds amount to subject's best-rank amounts in
// this unit. All three arguments are variables; via and via+"Value" must be free.
func (u Unit) Pattern(subject, via, amount string) []string {
	return []string{
		fmt.Sprintf("%s %s %s .", subject, rdf.Ref(u.Statement), via),
		fmt.Sprintf("%s a <%sBestRank> .", via, rdf.Wikibase),
		fmt.Sprintf("%s %s %sValue .", via, rdf.Ref(u.Value), via),
		fmt.Sprintf("%sValue <%squantityUnit> %s .", via, rdf.Wikibase, rdf.Ref(u.IRI)),
		fmt.Sprintf("%sValue <%squantityAmount> %s .", via, rdf.Wikibase, amount),
	}
}
