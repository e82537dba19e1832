package attribute

import (
	"regexp"
	"strings"

	"github.com/spade/spade/rdf"
)

// Dates in other notations become strings like "1969-07-20T20:17".
const (
	anyDay   = "(0?[1-9]|[12][0-9]|3[01])"
	anyMonth = "(0?[1-9]|1[0-2])"
	anyYear  = "([12][0-9]{3}|9999|0001)"
	between  = "[-./] ?"
	anyTime  = "((T|,? )[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.][0-9]+)?)?( ?[AaPp][Mm]|Z|[-+][0-9]{2}:[0-9]{2})?)?"

	yearFirst  = anyYear + between + anyMonth + between + anyDay
	dayFirst   = anyDay + between + anyMonth + between + anyYear
	monthFirst = anyMonth + between + anyDay + between + anyYear
	// packedTime is the time in 19690720201700.
	packedTime = "(T?([01][0-9]|2[0-3])[0-5][0-9]([0-5][0-9])?Z?)?"
)

var (
	yearFirstDate  = regexp.MustCompile("^" + yearFirst + anyTime + "$")
	dayFirstDate   = regexp.MustCompile("^" + dayFirst + anyTime + "$")
	monthFirstDate = regexp.MustCompile("^" + monthFirst + anyTime + "$")
	// An unknown month or day may be 00, but that is no evidence: 15000000 is no date.
	packedDate     = regexp.MustCompile("^(1[0-9]{3}|2[01][0-9]{2}|2999|9999)(0[0-9]|1[0-2])([0-2][0-9]|3[01])" + packedTime + "$")
	fullPackedDate = regexp.MustCompile("^(1[0-9]{3}|2[01][0-9]{2}|2999|9999)(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])" + packedTime + "$")
)

// dates detects dates that are not written as ISO 8601 has them.
func (d *detector) dates() *notation {
	switch {
	case d.role == Amount:
		return nil
	case d.sampleMatches(fullPackedDate.MatchString):
		return d.packedDates()
	case d.sampleMatches(isSeparatedDate):
		return d.separatedDates()
	default:
		return nil
	}
}

func isSeparatedDate(text string) bool {
	return dayFirstDate.MatchString(text) || monthFirstDate.MatchString(text) ||
		yearFirstDate.MatchString(text) && !hasDay.MatchString(text)
}

func (d *detector) packedDates() *notation {
	dates, full := d.count(packedDate.MatchString), d.count(fullPackedDate.MatchString)
	blank := d.count(func(text string) bool { return text == "-1" || strings.Trim(text, "0") == "" || text == "99999999" })
	named := d.role != "" || d.words.include(yearWords) || d.words.include(periodWords)
	// Serial numbers may begin with a year, but then they differ only at the end.
	months := make(map[string]bool)
	d.count(func(text string) bool {
		months[text[:min(len(text), len("196907"))]] = true
		return false
	})
	if dates*20 < (d.total-blank)*19 || full*2 < dates || !named && (d.namedAsCode || len(months) < 3) {
		return nil
	}
	steps := substitutions{}.then("^([0-9]{4})([0-9]{2})([0-9]{2})", "$1-$2-$3")
	if d.sampled || d.count(func(text string) bool { return len(text) > len("19690720") }) > 0 {
		steps = steps.then("-([0-9]{2})T?([0-9]{2})([0-9]{2})[0-9Z]*$", "-$1 $2:$3")
	}
	return dateNotation(packedDate, steps)
}

func (d *detector) separatedDates() *notation {
	either := func(text string) bool { return dayFirstDate.MatchString(text) && monthFirstDate.MatchString(text) }
	days, months, ambiguous := d.count(dayFirstDate.MatchString), d.count(monthFirstDate.MatchString), d.count(either)
	years := d.count(yearFirstDate.MatchString)
	if !d.most(days + months - ambiguous + years) {
		return nil
	}
	twelveHours := d.containing("Mm") > 0
	// Monthly figures are dated the first, and a twelve-hour clock is American.
	firstOfMonth := d.count(secondIsOne.MatchString) == ambiguous
	order, pattern, name := "$3-0$2-0$1", dayFirst, "day"
	if months > days || months == days && (twelveHours || firstOfMonth) {
		order, pattern, name = "$3-0$1-0$2", monthFirst, "month"
	}

	// Each part gets a leading 0, which it loses again if it had two digits.
	var steps substitutions
	if years > 0 || d.sampled {
		steps = steps.then("^([0-9]{4})"+between+"([0-9]+)"+between+"([0-9]+)", "$1-0$2-0$3")
	}
	if days+months > 0 {
		steps = steps.then("^([0-9]{1,2})"+between+"([0-9]+)"+between+"([0-9]{4})", order)
		pattern = "(" + pattern + "|" + yearFirst + ")"
	} else {
		pattern = yearFirst
	}
	clock := anyTime
	switch {
	case twelveHours:
		steps = steps.then("[ ,T].*$", "")
	case d.sampled || d.containing(":") > 0:
		steps, clock = steps.then("[ ,T]+", "T0"), strings.Replace(anyTime, " ?[AaPp][Mm]|", "", 1)
	}
	n := dateNotation(regexp.MustCompile("^"+pattern+clock+"$"), steps.then("([-T])0([0-9]{2})", "$1$2"))
	if ambiguous > 0 && min(days, months)-ambiguous >= (max(days, months)-ambiguous+9)/10 {
		n.doubts = []string{"The dates of " + quoted(d.label) + " do not show whether the day or the month comes first: " +
			d.example(either) + " was read with the " + name + " first."}
	}
	return n
}

var secondIsOne = regexp.MustCompile("^" + anyMonth + between + "0?1" + between + anyYear)

func dateNotation(pattern *regexp.Regexp, steps substitutions) *notation {
	return &notation{
		pattern:    pattern,
		read:       func(spelling string) rdf.Term { return rdf.NewText(steps.apply(spelling), "") },
		expression: steps.expression(),
		whyDropped: func(rdf.Term) string { return "not a date as the others are written" },
	}
}
