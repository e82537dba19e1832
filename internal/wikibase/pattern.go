package wikibase

import (
	"fmt"
	"strings"

	"github.com/spade/spade/rdf"
)

// Triple returns a triple pattern. Subject and object are SPARQL, and property is an IRI.
func Triple(subject, property, object string) string {
	return subject + " " + rdf.Ref(property) + " " + object + " ."
}

// InstancePattern binds variable to the instances of a class and of all its subclasses.
func (s *Site) InstancePattern(variable, class string) string {
	return variable + " " + rdf.Ref(s.InstanceOf) + "/" + rdf.Ref(s.SubclassOf) + "* " + rdf.Ref(class) + " ."
}

// StatementPattern binds statement to the statements of a claim about subject. It takes
// every rank but the deprecated: an office that has ended is outranked by the present
// one, and was held all the same. It leaves out the statements of "no value".
func (s *Site) StatementPattern(subject, claim, statement string) []string {
	return []string{
		Triple(subject, s.As(Statement, claim), statement),
		Triple(statement, s.As(MainValue, claim), statement+"_value"),
		Triple(statement, Rank, statement+"_rank"),
		"FILTER(" + statement + "_rank != " + rdf.Ref(DeprecatedRank) + ")",
	}
}

// StatementTriples binds ?s to the statements of a claim about ?item, but for the
// deprecated, and ?p and ?o to their values and qualifiers.
func (s *Site) StatementTriples(claim string) string {
	return fmt.Sprintf("?item %s ?s . ?s <%s> ?rank ; ?p ?o FILTER(?rank != <%s> && (?p = %s || STRSTARTS(STR(?p), %s)))",
		rdf.Ref(s.As(Statement, claim)), Rank, DeprecatedRank, rdf.Ref(s.As(MainValue, claim)), rdf.Quote(s.IRI(Qualifier, "P")))
}

// FullValues binds ?o to each date or amount that ?s has of a property, and ?detail to
// its precision or unit. For an amount it also binds, where there are such, ?normalized
// and ?inUnit to the same in SI units, and ?when to its point in time.
func (s *Site) FullValues(property, propertyType string) string {
	link := s.LinkOf(property)
	lines, statement := link.Statements("?s", "?statement")
	node := func(value, detail string) string {
		return fmt.Sprintf("%s ?node <%s> ?o ; <%s> ?detail .", Triple(statement, link.Value, "?node"), value, detail)
	}
	if propertyType == TimeType {
		return strings.Join(append(lines, node(TimeValue, TimePrecision)), " ")
	}
	lines = append(lines, node(QuantityAmount, QuantityUnit),
		fmt.Sprintf("OPTIONAL { %s ?si <%s> ?normalized ; <%s> ?inUnit }", s.Normalized(link, statement, "?node", "?si"), QuantityAmount, QuantityUnit))
	if link.Statement != "" && s.PointInTime != "" {
		lines = append(lines, "OPTIONAL { ?statement "+rdf.Ref(s.As(Qualifier, s.PointInTime))+" ?when FILTER(isLiteral(?when)) }")
	}
	return strings.Join(lines, " ")
}

// A Link leads from a subject to the value nodes of one property. They hold what its
// simple values lack: the unit of an amount, the precision of a date.
type Link struct {
	Statement string `json:"statement"` // p:P2048; empty if the subject is itself a statement
	Value     string `json:"value"`     // psv:P2048 or pqv:P2048; in early crawls also psn:P2048
}

// LinkOf returns the link for a direct claim, a main value or a qualifier.
func (s *Site) LinkOf(property string) Link {
	switch s.FormOf(property) {
	case Qualifier:
		return Link{Value: s.As(QualifierNode, property)}
	case MainValue:
		return Link{Value: s.As(MainNode, property)}
	default:
		return Link{Statement: s.As(Statement, property), Value: s.As(MainNode, property)}
	}
}

// Statements returns the SPARQL that leads from subject to its best-rank statements,
// and the variable that holds them: via, or subject if that is one already.
func (l Link) Statements(subject, via string) (lines []string, statement string) {
	if l.Statement == "" {
		return nil, subject
	}
	return []string{Triple(subject, l.Statement, via), via + " a " + rdf.Ref(BestRank) + " ."}, via
}

// Normalized returns the SPARQL that binds node to the normalised form of a statement's
// value. A qualifier may have several values, so its link starts from the value.
func (s *Site) Normalized(l Link, statement, value, node string) string {
	if s.FormOf(l.Value) == QualifierNode {
		return Triple(value, Ontology+"quantityNormalized", node)
	}
	return Triple(statement, s.As(NormalizedNode, l.Value), node)
}
