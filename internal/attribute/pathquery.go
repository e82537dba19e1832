package attribute

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// pathFragment spells the path as one property path. The last step is a pattern of its own
// if it leads to a Wikibase's value nodes, or if a measure must tell its holders apart. So
// is an inverse step that must not start from a literal.
func (r *Reader) pathFragment(t *table) Fragment {
	f := Fragment{Variable: variableFor(t.label, vocab.Readable(t.Leaf()))}
	f.Repeats = len(t.Path) > 1 || r.hasAlternatives(t.Path[0]) || r.splitsStrings(t)
	stored := r.storedLeaf(t.Path)
	unit, hasUnit := r.unitOf(stored)
	subject, steps := "?fact", r.atEndpoint(t.Path)
	cut := func(before int, variable string) {
		n := before - (len(t.Path) - len(steps))
		f.Match = append(f.Match, r.pathPattern(subject, steps[:n], variable)...)
		subject, steps = variable, steps[n:]
	}
	last := len(t.Path) - 1
	for i := 1; i <= last; i++ {
		guarded := IsInverse(t.Path[i]) && (r.sampled() || slices.ContainsFunc(t.upTo(i).values, isLiteral))
		switch {
		case i == last && (hasUnit || r.hasPrecision(stored) || t.held != nil || r.sampled() && slices.ContainsFunc(t.values, isLiteral)):
			cut(i, suffixed(f.Variable, "holder"))
			f.Identity = []string{subject}
		case guarded:
			cut(i, suffixed(f.Variable, "via")+strconv.Itoa(i))
		}
		if guarded {
			f.filter("!isLiteral(%s)", subject)
		}
	}
	switch {
	case hasUnit:
		r.matchAmounts(&f, subject, unit)
	case r.hasPrecision(stored):
		matchDates(&f, subject, r.schema.Wikibase.LinkOf(stored))
	default:
		f.Match = append(f.Match, r.pathPattern(subject, steps, f.Variable)...)
		if r.schema.Wikibase != nil {
			f.filter("!CONTAINS(STR(%s), %s)", f.Variable, strconv.Quote(wikibase.UnknownValue))
		}
	}
	if t.Leaf() == vocab.Type {
		r.superclassFragment(&f, t)
	}
	return f
}

// upTo returns the table of the first n steps of the path.
func (t *table) upTo(n int) *table {
	for len(t.Path) > n {
		t = t.parent
	}
	return t
}

// pathPattern returns the lines that match a path. QLever tries every way to move
// a join into the branches of an alternative, which for a few of them takes
// minutes. So there each such step is a subquery, which it plans by itself.
func (r *Reader) pathPattern(subject string, steps []string, object string) (lines []string) {
	if !r.schema.QLever || !slices.ContainsFunc(steps, r.hasAlternatives) {
		return []string{r.triplePattern(subject, steps, object)}
	}
	for i, step := range steps {
		next := object
		if i < len(steps)-1 {
			next = suffixed(object, "step") + strconv.Itoa(i+1)
		}
		if pattern := r.triplePattern(subject, steps[i:i+1], next); r.hasAlternatives(step) {
			lines = append(lines, "{ SELECT DISTINCT "+subject+" "+next+" WHERE {", "  "+pattern, "} }")
		} else {
			lines = append(lines, pattern)
		}
		subject = next
	}
	return lines
}

func (r *Reader) hasAlternatives(step string) bool {
	property, _ := Inverse(step)
	return len(r.schema.Ontology.Subproperties(property)) > 1
}

// triplePattern turns a lone inverse step round, which reads better.
func (r *Reader) triplePattern(subject string, steps []string, object string) string {
	if property, inverse := Inverse(steps[0]); inverse && len(steps) == 1 {
		return object + " " + r.stepPattern(property) + " " + subject + " ."
	}
	patterns := make([]string, len(steps))
	for i, step := range steps {
		patterns[i] = r.stepPattern(step)
	}
	return subject + " " + strings.Join(patterns, "/") + " " + object + " ."
}

func (r *Reader) stepPattern(step string) string {
	property, inverse := Inverse(step)
	if inverse {
		return "^" + r.stepPattern(property)
	}
	var refs []string
	for _, p := range r.schema.Ontology.Subproperties(property) {
		refs = append(refs, rdf.Ref(p))
	}
	if len(refs) > 1 {
		return "(" + strings.Join(refs, "|") + ")"
	}
	return propertyRef(property)
}

func propertyRef(property string) string {
	if property == vocab.Type {
		return "a"
	}
	return rdf.Ref(property)
}

// splitsStrings reports whether the endpoint may hold a value of t as two terms.
func (r *Reader) splitsStrings(t *table) bool {
	plain := func(value rdf.Term) bool { return value.IsString() && value.Language == "" }
	return r.schema.SplitsStrings && len(t.Derivations) == 0 && slices.ContainsFunc(t.values, plain)
}

// termFragment returns the fragment of t for a use that compares its values as terms.
// Where the endpoint has "x" and "x"^^xsd:string as two terms, it makes them one.
func (r *Reader) termFragment(t *table) Fragment {
	if !r.splitsStrings(t) {
		return t.fragment.clone()
	}
	value, stated := t.fragment.Variable, suffixed(t.fragment.Variable, "term")
	f := t.fragment.Renamed(sparql.Renaming{value: stated})
	// STR alone gives Blazegraph a plain string back that DISTINCT still tells apart.
	f.bind(value, spell(`IF(isLiteral(%s) && DATATYPE(%s) = xsd:string, CONCAT(STR(%s), ""), %s)`, stated))
	return f
}
