// Package timespan reads the periods that statistical data names, such as 2017-Q1.
package timespan

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/rdf"
)

var (
	dayPeriod      = regexp.MustCompile(`^([0-9]{4})(?:-(0[1-9]|1[0-2])(?:-(0[1-9]|[12][0-9]|3[01]))?)?$`)
	yearThenPart   = regexp.MustCompile(`^([0-9]{4})[-_/ ]?([HSQKTMW])([0-9]{1,2})$`)
	partThenYear   = regexp.MustCompile(`^([HSQKTW])([0-9]{1,2})[-_/ ]([0-9]{4})$`)
	yearToYear     = regexp.MustCompile(`^([0-9]{4}) ?[-_/–] ?([0-9]{2}|[0-9]{4})(?:[-_/ ]Q([1-4]))?$`)
	intervalPeriod = regexp.MustCompile(`^([0-9]{4}-[0-9]{2}-[0-9]{2})(?:T00:00:00)?/P([1-9][0-9]{0,2})([YMD])$`)
)

// Of returns the span of time that a literal, or the end of an IRI, names.
// The end is exclusive. It reads 1980, 1969-07, 1969-07-20, July 1969, 2017-Q1,
// Q1 2017, 2017M03, 2017-W05, 2017-S1, 2014-2016 and 2014-01-01/P3Y.
//
// Two years in a row, as in 2016/17, name one financial or school year, which is
// taken to begin in July. 2011-12 is a month, except in an IRI's folder of years.
func Of(t rdf.Term) (start, end time.Time, ok bool) {
	switch t.Kind {
	case rdf.Literal:
		return period(t.Value, false)
	case rdf.IRI:
		rest, last := cutSegment(strings.TrimSuffix(t.Value, "/"))
		_, folder := cutSegment(rest)
		if start, end, ok = period(folder+"/"+last, false); ok {
			return start, end, true
		}
		return period(last, strings.HasSuffix(strings.ToLower(folder), "year"))
	default:
		return start, end, false
	}
}

func cutSegment(iri string) (rest, last string) {
	i := strings.LastIndexAny(iri, "/#")
	return iri[:max(i, 0)], iri[i+1:]
}

func period(s string, inYears bool) (start, end time.Time, ok bool) {
	if len(s) < len("1980") || len(s) > len("2014-01-01T00:00:00/P100Y") {
		return start, end, false
	}
	s = strings.ToUpper(s)
	span := yearToYear.FindStringSubmatch(s)
	if m := dayPeriod.FindStringSubmatch(s); m != nil && (span == nil || !inYears) {
		start = date(atoi(m[1]), max(1, atoi(m[2])), max(1, atoi(m[3])))
		switch {
		case m[3] != "":
			return start, start.AddDate(0, 0, 1), true
		case m[2] != "":
			return start, start.AddDate(0, 1, 0), true
		default:
			return start, start.AddDate(1, 0, 0), true
		}
	}
	if span != nil {
		return spanOfYears(atoi(span[1]), span[2], atoi(span[3]))
	}
	if m := yearThenPart.FindStringSubmatch(s); m != nil {
		return partOfYear(atoi(m[1]), m[2], atoi(m[3]))
	}
	if m := partThenYear.FindStringSubmatch(s); m != nil {
		return partOfYear(atoi(m[3]), m[1], atoi(m[2]))
	}
	if m := intervalPeriod.FindStringSubmatch(s); m != nil {
		start, err := time.Parse(time.DateOnly, m[1])
		length := map[string]int{m[3]: atoi(m[2])}
		return start, start.AddDate(length["Y"], length["M"], length["D"]), err == nil
	}
	for _, layout := range []string{"January 2006", "Jan 2006"} {
		if start, err := time.Parse(layout, s); err == nil {
			return start, start.AddDate(0, 1, 0), true
		}
	}
	return start, end, false
}

// spanOfYears reads 2014-2016, 2016/17, and a quarter of the latter.
func spanOfYears(first int, until string, quarter int) (start, end time.Time, ok bool) {
	last := atoi(until)
	if len(until) == 2 && last == (first+1)%100 {
		last = first + 1
	}
	switch {
	case last == first+1 && quarter > 0:
		return date(first, 4+3*quarter, 1), date(first, 7+3*quarter, 1), true
	case last == first+1:
		return date(first, 7, 1), date(last, 7, 1), true
	default:
		return date(first, 1, 1), date(last+1, 1, 1), quarter == 0 && first < last && last <= first+100
	}
}

// monthsIn gives the length of the parts of a year. K and T are the Dutch and
// the Romance letters for a quarter.
var monthsIn = map[string]int{"H": 6, "S": 6, "Q": 3, "K": 3, "T": 3, "M": 1}

func partOfYear(year int, letter string, n int) (start, end time.Time, ok bool) {
	if letter == "W" {
		// The first ISO week is the one with 4 January, and begins on a Monday.
		sinceMonday := (int(date(year, 1, 4).Weekday()) + 6) % 7
		start = date(year, 1, 4-sinceMonday+7*(n-1))
		return start, start.AddDate(0, 0, 7), 1 <= n && n <= 53
	}
	months := monthsIn[letter]
	start = date(year, 1+(n-1)*months, 1)
	return start, start.AddDate(0, months, 0), 1 <= n && n*months <= 12
}

func date(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

// atoi reads digits that a pattern has matched, and none as 0.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
