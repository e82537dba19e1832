package attribute

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

// count(A) is the number of A's values, for the facts that have any.
var countDerivation = derivation{
	name: Count,
	role: Amount,
	suits: func(path *Column, t *table) bool {
		// Beyond a step with several values, it would mostly count those.
		single := len(t.Path) == 1 || len(t.parent.codes) <= path.Support+path.Support/10
		return (path.Role == Category || path.Role == Reference) && !path.Classifies && !wordsOf(t.Leaf(), t.leafLabel).endsIn(typeWords) &&
			single && path.MultiValued*20 >= path.Support
	},
	apply: func(r *Reader, t *table) *table {
		out := &table{label: countLabel(t.label), scale: insight.Ordinal, offsets: []uint32{0}}
		var counts dictionary
		for fact := range t.facts() {
			if n := len(t.of(fact)); n > 0 {
				out.codes = append(out.codes, counts.code(rdf.NewInteger(int64(n))))
			}
			out.offsets = append(out.offsets, uint32(len(out.codes)))
		}
		out.values = counts.terms

		// The subquery names the facts again, or it would count the whole graph.
		variable := suffixed(t.fragment.Variable, "count")
		body := sparql.Indent(slices.Concat(r.set.Pattern.Lines, r.terms(t).Lines()))
		subquery := slices.Concat(
			[]string{spell("SELECT ?fact (COUNT(DISTINCT %s) AS %s)", t.fragment.Variable, variable), "WHERE {"},
			body,
			[]string{"}", "GROUP BY ?fact"},
		)
		out.fragment = Fragment{
			Variable:      variable,
			Match:         slices.Concat([]string{"{"}, sparql.Indent(subquery), []string{"}"}),
			Inexpressible: t.fragment.Inexpressible,
		}
		return out
	},
}

func countLabel(of string) string {
	if label.IsNoun(of) {
		return "number of " + label.Plural(of)
	}
	return "number of “" + of + "” values"
}
