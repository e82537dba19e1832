package explore

import (
	"hash/fnv"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/rdf"
)

// Corrections hold values in the syntax of the flags with the same names.
type Corrections struct {
	Role    []string `toml:"role,omitempty"`
	Unit    []string `toml:"unit,omitempty"`
	Missing []string `toml:"missing,omitempty"`
	Total   []string `toml:"total,omitempty"`
	Name    []string `toml:"name,omitempty"`
	Ignore  []string `toml:"ignore,omitempty"`
}

// choices are the user's decisions that carry over to every page.
type choices struct {
	Class   string   `toml:"class,omitempty"` // an IRI; it picks the crawl
	Exclude []string `toml:"exclude,omitempty"`
	Dismiss []string `toml:"dismiss,omitempty"`
	Corrections
}

// A selection is the facts of one set that meet some conditions.
type selection struct {
	choices
	Set string
	// Slice holds the conditions that the user clicked through, in order. The last Picked of
	// them came from one bar or cell.
	Slice  []string
	Picked int
	// Only holds the conditions of the chart that led here, such as one year of a census.
	Only []string
}

// A view is the state of a page, as its URL encodes it. Sets, attributes and findings are
// named by the IDs that they have in JSON.
type view struct {
	selection
	// These narrow the findings, and pick one of them.
	With, Question string
	Top            int
	Finding        string
	// These define a chart, and the first columns of a table.
	By                []string
	Measure, Function string
	// These order and page a table.
	Sort, Order string
	Page        int

	Search   string // for a class
	From, To int    // runs
	// These are a correction as its form sends it.
	Property, As, Value string
}

// A parameter ties a name in the address to one field of a view.
type parameter struct {
	text   *string
	list   *[]string
	number *int
	most   int      // values of a list, or the highest number
	among  []string // if set, the texts that are allowed
	typed  bool     // free text that is shown again, so control characters are refused
}

const (
	maxChoices    = 200
	maxConditions = 24
	maxTop        = 100
	maxNumber     = 1 << 30
)

func (v *view) parameters() map[string]parameter {
	return map[string]parameter{
		"class":    {text: &v.Class},
		"exclude":  {list: &v.Exclude, most: maxChoices},
		"dismiss":  {list: &v.Dismiss, most: maxChoices},
		"role":     {list: &v.Role, most: maxChoices, typed: true},
		"unit":     {list: &v.Unit, most: maxChoices, typed: true},
		"missing":  {list: &v.Missing, most: maxChoices, typed: true},
		"total":    {list: &v.Total, most: maxChoices, typed: true},
		"name":     {list: &v.Name, most: maxChoices},
		"ignore":   {list: &v.Ignore, most: maxChoices},
		"set":      {text: &v.Set},
		"slice":    {list: &v.Slice, most: maxConditions},
		"picked":   {number: &v.Picked, most: cube.MaxDimensions},
		"only":     {list: &v.Only, most: maxConditions},
		"with":     {text: &v.With},
		"question": {text: &v.Question, among: valuesOf(questions)},
		"top":      {number: &v.Top, most: maxTop},
		"finding":  {text: &v.Finding},
		"by":       {list: &v.By, most: cube.MaxDimensions},
		"measure":  {text: &v.Measure},
		"func":     {text: &v.Function, among: valuesOf(functions)},
		"sort":     {text: &v.Sort},
		"order":    {text: &v.Order, among: []string{ascending, descending}},
		"page":     {number: &v.Page, most: maxNumber},
		"search":   {text: &v.Search, typed: true},
		"from":     {number: &v.From, most: maxNumber},
		"to":       {number: &v.To, most: maxNumber},
		"property": {text: &v.Property},
		"as":       {text: &v.As},
		"value":    {text: &v.Value, typed: true},
	}
}

