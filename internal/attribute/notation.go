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
	// datatype, if set, is the only one that is read. Otherwise any is that names no unit.
	datatype string
	unit     string
	// whyDropped says why a value is left out.
	whyDropped func(value rdf.Term) string
	doubts     []string
}

// interpret parses the values at the end of a path by the notation of their column, and
// drops those that stand for none. It returns t itself if there is nothing to do.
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
	if !t.inSample(mayBeNumeral) {
		return t
	}
	switch standardRole(t.Leaf()) {
	case Name, Identifier, Link, Coordinate:
		if role == "" {
			return t
		}
	}
	d := newDetector(t, r.sampled(), role)
	if n := d.notation(); n != nil {
		t = r.readAs(t, n)
	} else {
		t = d.withoutPlaceholders()
		t.unread = cmp.Or(d.unread, d.whyUnread())
	}
	if !d.namedAsCode {
		t = r.withoutSentinelNumbers(t)
	}
	return r.withoutSentinelDates(t)
}

func (d *detector) notation() *notation {
	for _, detect := range []func() *notation{d.dates, d.durations, d.amounts} {
		if n := detect(); n != nil {
			return n
		}
	}
	return nil
}

// readAs parses the values of t by a notation, in Go and in the fragment.
func (r *Reader) readAs(t *table, n *notation) *table {
	foreign := func(value rdf.Term) bool {
		return value.Datatype != n.datatype && (n.datatype != "" || namesUnit(value.Datatype))
	}
	dropped := false
	out := t.rewritten(func(value rdf.Term) (rdf.Term, string) {
		if value.Kind == rdf.Literal && !foreign(value) && n.pattern.MatchString(value.Value) {
			return n.read(value.Value), ""
		}
		dropped = true
		return rdf.Term{}, n.whyDropped(value)
	})
	out.unit, out.doubts = cmp.Or(n.unit, t.unit), append(out.doubts, n.doubts...)

	variable := t.fragment.Variable
	raw, stated := writtenVariable(variable), *t
	stated.fragment = t.fragment.Renamed(sparql.Renaming{variable: raw})
	f, spelling := r.termFragment(&stated), raw
	if r.schema.QLever && r.sampled() || slices.ContainsFunc(t.values, isWholeDecimal) {
		spelling = "STR(" + raw + ")" // with only one STR, QLever's REPLACE sees 3 as 3.0
	}
	if dropped || r.sampled() {
		f.filter("%s", matches(spelling, n.pattern.String()))
	}
	if r.sampled() || slices.ContainsFunc(t.values, endsInLineBreak) {
		f.filter(`!REGEX(STR(%s), "[\n\r]")`, raw) // Java's $ also matches before a final line break
	}
	switch {
	case n.datatype != "" && (dropped || r.sampled()):
		f.filter("DATATYPE(%s) = %s", raw, rdf.Ref(n.datatype))
	case n.datatype == "" && (slices.ContainsFunc(t.values, foreign) || r.sampled()):
		f.filter(`LANG(%s) != "" || REGEX(STR(DATATYPE(%s)), %s)`, raw, raw, rdf.Quote(unitlessDatatype))
	}
	f.bind(variable, spell(n.expression, spelling))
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

// then adds a substitution. In replacement, no letter or digit may follow a $1.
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
		// Without STR, Virtuoso garbles the non-ASCII characters in the result of a REPLACE.
		if pattern := step.pattern.String(); i > 0 && (hasNonASCII(pattern) || strings.HasPrefix(pattern, "[^")) {
			text = "STR(" + text + ")"
		}
		text = "REPLACE(" + text + ", " + rdf.Quote(step.pattern.String()) + ", " + rdf.Quote(step.replacement) + ")"
	}
	return text
}

// matches returns the condition that an anchored pattern matches the spelling of
// a variable. Virtuoso's REGEX finds nothing outside ASCII there, but its REPLACE does.
func matches(variable, pattern string) string {
	if hasNonASCII(pattern) {
		return spell(`(REPLACE(STR(%s), %s, "(match)") = "(match)")`, variable, rdf.Quote(pattern))
	}
	return spell("REGEX(STR(%s), %s)", variable, rdf.Quote(pattern))
}

// mayBeNumeral reports whether a value is a short literal with a digit. A long one is prose.
func mayBeNumeral(value rdf.Term) bool {
	const longest = 48
	return value.Kind == rdf.Literal && len(value.Value) <= longest && strings.ContainsFunc(value.Value, unicode.IsDigit)
}
