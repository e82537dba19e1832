package spade

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/question"
	"github.com/spade/spade/internal/usage"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
	"github.com/spade/spade/stats"
)

// Validate returns an error that matches [ErrUsage] if an option is out of range.
func (o Options) Validate() error {
	const most = 1_000_000
	if _, err := stats.ParseScore(o.Score); err != nil && o.Score != analysis.Surprise {
		return usage.Errorf("--score %q is unknown; use surprise, variance, skewness or kurtosis", o.Score)
	}
	if i := slices.IndexFunc(o.Languages, func(tag string) bool { return !rdf.ValidLanguage(tag) }); i >= 0 {
		return usage.Errorf("--lang %q is no language tag; write it like en or pt-BR", o.Languages[i])
	}
	if i := slices.IndexFunc(o.Questions, func(q insight.Question) bool { return !slices.Contains(question.Names(), q) }); i >= 0 {
		return usage.Errorf("--question %q is unknown; use one of %s", o.Questions[i], listOf(question.Names()))
	}
	if i := slices.IndexFunc(o.Dismiss, func(id string) bool { return !insightID.MatchString(id) }); i >= 0 {
		return usage.Errorf("--dismiss %q is no insight's ID; --format json gives each an id of 16 hex digits", o.Dismiss[i])
	}
	return cmp.Or(
		checkPrefixes(o.Prefixes),
		checkSlices(o.Slice),
		o.checkCorrections(),
		checkAttributes("--exclude", o.Exclude...),
		checkAttributes("--with", o.With...),
		within("-k", o.K, 1, most),
		within("--max-dims", o.MaxDimensions, 1, cube.MaxDimensions),
		within("--path-length", o.PathLength, 1, attribute.MaxPath-1),
		within("--min-support", o.MinSupport, 0, 1),
		within("--min-keyword-share", o.MinKeywordShare, 0, 1),
		within("--max-values", o.MaxValues, 2, most),
		within("--max-keywords", o.MaxKeywords, 1, 1000),
		within("--max-bins", o.MaxBins, 2, 50),
		atLeast("--max-facts", o.MaxFacts, 0),
		atLeast("--max-triples", o.MaxTriples, 1),
	)
}

var (
	prefixName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)
	insightID  = regexp.MustCompile(`^[0-9a-f]{16}$`)
)

func checkPrefixes(prefixes map[string]string) error {
	for prefix, namespace := range prefixes {
		if !prefixName.MatchString(prefix) || !rdf.Writable(namespace) {
			return usage.Errorf("--prefix %q is malformed; write it like ex=http://example.org/", prefix+"="+namespace)
		}
	}
	return nil
}

// checkAttributes finds malformed attributes before the crawl that resolves their names.
func checkAttributes(flag string, texts ...string) error {
	for _, text := range texts {
		if _, err := attribute.Parse(text, func(string) (string, error) { return vocab.Type, nil }); err != nil {
			return usage.Errorf("%s %q: %w", flag, text, err)
		}
	}
	return nil
}

// An equals sign within angle brackets belongs to an IRI.
var assignment = regexp.MustCompile(`(?s)^((?:<[^>]*>|[^=])*)=(.*)$`)

// cutAssignment splits NAME=VALUE.
func cutAssignment(text string) (name, value string, ok bool) {
	parts := assignment.FindStringSubmatch(text)
	if parts == nil {
		return "", "", false
	}
	return strings.TrimSpace(parts[1]), strings.TrimSpace(parts[2]), true
}

func checkAssignments(flag, form string, texts []string, mayBeEmpty bool) error {
	for _, text := range texts {
		if name, value, ok := cutAssignment(text); !ok || name == "" || value == "" && !mayBeEmpty {
			return usage.Errorf("%s %q is malformed; write it as %s", flag, text, form)
		}
	}
	return nil
}

func within[T int | float64](flag string, value, least, most T) error {
	if least <= value && value <= most {
		return nil
	}
	return usage.Errorf("%s must be from %v to %v, not %v", flag, least, most, value)
}

func atLeast[T int | int64](flag string, value, least T) error {
	if value >= least {
		return nil
	}
	return usage.Errorf("%s must be at least %d, not %d", flag, least, value)
}

// roles are those of an attribute, then the kinds of amount.
var roles = []attribute.Role{
	attribute.Amount, attribute.CalendarYear, attribute.Date, attribute.Category, attribute.Code, attribute.Reference,
	attribute.Identifier, attribute.Name, attribute.Text, attribute.Link, attribute.Coordinate, attribute.Bookkeeping,
	"flow", "stock", "rate", "series",
}

// checkCorrections finds malformed ones before the crawl that resolves their names.
func (o Options) checkCorrections() error {
	for _, text := range o.Roles {
		if _, role, _ := cutAssignment(text); role != "" && !slices.Contains(roles, attribute.Role(role)) {
			return usage.Errorf("--role %q: %q is no role; use one of %s", text, role, listOf(roles))
		}
	}
	return cmp.Or(
		checkAssignments("--role", "PROPERTY=ROLE", o.Roles, false),
		checkAssignments("--unit", "PROPERTY=UNIT", o.Units, false),
		checkAssignments("--missing", "PROPERTY=VALUE", o.Missing, true),
		checkAssignments("--total", "PROPERTY=VALUE", o.Totals, false),
	)
}

func listOf[T ~string](words []T) string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = string(word)
	}
	return strings.Join(texts, ", ")
}

func checkSlices(texts []string) error {
	err := checkAssignments("--slice", "ATTR=VALUE", texts, false)
	for _, text := range texts {
		name, _, _ := cutAssignment(text)
		err = cmp.Or(err, checkAttributes("--slice", name))
	}
	return err
}
