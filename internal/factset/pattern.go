package factset

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/internal/graph"
	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
)

// ErrNeedsWholeGraph is returned for a summary node of a graph that was not read whole.
var ErrNeedsWholeGraph = errors.New("a summary node exists only in a graph that was read whole; name a class or properties instead")

// Pattern returns SPARQL that selects the members of sel at an endpoint that
// does no inference, under the survey's schema. If the survey is whole, the
// classes and properties that it does not list are left out.
func Pattern(sel graph.Selector, survey graph.Survey) (graph.Pattern, error) {
	schema := survey.Schema
	switch {
	case sel.Statements != "":
		return statementsPattern(sel, survey)
	case sel.Where != "":
		return wherePattern(sel.Where, schema), nil
	case sel.Class == "" && len(sel.Having) == 0:
		return graph.Pattern{}, ErrNeedsWholeGraph
	case sel.Subclasses && schema.Wikibase != nil:
		return subclassesPattern(sel.Class, schema.Wikibase), nil
	}
	f := define(sel, schema)
	if isWhole(survey) {
		f = f.within(survey)
	}
	once := sel.Class != "" && len(f.all[0]) == 1 && f.all[0][0].role == instance
	return graph.Pattern{
		Lines:   f.lines(func(string) bool { return true }),
		Repeats: schema.Repeats || !once,
	}, nil
}

// StatedPattern is Pattern without RDFS. It selects a subset, so it can take
// Pattern's place when the two count the same number of members.
func StatedPattern(sel graph.Selector, schema graph.Schema) (graph.Pattern, error) {
	return Pattern(sel, graph.Survey{Schema: schema.WithoutInference()})
}

// isWhole reports whether what survey does not list does not occur.
func isWhole(survey graph.Survey) bool {
	return survey.Partial == "" && survey.Schema.Wikibase == nil && len(survey.Properties) > 0
}

// within drops the tests that nothing in a whole survey passes. It leaves each
// clause a test, so that the formula can still be written.
func (f formula) within(survey graph.Survey) formula {
	classes, properties := counts(survey.Classes), counts(survey.Properties)
	for i, c := range f.all {
		f.all[i] = slices.DeleteFunc(slices.Clone(c), func(t test) bool {
			if t.role == instance && t.property == vocab.Type {
				return classes[t.class] == 0
			}
			return properties[t.property] == 0
		})
		if len(f.all[i]) == 0 {
			f.all[i] = c[:1]
		}
	}
	return f
}

func counts(tallies []graph.Tally) map[string]int64 {
	counts := make(map[string]int64, len(tallies))
	for _, t := range tallies {
		counts[t.IRI] = t.Count
	}
	return counts
}

// These match the [shape] of a pattern.
var (
	// plainTriples say of ?fact only that it has these very values.
	plainTriples = regexp.MustCompile(`^(FI[IS](,[IS]|;I[IS])*(\.|$))+$`)
	// factIsSubject begins with a triple that no literal can be the subject of.
	factIsSubject = regexp.MustCompile(`^FI(/I[*+]?)*[FISV\[]`)
)

// wherePattern keeps a user's variables and filters from meeting ours.
func wherePattern(where string, schema graph.Schema) graph.Pattern {
	shape := shape(where)
	if plainTriples.MatchString(shape) {
		if !strings.HasSuffix(shape, ".") {
			where += " ."
		}
		return graph.Pattern{Lines: []string{where}, Repeats: schema.Repeats}
	}
	body := []string{where}
	if !factIsSubject.MatchString(shape) {
		body = append(body, notLiteral)
	}
	return graph.Pattern{Lines: slices.Concat([]string{"{ SELECT DISTINCT ?fact WHERE {"}, sparql.Indent(body), []string{"} }"})}
}

// shape spells each token of a pattern as a letter: F for ?fact, V for another
// variable, I for an IRI, S for a string, W for another word. Symbols stay.
func shape(pattern string) string {
	var b strings.Builder
	for t := range sparql.Tokens(pattern) {
		switch {
		case t.Kind == sparql.Space:
		case t.Kind == sparql.Symbol:
			b.WriteString(t.Text)
		case t.Text == "?fact":
			b.WriteByte('F')
		case t.Kind == sparql.Variable:
			b.WriteByte('V')
		case t.Kind == sparql.IRI || t.Text == "a":
			b.WriteByte('I')
		case t.Kind == sparql.String:
			b.WriteByte('S')
		default:
			b.WriteByte('W')
		}
	}
	return b.String()
}
