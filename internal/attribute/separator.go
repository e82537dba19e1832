package attribute

import (
	"regexp"
	"strings"
)

// A numberStyle is a use of the dot and the comma. Spaces and apostrophes group
// digits in every style.
type numberStyle struct {
	marks   string // that may begin a fraction
	pattern string // of a number without its sign
	matcher *regexp.Regexp
}

// Characters outside ASCII stand in alternatives, never in brackets, since
// Virtuoso may match bytes.
const (
	space    = "( |\u00a0|\u2009|\u202f)"
	groupers = "[ ']|\u00a0|\u2009|\u202f|’"
)

var (
	decimalPoint = newNumberStyle(".", `[1-9][0-9]{0,2}((,|`+groupers+`)[0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3}`)
	decimalComma = newNumberStyle(",", `[1-9][0-9]{0,2}(([.]|`+groupers+`)[0-9]{3})+`)
	eitherMark   = newNumberStyle(".,", `[1-9][0-9]{0,2}((`+groupers+`)[0-9]{3})+`)
)

func newNumberStyle(marks, grouped string) *numberStyle {
	pattern := "(([0-9]+|" + grouped + ")([" + marks + "][0-9]+)?|[" + marks + "][0-9]+)"
	return &numberStyle{marks, pattern, regexp.MustCompile("^" + pattern + "$")}
}

// separatorVotes counts what the numbers of a column say of its style.
type separatorVotes struct {
	point, comma int // numbers that only that decimal mark explains
	either       int // of those, the ones that group no digits by dot or comma
	// dots and commas count the numbers like 1.234 and 1,234, which both explain.
	dots, commas int
	spellings    int  // of those
	padded       bool // one of those ends in 0
	example      string
	// small, hundreds and large count whole numbers with no separator: those from
	// 1 to 999, from 100 to 999, and beyond.
	small, hundreds, large int
}

func (v *separatorVotes) add(number string, weight int) {
	if !strings.ContainsAny(number, ".,") {
		switch {
		case len(number) > 3:
			v.large += weight
		case len(number) == 3:
			v.small, v.hundreds = v.small+weight, v.hundreds+weight
		case number != "0":
			v.small += weight
		}
		return
	}
	point, comma := decimalPoint.matcher.MatchString(number), decimalComma.matcher.MatchString(number)
	switch {
	case point && comma:
		if strings.Contains(number, ".") {
			v.dots += weight
		} else {
			v.commas += weight
		}
		v.spellings++
		v.padded = v.padded || strings.HasSuffix(number, "0")
		if v.example == "" || number < v.example {
			v.example = number
		}
		return
	case point:
		v.point += weight
	case comma:
		v.comma += weight
	}
	if eitherMark.matcher.MatchString(number) {
		v.either += weight
	}
}

// style returns the likelier style, and whether the column leaves no doubt.
// whole says that the column's name or unit suggests whole numbers.
func (v *separatorVotes) style(whole bool) (style *numberStyle, sure bool) {
	ambiguous := v.dots + v.commas
	// The style grouping reads the ambiguous numbers as thousands, and fractions reads them as
	// fractions. support and against are the votes for the one and for the other.
	grouping, fractions, against, support := decimalComma, decimalPoint, v.point, v.comma
	if v.commas > v.dots {
		grouping, fractions, against, support = decimalPoint, decimalComma, v.comma, v.point
	}
	// If these were fractions, 402 would be written 402.000, or else 56.380 would be 56.38.
	thousands := v.small > 0 && (v.padded || v.spellings >= 30) && v.large*10 <= v.small
	switch {
	case thousands && against*50 <= ambiguous && against*5 <= v.small:
		return grouping, true
	case v.point > 0 && v.comma > 0 && v.either > max(v.point, v.comma):
		return eitherMark, ambiguous == 0
	case against > support:
		return fractions, against*50 >= ambiguous || fractions == decimalPoint && v.small == 0
	case support > 0:
		return grouping, against*10 <= support
	case ambiguous == 0:
		return decimalPoint, true
	case grouping == decimalPoint || v.large == 0 && (whole || v.hundreds > 0):
		return grouping, false
	default:
		return fractions, false
	}
}
