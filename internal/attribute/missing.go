package attribute

import (
	"cmp"
	"maps"
	"math"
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
	reason := func(code string) string { return quoted(code) + " stands for no value" }
	numeric := t.share(isNoNumber) <= 0.2
	numbers, reasons := make(map[float64]string), make(map[rdf.Term]string)
	var spellings []rdf.Term
	for _, code := range missing {
		n, isNumber := rdf.NewText(code, "").Number()
		isCode := func(value rdf.Term) bool {
			x, ok := value.Number()
			return value.Kind != rdf.Blank && value.Value == code || isNumber && ok && x == n
		}
		switch {
		case isNumber && numeric:
			if r.unseen() || slices.ContainsFunc(t.values, isCode) {
				numbers[n] = reason(code)
			}
			continue
		case r.unseen() && !t.interpreted():
			spellings = append(spellings, rdf.NewText(code, ""))
		}
		for _, value := range t.values {
			if isCode(value) {
				reasons[value], spellings = reason(code), append(spellings, value)
			}
		}
	}
	if len(spellings) > 0 {
		t = t.withoutEach(reasons)
		r.reject(t, spelledAs(t.fragment.Variable, spellings))
	}
	return r.withoutNumbers(t, numbers)
}

// reject filters out the values that meet a condition on their spelling, which
// a blank node does not have.
func (r *Reader) reject(t *table, condition string) {
	if r.unseen() && !t.interpreted() || slices.ContainsFunc(t.values, func(value rdf.Term) bool { return value.Kind == rdf.Blank }) {
		t.fragment.filter("isBlank(%s) || !%s", t.fragment.Variable, condition)
	} else {
		t.fragment.filter("!%s", condition)
	}
}

// withoutNumbers leaves out some numbers, each for its reason, and with them all
// that is no number and so cannot be compared.
func (r *Reader) withoutNumbers(t *table, codes map[float64]string) *table {
	if len(codes) == 0 {
		return t
	}
	reasons := make(map[rdf.Term]string)
	for _, value := range t.values {
		if n, ok := value.Number(); !ok {
			reasons[value] = notFinite
		} else if codes[n] != "" {
			reasons[value] = codes[n]
		}
	}
	out := t.withoutEach(reasons)
	number := r.onlyNumbers(&out.fragment, t)
	for _, code := range slices.Sorted(maps.Keys(codes)) {
		if code == math.Trunc(code) {
			out.fragment.filter("%s != %s", number, plainNumber(code))
		} else { // a float is not quite the decimal that it was written as
			out.fragment.filter("ABS(%s - (%s)) > %s", number, plainNumber(code), strconv.FormatFloat(math.Abs(code)*1e-7, 'e', 0, 64))
		}
	}
	return out
}

func plainNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

// numberCodes are the numbers that are customary for "missing".
var numberCodes = func() map[float64]bool {
	codes := make(map[float64]bool)
	for _, n := range []float64{-1, -7, -8, -9, -999.25, -32768, -32767, 32767, 65535, math.MinInt32, math.MaxInt32, math.MaxUint32} {
		codes[n] = true
	}
	for length := 2; length <= 12; length++ {
		nines := strings.Repeat("9", length)
		for _, code := range []string{
			nines, nines + ".9", nines + ".99", nines + ".999", nines[1:] + "8", nines[1:] + "7",
			strings.Repeat("8", length), strings.Repeat("7", length),
		} {
			n, _ := strconv.ParseFloat(code, 64)
			codes[n], codes[-n] = true, true
		}
	}
	return codes
}()

// A spread describes the ordinary numbers of a column.
type spread struct {
	low, high       float64
	facts, distinct int
	nearZero        int // facts with 0 or 1
	nines           int // facts with a number that ends in 9, as prices do
	fractions       bool
}

func (s *spread) add(n float64, facts int) {
	if s.distinct == 0 {
		s.low, s.high = n, n
	}
	s.low, s.high, s.facts, s.distinct = min(s.low, n), max(s.high, n), s.facts+facts, s.distinct+1
	s.fractions = s.fractions || n != math.Trunc(n)
	if 0 <= n && n <= 1 {
		s.nearZero += facts
	}
	if 0 < n && n < 1<<53 && int64(n)%10 == 9 { // larger floats are even
		s.nines += facts
	}
}

// detaches reports whether so many facts at a code are too far off to be real.
func (s *spread) detaches(code float64, facts int) bool {
	far := 3 * (s.high - s.low)
	if facts == 1 && code > 0 {
		far *= 5 // a long tail may end anywhere
	}
	switch {
	case code > 0 && !strings.HasPrefix(plainNumber(code), "999") && facts < 3:
		return false // 88 or 99 may well be one large value
	case code > 0:
		return code >= 3*s.high && code-s.high >= far && s.nines*2 < s.facts
	case code > -10:
		return s.low >= 0 && facts > 1 && s.distinct >= 3 && (s.low >= 1 || s.distinct >= 8 && facts > 2*s.nearZero)
	default:
		return code <= 3*s.low && s.low-code >= far || facts > 1 && code <= 5*s.low
	}
}

