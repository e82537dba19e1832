package attribute

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A notation is the way that a column writes its numbers or its dates.
type notation struct {
	// pattern matches the spellings that can be read, in Go as in SPARQL.
	pattern *regexp.Regexp
	// read gives the canonical value of such a spelling, and expression gives the
	// same in SPARQL, with %s for the term.
	read       func(spelling string) rdf.Term
	expression string
	// datatype, if set, is the only one that is read. Else all are that name no unit.
	datatype string
	unit     string
	// unlike says why a value is left out.
	unlike func(value rdf.Term) string
	doubts []string
}

// interpret reads the values at the end of a path as their column writes them.
// It returns t itself where they are plain.
func (r *Reader) interpret(t *table) *table {
	correction := r.Corrections[t.Leaf()]
	t = r.withoutMissing(t, correction.Missing)
	if role := cmp.Or(impliedRoles[correction.Role], correction.Role); role == "" || role == Amount || role.isTime() {
		t = r.readValues(t, role)
		t = r.withoutMissing(t, correction.Missing) // -999 also stands for "-999,0"
	}
	t.unit = cmp.Or(correction.Unit, t.unit)
	return t
}

func (r *Reader) readValues(t *table, role Role) *table {
	if !t.glance(hasDigit) {
		return t
	}
	switch standardRole(t.Leaf()) {
	case Name, Identifier, Link, Coordinate:
		if role == "" {
			return t
		}
	}
	s := newSurvey(t, r.unseen(), role)
	if n := s.notation(); n != nil {
		t = r.readAs(t, n)
	} else {
		t = s.withoutPlaceholders()
		t.unread = cmp.Or(s.unread, s.whyUnread())
	}
	if !s.coded {
		t = r.withoutNumberCodes(t)
	}
	return r.withoutDateCodes(t)
}

func (s *survey) notation() *notation {
	for _, detect := range []func() *notation{s.dates, s.durations, s.amounts} {
		if n := detect(); n != nil {
			return n
		}
	}
	return nil
}

// readAs turns the values of t into those that they stand for.
func (r *Reader) readAs(t *table, n *notation) *table {
	foreign := func(value rdf.Term) bool {
		return value.Datatype != n.datatype && (n.datatype != "" || namesUnit(value.Datatype))
	}
	reasons := make(map[rdf.Term]string)
	out := t.rewritten(func(value rdf.Term) rdf.Term {
		if value.Kind == rdf.Literal && !foreign(value) && n.pattern.MatchString(value.Value) {
			return n.read(value.Value)
		}
		reasons[value] = n.unlike(value)
		return rdf.Term{}
	})
	out.leftOut = append(out.leftOut, t.losses(reasons)...)
	out.unit, out.doubts = cmp.Or(n.unit, t.unit), append(out.doubts, n.doubts...)

	variable := t.fragment.Variable
	raw, stated := writtenVariable(variable), *t
	stated.fragment = t.fragment.Renamed(sparql.Renaming{variable: raw})
	f, spelling := r.terms(&stated), raw
	if r.schema.QLever && r.unseen() || slices.ContainsFunc(t.values, isWholeDecimal) {
		spelling = "STR(" + raw + ")" // behind only one STR, QLever's REPLACE sees 3 as 3.0
	}
	if len(reasons) > 0 || r.unseen() {
		f.filter("%s", matches(spelling, n.pattern.String()))
	}
	if r.unseen() || slices.ContainsFunc(t.values, endsInLineBreak) {
		f.filter(`!REGEX(STR(%s), "[\n\r]")`, raw) // to Java, $ also matches before one
	}
	switch {
	case n.datatype != "" && (len(reasons) > 0 || r.unseen()):
		f.filter("DATATYPE(%s) = %s", raw, rdf.Ref(n.datatype))
	case n.datatype == "" && (slices.ContainsFunc(t.values, foreign) || r.unseen()):
		f.filter(`LANG(%s) != "" || REGEX(STR(DATATYPE(%s)), %s)`, raw, raw, rdf.Quote(unitlessDatatype.String()))
	}
	f.bind(variable, spellWith(n.expression, spelling))
	f.Identity, f.Repeats = append(f.Identity, raw), true
	out.fragment = f
	return out
}

// writtenVariable binds the terms that the values of variable were read from.
func writtenVariable(variable string) string { return suffixed(variable, "asWritten") }

// interpreted reports whether the query computes the values of t from a notation.
func (t *table) interpreted() bool {
	return slices.Contains(t.fragment.Identity, writtenVariable(t.fragment.Variable))
}

func isWholeDecimal(value rdf.Term) bool {
	fractional := value.Datatype == vocab.XSDDecimal || value.Datatype == vocab.XSDDouble || value.Datatype == vocab.XSDFloat
	return fractional && wholeNumber.MatchString(value.Value)
}

func endsInLineBreak(value rdf.Term) bool {
	return strings.HasSuffix(value.Value, "\n") || strings.HasSuffix(value.Value, "\r")
}

// A substitution is one REPLACE, which Go and SPARQL do alike.
type substitution struct {
	pattern     *regexp.Regexp
	replacement string
}

type substitutions []substitution

// then adds a step. In replacement, no letter or digit may follow a $1.
func (s substitutions) then(pattern, replacement string) substitutions {
	return append(slices.Clip(s), substitution{regexp.MustCompile(pattern), replacement})
}

func (s substitutions) apply(text string) string {
	for _, step := range s {
		text = step.pattern.ReplaceAllString(text, step.replacement)
	}
	return text
}

// expression has %s for the term.
func (s substitutions) expression() string {
	text := "STR(%s)"
	for i, step := range s {
		// Without STR, Virtuoso garbles the wide characters that a REPLACE gave it.
		if pattern := step.pattern.String(); i > 0 && (isWide(pattern) || strings.HasPrefix(pattern, "[^")) {
			text = "STR(" + text + ")"
		}
		text = "REPLACE(" + text + ", " + rdf.Quote(step.pattern.String()) + ", " + rdf.Quote(step.replacement) + ")"
	}
	return text
}

// matches returns the condition that an anchored pattern matches the spelling of
// a variable. Virtuoso's REGEX finds nothing outside ASCII there, but its REPLACE does.
func matches(variable, pattern string) string {
	if isWide(pattern) {
		return spell(`(REPLACE(STR(%s), %s, "(match)") = "(match)")`, variable, rdf.Quote(pattern))
	}
	return spell("REGEX(STR(%s), %s)", variable, rdf.Quote(pattern))
}

func isWide(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// hasDigit is true of short literals only: prose is no number.
func hasDigit(value rdf.Term) bool {
	const longest = 48
	return value.Kind == rdf.Literal && len(value.Value) <= longest && strings.ContainsFunc(value.Value, unicode.IsDigit)
}