// parseView parses the query string of a URL. It ignores empty values, which forms send.
func parseView(query string) (v view, err error) {
	values, err := url.ParseQuery(query)
	if err != nil {
		return view{}, badRequest("The address is malformed: %v.", err)
	}
	parameters := v.parameters()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		p, known := parameters[name]
		if !known {
			return view{}, badRequest("The address has a parameter %q, which means nothing here.", name)
		}
		if err := p.set(name, slices.DeleteFunc(values[name], func(value string) bool { return value == "" })); err != nil {
			return view{}, err
		}
	}
	switch {
	case v.Class != "" && !rdf.Writable(v.Class):
		return view{}, badRequest("The parameter class must be a full IRI, not %q.", v.Class)
	case v.Picked > len(v.Slice):
		return view{}, badRequest("The parameter picked counts conditions of slice, which has %d.", len(v.Slice))
	}
	return v, nil
}

func (p parameter) set(name string, values []string) (err error) {
	switch {
	case len(values) == 0:
	case p.typed && slices.ContainsFunc(values, func(text string) bool { return human.Escape(text) != text }):
		return badRequest("The parameter %s has a control character: %q.", name, values)
	case p.list != nil && len(values) > p.most:
		return badRequest("The parameter %s may be given at most %d times.", name, p.most)
	case p.list != nil:
		*p.list = values
	case len(values) > 1:
		return badRequest("The parameter %s may be given only once.", name)
	case p.number != nil:
		if *p.number, err = strconv.Atoi(values[0]); err != nil || *p.number < 1 || *p.number > p.most {
			return badRequest("The parameter %s must be a whole number from 1 to %d, not %q.", name, p.most, values[0])
		}
	case p.among != nil && !slices.Contains(p.among, values[0]):
		return badRequest("The parameter %s must be one of %s, not %q.", name, strings.Join(p.among, ", "), values[0])
	default:
		*p.text = values[0]
	}
	return nil
}

// Values is the inverse of parseView. A form carries them as hidden fields.
func (v view) Values() url.Values {
	values := make(url.Values)
	for name, p := range v.parameters() {
		switch {
		case p.list != nil && len(*p.list) > 0:
			values[name] = *p.list
		case p.number != nil && *p.number > 0:
			values.Set(name, strconv.Itoa(*p.number))
		case p.text != nil && *p.text != "":
			values.Set(name, *p.text)
		}
	}
	return values
}

// At returns the URL of the view on the page at path.
func (v view) At(path string) string {
	return (&url.URL{Path: path, RawQuery: v.Values().Encode()}).String()
}

// choicesOnly returns the view with only the user's choices.
func (v view) choicesOnly() view { return view{selection: selection{choices: v.choices}} }

// selectionOnly returns the view with only its choices and its selection.
func (v view) selectionOnly() view { return view{selection: v.selection} }

// findingsOnly returns the view with only the fields that determine its list of findings.
func (v view) findingsOnly() view {
	l := v.selectionOnly()
	l.With, l.Question, l.Top = v.With, v.Question, v.Top
	return l
}

// function returns the chart's aggregate function. Without a measure that is the count.
func (v view) function() insight.Function {
	switch {
	case v.Measure == "":
		return insight.Count
	case v.Function == "":
		return insight.Avg
	default:
		return insight.Function(v.Function)
	}
}

// formatCondition encodes that an attribute has one of the keys, which are in N-Triples. It
// writes hashes of the keys, since a key may be a long text and a level of a data cube has
// hundreds.
func formatCondition(attribute string, keys ...string) string {
	digests := make([]string, len(keys))
	for i, key := range keys {
		digests[i] = digest(key)
	}
	return attribute + "=" + strings.Join(digests, ".")
}

// parseCondition splits a condition into its attribute and the hashes of its keys.
func parseCondition(text string) (attribute string, digests []string, ok bool) {
	i := strings.LastIndexByte(text, '=')
	return text[:max(i, 0)], strings.Split(text[i+1:], "."), i > 0
}

func digest(text string) string {
	h := fnv.New64a()
	h.Write([]byte(text))
	return strconv.FormatUint(h.Sum64(), 36)
}

// with and without return a new list, since views share theirs.
func with(list []string, more ...string) []string { return slices.Concat(list, more) }

func without(list []string, item string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(other string) bool { return other == item })
}

func union[T comparable](list []T, more ...T) []T {
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
