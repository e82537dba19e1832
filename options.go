package spade

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/crawl"
	"github.com/spade/spade/internal/vocab"
	"github.com/spade/spade/rdf"
	"github.com/spade/spade/stats"
)

// Options say what to analyse and how. Start from [DefaultOptions]: the zero
// value is not valid. Each field is the command-line flag named in its tag.
//
// Classes, properties and attributes are written as on the command line: an IRI
// may be bare, in angle brackets, prefixed, or just its last part or its label if
// that is unambiguous.
type Options struct {
	// Classes, Having, Where and Nodes name fact sets: by type, by properties
	// that all members have, by a graph pattern on ?fact, and by the ID of a node
	// of a quotient summary. With none, the sets are chosen from the summary.
	Classes []string   `json:"class,omitempty"`
	Having  [][]string `json:"having,omitempty"`
	Where   []string   `json:"where,omitempty"`
	Nodes   []string   `json:"node,omitempty"`
	// Statements takes as facts a Wikibase's statements of each of these properties:
	// those about the sets above, or with none, about any item.
	Statements []string `json:"statements,omitempty"`
	// Slice keeps the facts that meet every condition, each written ATTR=VALUE.
	Slice []string `json:"slice,omitempty"`
	// Subclasses extends a Wikibase's classes by "subclass of".
	Subclasses bool `json:"subclasses,omitempty"`
	// Infer applies the graph's subclasses, subproperties, domains and ranges.
	Infer bool `json:"infer"`
	// MaxFacts is the size past which a set is sampled; 0 suits the endpoint.
	MaxFacts int `json:"max-facts,omitempty"`
	// MaxTriples is the size up to which a graph is read whole.
	MaxTriples int64 `json:"max-triples"`
	// Seed decides every sample.
	Seed uint64 `json:"seed"`
	// Refresh crawls anew, whatever is cached. Of a Wikibase it reads what has changed.
	Refresh bool `json:"-"`
	// TimeLimit ends the requests of an analysis, an aggregate or a run of a job, which
	// then rests on the sample read so far. 0 is ten minutes on wikidata.org, and else
	// no limit. See also [NoTimeLimit].
	TimeLimit time.Duration `json:"-"`

	// Languages are those wanted for labels, best first.
	Languages []string `json:"lang"`
	// Prefixes adds namespaces to the standard ones, by prefix.
	Prefixes map[string]string `json:"prefix,omitempty"`

	// Derive adds paths and derived attributes to the facts' own properties.
	Derive bool `json:"derive"`
	// PathLength is the most steps to a neighbour, from 1 to 3.
	PathLength int `json:"path-length"`
	// MinSupport is the least share of the facts that has an attribute.
	MinSupport float64 `json:"min-support"`
	// MaxValues is the most distinct values of a dimension.
	MaxValues int `json:"max-values"`
	// MinKeywordShare is the least share of the texts that a keyword is in.
	MinKeywordShare float64 `json:"min-keyword-share"`
	// MaxKeywords and MaxBins bound the values of keyword() and bin().
	MaxKeywords int `json:"max-keywords"`
	MaxBins     int `json:"max-bins"`

	// Roles, Units, Missing and Totals correct what is made of a property. Each is
	// written PROPERTY=X, where X is its role, its unit, a value that stands for
	// none, or a value that stands for all the others together.
	Roles   []string `json:"role,omitempty"`
	Units   []string `json:"unit,omitempty"`
	Missing []string `json:"missing,omitempty"`
	Totals  []string `json:"total,omitempty"`
	// Names lists the properties that name resources, best first.
	Names []string `json:"name,omitempty"`
	// Ignore lists classes whose members are no facts.
	Ignore []string `json:"ignore,omitempty"`

	// K is the most insights.
	K int `json:"top"`
	// MaxDimensions is the most dimensions of an aggregate, from 1 to 4.
	MaxDimensions int `json:"max-dims"`
	// Score is "surprise", "variance", "skewness" or "kurtosis".
	Score string `json:"score"`
	// Diverse folds twins under the last three scores, as surprise always does.
	Diverse bool `json:"diverse,omitempty"`
	// EarlyStop prunes aggregates by samples, under the last three scores.
	EarlyStop bool `json:"early-stop,omitempty"`
	// Exclude drops the attributes that involve one of these. With keeps only
	// the aggregates that involve all of these.
	Exclude []string `json:"exclude,omitempty"`
	With    []string `json:"with,omitempty"`
	// Dismiss leaves out the insights with these IDs, and all that repeats them.
	Dismiss []string `json:"dismiss,omitempty"`
	// Questions keeps only the findings of these questions.
	Questions []insight.Question `json:"question,omitempty"`
	// Explain also lists the strongest candidates that were passed over.
	Explain bool `json:"-"`
}

