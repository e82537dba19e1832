package attribute

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A timeUnit is a unit that durations are given in. A year is 365¼ days, and a
// month a twelfth of that.
type timeUnit struct {
	name    string
	seconds int
}

var (
	inSeconds = timeUnit{"seconds", 1}
	inMinutes = timeUnit{"minutes", 60}
	inHours   = timeUnit{"hours", 3600}
	inDays    = timeUnit{"days", 86400}
	inWeeks   = timeUnit{"weeks", 7 * 86400}
	inMonths  = timeUnit{"months", 2629800}
	inYears   = timeUnit{"years", 12 * 2629800}
)

// A durationPart finds the number of one unit in a duration.
type durationPart struct {
	timeUnit
	number substitutions
}

// newDurationPart takes a pattern whose first group is the number. A duration
// that does not match has 0.
func newDurationPart(unit timeUnit, pattern string) durationPart {
	return durationPart{unit, substitutions{}.then("^"+pattern+"$|^.+$", "0$1")}
}

const fraction = "[0-9]+([.][0-9]+)?"

var (
	isoDuration = regexp.MustCompile("^-?P([0-9]+Y)?([0-9]+M)?([0-9]+W)?(" + fraction + "D)?(T(" + fraction + "H)?(" + fraction + "M)?(" + fraction + "S)?)?$")
	// An engine may respell PT127M as PT2H7M, so a query looks for every part
	// that one of the column's may turn into.
	dayTimeParts = []durationPart{
		newDurationPart(inDays, ".*[A-Z]([0-9.]+)D.*"), newDurationPart(inHours, ".*T([0-9.]+)H.*"),
		newDurationPart(inMinutes, ".*[TH]([0-9.]+)M.*"), newDurationPart(inSeconds, ".*[A-Z]([0-9.]+)S"),
	}
	calendarParts = []durationPart{
		newDurationPart(inYears, ".*P([0-9]+)Y.*"), newDurationPart(inMonths, ".*[PY]([0-9]+)M.*"), newDurationPart(inWeeks, ".*[A-Z]([0-9]+)W.*"),
	}
	storedDuration   = regexp.MustCompile(isoDuration.String() + "|^-?" + fraction + "(e[+][0-9]{2})?$")
	monthsDuration   = regexp.MustCompile("^-?([0-9]+|P[0-9]+[YM].*)$")
	wholeNumber      = regexp.MustCompile("^-?[0-9]+$")
	calendarDuration = regexp.MustCompile("^-?P[0-9]+[YMW]")

	clockDuration = regexp.MustCompile("^[0-9]{1,4}(:[0-5][0-9]){1,2}([.][0-9]+)?$")
	clockParts    = []durationPart{
		newDurationPart(inHours, "([0-9]+):.*:.*"),
		{inMinutes, substitutions{}.then("^(.*:)?([0-9]+):[0-9.]+$", "$2")},
		{inSeconds, substitutions{}.then("^.*:", "")},
	}

	durationWords = setOf("duration length runtime elapsed lap pace dauer laufzeit duur durée duree duración duracion durata")
	momentWords   = setOf("start end begin arrival departure open opens opening close closes closing at from until kickoff")
)

// durations detects those of ISO 8601, and those written as on a stopwatch.
func (d *detector) durations() *notation {
	switch {
	case d.role.isTime():
		return nil
	case d.inSample(isTypedDuration) && d.most(d.weigh(isStoredDuration)),
		d.sampleMatches(isoDuration.MatchString) && d.most(d.count(isoDuration.MatchString)):
		return d.isoDurations()
	case d.sampleMatches(clockDuration.MatchString) && d.most(d.count(clockDuration.MatchString)):
		return d.clockDurations()
	default:
		return nil
	}
}

func isTypedDuration(value rdf.Term) bool {
	return strings.HasPrefix(value.Datatype, vocab.XSD) && strings.HasSuffix(value.Datatype, "uration")
}

func isStoredDuration(value rdf.Term) bool {
	return isTypedDuration(value) && storedDuration.MatchString(value.Value)
}

