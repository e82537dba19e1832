package spade

import (
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/analysis"
	"github.com/spade/spade/internal/snapshot"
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
	// Diverse folds near-duplicates under the last three scores, as surprise always does.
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
		Infer: true, MaxTriples: snapshot.DefaultBudget, Seed: 1, Languages: []string{"en"},
		Derive: true, PathLength: 1, MinSupport: 0.1, MaxValues: 2000,
		MinKeywordShare: 0.02, MaxKeywords: 30, MaxBins: 8,
		K: 10, MaxDimensions: 3, Score: analysis.Surprise,
	}
}
