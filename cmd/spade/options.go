package main

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spade/spade"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/question"
)

// optionFlags say what to analyse and how. A flag means the same in every
// command that has it.
type optionFlags struct {
	spade.Options
	// These are parsed into Options before the command runs.
	having    []string
	prefixes  []string
	questions []string
}

// registerFacts adds the flags that choose the facts and their attributes.
func (f *optionFlags) registerFacts(cmd *cobra.Command) {
	f.Options = spade.DefaultOptions()
	cmd.PreRunE = func(*cobra.Command, []string) error { return f.resolve() }
	o, flags := &f.Options, newSection()
	flags.StringArrayVar(&o.Classes, "class", nil, "analyse the members of `CLASS`; repeatable")
	flags.StringArrayVar(&f.having, "having", nil, "analyse the resources that have all the properties `P,P`; repeatable")
	flags.StringArrayVar(&o.Where, "where", nil, "analyse each ?fact that matches the SPARQL `PATTERN`; repeatable")
	flags.StringArrayVar(&o.Nodes, "node", nil, "analyse the resources of node `ID`, as summary --kind lists it; repeatable")
	flags.StringArrayVar(&o.Statements, "statements", nil, "on a Wikibase, analyse the statements of `PROPERTY`, with their qualifiers; repeatable")
	flags.BoolVar(&o.Subclasses, "subclasses", o.Subclasses, "on a Wikibase, include the subclasses of --class")
	flags.BoolVar(&o.Infer, "infer", o.Infer, "apply RDFS subclasses, subproperties, domains and ranges; --infer=false turns it off")
	flags.BoolVar(&o.Refresh, "refresh", o.Refresh, "read the data again, even if it is cached; on a Wikibase, only what has changed")
	flags.IntVar(&o.MaxFacts, "max-facts", o.MaxFacts, "sample a set that has more than `N` facts (default: depends on the endpoint)")
	flags.Int64Var(&o.MaxTriples, "max-triples", o.MaxTriples, "read the whole graph if it has at most `N` triples")
	flags.Uint64Var(&o.Seed, "seed", o.Seed, "random seed `N` for all samples")
	flags.StringSliceVar(&o.Languages, "lang", o.Languages, "`LANGUAGES` of labels, in order of preference")
	flags.StringArrayVar(&f.prefixes, "prefix", nil, "declare a prefix as `NAME=IRI`; repeatable")
	addSection(cmd, factsSection, flags)

	flags = newSection()
	flags.BoolVar(&o.Derive, "derive", o.Derive, "also use paths and derived attributes, such as the year of a date; --derive=false turns it off")
	flags.IntVar(&o.PathLength, "path-length", o.PathLength, "use the properties of resources up to `N` links away, 1 to 3")
	flags.Float64Var(&o.MinSupport, "min-support", o.MinSupport, "skip attributes that less than this `FRACTION` of the facts have")
	flags.IntVar(&o.MaxValues, "max-values", o.MaxValues, "do not group by attributes with more than `N` distinct values")
	flags.Float64Var(&o.MinKeywordShare, "min-keyword-share", o.MinKeywordShare, "keep the keywords that occur in at least this `FRACTION` of the texts")
	flags.IntVar(&o.MaxKeywords, "max-keywords", o.MaxKeywords, "keep the `N` commonest keywords of an attribute")
	flags.IntVar(&o.MaxBins, "max-bins", o.MaxBins, "put numbers into at most `N` bins")
	addSection(cmd, attributesSection, flags)

	flags = newSection()
	flags.StringArrayVar(&o.Roles, "role", nil, "set how a property is interpreted, as `PROPERTY=ROLE`: amount, category, year, identifier...")
	flags.StringArrayVar(&o.Units, "unit", nil, "name a property's unit, as `PROPERTY=UNIT`")
	flags.StringArrayVar(&o.Missing, "missing", nil, "treat a value such as -999 as missing, as `PROPERTY=VALUE`")
	flags.StringArrayVar(&o.Totals, "total", nil, "mark a value such as 'All ages' as the total of the others, as `PROPERTY=VALUE`")
	flags.StringArrayVar(&o.Names, "name", nil, "use the values of `PROPERTY` as the labels of resources")
	flags.StringArrayVar(&o.Ignore, "ignore", nil, "do not analyse the members of `CLASS`")
	addSection(cmd, correctionsSection, flags)
}

