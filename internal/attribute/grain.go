package attribute

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/internal/wikibase"
	"github.com/spade/spade/rdf"
)

// The names of the derivations that read a part of a date finer than its year.
const (
	Quarter     = "quarter"     // "1969-Q3"
	Month       = "month"       // "1969-07"
	Day         = "day"         // "1969-07-20"
	MonthOfYear = "monthOfYear" // 7 for any day in July
	Hour        = "hour"        // 20 for 20:17, with or without a date
)

// The grains finer than a year read a date as it is written: they ignore its time
// zone. The patterns keep the zone in 1990-05:00 from being taken for a month.
var (
	hasMonth = regexp.MustCompile(`^[0-9]{4}-(0[1-9]|1[0-2])([-+Z][-+:.0-9TZ ]*)?$`)
	hasDay   = regexp.MustCompile(`^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])([-+TZ ][-+:.0-9Z]*)?$`)
	hasHour  = regexp.MustCompile(`^([0-9]{4}-[0-9]{2}-[0-9]{2}[T ])?([01][0-9]|2[0-3]):[0-9]{2}[-+:.0-9Z]*$`)
)

// A grain is a part of a date or a time.
type grain struct {
	unit       string
	scale      insight.Scale
	pattern    *regexp.Regexp // of the values that have the part
	part       func(date string) rdf.Term
	expression string // for the same part, with %s for the value
}

var quarterDerivation = derivation{
	name: Quarter, role: CalendarYear, finer: Month, extended: true, precision: wikibase.ToMonth,
	label: func(key rdf.Term) string {
		year, quarter, _ := strings.Cut(key.Value, "-")
		return quarter + " " + year
	},
	suits: func(path *Column, t *table) bool { return spansMonths(path, t, 2*12, 12*12) },
	apply: grain{
		unit: "quarter", scale: insight.Period, pattern: hasMonth,
		part: func(date string) rdf.Term {
			return rdf.NewText(date[:4]+"-Q"+strconv.Itoa((atoi(date[5:7])+2)/3), "")
		},
		expression: `CONCAT(SUBSTR(STR(%s), 1, 4), IF(SUBSTR(STR(%s), 6, 2) < "04", "-Q1",` + "\n" +
			`     IF(SUBSTR(STR(%s), 6, 2) < "07", "-Q2", IF(SUBSTR(STR(%s), 6, 2) < "10", "-Q3", "-Q4"))))`,
	}.apply,
}

var monthDerivation = derivation{
	name: Month, role: CalendarYear, finer: Day, extended: true, precision: wikibase.ToMonth,
	label: func(key rdf.Term) string { return monthName(key.Value) },
	suits: func(path *Column, t *table) bool { return spansMonths(path, t, 2, 150*12) },
	apply: grain{
		unit: "month", scale: insight.Period, pattern: hasMonth,
		part:       func(date string) rdf.Term { return rdf.NewText(date[:7], "") },
		expression: "SUBSTR(STR(%s), 1, 7)",
	}.apply,
}

var dayDerivation = derivation{
	name: Day, role: CalendarYear, extended: true, precision: wikibase.ToDay,
	label: func(key rdf.Term) string {
		i := strings.LastIndexByte(key.Value, '-')
		return strings.TrimPrefix(key.Value[i+1:], "0") + " " + monthName(key.Value[:max(i, 0)])
	},
	suits: fewDays,
	apply: grain{
		unit: "day", scale: insight.Period, pattern: hasDay,
		part:       func(date string) rdf.Term { return rdf.NewText(date[:10], "") },
		expression: "SUBSTR(STR(%s), 1, 10)",
	}.apply,
}

var monthOfYearDerivation = derivation{
	name: MonthOfYear, role: Category, extended: true, precision: wikibase.ToMonth,
	label: func(key rdf.Term) string { return time.Month(atoi(key.Value)).String() },
	suits: func(path *Column, t *table) bool {
		return spansMonths(path, t, 2*12, 10000*12) && t.share(onNewYear) < 0.03
	},
	apply: grain{
		unit: "calendar month", scale: insight.Ordinal, pattern: hasMonth,
		part:       func(date string) rdf.Term { return rdf.NewInteger(int64(atoi(date[5:7]))) },
		expression: "xsd:integer(SUBSTR(STR(%s), 6, 2))",
	}.apply,
}

