package attribute

import (
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/rdf"
)

// Count names count(A), the number of A's values, for the facts that have any.
const Count = "count"

var countDerivation = derivation{
	name: Count,
	role: Amount,
	suits: func(path *Column, t *table) bool {
		// After a step with several values, it would mostly count that step's values.
		single := len(t.Path) == 1 || len(t.parent.codes) <= path.Support+path.Support/10
		return (path.Role == Category || path.Role == Reference) && !path.Classifies && !wordsOf(t.Leaf(), t.leafLabel).endsIn(typeWords) &&
			single && path.MultiValued*20 >= path.Support
	},
	apply: func(r *Reader, t *table) *table {
		out := &table{label: countLabel(t.label), scale: insight.Ordinal}
		byFact := newLists(t.facts())
		var counts dictionary
		for fact := range t.facts() {
			if n := len(t.of(fact)); n > 0 {
				byFact.add(counts.code(rdf.NewInteger(int64(n))))
			}
			byFact.end()
		}
		out.values = counts.terms
		out.assign(byFact)

		variable := suffixed(t.fragment.Variable, "count")
		columns := spell("?fact (COUNT(DISTINCT %s) AS %s)", t.fragment.Variable, variable)
		out.fragment = subquery(r.set.Pattern, variable, columns, r.termFragment(t), "GROUP BY ?fact")
		return out
	},
}

func countLabel(of string) string {
	if label.IsNoun(of) {
		return "number of " + label.PluralOfProperty(of)
	}
	return "number of “" + of + "” values"
}
