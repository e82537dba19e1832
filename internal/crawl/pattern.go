package crawl

import (
	"fmt"
	"math"
	"strings"

	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/rdf"
)

func refs(iris []string, separator string) string {
	return strings.Join(mapped(iris, rdf.Ref), separator)
}

func union(patterns ...string) string { return "{ " + strings.Join(patterns, " } UNION { ") + " }" }

// limited returns a pattern for the first n solutions of another.
func limited(where string, n int64, variables ...string) string {
	return fmt.Sprintf("{ SELECT ?%s WHERE { %s } LIMIT %d }", strings.Join(variables, " ?"), where, n)
}

// distinct returns a pattern that binds a variable once to each of its values
// in another. The limit is never reached: it makes Blazegraph run the subquery
// first, and not once for each triple that it is joined with. Virtuoso plans
// far better without.
func (d dialect) distinct(variable, where string) string {
	limit := fmt.Sprintf(" LIMIT %d", math.MaxInt32)
	if d.virtuoso {
		limit = ""
	}
	return fmt.Sprintf("{ SELECT DISTINCT ?%s WHERE { %s }%s }", variable, where, limit)
}

// blanksIn is distinct for the values that are blank nodes.
func (d dialect) blanksIn(variable, where string) string {
	return d.distinct(variable, where+" FILTER(isBlank(?"+variable+"))")
}

// rename returns a pattern on ?fact as one on another variable, with its other
// variables out of the way. Blazegraph cannot join on a variable bound by AS.
func rename(pattern, variable string) string {
	var b strings.Builder
	for t := range sparql.Tokens(pattern) {
		switch {
		case t.Kind != sparql.Variable:
			b.WriteString(t.Text)
		case t.Text[1:] == "fact":
			b.WriteString("?" + variable)
		default:
			b.WriteString("?" + variable + "_" + t.Text[1:])
		}
	}
	return b.String()
}
