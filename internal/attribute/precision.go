package attribute

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// A Wikibase writes each date as a day, however little it knows. A period is derived
// only from the dates that are known to that period or better.

// hasPrecision reports whether a property leads to dates with a precision.
func (r *Reader) hasPrecision(property string) bool {
	return r.schema.Wikibase != nil && r.schema.Wikibase.Dates[property]
}

// matchDates makes f, which leads to holder, bind the dates that holder has.
func matchDates(f *Fragment, holder string, link wikibase.Link) {
	node := suffixed(f.Variable, "node")
	lines, statement := link.Statements(holder, suffixed(f.Variable, "statement"))
	f.Match = slices.Concat(f.Match, lines, []string{triple(statement, link.Value, node), triple(node, wikibase.TimeValue, f.Variable)})
	f.Repeats = true
}

// plainDates returns all the dates of held, without their precision.
func plainDates(held *table) *table {
	t := held.rewritten(func(value rdf.Term) rdf.Term {
		date, _ := wikibase.PrecisionOf(value)
		return date
	})
	t.withPrecision = held
	return t
}

// knownTo returns the dates of t that have at least some precision. Any other
// table is returned as it is.
func (t *table) knownTo(least wikibase.Precision) *table {
	held := t.withPrecision
	if held == nil || least == 0 {
		return t
	}
	reasons := make(map[rdf.Term]string)
	out := held.rewritten(func(value rdf.Term) rdf.Term {
		date, p := wikibase.PrecisionOf(value)
		if p < least {
			reasons[value] = "not known to the " + least.String()
			return rdf.Term{}
		}
		if year, _ := date.Year(); p == wikibase.ToCentury && year > 0 {
			date.Value = fmt.Sprintf("%04d-01-01T00:00:00Z", year-1)
		}
		return date
	})
	out.leftOut = append(out.leftOut, held.losses(reasons)...)
	f := &out.fragment
	out.precision = suffixed(f.Variable, "precision")
	f.Match = append(f.Match, triple(suffixed(f.Variable, "node"), wikibase.TimePrecision, out.precision))
	f.filter("%s >= %s", out.precision, strconv.Itoa(int(least)))
	return out
}

// withinCentury returns the expression for a year of t as [table.knownTo] moves it. The
// 20th century may be written as any year from 1901 to 2000, and is our 1900s.
func (t *table) withinCentury(year string) string {
	if t.precision == "" {
		return year
	}
	return fmt.Sprintf("(%s - IF(%s = %d && %[1]s > 0, 1, 0))", year, t.precision, wikibase.ToCentury)
}
