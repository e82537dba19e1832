package question

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
)

// isPartial reports whether some facts of the view lack one of the attributes.
func (f *Finding) isPartial() bool {
	if f.basis == insight.Endpoint {
		return len(f.Set.Slice) > 0 || f.Whole.Facts < f.Set.Total
	}
	return f.Whole.Facts < f.Set.Size()
}

// isUnevenlyKnown reports whether the share of facts that have the measure differs
// much between some groups, whose totals then do not compare.
func (f *Finding) isUnevenlyKnown(groups []int) bool {
	if f.basis == insight.Endpoint {
		return false // the sample has passed this test
	}
	var shares []float64
	for _, i := range groups {
		shares = append(shares, float64(f.Groups[i].Facts)/float64(f.factsWithValue(i, 0)))
	}
	return slices.Min(shares) < 0.75*slices.Max(shares)
}

// known says which attributes the facts behind a figure are known to have, where
// some facts lack them: " with a known roof".
func (f *Finding) known(columns ...*attribute.Column) string {
	var names []string
	for _, c := range columns {
		if !c.IsComplete(f.Set.Size()) || f.basis == insight.Endpoint {
			names = append(names, f.knownName(c))
		}
	}
	if len(names) == 0 || !f.isPartial() {
		return ""
	}
	return " with a known " + human.List(names)
}

// whereKnown is known for a sentence that has just named the one attribute.
func (f *Finding) whereKnown(c *attribute.Column) string {
	if f.known(c) == "" {
		return ""
	}
	return " for which it is known"
}

func (f *Finding) knownName(c *attribute.Column) string {
	if class := f.View.Field(c).Class; class != "" && !isNoun(c.Label) {
		return class
	}
	switch c.Derivation() {
	case "", attribute.Keyword, attribute.Lang:
		return noun(c.Label)
	default:
		return noun(c.PathLabel)
	}
}

// factsWithValue counts the facts that have a group's value of dimension d, whether or not they
// have the other attribute. An endpoint's figures count only those that do.
func (f *Finding) factsWithValue(group, d int) int {
	key, x := f.Groups[group].Keys[d], f.Dimensions[d].Dimension
	if f.basis == insight.Endpoint {
		return f.Margins[d][key].Facts
	}
	code, all := slices.Index(x.Keys, key), 0
	for _, c := range x.Codes {
		if int(c) == code {
			all++
		}
	}
	return all
}

// overall names the facts behind the table's whole.
func (f *Finding) overall() string {
	if known := f.known(f.Dimensions...); known != "" {
		return "for all" + known
	}
	return "overall"
}