// DefaultOptions returns the options of the command without flags.
func DefaultOptions() Options {
	return Options{
		Infer: true, MaxTriples: crawl.DefaultBudget, Seed: 1, Languages: []string{"en"},
		Derive: true, PathLength: 1, MinSupport: 0.1, MaxValues: 2000,
		MinKeywordShare: 0.02, MaxKeywords: 30, MaxBins: 8,
		K: 10, MaxDimensions: 3, Score: analysis.Surprise,
	}
}

// Validate returns an error that matches [ErrUsage] if an option is out of range.
func (o Options) Validate() error {
	const most = 1_000_000
	if _, err := stats.ParseScore(o.Score); err != nil && o.Score != analysis.Surprise {
		return usagef("--score %q is unknown; use surprise, variance, skewness or kurtosis", o.Score)
	}
	if i := slices.IndexFunc(o.Languages, func(tag string) bool { return !rdf.ValidLanguage(tag) }); i >= 0 {
		return usagef("--lang %q is no language tag; write it like en or pt-BR", o.Languages[i])
	}
	if i := slices.IndexFunc(o.Questions, func(q insight.Question) bool { return !slices.Contains(questions, q) }); i >= 0 {
		return usagef("--question %q is unknown; use one of %s", o.Questions[i], listOf(questions))
	}
	if i := slices.IndexFunc(o.Dismiss, func(id string) bool { return !insightID.MatchString(id) }); i >= 0 {
		return usagef("--dismiss %q is no insight's ID; --format json gives each an id of 16 hex digits", o.Dismiss[i])
	}
	return cmp.Or(
		checkPrefixes(o.Prefixes),
		checkSlices(o.Slice),
		o.checkCorrections(),
		checkAttributes("--exclude", o.Exclude),
		checkAttributes("--with", o.With),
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

var questions = []insight.Question{
	insight.Leader, insight.Share, insight.Trend, insight.Contrast, insight.Association, insight.Exception,
}

var (
	prefixName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)
	insightID  = regexp.MustCompile(`^[0-9a-f]{16}$`)
)

func checkPrefixes(prefixes map[string]string) error {
	for prefix, namespace := range prefixes {
		if !prefixName.MatchString(prefix) || !rdf.Writable(namespace) {
			return usagef("--prefix %q is malformed; write it like ex=http://example.org/", prefix+"="+namespace)
		}
	}
	return nil
}

// checkAttributes finds malformed attributes before the crawl that resolves their names.
func checkAttributes(flag string, texts []string) error {
	for _, text := range texts {
		if _, err := attribute.Parse(text, func(string) (string, error) { return vocab.Type, nil }); err != nil {
			return usagef("%s %q: %w", flag, text, err)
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
			return usagef("%s %q is malformed; write it as %s", flag, text, form)
		}
	}
	return nil
}

func within[T int | float64](flag string, value, least, most T) error {
	if least <= value && value <= most {
		return nil
	}
	return usagef("%s must be from %v to %v, not %v", flag, least, most, value)
}

func atLeast[T int | int64](flag string, value, least T) error {
	if value >= least {
		return nil
	}
	return usagef("%s must be at least %d, not %d", flag, least, value)
}

func (o Options) thresholds() attribute.Thresholds {
	return attribute.Thresholds{
		PathLength: o.PathLength, MinSupport: o.MinSupport, MaxValues: o.MaxValues,
		MinKeywordShare: o.MinKeywordShare, MaxKeywords: o.MaxKeywords, MaxBins: o.MaxBins, Underived: !o.Derive,
	}
}