var hourDerivation = derivation{
	name: Hour, role: Category, extended: true, precision: wikibase.ToDay,
	label: func(key rdf.Term) string {
		return time.Time{}.Add(time.Duration(atoi(key.Value)) * time.Hour).Format("15:04")
	},
	suits: hoursVary,
	apply: grain{
		unit: "hour", scale: insight.Ordinal, pattern: hasHour,
		part:       func(date string) rdf.Term { return rdf.NewInteger(int64(atoi(hourOf(date)))) },
		expression: `xsd:integer(REPLACE(STR(%s), "^(.*[T ])?([0-9]{2}):.*$", "$2"))`,
	}.apply,
}

func (g grain) apply(r *Reader, t *table) *table {
	out, dropped := t.mapped(func(value rdf.Term) []rdf.Term {
		if value.Kind != rdf.Literal || !g.pattern.MatchString(value.Value) {
			return nil
		}
		return []rdf.Term{g.part(value.Value)}
	})
	out.label, out.scale = timeLabel(g.unit, t.label), g.scale
	out.lose(dropped, t.label, "no "+g.unit)
	date := t.fragment.Variable
	out.fragment.bind(suffixed(date, variableFor(g.unit)[1:]), spell(g.expression, date))
	if dropped > 0 || r.sampled() {
		r.guardSpelling(&out.fragment, date, g.pattern.String(), t.values)
	}
	return out
}

func monthName(key string) string {
	year, month, _ := strings.Cut(key, "-")
	return time.Month(atoi(month)).String() + " " + strings.TrimLeft(year, "0")
}

// The tests below run on every column of dates, so they look at a few bytes
// rather than match a pattern.

// monthOf returns the "07" of a date in July, or "".
func monthOf(date string) string {
	if len(date) < len("1969-07") || date[4] != '-' || date[5:7] < "01" || date[5:7] > "12" {
		return ""
	}
	return date[5:7]
}

// hourOf returns the "20" of a time at 20:17, or "".
func hourOf(date string) string {
	switch {
	case len(date) >= len("20:17") && date[2] == ':':
		return date[:2]
	case len(date) >= len("1969-07-20T20:17") && (date[10] == 'T' || date[10] == ' '):
		return date[11:13]
	default:
		return ""
	}
}

// onNewYear recognises the usual placeholder of a date that is known only to the year.
func onNewYear(date rdf.Term) bool {
	return len(date.Value) > 4 && strings.HasPrefix(date.Value[4:], "-01-01")
}

// spansMonths reports whether most dates have a real month, and the number of
// months from the first to the last is within limits.
func spansMonths(path *Column, t *table, least, most int) bool {
	if path.Role != Date {
		return false
	}
	first, last := 10000*12, 0
	exact := t.share(func(date rdf.Term) bool {
		month := monthOf(date.Value)
		if month != "" {
			n := atoi(date.Value[:4])*12 + atoi(month)
			first, last = min(first, n), max(last, n)
		}
		return month != "" && !onNewYear(date)
	})
	return exact >= 0.5 && least <= last-first+1 && last-first+1 <= most
}

// fewDays reports whether most dates have a real day, and the days are few enough to group by.
func fewDays(path *Column, t *table) bool {
	const most = 1100
	if path.Role != Date {
		return false
	}
	days := make(map[string]bool)
	exact := t.share(func(date rdf.Term) bool {
		if len(days) > most || len(date.Value) < len("1969-07-20") || monthOf(date.Value) == "" {
			return false
		}
		days[date.Value[:10]] = true
		return date.Value[8:10] > "01"
	})
	return exact >= 0.5 && len(days) >= 2 && len(days) <= most
}

// hoursVary reports whether the times have several hours, of which none dominates. Plain
// dates are often written as midnight, which time zones spread over a few hours.
func hoursVary(path *Column, t *table) bool {
	if path.Role != Date && (len(t.values) == 0 || t.values[0].Datatype != vocab.XSD+"time") {
		return false
	}
	hours, commonest := make(map[string]int), 0
	for code, frequency := range t.frequencies {
		hour := hourOf(t.values[code].Value)
		hours[hour] += frequency
		commonest = max(commonest, hours[hour])
	}
	return len(hours) >= 4 && commonest*2 <= len(t.codes)
}
