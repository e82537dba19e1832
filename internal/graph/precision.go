package graph

import (
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Precision says how exactly a Wikibase knows a date. Whatever it is, the date is
// written as a day: the 20th century as the first of January 2000.
type Precision int

// Some precisions, as a Wikibase numbers them.
const (
	ToCentury Precision = iota + 7
	ToDecade
	ToYear
	ToMonth
	ToDay
)

// vague begins the datatype of a date that is not known to the day.
const vague = vocab.Wikibase + "timePrecision"

// WithPrecision returns a date as a Graph holds it. See [Wikibase].Dates.
func WithPrecision(date rdf.Term, p Precision) rdf.Term {
	if p < ToDay {
		return rdf.NewLiteral(date.Value, vague+strconv.Itoa(int(p)))
	}
	return date
}

// PrecisionOf is the inverse of [WithPrecision].
func PrecisionOf(held rdf.Term) (date rdf.Term, p Precision) {
	digits, isVague := strings.CutPrefix(held.Datatype, vague)
	if n, err := strconv.Atoi(digits); isVague && err == nil {
		return rdf.NewLiteral(held.Value, vocab.XSD+"dateTime"), Precision(n)
	}
	return held, ToDay
}
