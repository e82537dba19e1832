// Package rdf has one comparable type for RDF terms. It reads and writes them in
// N-Triples, writes them into SPARQL queries without risk of injection, and reads
// literals as numbers and years. Package endpoint returns its rows as these terms.
package rdf

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
)

// A Kind tells IRIs, blank nodes and literals apart.
type Kind uint8

// The kinds of term. The zero Term is Unbound.
const (
	Unbound Kind = iota
	IRI
	Blank
	Literal
)

// A Term is an RDF term. Terms made by this package's constructors are equal
// under == exactly when RDF 1.1 calls them the same term.
type Term struct {
	Kind     Kind
	Value    string // the IRI, the blank node's label or the lexical form
	Datatype string // empty for xsd:string and for a literal with a language
	Language string // lower case
}

// NewIRI returns the term for iri.
func NewIRI(iri string) Term { return Term{Kind: IRI, Value: iri} }

// NewBlank returns the blank node with the given label.
func NewBlank(label string) Term { return Term{Kind: Blank, Value: label} }

// NewLiteral returns a typed literal. An empty datatype means xsd:string.
func NewLiteral(lexical, datatype string) Term {
	if datatype == vocab.XSDString {
		datatype = ""
	}
	return Term{Kind: Literal, Value: lexical, Datatype: datatype}
}

// NewText returns a string with a language tag, or a plain one without.
func NewText(text, language string) Term {
	return Term{Kind: Literal, Value: text, Language: strings.ToLower(language)}
}

// NewInteger returns n as an xsd:integer.
func NewInteger(n int64) Term { return NewLiteral(strconv.FormatInt(n, 10), vocab.XSDInteger) }

// IsString reports whether t is a string, with or without a language.
func (t Term) IsString() bool { return t.Kind == Literal && t.Datatype == "" }

// Compare orders terms by kind and spelling. It is a total order that does not
// depend on the engine that the terms came from.
func Compare(a, b Term) int {
	if a.Kind != b.Kind {
		return cmp.Compare(a.Kind, b.Kind)
	}
	if order := strings.Compare(a.Value, b.Value); order != 0 {
		return order
	}
	return cmp.Or(strings.Compare(a.Datatype, b.Datatype), strings.Compare(a.Language, b.Language))
}
