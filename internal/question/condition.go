package question

import (
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
)

// A condition says that facts have one value of a dimension.
type condition struct {
	qualifier string // follows a noun: "with flag “Malta”"
	predicate string // completes a sentence: "have flag “Malta”"
}

func having(words string) condition { return condition{"with " + words, "have " + words} }

func being(words string) condition { return condition{words, "are " + words} }

func that(verbPhrase string) condition { return condition{"that " + verbPhrase, verbPhrase} }

func conditionOf(c *attribute.Column, value string) condition {
	path := c.PathLabel
	verb, isVerb := label.Verb(c.Label)
	switch derivation := c.Derivation(); {
	case attribute.IsTime(c) || model.IsCyclic(c):
		return timeCondition(path, period(c, value))
	case c.IsSelf():
		return being("named " + quoted(value))
	case derivation == attribute.Keyword:
		return having(quoted(value) + " in their " + noun(path))
	case derivation == attribute.Count && value == "1":
		return having("one " + noun(path))
	case derivation == attribute.Count:
		return having(value + " " + plural(path))
	case derivation == attribute.Bin:
		return having(noun(path) + " " + value)
	case c.Kind == attribute.Booleans && value == "true":
		return being("marked " + quoted(c.Label))
	case c.Kind == attribute.Booleans && value == "false":
		return being("marked not " + quoted(c.Label))
	case c.Dimension.Scale == insight.Ordinal:
		if c.Measure != nil && c.Measure.Unit != "" && c.Derivation() == "" {
			value += " " + c.Measure.Unit
		}
		return having(indefinite(noun(c.Label)) + " of " + value)
	case label.Attributive(c.Label) != "":
		return being(label.Attributive(c.Label) + " " + name(value))
	case isVerb:
		return that(verb + " " + name(value))
	case strings.HasPrefix(c.Label, "or was "): // what is left of "is or was"
		return that("are or were" + c.Label[6:] + " " + name(value))
	case label.EndsInPreposition(c.Label) && !strings.HasPrefix(c.Label, "is ") && (strings.Count(c.Label, " ") == 1 || strings.HasSuffix(c.Label, " of")): // "member of"
		return that("are " + c.Label + " " + name(value))
	case strings.HasPrefix(c.Label, "member of "):
		return that("are " + c.Label + " " + quoted(value))
	case !label.IsNoun(c.Label) && !strings.Contains(c.Label, " of the "):
		return having(quoted(value) + " under " + noun(c.Label))
	default:
		return having(c.Label + " " + quoted(value))
	}
}

func timeCondition(path, when string) condition {
	switch {
	case isBareTime(path):
		return condition{when, "fall " + when}
	case lifeEvent(path) == "birth":
		return condition{"born " + when, "were born " + when}
	case lifeEvent(path) == "death":
		return that("died " + when)
	case label.IsParticiple(path) && !label.EndsInPreposition(path):
		return condition{path + " " + when, "were " + path + " " + when}
	default:
		return having(noun(path) + " " + when)
	}
}

// lifeEvent returns what is left of a label without its words for time: "birth" for
// "date of birth".
func lifeEvent(label string) string {
	return strings.Join(slices.DeleteFunc(strings.Fields(label), func(word string) bool { return isBareTime(word) || word == "of" }), " ")
}

// isBareTime reports whether a label says that it is a time, but not of what.
func isBareTime(name string) bool {
	return slices.Contains([]string{"century", "decade", "year", "quarter", "month", "day", "date", "time", "period", "timestamp"}, name)
}

// period places something in a period: "in the 1960s", "on 20 July 1969".
func period(c *attribute.Column, value string) string {
	switch c.Derivation() {
	case attribute.Decade, attribute.Century:
		return "in the " + value
	case attribute.Day:
		return "on " + value
	case attribute.Hour:
		return "in the hour from " + value
	default:
		if day, err := time.Parse(time.DateOnly, value); err == nil {
			return "on " + day.Format("2 January 2006")
		}
		return "in " + value
	}
}

// members names the facts of a group, and gives the verb "to have" for them.
func (f *Finding) members(g aggregate.Group) (members, have string) {
	var parts []string
	for d, c := range f.Dimensions {
		part := conditionOf(c, g.Labels[d]).qualifier
		if f.ofObservations() && !model.IsCyclic(c) && !attribute.IsTime(c) {
			if part = noun(c.Label) + " " + quoted(g.Labels[d]); model.IsFeatureOfInterest(c) {
				part = quoted(g.Labels[d])
			}
		} else if d > 0 && strings.HasPrefix(parts[0], "with ") {
			part = strings.TrimPrefix(part, "with ")
		}
		parts = append(parts, part)
	}
	switch {
	case !f.ofObservations():
		return f.many() + " " + human.List(parts), "have"
	case model.IsCyclic(f.Dimensions[0]) || attribute.IsTime(f.Dimensions[0]):
		return "readings " + strings.Join(parts, " of "), "have"
	default:
		return strings.Join(parts, " with "), "has"
	}
}