func (d *detector) isoDurations() *notation {
	pattern, parts := isoDuration, dayTimeParts
	if d.sampled || d.count(calendarDuration.MatchString) > 0 {
		parts = slices.Concat(calendarParts, parts)
	}
	if d.weigh(isStoredDuration) > 0 {
		// Virtuoso keeps a duration as a whole number of months or else as seconds
		// with a fraction, and its STR does not tell which.
		inWholeMonths := d.count(monthsDuration.MatchString)
		unit := inSeconds
		if inWholeMonths*2 > d.total {
			unit = inMonths
		}
		if d.count(wholeNumber.MatchString) > 0 && inWholeMonths < d.total {
			d.unread = "durations that the endpoint keeps as bare numbers, some of months and some of seconds"
			return nil
		}
		pattern, parts = storedDuration, append(slices.Clip(parts), newDurationPart(unit, "-?([0-9][0-9.e+]*)"))
	}
	n := d.durationNotation(pattern, parts)
	if d.sampled || d.count(func(text string) bool { return text[0] == '-' }) > 0 {
		n.expression = `IF(STRSTARTS(STR(%s), "-"), -1, 1) * ` + n.expression
	}
	return n
}

func (d *detector) clockDurations() *notation {
	// A time of day looks the same, but is seldom before 7:00 and never after 24:00.
	early := d.count(func(text string) bool { return atoi(text[:strings.IndexByte(text+":", ':')]) < 7 })
	late := d.count(func(text string) bool { return atoi(text[:strings.IndexByte(text+":", ':')]) > 24 })
	switch {
	case slices.ContainsFunc(d.values, func(value rdf.Term) bool { return value.Datatype == vocab.XSD+"time" }):
		return nil
	case d.role == Amount || d.words.include(durationWords):
	case d.namedAsCode || d.words.include(momentWords) || !d.most(early) && late*10 < d.total:
		return nil
	}
	n := d.durationNotation(clockDuration, clockParts)
	if d.count(func(text string) bool { return strings.Count(text, ":") == 2 || strings.Contains(text, ".") }) == 0 {
		n.doubts = []string{"The values of " + quoted(d.label) + " do not show their unit: " +
			d.example(clockDuration.MatchString) + " was read as minutes and seconds, but may be hours and minutes."}
	}
	return n
}

func (d *detector) durationNotation(pattern *regexp.Regexp, parts []durationPart) *notation {
	var lengths []float64
	for _, value := range d.values {
		if pattern.MatchString(value.Value) {
			lengths = append(lengths, secondsIn(value.Value, parts))
		}
	}
	unit := suitableUnit(lengths)
	terms := make([]string, len(parts))
	for i, part := range parts {
		terms[i] = "xsd:decimal(" + part.number.expression() + ") * " + strconv.Itoa(part.seconds)
	}
	return &notation{
		pattern: pattern,
		read: func(spelling string) rdf.Term {
			return numberTerm(secondsIn(spelling, parts)/float64(unit.seconds), vocab.XSDDecimal)
		},
		expression: "(" + strings.Join(terms, "\n     + ") + ") / " + strconv.Itoa(unit.seconds),
		unit:       unit.name,
		whyDropped: func(rdf.Term) string { return "not a duration" },
	}
}

func secondsIn(duration string, parts []durationPart) (sum float64) {
	for _, part := range parts {
		n, _ := strconv.ParseFloat(part.number.apply(duration), 64)
		sum += n * float64(part.seconds)
	}
	if strings.HasPrefix(duration, "-") {
		return -sum
	}
	return sum
}

// suitableUnit returns the largest unit that the median holds a few times.
func suitableUnit(lengths []float64) timeUnit {
	slices.Sort(lengths)
	median := lengths[len(lengths)/2]
	wholeMonths := !slices.ContainsFunc(lengths, func(length float64) bool { return int(length)%inMonths.seconds != 0 })
	switch median = max(median, -median); {
	case median >= 3*float64(inYears.seconds):
		return inYears
	case median > 0 && wholeMonths:
		return inMonths
	case median >= 3*float64(inDays.seconds):
		return inDays
	case median >= 5*float64(inHours.seconds):
		return inHours
	case median >= 2*float64(inMinutes.seconds):
		return inMinutes
	default:
		return inSeconds
	}
}
