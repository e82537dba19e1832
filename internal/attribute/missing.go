package attribute

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/rdf"
)

// withoutMissing leaves out the values that the user says stand for none.
func (r *Reader) withoutMissing(t *table, missing []string) *table {
	if len(missing) == 0 {
		return t
	}
	reason := func(sentinel string) string { return quoted(sentinel) + " stands for no value" }
	numeric := t.share(isNoNumber) <= 0.2
	numbers, reasons := make(map[float64]string), make(map[rdf.Term]string)
	var spellings []rdf.Term
	for _, sentinel := range missing {
		n, isNumeral := rdf.NewText(sentinel, "").Number()
		isSentinel := func(value rdf.Term) bool {
			x, ok := value.Number()
			return value.Kind != rdf.Blank && value.Value == sentinel || isNumeral && ok && x == n
		}
		switch {
		case isNumeral && numeric:
			if r.sampled() || slices.ContainsFunc(t.values, isSentinel) {
				numbers[n] = reason(sentinel)
			}
			continue
		case r.sampled() && !t.interpreted():
			spellings = append(spellings, rdf.NewText(sentinel, ""))
		}
		for _, value := range t.values {
			if isSentinel(value) {
				reasons[value], spellings = reason(sentinel), append(spellings, value)
			}
		}
	}
	if len(spellings) > 0 {
		t = t.without(func(value rdf.Term) string { return reasons[value] })
		r.reject(t, spelledAs(t.fragment.Variable, spellings))
	}
	return r.withoutNumbers(t, numbers)
}

// reject filters out the values that meet a condition on their spelling, which
// a blank node does not have.
func (r *Reader) reject(t *table, condition string) {
	if r.sampled() && !t.interpreted() || slices.ContainsFunc(t.values, isBlank) {
		t.fragment.filter("isBlank(%s) || !%s", t.fragment.Variable, condition)
	} else {
		t.fragment.filter("!%s", condition)
	}
}

// withoutNumbers leaves out some numbers, each for its reason. It also leaves out what
// is no number, since the query cannot compare that.
func (r *Reader) withoutNumbers(t *table, sentinels map[float64]string) *table {
	if len(sentinels) == 0 {
		return t
	}
	out := t.without(func(value rdf.Term) string {
		if n, ok := value.Number(); ok {
			return sentinels[n]
		}
		return notFinite
	})
	number := r.onlyNumbers(&out.fragment, t)
	for _, sentinel := range slices.Sorted(maps.Keys(sentinels)) {
		if sentinel == math.Trunc(sentinel) {
			out.fragment.filter("%s != %s", number, plainNumber(sentinel))
		} else { // a float is not quite the decimal that it was written as
			out.fragment.filter("ABS(%s - (%s)) > %s", number, plainNumber(sentinel), strconv.FormatFloat(math.Abs(sentinel)*1e-7, 'e', 0, 64))
		}
	}
	return out
}

func plainNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// sentinelNumbers are the numbers that are often written in place of a missing value.
var sentinelNumbers = func() map[float64]bool {
	sentinels := make(map[float64]bool)
	for _, n := range []float64{-1, -7, -8, -9, -999.25, -32768, -32767, 32767, 65535, math.MinInt32, math.MaxInt32, math.MaxUint32} {
		sentinels[n] = true
	}
	for length := 2; length <= 12; length++ {
		nines := strings.Repeat("9", length)
		for _, sentinel := range []string{
			nines, nines + ".9", nines + ".99", nines + ".999", nines[1:] + "8", nines[1:] + "7",
			strings.Repeat("8", length), strings.Repeat("7", length),
		} {
			n, _ := strconv.ParseFloat(sentinel, 64)
			sentinels[n], sentinels[-n] = true, true
		}
	}
	return sentinels
}()

// A bulk describes the numbers of a column that are no sentinels.
type bulk struct {
	low, high       float64
	facts, distinct int
	nearZero        int // facts with 0 or 1
	nines           int // facts with a number that ends in 9, as prices do
	fractions       bool
}

func (b *bulk) add(n float64, facts int) {
	if b.distinct == 0 {
		b.low, b.high = n, n
	}
	b.low, b.high, b.facts, b.distinct = min(b.low, n), max(b.high, n), b.facts+facts, b.distinct+1
	b.fractions = b.fractions || n != math.Trunc(n)
	if 0 <= n && n <= 1 {
		b.nearZero += facts
	}
	if 0 < n && n < 1<<53 && int64(n)%10 == 9 { // larger floats are even
		b.nines += facts
	}
}

// isOutlier reports whether a possible sentinel, which so many facts have, lies too far
// from the bulk to be a real value.
func (b *bulk) isOutlier(sentinel float64, facts int) bool {
	far := 3 * (b.high - b.low)
	if facts == 1 && sentinel > 0 {
		far *= 5 // a long tail may end anywhere
	}
	switch {
	case sentinel > 0 && !strings.HasPrefix(plainNumber(sentinel), "999") && facts < 3:
		return false // 88 or 99 may well be one large value
	case sentinel > 0:
		return sentinel >= 3*b.high && sentinel-b.high >= far && b.nines*2 < b.facts
	case sentinel > -10:
		return b.low >= 0 && facts > 1 && b.distinct >= 3 && (b.low >= 1 || b.distinct >= 8 && facts > 2*b.nearZero)
	default:
		return sentinel <= 3*b.low && b.low-sentinel >= far || facts > 1 && sentinel <= 5*b.low
	}
}