func (f *optionFlags) registerSlice(cmd *cobra.Command) {
	flags := newSection()
	flags.StringArrayVar(&f.Slice, "slice", nil, "keep only the facts that have this value, as `ATTR=VALUE`; repeatable")
	addSection(cmd, factsSection, flags)
}

func (f *optionFlags) registerTimeLimit(cmd *cobra.Command) {
	flags := newSection()
	flags.Var((*timeLimit)(&f.TimeLimit), "time-limit", "return the best result possible within `DURATION`; 0 is no limit (default: 10m on wikidata.org)")
	addSection(cmd, factsSection, flags)
}

func (f *optionFlags) registerScore(cmd *cobra.Command) {
	flags := newSection()
	flags.StringVar(&f.Score, "score", f.Score, "rank aggregates by `SCORE`: surprise, variance, skewness or kurtosis")
	addSection(cmd, rankingSection, flags)
	completeWith(cmd, "score", "surprise", "variance", "skewness", "kurtosis")
}

// register adds the flags of a search, and those of its facts.
func (f *optionFlags) register(cmd *cobra.Command) {
	f.registerFacts(cmd)
	f.registerSlice(cmd)
	f.registerTimeLimit(cmd)
	f.registerScore(cmd)
	o, flags := &f.Options, newSection()
	flags.IntVarP(&o.K, "top", "k", o.K, "show at most `N` insights")
	flags.IntVar(&o.MaxDimensions, "max-dims", o.MaxDimensions, "group by at most `N` dimensions, 1 to 4")
	flags.StringArrayVar(&o.Exclude, "exclude", nil, "do not use `ATTR`, or any attribute derived from it; repeatable")
	flags.StringArrayVar(&o.With, "with", nil, "keep only insights that involve `ATTR`; repeatable")
	flags.StringArrayVar(&o.Dismiss, "dismiss", nil, "leave out the insight with this `ID`, and those that say the same; repeatable")
	var questions []string
	for _, q := range question.Names() {
		questions = append(questions, string(q))
	}
	flags.StringArrayVar(&f.questions, "question", nil, "keep only insights of the kind `Q`: "+strings.Join(questions, ", ")+"; repeatable")
	flags.BoolVar(&o.Diverse, "diverse", o.Diverse, "leave out insights that repeat another; --score surprise always does")
	flags.BoolVar(&o.EarlyStop, "early-stop", o.EarlyStop, "skip aggregates that score low on a sample; no effect with --score surprise")
	addSection(cmd, rankingSection, flags)
	completeWith(cmd, "question", questions...)
}

// resolve completes the options from the flags that need parsing, and validates them.
func (f *optionFlags) resolve() error {
	o := &f.Options
	for _, list := range f.having {
		o.Having = append(o.Having, listedName.FindAllString(list, -1))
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
			return usagef("--prefix %q is malformed; write it like ex=http://example.org/", declaration)
		}
		if o.Prefixes == nil {
			o.Prefixes = make(map[string]string)
		}
		o.Prefixes[strings.TrimSuffix(name, ":")] = strings.Trim(namespace, "<>")
	}
	return o.Validate()
}

// listedName matches one name of a list. A comma within angle brackets separates nothing.
var listedName = regexp.MustCompile(`(<[^>]*>|[^,])+`)

// lowerValue puts the VALUE of NAME=VALUE in lower case.
func lowerValue(assignment string) string {
	i := strings.LastIndexByte(assignment, '=')
	if i < 0 {
		return assignment
	}
	return assignment[:i] + strings.ToLower(assignment[i:])
}
