package attribute

import (
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// The names of the derivations that read the year of a date.
const (
	Year    = "year"    // as the date is written
	Decade  = "decade"  // its first year: 1960 for 1969, -50 for -44
	Century = "century" // its first year: 1900 for 1969
)

var yearDerivation = derivation{
	name: Year, role: CalendarYear, precision: wikibase.ToYear, finer: Month,
	suits: func(path *Column, _ *table) bool { return path.Role.isTime() },
	apply: func(r *Reader, t *table) *table { return r.years(t, Year, 1) },
}

var decadeDerivation = derivation{
	name: Decade, role: CalendarYear, precision: wikibase.ToDecade, finer: Year,
	label: func(decade rdf.Term) string { return label.OfLiteral(decade) + "s" },
	suits: yearDerivation.suits,
	apply: func(r *Reader, t *table) *table {
		out := r.years(t, Decade, 10)
		out.fragment.bind(suffixed(t.fragment.Variable, Decade), spell("xsd:integer(FLOOR(%s / 10.0)) * 10", out.fragment.Variable))
		return out
	},
}

var centuryDerivation = derivation{
	name: Century, role: CalendarYear, extended: true, precision: wikibase.ToCentury, finer: Year,
	label: decadeDerivation.label,
	suits: func(path *Column, _ *table) bool {
		return path.Role.isTime() && path.Range != nil && path.Range.Max-path.Range.Min > 300
	},
	apply: func(r *Reader, t *table) *table {
		out := r.years(t, Century, 100)
		out.fragment.bind(suffixed(t.fragment.Variable, Century), spell("xsd:integer(FLOOR(%s / 100.0)) * 100", t.withinCentury(out.fragment.Variable)))
		return out
	},
}

var (
	beginsWithYear = regexp.MustCompile(`^[0-9]{4}`)
	fourDigits     = regexp.MustCompile(`^[0-9]{4}([^0-9]|$)`)
)

// years maps the values of t to their years, rounded down to a multiple of span. The
// fragment binds the year unrounded. It cannot use SPARQL's YEAR, which is defined on
// well-formed xsd:dateTime values only.
func (r *Reader) years(t *table, unit string, span int64) *table {
	out, dropped := t.mapped(func(value rdf.Term) []rdf.Term {
		if year, ok := value.Year(); ok {
			return []rdf.Term{rdf.NewInteger(year - (year%span+span)%span)}
		}
		return nil
	})
	out.label, out.scale = timeLabel(unit, t.label), insight.Time
	out.lose(dropped, t.label, "no year")

	f, date := &out.fragment, t.fragment.Variable
	if t.interpreted() && slices.ContainsFunc(t.values, rdf.Term.IsNumeric) {
		// An engine spells a computed 1969 as it likes, for instance as 1969.0.
		f.bind(suffixed(date, "year"), spell("xsd:integer(%s)", date))
		f.filter("%s = FLOOR(%s) && ABS(%s) >= 100 && ABS(%s) < 1000000000000", date)
		return out
	}

	// Most dates begin with four digits, and then the query can say just that.
	plain := !r.sampled() && !slices.ContainsFunc(t.values, func(value rdf.Term) bool {
		_, ok := value.Year()
		if ok {
			return !fourDigits.MatchString(value.Value)
		}
		return beginsWithYear.MatchString(value.Value) || value.IsNumeric() // which an engine may respell
	})
	if plain {
		f.bind(suffixed(date, "year"), spell("xsd:integer(SUBSTR(STR(%s), 1, 4))", date))
	} else {
		f.bind(suffixed(date, "year"), spell(`xsd:integer(REPLACE(STR(%s), "^[+]?(-?[0-9]+).*$", "$1"))`, date))
	}
	switch {
	case plain && dropped > 0:
		f.filter("REGEX(STR(%s), %s)", date, rdf.Quote(beginsWithYear.String()))
	case dropped > 0 || r.sampled():
		r.guardSpelling(f, date, vocab.YearPattern, t.values)
	}
	return out
}

var timeWord = regexp.MustCompile(`(?i)\b(point in time|date|year|time)\b`)

// timeLabel gives "decade of birth" for "date of birth", and "decade launched".
func timeLabel(unit, of string) string {
	switch at := timeWord.FindStringIndex(of); {
	case at != nil:
		return of[:at[0]] + unit + of[at[1]:]
	case label.IsParticiple(strings.Fields(of + " .")[0]):
		return unit + " " + of
	default:
		return unit + " of " + of
	}
}
