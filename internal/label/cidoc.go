package label

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/vocab"
)

// cidocNames gives everyday words to the commonest terms of CIDOC CRM
// (ISO 21127). Museums publish in it, rarely with the ontology, and its own
// names, such as "begin of the begin", make no readable title.
var cidocNames = map[string]string{
	"E22": "Object", "E39": "Actor", "E63": "Birth or founding", "E64": "Death or dissolution",
	"P2": "type", "P4": "date", "P7": "place", "P14": "creator", "P32": "technique",
	"P41i": "classification", "P42": "assigned type", "P45": "material", "P50": "keeper",
	"P52": "owner", "P62": "subject", "P82a": "date", "P82b": "date at the latest",
	"P92i": "birth", "P93i": "death", "P98i": "birth", "P100i": "death", "P108i": "production",
}

// cidocCode returns "P45" for crm:P45_consists_of, and "" for other vocabularies.
func cidocCode(iri string) string {
	if !strings.Contains(iri, "cidoc-crm.org/") && !strings.Contains(iri, "erlangen-crm.org/") {
		return ""
	}
	code, _, _ := strings.Cut(vocab.LocalName(iri), "_")
	return code
}

// cidocNameLinks lead to appellations and titles.
var cidocNameLinks = []string{"P1", "P78", "P87", "P102", "P131", "P149"}

// isPreferredName reports whether an appellation has the type "preferred terms"
// of the Getty AAT, by which Linked Art marks a primary name.
func (f *finder) isPreferredName(node graph.Node) bool {
	const hasType, preferredTerms = "http://www.cidoc-crm.org/cidoc-crm/P2_has_type", "http://vocab.getty.edu/aat/300404670"
	types := f.objects(hasType, node)
	if len(types) == 0 {
		return false
	}
	preferred, ok := f.lookup(preferredTerms)
	return ok && slices.Contains(types, preferred)
}
