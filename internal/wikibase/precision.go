package wikibase

import (
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Precision says how exactly a date is known. Whatever it is, the date is
// written as a day: the 20th century as the first of January 2000.
type Precision int

// Some precisions, as Wikibase numbers them.
const (
	ToCentury Precision = iota + 7
	ToDecade
	ToYear
	ToMonth
	ToDay
)

// String returns the period that a date is known to, such as "decade".
func (p Precision) String() string {
	return map[Precision]string{ToCentury: "century", ToDecade: "decade", ToYear: "year", ToMonth: "month", ToDay: "day"}[p]
}

// WithPrecision returns a date as a crawl stores it. One that is not known to
// the day has its precision in its datatype. See [Site].Dates.
func WithPrecision(date rdf.Term, p Precision) rdf.Term {
	if p < ToDay {
		return rdf.NewLiteral(date.Value, TimePrecision+strconv.Itoa(int(p)))
	}
	return date
}

// PrecisionOf is the inverse of [WithPrecision].
func PrecisionOf(stored rdf.Term) (date rdf.Term, p Precision) {
	digits, found := strings.CutPrefix(stored.Datatype, TimePrecision)
	if n, err := strconv.Atoi(digits); found && err == nil {
		return rdf.NewLiteral(stored.Value, vocab.XSD+"dateTime"), Precision(n)
	}
	return stored, ToDay
}
