package wikibase

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A Unit says which of a quantity's amounts count, and in what unit.
type Unit struct {
	// IRI is empty if no fact of a sample had an amount to tell it by.
	IRI string `json:"iri"`
	Link
	// Conversion brings in the amounts of other units. Others counts those left out.
	Conversion Conversion `json:"conversion,omitzero"`
	Others     int        `json:"others,omitempty"`
	// DatedBy is a qualifier, if of a subject's amounts only the latest by it count.
	// Earlier counts those left out.
	DatedBy string `json:"datedBy,omitempty"`
	Earlier int    `json:"earlier,omitempty"`
}

// A Conversion turns the amounts that a site has normalised, to seconds say, into a
// unit that people use. The zero value converts nothing.
type Conversion struct {
	From   string  `json:"from"`   // the unit of the normalised amounts
	Factor float64 `json:"factor"` // how many of it make one of ours
	// Scale is a power of ten. Results are rounded to its inverse, so that 1.8 m
	// is 180 cm and not 180.00000000000003.
	Scale float64 `json:"scale"`
}

// Apply converts a normalised amount.
func (c Conversion) Apply(amount float64) float64 {
	return math.Floor(float64(amount/c.Factor*c.Scale)+0.5) / c.Scale
}

// Expression is [Conversion.Apply] in SPARQL. It computes with doubles, on which
// engines agree to the last bit.
func (c Conversion) Expression(amount string) string {
	double := func(n float64) string { return strconv.FormatFloat(n, 'e', -1, 64) }
	return fmt.Sprintf("FLOOR(%s / %s * %s + 0.5e0) / %[3]s", amount, double(c.Factor), double(c.Scale))
}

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
