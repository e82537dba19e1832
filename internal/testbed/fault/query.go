package fault

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// These patterns read just enough of a query to tell which limits it is past.
var (
	constant    = regexp.MustCompile(`"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^[^\s)}]+)?|<[^<>\s]*>`)
	valuesBlock = regexp.MustCompile(`(?i)\bVALUES\s*(\?\w+|\([^)]*\))\s*\{([^}]*)\}`)
	paging      = regexp.MustCompile(`(?i)(?:\s*\b(?:LIMIT|OFFSET)\s+\d+){1,2}`)
	orderBy     = regexp.MustCompile(`(?i)\bORDER\s+BY\b`)
	computed    = regexp.MustCompile(`(?i)\b(?:COUNT|SUM|AVG|MIN|MAX)\s*\(.*?\bAS\s+\?(\w+)`)
)

// longestValues returns the number of lines in the longest VALUES block.
func longestValues(query string) (longest int) {
	for _, block := range valuesBlock.FindAllStringSubmatch(constant.ReplaceAllString(query, " c "), -1) {
		if strings.HasPrefix(block[1], "(") {
			longest = max(longest, strings.Count(block[2], "("))
		} else {
			longest = max(longest, len(strings.Fields(block[2])))
		}
	}
	return longest
}

type page struct{ offset, limit int }

var everything = page{limit: math.MaxInt32}

func parsePage(clauses string) page {
	p := everything
	for words := strings.Fields(clauses); len(words) >= 2; words = words[2:] {
		if n, _ := strconv.Atoi(words[1]); strings.EqualFold(words[0], "LIMIT") {
			p.limit = n
		} else {
			p.offset = n
		}
	}
	return p
}

// deepestPage returns the largest OFFSET plus LIMIT of a query with an OFFSET.
func deepestPage(query string) (deepest int) {
	for _, clauses := range paging.FindAllString(query, -1) {
		if p := parsePage(clauses); p.offset > 0 {
			deepest = max(deepest, p.offset+p.limit)
		}
	}
	return deepest
}

// modifiers returns where the clauses after the outer pattern start.
func modifiers(query string) int { return strings.LastIndexByte(query, '}') + 1 }

func isOrdered(query string) bool { return orderBy.MatchString(query[modifiers(query):]) }

// cutPage takes the outer LIMIT and OFFSET off a query.
func cutPage(query string) (string, page) {
	pattern, rest := query[:modifiers(query)], query[modifiers(query):]
	return pattern + paging.ReplaceAllString(rest, ""), parsePage(paging.FindString(rest))
}

// computedVariables returns the variables that hold aggregates.
func computedVariables(query string) (variables []string) {
	for _, match := range computed.FindAllStringSubmatch(query, -1) {
		variables = append(variables, match[1])
	}
	return variables
}
