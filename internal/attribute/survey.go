package attribute

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// A survey weighs the evidence for the notation of a column.
type survey struct {
	*table
	words  nameWords
	unseen bool
	role   Role // that the user gave it, if any
	coded  bool // the property is named like a code, so its digits are no amount
	// weights are the facts that have each value, and 0 for a placeholder.
	weights []int
	total   int
}

func newSurvey(t *table, unseen bool, role Role) *survey {
	s := &survey{table: t, words: wordsOf(t.Leaf(), t.leafLabel), unseen: unseen, role: role, weights: slices.Clone(t.frequencies)}
	s.coded = role == "" && s.words.endsIn(codeWords) && !slices.Contains(s.words.all, "of")
	var words []int // that may be placeholders in a language that we do not know
	wordy := 0
	for code, value := range t.values {
		switch {
		case value.Kind != rdf.Literal || !math.IsNaN(t.numbers[code]) || strings.ContainsAny(value.Value, digits):
		case isPlaceholder(value.Value):
			s.weights[code] = 0
		default:
			words, wordy = append(words, code), wordy+s.weights[code]
		}
		s.total += s.weights[code]
	}
	if len(words) <= 3 && len(t.values) > fewNumbers && wordy*2 < s.total {
		for _, code := range words {
			s.weights[code] = 0
		}
		s.total -= wordy
	}
	return s
}

const digits = "0123456789"

var placeholders = setOf(`na nan nd null nil none unknown missing notavailable notapplicable nodata undefined tbd tba x
	ka unbekannt onbekend nvt inconnu nc desconocido sd`)

// isPlaceholder recognises what people write for want of a value: "n/a", "-", "".
func isPlaceholder(text string) bool {
	if len(text) > len("not applicable") {
		return false
	}
	letters := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, text)
	return letters == "" || placeholders[letters]
}

// glance reports whether a fair part of a few values pass a test. It spares
// most columns a look at all of theirs.
func (t *table) glance(test func(value rdf.Term) bool) bool {
	const looks = 61
	looked, passed := 0, 0
	for i := 0; i < len(t.codes); i += 1 + len(t.codes)/looks {
		// An uneven stride, or a column that repeats itself could show one value only.
		if looked++; test(t.values[t.codes[min(i+looked%7*(len(t.codes)/looks)/7, len(t.codes)-1)]]) {
			passed++
		}
	}
	return passed > 0 && passed*8 >= looked
}

// count returns the number of the facts' values whose spellings pass a test.
func (s *survey) count(test func(spelling string) bool) (n int) {
	for code, value := range s.values {
		if s.weights[code] > 0 && hasDigit(value) && test(value.Value) {
			n += s.weights[code]
		}
	}
	return n
}

// seems is a glance at spellings.
func (s *survey) seems(test func(spelling string) bool) bool {
	return s.glance(func(value rdf.Term) bool { return hasDigit(value) && test(value.Value) })
}

// most reports whether n is four in five of the values, placeholders aside.
func (s *survey) most(n int) bool { return n > 0 && n*5 >= s.total*4 }

// example quotes the first value by spelling that passes a test, so that it does
// not depend on an engine's order.
func (s *survey) example(test func(spelling string) bool) string {
	first := ""
	for _, value := range s.values {
		if hasDigit(value) && (first == "" || value.Value < first) && test(value.Value) {
			first = value.Value
		}
	}
	return quoted(first)
}

func quoted(text string) string { return "“" + human.Line(text) + "”" }

// withoutPlaceholders drops the words that keep a column of plain numbers or
// dates from passing for one.
func (s *survey) withoutPlaceholders() *table {
	if s.total == len(s.codes) {
		return s.table
	}
	plain := 0
	for code, value := range s.values {
		if !isNoNumber(value) || value.IsDate() {
			plain += s.weights[code]
		}
	}
	if !s.most(plain) || plain*5 >= len(s.codes)*4 {
		return s.table
	}
	out := s.without(func(value rdf.Term) bool {
		return value.Kind != rdf.Literal || !strings.ContainsAny(value.Value, digits)
	}, "no number or date")
	out.fragment.filter(`isLiteral(%s) && REGEX(STR(%s), "[0-9]")`, out.fragment.Variable, out.fragment.Variable)
	return out
}
