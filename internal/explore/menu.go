package explore

import (
	"slices"
	"strings"

	"github.com/spade/spade/internal/human"
)

// An option is an option element.
type option struct {
	Value, Text string
	Selected    bool
}

// An optionGroup is an optgroup element, or without a heading its bare options.
type optionGroup struct {
	Heading string
	Options []option
}

// A menu is a select element.
type menu struct {
	Name, Label string
	Groups      []optionGroup
}

// newMenu drops the empty groups, and selects the option with the given value.
func newMenu(name, label, value string, groups ...optionGroup) menu {
	m := menu{Name: name, Label: label}
	for _, g := range groups {
		marked := optionGroup{Heading: g.Heading}
		for _, o := range g.Options {
			marked.Options = append(marked.Options, option{o.Value, human.Line(o.Text), o.Value == value})
		}
		if len(g.Options) > 0 {
			m.Groups = append(m.Groups, marked)
		}
	}
	return m
}

// emptyOption returns a group with one option, whose value is empty.
func emptyOption(text string) optionGroup { return optionGroup{Options: []option{{Text: text}}} }

func sortedByText(g optionGroup) optionGroup {
	slices.SortStableFunc(g.Options, func(a, b option) int { return strings.Compare(strings.ToLower(a.Text), strings.ToLower(b.Text)) })
	return g
}

func valuesOf(g optionGroup) (values []string) {
	for _, o := range g.Options {
		values = append(values, o.Value)
	}
	return values
}
