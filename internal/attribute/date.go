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
func (s *survey) dates() *notation {
	switch {
	case s.role == Amount:
		return nil
	case s.seems(fullPackedDate.MatchString):
		return s.packedDates()
	case s.seems(isSeparatedDate):
		return s.separatedDates()
	default:
		return nil
	}
}

func isSeparatedDate(text string) bool {
	return dayFirstDate.MatchString(text) || monthFirstDate.MatchString(text) ||
		yearFirstDate.MatchString(text) && !hasDay.MatchString(text)
}

func (s *survey) packedDates() *notation {
	dates, full := s.count(packedDate.MatchString), s.count(fullPackedDate.MatchString)
	blank := s.count(func(text string) bool { return text == "-1" || strings.Trim(text, "0") == "" || text == "99999999" })
	named := s.role != "" || s.words.include(yearWords) || s.words.include(periodWords)
	// Serial numbers may begin with a year, but then they differ only at the end.
	months := make(map[string]bool)
	s.count(func(text string) bool {
		months[text[:min(len(text), len("196907"))]] = true
		return false
	})
	if dates*20 < (s.total-blank)*19 || full*2 < dates || !named && (s.coded || len(months) < 3) {
		return nil
	}
	steps := substitutions{}.then("^([0-9]{4})([0-9]{2})([0-9]{2})", "$1-$2-$3")
	if s.unseen || s.count(func(text string) bool { return len(text) > len("19690720") }) > 0 {
		steps = steps.then("-([0-9]{2})T?([0-9]{2})([0-9]{2})[0-9Z]*$", "-$1 $2:$3")
	}
	return dateNotation(packedDate, steps)
}

func (s *survey) separatedDates() *notation {
	either := func(text string) bool { return dayFirstDate.MatchString(text) && monthFirstDate.MatchString(text) }
	days, months, open := s.count(dayFirstDate.MatchString), s.count(monthFirstDate.MatchString), s.count(either)
	years := s.count(yearFirstDate.MatchString)
	if !s.most(days + months - open + years) {
		return nil
	}
	twelveHours := s.count(func(text string) bool { return strings.ContainsAny(text, "Mm") }) > 0
	// Monthly figures are dated the first, and a twelve-hour clock is American.
	firstOfMonth := s.count(secondIsOne.MatchString) == open
	order, pattern, name := "$3-0$2-0$1", dayFirst, "day"
	if months > days || months == days && (twelveHours || firstOfMonth) {
		order, pattern, name = "$3-0$1-0$2", monthFirst, "month"
	}

	// Each part gets a leading 0, which it loses again if it had two digits.
	var steps substitutions
	if years > 0 || s.unseen {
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
	case s.unseen || s.count(func(text string) bool { return strings.Contains(text, ":") }) > 0:
		steps, clock = steps.then("[ ,T]+", "T0"), strings.Replace(anyTime, " ?[AaPp][Mm]|", "", 1)
	}
	n := dateNotation(regexp.MustCompile("^"+pattern+clock+"$"), steps.then("([-T])0([0-9]{2})", "$1$2"))
	if open > 0 && min(days, months)-open >= (max(days, months)-open+9)/10 {
		n.doubts = []string{"The dates of " + quoted(s.label) + " do not show whether the day or the month comes first: " +
			s.example(either) + " was read with the " + name + " first."}
	}
	return n
}

var secondIsOne = regexp.MustCompile("^" + anyMonth + between + "0?1" + between + anyYear)

func dateNotation(pattern *regexp.Regexp, steps substitutions) *notation {
	return &notation{
		pattern:    pattern,
		read:       func(spelling string) rdf.Term { return rdf.NewText(steps.apply(spelling), "") },
		expression: steps.expression(),
		unlike:     func(rdf.Term) string { return "not a date as the others are written" },
	}
}
