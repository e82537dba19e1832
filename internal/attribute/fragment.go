package attribute

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Fragment is SPARQL, with full IRIs, that binds Variable to an attribute's
// values for ?fact. A query puts all its fragments' Match lines first, then
// Bind, then Filter, which lets engines join before they compute.
type Fragment struct {
	Variable string   `json:"variable"`
	Match    []string `json:"match"`
	Bind     []string `json:"bind,omitempty"`
	Filter   []string `json:"filter,omitempty"`
	// Identity lists the variables that tell equal numbers of one fact apart,
	// such as the resource that holds each. A measure keeps them in its DISTINCT.
	Identity []string `json:"identity,omitempty"`
	// Repeats is set when a fact may be bound to one value more than once.
	Repeats bool `json:"repeats,omitempty"`
	// Fanout estimates the most rows that one fact is bound in.
	Fanout int `json:"fanout,omitempty"`
	// Inexpressible says why no SPARQL gives these values. It is rarely set.
	Inexpressible string `json:"inexpressible,omitempty"`
}

// Lines returns the whole fragment.
func (f Fragment) Lines() []string { return slices.Concat(f.Match, f.Bind, f.Filter) }

// Variables returns the fragment's own variables: all but those of the facts.
func (f Fragment) Variables() []string {
	return slices.DeleteFunc(sparql.Variables(strings.Join(f.Lines(), "\n")), func(v string) bool {
		return v == "?fact" || strings.HasPrefix(v, "?fact_")
	})
}

// clone returns a copy whose lines can be appended to.
func (f Fragment) clone() Fragment {
	f.Match, f.Bind, f.Filter = slices.Clip(f.Match), slices.Clip(f.Bind), slices.Clip(f.Filter)
	f.Identity = slices.Clip(f.Identity)
	return f
}

// Renamed returns f with other variables.
func (f Fragment) Renamed(r sparql.Renaming) Fragment {
	f.Variable = r.Apply(f.Variable)
	for _, lines := range []*[]string{&f.Match, &f.Bind, &f.Filter, &f.Identity} {
		*lines = slices.Clone(*lines)
		for i, line := range *lines {
			(*lines)[i] = r.Apply(line)
		}
	}
	return f
}

// bind makes expression the fragment's value, under a new variable.
func (f *Fragment) bind(variable, expression string) {
	f.Bind = append(f.Bind, strings.Split("BIND("+expression+" AS "+variable+")", "\n")...)
	f.Variable = variable
}

func (f *Fragment) filter(format string, operands ...string) {
	f.Filter = append(f.Filter, "FILTER("+spell(format, operands...)+")")
}

// Distinct returns f as a subquery that binds each of the facts to each of its
// values once.
func (f Fragment) Distinct(facts graph.Pattern) Fragment {
	return subquery(facts, f.Variable, "DISTINCT ?fact "+f.Variable, f)
}

// subquery returns the fragment that selects columns from inner, among them
// variable. It names the facts again, or it would range over the whole graph.
func subquery(facts graph.Pattern, variable, columns string, inner Fragment, modifiers ...string) Fragment {
	lines := slices.Concat([]string{"SELECT " + columns}, sparql.Block("WHERE {", slices.Concat(Facts(facts).Lines, inner.Lines()), "}"), modifiers)
	return Fragment{Variable: variable, Match: sparql.Block("{", lines, "}"), Inexpressible: inner.Inexpressible}
}

// Facts returns the pattern of a fact set as fragments are best joined to it.
// Several unions become a subquery, since Virtuoso would plan the rest of the
// query anew for each choice of branches. One stays as it is: in a subquery,
// Virtuoso can lose all its rows when it joins them to a path with alternatives.
func Facts(p graph.Pattern) graph.Pattern {
	unions := 0
	for i := 1; i < len(p.Lines); i++ {
		if strings.HasPrefix(p.Lines[i], "UNION") && !strings.HasPrefix(p.Lines[i-1], "UNION") {
			unions++
		}
	}
	if unions < 2 {
		return p
	}
	return graph.Pattern{Lines: sparql.Block("{ SELECT DISTINCT ?fact WHERE {", p.Lines, "} }")}
}

// spell fills each %s of format with the next operand, and with the last once they run
// out. In format, xsd:name stands for the full IRI.
func spell(format string, operands ...string) string {
	for _, datatype := range []string{"integer", "decimal", "double", "string"} {
		format = strings.ReplaceAll(format, "xsd:"+datatype, rdf.Ref(vocab.XSD+datatype))
	}
	var b strings.Builder
	for i, part := range strings.Split(format, "%s") {
		if i > 0 {
			b.WriteString(operands[min(i, len(operands))-1])
		}
		b.WriteString(part)
	}
	return b.String()
}

// suffixed names what is derived from a variable: ?birthDecade from ?birth.
func suffixed(variable, word string) string {
	return variable + strings.ToUpper(word[:1]) + word[1:]
}

// variableFor makes a variable of the first name that has Latin letters.
func variableFor(names ...string) string {
	const maxWords = 5
	for _, name := range names {
		plain := strings.Map(withoutAccent, norm.NFD.String(strings.ReplaceAll(name, "'s ", " ")))
		words := strings.FieldsFunc(plain, func(r rune) bool {
			return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r)
		})
		if len(words) == 0 || !unicode.IsLetter(rune(words[0][0])) {
			continue
		}
		variable := "?" + strings.ToLower(words[0])
		for _, word := range words[1:min(len(words), maxWords)] {
			variable = suffixed(variable, strings.ToLower(word))
		}
		if variable == "?fact" {
			return "?factValue"
		}
		return variable
	}
	return "?attribute"
}

func withoutAccent(r rune) rune {
	if unicode.Is(unicode.Mn, r) {
		return -1
	}
	return r
}
