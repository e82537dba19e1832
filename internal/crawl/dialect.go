package crawl

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/sparql"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A dialect says how an engine departs from the standard. The zero value is standard.
// Its fields are part of the key of stored replies.
type dialect struct {
	virtuoso, qlever bool
	blazegraph       bool // known only on a Wikibase
	// wikibase is set where an IRI that a query cannot spell is no entity, so that no scan need look for it.
	wikibase bool
	// hidden are graphs to keep out of the default graph.
	hidden []string
}

// virtuosoGraphs hold the engine's own data, which it adds to the default graph.
var virtuosoGraphs = []string{
	"http://www.openlinksw.com/schemas/virtrdf#",
	"http://www.w3.org/ns/ldp#",
	"http://www.w3.org/2002/07/owl#",
	"http://localuriqaserver/sparql",
	"http://localhost:8890/sparql",
	"http://localhost:8890/DAV/",
	"urn:core:services:sparql",
	"urn:activitystreams-owl:map",
}

// prologue begins every query.
func (d dialect) prologue() string {
	var b strings.Builder
	for _, g := range d.hidden {
		b.WriteString("DEFINE input:default-graph-exclude " + rdf.Ref(g) + "\n")
	}
	return b.String()
}

// stableBlanks reports whether a blank node has the same label in every reply.
func (d dialect) stableBlanks() bool { return d.virtuoso }

// qualifyBlanks keeps the labels of one reply apart from those of all others.
func (d dialect) qualifyBlanks(row []rdf.Term, reply string) {
	for i := range row {
		if row[i].Kind == rdf.Blank && !d.stableBlanks() {
			row[i].Value = reply[:12] + row[i].Value
		}
	}
}

// tripleColumns returns the variables and the projection of a read of triples.
// Virtuoso sends six digits of a double and booleans as numbers, but its STR is exact.
func (d dialect) tripleColumns() (variables []string, columns string) {
	if !d.virtuoso {
		return []string{"s", "p", "o"}, ""
	}
	lossy := refs([]string{vocab.XSDDouble, vocab.XSDFloat, vocab.XSDBoolean}, ", ")
	return []string{"s", "p", "o", "text"},
		`?s ?p ?o (IF(isLiteral(?o) && DATATYPE(?o) IN (` + lossy + `), STR(?o), "") AS ?text)`
}

// shortYear is how Virtuoso begins a date between 999 and 1 BCE.
var shortYear = regexp.MustCompile(`^-[0-9]{3}($|[^0-9])`)

// object returns the object in a row of tripleColumns, as it was stated.
func (d dialect) object(row []rdf.Term) rdf.Term {
	o := row[2]
	if d.qlever {
		return sparql.FromQLever(o)
	}
	if !d.virtuoso || o.Kind != rdf.Literal {
		return o
	}
	switch text := row[3].Value; {
	case text == "true" || text == "false":
		return rdf.NewLiteral(text, vocab.XSDBoolean)
	case text != "":
		o.Value = text
		if x, err := strconv.ParseFloat(text, 64); err == nil && o.Datatype == vocab.XSDFloat && !math.IsInf(x, 0) {
			o.Value = strconv.FormatFloat(x, 'g', -1, 32) // STR widens 0.1 to 0.1000000014901161
		}
	case isDated(o.Datatype) && shortYear.MatchString(o.Value):
		o.Value = "-0" + o.Value[1:]
	}
	return o
}

func isDated(datatype string) bool {
	return strings.HasPrefix(datatype, vocab.XSD+"date") || strings.HasPrefix(datatype, vocab.XSD+"gYear")
}

// among returns a filter that holds if a variable is one of iris, for those
// that are not spellable.
func (d dialect) among(variable string, iris []string) string {
	quoted := mapped(iris, rdf.Quote)
	if d.virtuoso { // its STR equals no constant outside ASCII
		return "FILTER(?" + variable + " IN (IRI(" + strings.Join(quoted, "), IRI(") + ")))"
	}
	return "FILTER(STR(?" + variable + ") IN (" + strings.Join(quoted, ", ") + "))"
}

// restrict returns body for those solutions where variable is one of iris.
// IRIs that a query cannot spell are picked from what source binds.
func (d dialect) restrict(variable string, iris []string, source, body string) string {
	var named, odd []string
	for _, iri := range iris {
		if rdf.Spellable(iri) {
			named = append(named, iri)
		} else if !d.wikibase {
			odd = append(odd, iri)
		}
	}
	if len(named) == 1 {
		// RDF4J takes a lone value for a constant, and fails to count that in no rows.
		named = append(named, "urn:spade:nothing")
	}
	byName := "VALUES ?" + variable + " { " + refs(named, " ") + " } " + body
	if len(odd) == 0 {
		return byName
	}
	byText := source + " " + body + " " + d.among(variable, odd)
	if len(named) == 0 {
		return byText
	}
	return union(byName, byText)
}

// restrictEach returns the union of some patterns, each for the solutions where variable
// is one of its IRIs, and perhaps one of the others'. Blazegraph plans by VALUES only
// where those stand outermost: in a branch, it may begin with every statement of the
// store. Oxigraph does so unless they stand in the branch.
func (d dialect) restrictEach(variable string, iris map[string][]string) string {
	patterns := slices.Sorted(maps.Keys(iris))
	if d.blazegraph {
		return d.restrict(variable, sortedSet(slices.Concat(slices.Collect(maps.Values(iris))...)), "", union(patterns...))
	}
	for i, pattern := range patterns {
		patterns[i] = d.restrict(variable, iris[pattern], "", pattern)
	}
	return union(patterns...)
}
