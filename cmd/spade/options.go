package main

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
)

// optionFlags say what to analyse and how. A flag means the same in every
// command that has it.
type optionFlags struct {
	options   spade.Options
	having    []string
	prefixes  []string
	questions []string
}

// registerFacts adds the flags that choose the facts and their attributes.
func (f *optionFlags) registerFacts(cmd *cobra.Command) {
	f.options = spade.DefaultOptions()
	o, flags := &f.options, newSection()
	flags.StringArrayVar(&o.Classes, "class", nil, "take the members of `CLASS` as facts; repeatable")
	flags.StringArrayVar(&f.having, "having", nil, "take all that has the properties `P,P` as facts; repeatable")
	flags.StringArrayVar(&o.Where, "where", nil, "take what matches `PATTERN`, SPARQL on ?fact, as facts; repeatable")
	flags.StringArrayVar(&o.Nodes, "node", nil, "take the summary node `ID` as facts; repeatable")
	flags.StringArrayVar(&o.Statements, "statements", nil, "on a Wikibase, take the statements of `PROPERTY` as facts, with their qualifiers; repeatable")
	flags.BoolVar(&o.Subclasses, "subclasses", o.Subclasses, "on a Wikibase, include the subclasses of --class")
	flags.BoolVar(&o.Infer, "infer", o.Infer, "apply RDFS: subclasses, subproperties, domains and ranges; --infer=false not to")
	flags.BoolVar(&o.Refresh, "refresh", o.Refresh, "crawl anew, whatever is cached; on a Wikibase, read what has changed")
	flags.IntVar(&o.MaxFacts, "max-facts", o.MaxFacts, "sample a fact set of more than `N` members (default: what suits the endpoint)")
	flags.Int64Var(&o.MaxTriples, "max-triples", o.MaxTriples, "read a graph whole up to `N` triples")
	flags.Uint64Var(&o.Seed, "seed", o.Seed, "draw every sample by the seed `N`")
	flags.StringSliceVar(&o.Languages, "lang", o.Languages, "`LANGUAGES` of labels, best first")
	flags.StringArrayVar(&f.prefixes, "prefix", nil, "declare a prefix as `NAME=IRI`; repeatable")
	addSection(cmd, factsSection, flags)

	flags = newSection()
	flags.BoolVar(&o.Derive, "derive", o.Derive, "add paths and derived attributes; --derive=false not to")
	flags.IntVar(&o.PathLength, "path-length", o.PathLength, "take attributes from neighbours up to `N` steps away, 1 to 3")
	flags.Float64Var(&o.MinSupport, "min-support", o.MinSupport, "pass over attributes that less than this `SHARE` of the facts have")
	flags.IntVar(&o.MaxValues, "max-values", o.MaxValues, "pass over dimensions with more than `N` values")
	flags.Float64Var(&o.MinKeywordShare, "min-keyword-share", o.MinKeywordShare, "keep the keywords that are in this `SHARE` of the texts")
	flags.IntVar(&o.MaxKeywords, "max-keywords", o.MaxKeywords, "keep the `N` commonest keywords of an attribute")
	flags.IntVar(&o.MaxBins, "max-bins", o.MaxBins, "put numbers into at most `N` bins")
	addSection(cmd, attributesSection, flags)

	flags = newSection()
	flags.StringArrayVar(&o.Roles, "role", nil, "say what a property is, as `PROPERTY=ROLE`: amount, category, year, identifier...")
	flags.StringArrayVar(&o.Units, "unit", nil, "name a property's unit, as `PROPERTY=UNIT`")
	flags.StringArrayVar(&o.Missing, "missing", nil, "leave out a value that stands for none, as `PROPERTY=VALUE`")
	flags.StringArrayVar(&o.Totals, "total", nil, "mark a value that stands for all the others together, as `PROPERTY=VALUE`")
	flags.StringArrayVar(&o.Names, "name", nil, "name resources by `PROPERTY`")
	flags.StringArrayVar(&o.Ignore, "ignore", nil, "do not take the members of `CLASS` as facts")
	addSection(cmd, correctionsSection, flags)
}

func (f *optionFlags) registerSlice(cmd *cobra.Command) {
	flags := newSection()
	flags.StringArrayVar(&f.options.Slice, "slice", nil, "keep only the facts with a value, as `ATTR=VALUE`; repeatable")
	addSection(cmd, factsSection, flags)
}

func (f *optionFlags) registerScore(cmd *cobra.Command) {
	flags := newSection()
	flags.StringVar(&f.options.Score, "score", f.options.Score, "`SCORE` of an aggregate: surprise, variance, skewness or kurtosis")
	addSection(cmd, rankingSection, flags)
	completeWith(cmd, "score", "surprise", "variance", "skewness", "kurtosis")
}

// register adds the flags of a search, and those of its facts.
func (f *optionFlags) register(cmd *cobra.Command) {
	f.registerFacts(cmd)
	f.registerSlice(cmd)
	f.registerScore(cmd)
	o, flags := &f.options, newSection()
	flags.IntVarP(&o.K, "top", "k", o.K, "show at most `N` insights")
	flags.IntVar(&o.MaxDimensions, "max-dims", o.MaxDimensions, "group by at most `N` dimensions, 1 to 4")
	flags.StringArrayVar(&o.Exclude, "exclude", nil, "leave out `ATTR` and all that is built on it; repeatable")
	flags.StringArrayVar(&o.With, "with", nil, "keep only insights that involve `ATTR`; repeatable")
	flags.StringArrayVar(&o.Dismiss, "dismiss", nil, "leave out the insight with this `ID`, and its twins; repeatable")
	flags.StringArrayVar(&f.questions, "question", nil, "keep only findings of the question `Q`: "+strings.Join(questions, ", ")+"; repeatable")
	flags.BoolVar(&o.Diverse, "diverse", o.Diverse, "show each finding once under any score, as surprise does")
	flags.BoolVar(&o.EarlyStop, "early-stop", o.EarlyStop, "prune aggregates by samples; no effect under surprise")
	addSection(cmd, rankingSection, flags)
	completeWith(cmd, "question", questions...)
}

var questions = []string{"leader", "share", "trend", "contrast", "association", "exception"}

// resolve returns the options, checked.
func (f *optionFlags) resolve() (spade.Options, error) {
	o := f.options
	for _, list := range f.having {
		o.Having = append(o.Having, splitNames(list))
	}
	for _, q := range f.questions {
		o.Questions = append(o.Questions, insight.Question(strings.ToLower(q)))
	}
	for i, role := range o.Roles {
		o.Roles[i] = lowerValue(role)
	}
	for i, node := range o.Nodes {
		o.Nodes[i] = strings.ToLower(node)
	}
	for _, declaration := range f.prefixes {
		name, namespace, ok := strings.Cut(declaration, "=")
		if !ok {
			return o, usagef("--prefix %q is malformed; write it like ex=http://example.org/", declaration)
		}
		if o.Prefixes == nil {
			o.Prefixes = make(map[string]string)
		}
		o.Prefixes[strings.TrimSuffix(name, ":")] = strings.Trim(namespace, "<>")
	}
	return o, o.Validate()
}

// splitNames splits at the commas that are not within angle brackets.
func splitNames(list string) []string {
	return listedName.FindAllString(list, -1)
}

var listedName = regexp.MustCompile(`(<[^>]*>|[^,])+`)