// withoutNumberCodes leaves out numbers such as -999 where they lie far from the rest.
func (r *Reader) withoutNumberCodes(t *table) *table {
	if !t.glance(func(value rdf.Term) bool { return !isNoNumber(value) }) {
		return t
	}
	var rest spread
	suspects, numbers := make(map[float64]int), 0
	for code, facts := range t.frequencies {
		n, ok := t.number(code)
		switch {
		case !ok:
			continue
		case n == 0 || numberCodes[n]:
			suspects[n] += facts
		default:
			rest.add(n, facts)
		}
		numbers += facts
	}
	if numbers*5 < len(t.codes)*4 || rest.facts < 8 || rest.distinct < 2 {
		return t
	}
	codes := make(map[float64]string)
	// Outward from the rest, since a suspect that is real widens it.
	middle := max(rest.low, 0)
	for _, n := range slices.SortedFunc(maps.Keys(suspects), func(a, b float64) int { return outward(a, b, middle) }) {
		if n == 0 && rest.areYears(wordsOf(t.Leaf(), t.leafLabel)) || n != 0 && rest.detaches(n, suspects[n]) {
			codes[n] = plainNumber(n) + ", taken for a code for “missing”"
		} else {
			rest.add(n, suspects[n])
		}
	}
	if facts := suspects[-1]; rest.low == -1 && rest.high >= 20 && !rest.fractions && facts*50 >= rest.facts {
		t.doubts = append(t.doubts, "The only negative value of "+quoted(t.label)+" is -1. It was read as a number, but may stand for “missing”.")
	}
	return r.withoutNumbers(t, codes)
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

func (s *spread) areYears(words nameWords) bool {
	named := words.include(yearWords) || words.include(periodWords)
	return !s.fractions && (named && s.low >= 1000 && s.high <= 2200 ||
		!words.include(amountWords) && s.low >= 1700 && s.high <= 2050 && s.distinct >= 8)
}

// dateCodes are the years and the days that software writes for want of a date.
var dateCodes = setOf(`9999 9998 8888 2999 3000 4000 4712 0000 0001-01-01 1000-01-01 1111-11-11 1753-01-01 1800-01-01
	1899-12-30 1899-12-31 1900-01-01 1901-01-01 1904-01-01 1969-12-31 1970-01-01 2099-12-31 2100-01-01 2100-12-31 2199-12-31`)

func dateCodeOf(date string) string {
	for _, length := range []int{len("9999"), len("1900-01-01")} {
		if len(date) >= length && dateCodes[date[:length]] && (len(date) == length || !strings.Contains(digits, date[length:length+1])) {
			return date[:length]
		}
	}
	return ""
}

// withoutDateCodes leaves out dates such as 9999-12-31 where they lie far from the rest.
func (r *Reader) withoutDateCodes(t *table) *table {
	if !t.glance(rdf.Term.IsDate) {
		return t
	}
	suspects, examples := make(map[string]int), make(map[string]string)
	frequencies := t.frequencies
	for i, value := range t.values {
		if code := dateCodeOf(value.Value); code != "" && value.Kind == rdf.Literal {
			suspects[code] += frequencies[i]
			examples[code] = max(examples[code], value.Value[:min(len(value.Value), len("9999-12-31"))])
		}
	}
	if len(suspects) == 0 {
		return t
	}
	var rest spread
	for i, value := range t.values {
		if year, ok := value.Year(); ok && dateCodeOf(value.Value) == "" {
			rest.add(float64(year), frequencies[i])
		}
	}
	codes := make(map[string]string)
	for code, facts := range suspects {
		year := float64(atoi(code[:4]))
		gap := max(rest.low-year, year-rest.high)
		if rest.facts == 0 || gap < 800 && (gap < 10 || facts < 3 || rest.distinct < 8 || facts*rest.distinct < 2*rest.facts) {
			continue
		}
		codes[code] = examples[code] + ", taken for a code for “no date”"
		if year > rest.high {
			codes[code] = examples[code] + ", taken for a code for “no end”"
		}
	}
	if len(codes) == 0 {
		return t
	}
	reasons := make(map[rdf.Term]string)
	for _, value := range t.values {
		if reason := codes[dateCodeOf(value.Value)]; reason != "" && value.Kind == rdf.Literal {
			reasons[value] = reason
		}
	}
	out := t.withoutEach(reasons)
	pattern := "^(" + strings.Join(slices.Sorted(maps.Keys(codes)), "|") + ")([^0-9]|$)"
	r.reject(out, matches(out.fragment.Variable, pattern))
	return out
}
