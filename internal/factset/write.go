package factset

import (
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// maxUnion is the number of similar tests past which VALUES reads better.
const maxUnion = 6

// notLiteral keeps the objects of a property with a range from being facts
// when they are literals. It also drops a ?fact that is unbound.
const notLiteral = "FILTER(!isLiteral(?fact))"

// lines writes f as SPARQL. hasLiterals tells which properties may have a
// literal as their object.
func (f formula) lines(hasLiterals func(property string) bool) []string {
	var w writer
	var lines []string
	literalsPass := true
	for _, c := range f.all {
		lines = append(lines, union(w.branches(c))...)
		literalsPass = literalsPass && slices.ContainsFunc(c, func(t test) bool {
			return t.role == object && hasLiterals(t.property)
		})
	}
	if literalsPass {
		lines = append(lines, notLiteral)
	}
	for _, t := range f.none {
		lines = append(lines, "FILTER NOT EXISTS { "+w.branch([]test{t})+" }")
	}
	return lines
}

func union(branches []string) []string {
	if len(branches) == 1 && !strings.HasPrefix(branches[0], "VALUES") {
		return []string{branches[0] + " ."}
	}
	lines := make([]string, len(branches))
	for i, branch := range branches {
		lines[i] = "{ " + branch + " }"
		if i > 0 {
			lines[i] = "UNION " + lines[i]
		}
	}
	return lines
}

// A writer keeps the variables of one pattern apart.
type writer struct{ variables int }

// branches writes each test of c by itself, but a long run of similar ones as one.
func (w *writer) branches(c clause) []string {
	var branches []string
	for len(c) > 0 {
		run := 1
		for run < len(c) && alike(c[0], c[run]) {
			run++
		}
		if run > maxUnion {
			branches = append(branches, w.branch(c[:run]))
		} else {
			for i := range run {
				branches = append(branches, w.branch(c[i:i+1]))
			}
		}
		c = c[run:]
	}
	return branches
}

// alike reports whether one VALUES can list a and b.
func alike(a, b test) bool {
	return a.role == b.role && (a.role != instance || a.property == b.property) && a.writable() && b.writable()
}

func (t test) writable() bool {
	return rdf.Writable(t.property) && (t.role != instance || rdf.Writable(t.class))
}

// branch writes similar tests as one triple pattern.
func (w *writer) branch(tests []test) string {
	var properties, classes []string
	for _, t := range tests {
		properties, classes = append(properties, t.property), append(classes, t.class)
	}
	var b branch
	switch tests[0].role {
	case instance:
		b.triple = "?fact " + w.verb(&b, properties[:1]) + " " + w.oneOf(&b, "class", classes)
	case subject:
		b.triple = "?fact " + w.verb(&b, properties) + " []"
	case object:
		b.triple = "[] " + w.verb(&b, properties) + " ?fact"
	case predicate:
		b.triple = "[] ?fact []"
	}
	return b.before + b.triple + b.after
}

// A branch is a triple pattern with what restricts its variables.
type branch struct{ before, triple, after string }

func (w *writer) verb(b *branch, properties []string) string {
	if slices.Equal(properties, []string{vocab.Type}) {
		return "a"
	}
	return w.oneOf(b, "property", properties)
}

// oneOf returns a term that matches any of iris, and restricts it in b.
func (w *writer) oneOf(b *branch, name string, iris []string) string {
	if len(iris) == 1 && rdf.Writable(iris[0]) {
		return rdf.Ref(iris[0])
	}
	variable := "?fact_" + name
	if w.variables++; w.variables > 1 {
		variable += strconv.Itoa(w.variables)
	}
	if len(iris) == 1 {
		// No query can name this IRI, but one can compare its spelling.
		b.after += " FILTER(isIRI(" + variable + ") && STR(" + variable + ") = " + rdf.Quote(iris[0]) + ")"
		return variable
	}
	b.before += "VALUES " + variable + " {"
	for _, iri := range iris {
		b.before += " " + rdf.Ref(iri)
	}
	b.before += " } "
	return variable
}
