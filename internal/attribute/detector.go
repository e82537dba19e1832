package attribute

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
)

// A detector weighs the evidence for the notation of a column.
type detector struct {
	*table
	words       nameWords
	sampled     bool
	role        Role // that the user gave it, if any
	namedAsCode bool // the property is named like a code, so its numbers are no amounts
	// weights are the facts that have each value, and 0 for a placeholder.
	weights []int
	total   int
}

func newDetector(t *table, sampled bool, role Role) *detector {
	d := &detector{table: t, words: wordsOf(t.Leaf(), t.leafLabel), sampled: sampled, role: role, weights: slices.Clone(t.frequencies)}
	d.namedAsCode = role == "" && d.words.endsIn(codeWords) && !slices.Contains(d.words.all, "of")
	var words []int // that may be placeholders in a language that we do not know
	factsWithWords := 0
	for code, value := range t.values {
		switch {
		case value.Kind != rdf.Literal || !math.IsNaN(t.numbers[code]) || strings.ContainsAny(value.Value, digits):
		case isPlaceholder(value.Value):
			d.weights[code] = 0
		default:
			words, factsWithWords = append(words, code), factsWithWords+d.weights[code]
		}
		d.total += d.weights[code]
	}
	if len(words) <= 3 && len(t.values) > fewNumbers && factsWithWords*2 < d.total {
		for _, code := range words {
			d.weights[code] = 0
		}
		d.total -= factsWithWords
	}
	return d
}

const digits = "0123456789"

var placeholders = setOf(`na nan nd null nil none unknown missing notavailable notapplicable nodata undefined tbd tba x
	ka unbekannt onbekend nvt inconnu nc desconocido sd`)

// isPlaceholder recognises what people write in place of a value: "n/a", "-", "".
func isPlaceholder(text string) bool {
	if len(text) > len("not applicable") {
		return false
	}
	letters := strings.Join(vocab.Words(text), "")
	return letters == "" || placeholders[letters]
}

// count returns the number of the facts' values whose spellings pass a test.
func (d *detector) count(test func(spelling string) bool) int {
	return d.weigh(func(value rdf.Term) bool { return mayBeNumeral(value) && test(value.Value) })
}

// containing counts the facts' values that have one of some characters.
func (d *detector) containing(chars string) int {
	return d.count(func(text string) bool { return strings.ContainsAny(text, chars) })
}

// weigh returns the number of the facts' values that pass a test, placeholders aside.
func (d *detector) weigh(test func(value rdf.Term) bool) (n int) {
	for code, weight := range d.weights {
		if weight > 0 && test(d.values[code]) {
			n += weight
		}
	}
	return n
}

func isNumberOrDate(value rdf.Term) bool { return isNumber(value) || value.IsDate() }

// sampleMatches is [table.inSample] for a test of spellings.
func (d *detector) sampleMatches(test func(spelling string) bool) bool {
	return d.inSample(func(value rdf.Term) bool { return mayBeNumeral(value) && test(value.Value) })
}

// most reports whether n is at least four in five of the values that are no placeholders.
func (d *detector) most(n int) bool { return n > 0 && n*5 >= d.total*4 }

// example quotes the first value by spelling that passes a test, so that it does
// not depend on an engine's order.
func (d *detector) example(test func(spelling string) bool) string {
	first := ""
	for _, value := range d.values {
		if mayBeNumeral(value) && (first == "" || value.Value < first) && test(value.Value) {
			first = value.Value
		}
	}
	return quoted(first)
}

// withoutPlaceholders drops the words that keep a column of plain numbers or
// dates from being recognised as one.
func (d *detector) withoutPlaceholders() *table {
	if d.total == len(d.codes) {
		return d.table
	}
	if plain := d.weigh(isNumberOrDate); !d.most(plain) || plain*5 >= len(d.codes)*4 {
		return d.table
	}
	lacksDigit := func(value rdf.Term) bool { return !isLiteral(value) || !strings.ContainsAny(value.Value, digits) }
	out := d.without(reasonIf(lacksDigit, "no number or date"))
	out.fragment.filter(`isLiteral(%s) && REGEX(STR(%s), "[0-9]")`, out.fragment.Variable)
	return out
}

const roughNumber = `[0-9]+(?:[.,][0-9]+)*`

var (
	roughAmount = regexp.MustCompile(`(?i)^(?:(?:approx|approximately|about|around|circa|ca|c|est|over|under|up to|(?:more|less) than)[. ]+|[~≈<>≤≥]=? ?)\p{Sc}?` + roughNumber + `(?: ?\S+)?$` +
		`|^\p{Sc} ?` + roughNumber + ` ?\pL+$|^` + roughNumber + `(?:\+| (?:thousand|million|billion|mio|mrd|bn)\b.*)$` +
		`|^[0-9]+ ?(?:h|hrs?|hours?|ft|lbs?) ?[0-9]+ ?(?:m|mins?|minutes?|in|oz)$`)
	numberRange = regexp.MustCompile(`^\p{Sc}?([1-9][0-9]{0,5}(?:[.][0-9]+)?) ?(?:-|–|to) ?\p{Sc}?([1-9][0-9]*(?:[.][0-9]+)?)(?: ?\pL{1,8}|%)?$`)
	roughDate   = regexp.MustCompile(`(?i)^(?:\pL+, )?(?:[0-9]{1,2}(?:st|nd|rd|th|[.])?[- ])?` +
		`(?:jan|feb|fév|m[aä]r|apr|avr|ma[yi]|jun|jul|jui|aug|aoû|sep|o[ck]t|nov|d[eé][cz]|spring|summer|autumn|winter)\pL{0,6}[.]?[- ]` +
		`(?:[0-9]{1,2}(?:st|nd|rd|th)?,? )?[0-9]{4}\b|^[0-3]?[0-9]/[0-3]?[0-9]/[0-9]{2}$|^[0-3][0-9][.][01][0-9][.][0-9]{2}$`)
)

// whyUnread says why a column that people would take for amounts or dates cannot
// be read as either, or returns "".
func (d *detector) whyUnread() string {
	rough := func(text string) bool {
		return roughAmount.MatchString(text) || isRange(text) || roughDate.MatchString(text)
	}
	// A few such values, as bands of ages are, make good categories.
	if d.namedAsCode || len(d.values) <= fewNumbers || !d.sampleMatches(rough) || asPeriods(d.table).scale != "" {
		return ""
	}
	exact := d.weigh(func(value rdf.Term) bool {
		_, ok := parseAmount(value)
		return ok || value.IsDate() || isSeparatedDate(value.Value)
	})
	distinct := 0
	for _, weight := range d.weights {
		distinct += min(1, weight)
	}
	switch inexact := d.count(rough); {
	case d.most(d.weigh(isNumberOrDate)) || !d.most(exact+inexact) || exact == 0 && distinct*10 < d.total && distinct <= 2*fewNumbers:
		return ""
	case d.count(roughDate.MatchString)*2 > inexact:
		return "dates in a form that is not read, such as " + d.example(roughDate.MatchString)
	default:
		return "not plain amounts, such as " + d.example(rough)
	}
}

// isRange tells 12-15 from a score or a telephone number.
func isRange(text string) bool {
	m := numberRange.FindStringSubmatch(strings.ReplaceAll(text, ",", ""))
	if m == nil {
		return false
	}
	low, _ := strconv.ParseFloat(m[1], 64)
	high, _ := strconv.ParseFloat(m[2], 64)
	telephone := len(m[1]) == 3 && len(m[2]) == 4 && !strings.HasSuffix(m[2], "00")
	return low < high && high <= 5*low+10 && !telephone
}
