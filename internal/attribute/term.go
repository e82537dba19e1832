package attribute

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

func isLiteral(value rdf.Term) bool { return value.Kind == rdf.Literal }

func isBlank(value rdf.Term) bool { return value.Kind == rdf.Blank }

func isIRI(value rdf.Term) bool { return value.Kind == rdf.IRI }

func isNumber(value rdf.Term) bool {
	_, ok := value.Number()
	return ok
}

func isNoNumber(value rdf.Term) bool { return !isNumber(value) }

// every reports whether all keys pass a test.
func every(keys []rdf.Term, test func(rdf.Term) bool) bool {
	return !slices.ContainsFunc(keys, func(key rdf.Term) bool { return !test(key) })
}

func termSet(keys []rdf.Term) map[rdf.Term]bool {
	set := make(map[rdf.Term]bool, len(keys))
	for _, key := range keys {
		set[key] = true
	}
	return set
}

func quoted(text string) string { return "“" + human.Line(text) + "”" }

// atoi reads digits that a pattern has matched, and none as 0.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func hasNonASCII(text string) bool {
	return strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// sortedSet returns the distinct texts in order.
func sortedSet(texts []string) []string { return slices.Compact(slices.Sorted(slices.Values(texts))) }