// withoutSentinelNumbers leaves out numbers such as -999 where they lie far from the rest.
func (r *Reader) withoutSentinelNumbers(t *table) *table {
	if !t.inSample(isNumber) {
		return t
	}
	var rest bulk
	suspects, numbers := make(map[float64]int), 0
	for i, facts := range t.frequencies {
		n, ok := t.number(i)
		switch {
		case !ok:
			continue
		case n == 0 || sentinelNumbers[n]:
			suspects[n] += facts
		default:
			rest.add(n, facts)
		}
		numbers += facts
	}
	if numbers*5 < len(t.codes)*4 || rest.facts < 8 || rest.distinct < 2 {
		return t
	}
	sentinels := make(map[float64]string)
	// The nearest suspects come first, since one that proves real widens the bulk.
	middle := max(rest.low, 0)
	for _, n := range slices.SortedFunc(maps.Keys(suspects), func(a, b float64) int { return outward(a, b, middle) }) {
		if n == 0 && rest.areYears(wordsOf(t.Leaf(), t.leafLabel)) || n != 0 && rest.isOutlier(n, suspects[n]) {
			sentinels[n] = plainNumber(n) + ", taken for a code for “missing”"
		} else {
			rest.add(n, suspects[n])
		}
	}
	if facts := suspects[-1]; rest.low == -1 && rest.high >= 20 && !rest.fractions && facts*50 >= rest.facts {
		t.doubts = append(t.doubts, "The only negative value of "+quoted(t.label)+" is -1. It was read as a number, but may stand for “missing”.")
	}
	return r.withoutNumbers(t, sentinels)
}

// outward orders 0 first, then by the distance from middle.
func outward(a, b, middle float64) int {
	distance := func(n float64) float64 {
		if n == 0 {
			return -1
		}
		return math.Abs(n - middle)
	}
	return cmp.Or(cmp.Compare(distance(a), distance(b)), cmp.Compare(a, b))
}

func (b *bulk) areYears(words nameWords) bool {
	named := words.include(yearWords) || words.include(periodWords)
	return !b.fractions && (named && b.low >= 1000 && b.high <= 2200 ||
		!words.include(amountWords) && b.low >= 1700 && b.high <= 2050 && b.distinct >= 8)
}

// sentinelDates are the years and the days that software writes in place of a missing date.
var sentinelDates = setOf(`9999 9998 8888 2999 3000 4000 4712 0000 0001-01-01 1000-01-01 1111-11-11 1753-01-01 1800-01-01
	1899-12-30 1899-12-31 1900-01-01 1901-01-01 1904-01-01 1969-12-31 1970-01-01 2099-12-31 2100-01-01 2100-12-31 2199-12-31`)

// sentinelIn returns the sentinel that a date begins with, or "".
func sentinelIn(date string) string {
	for _, length := range []int{len("9999"), len("1900-01-01")} {
		if len(date) >= length && sentinelDates[date[:length]] && (len(date) == length || !strings.Contains(digits, date[length:length+1])) {
			return date[:length]
		}
	}
	return ""
}

// withoutSentinelDates leaves out dates such as 9999-12-31 where they lie far from the rest.
func (r *Reader) withoutSentinelDates(t *table) *table {
	if !t.inSample(rdf.Term.IsDate) {
		return t
	}
	suspects, examples := make(map[string]int), make(map[string]string)
	for i, value := range t.values {
		if sentinel := sentinelIn(value.Value); sentinel != "" && value.Kind == rdf.Literal {
			suspects[sentinel] += t.frequencies[i]
			examples[sentinel] = max(examples[sentinel], value.Value[:min(len(value.Value), len("9999-12-31"))])
		}
	}
	if len(suspects) == 0 {
		return t
	}
	var rest bulk
	for i, value := range t.values {
		if year, ok := value.Year(); ok && sentinelIn(value.Value) == "" {
			rest.add(float64(year), t.frequencies[i])
		}
	}
	sentinels := make(map[string]string)
	for sentinel, facts := range suspects {
		year := float64(atoi(sentinel[:4]))
		gap := max(rest.low-year, year-rest.high)
		if rest.facts == 0 || gap < 800 && (gap < 10 || facts < 3 || rest.distinct < 8 || facts*rest.distinct < 2*rest.facts) {
			continue
		}
		sentinels[sentinel] = examples[sentinel] + ", taken for a code for “no date”"
		if year > rest.high {
			sentinels[sentinel] = examples[sentinel] + ", taken for a code for “no end”"
		}
	}
	if len(sentinels) == 0 {
		return t
	}
	out := t.without(func(value rdf.Term) string {
		if !isLiteral(value) {
			return ""
		}
		return sentinels[sentinelIn(value.Value)]
	})
	pattern := "^(" + strings.Join(slices.Sorted(maps.Keys(sentinels)), "|") + ")([^0-9]|$)"
	r.reject(out, matches(out.fragment.Variable, pattern))
	return out
}

// spelledAs returns the condition that a variable is spelled like one of terms.
func spelledAs(variable string, terms []rdf.Term) string {
	// Spellings outside ASCII get a test of their own, which cannot match the empty string.
	spellings := make(map[bool][]string)
	for _, term := range terms {
		spellings[hasNonASCII(term.Value)] = append(spellings[hasNonASCII(term.Value)], regexp.QuoteMeta(term.Value))
	}
	var conditions []string
	for _, wide := range []bool{false, true} {
		if some := sortedSet(spellings[wide]); len(some) > 0 {
			conditions = append(conditions, matches(variable, "^("+strings.Join(some, "|")+")$"))
		}
	}
	if len(conditions) == 1 {
		return conditions[0]
	}
	return "(" + strings.Join(conditions, " || ") + ")"
}
