// Package human spells numbers, ages and strangers' text for people to read.
// Nothing here is meant to be parsed back: JSON and CSV keep exact values.
package human

import (
	"math"
	"strconv"
	"strings"
)

// Number rounds x to what a reader can take in: 0.0042, 1.07, 12,365, 2.8B.
// A number that is not zero never comes out as zero.
func Number(x float64) string {
	switch {
	case math.IsNaN(x):
		return "n/a"
	case x == 0:
		return "0"
	case x < 0:
		return "-" + Number(-x)
	case math.IsInf(x, 1):
		return "∞"
	case x < 1e-6:
		return scientific(x)
	case x < 1:
		return significant(x, 2)
	case x < 100:
		return significant(x, 3)
	case math.Round(x) < 1e6:
		return Int(int64(math.Round(x)))
	}
	for _, suffix := range []string{"", "", "M", "B", "T"} {
		if suffix != "" && math.Round(x) < 1000 {
			return abbreviated(x) + suffix
		}
		x /= 1000
	}
	return scientific(x * 1e15)
}

// Thousands is [Number] for a column that also holds millions, where 528,423
// would look larger than 4.6M. It is 528K instead.
func Thousands(x float64) string {
	switch {
	case x < 0:
		return "-" + Thousands(-x)
	case x >= 999_500 && x < 1e6:
		return "1M"
	case x >= 1e4 && x < 1e6:
		return abbreviated(x/1000) + "K"
	}
	return Number(x)
}

func abbreviated(x float64) string {
	if x < 100 {
		return plain(math.Round(x*10) / 10)
	}
	return plain(math.Round(x))
}

func significant(x float64, digits int) string {
	// The text is FormatFloat's own, so it parses.
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return plain(rounded)
}

func scientific(x float64) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimSuffix(mantissa, ".0") + "e" + strconv.Itoa(power)
}

func plain(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Year spells x as the nearest calendar year, without separators.
func Year(x float64) string {
	if !(math.Abs(x) < 1e6) { // NaN, or geological time
		return Number(x)
	}
	return strconv.Itoa(int(math.Round(x)))
}

// Int spells n exactly, with separators: 1,234,567.
func Int[T ~int | ~int32 | ~int64 | ~uint32 | ~uint64](n T) string {
	if n < 0 {
		return "-" + grouped(strconv.FormatInt(int64(n), 10)[1:])
	}
	return grouped(strconv.FormatUint(uint64(n), 10))
}

func grouped(digits string) string {
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count spells n with its noun: "1 fact", "1,200 facts".
func Count[T ~int | ~int32 | ~int64 | ~uint32 | ~uint64](n T, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Int(n) + " " + many
}

// Percent spells a share, where 1 is the whole: 0.4%, 7.5%, 42%. Only nothing
// is 0% and only the whole is 100%.
func Percent(share float64) string {
	p := share * 100
	switch {
	case math.IsNaN(p):
		return Number(p)
	case p < 0:
		return "-" + Percent(-share)
	case p > 0 && p < 0.05:
		return "<0.1%"
	case p >= 99.95 && p < 100:
		return ">99.9%"
	case p < 10, p > 99 && p < 100:
		return Number(math.Round(p*10)/10) + "%"
	}
	return Number(math.Round(p)) + "%"
}
