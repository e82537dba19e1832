package narrate

import (
	"math"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
)

var adjectives = map[insight.Function]string{insight.Sum: "total", insight.Avg: "average", insight.Min: "lowest", insight.Max: "highest"}

// quantity names what an aggregate computes: "average mass", "number".
func quantity(a aggregate.Aggregate) string {
	switch {
	case a.Measure == nil:
		return "number"
	case a.Function == insight.Count:
		return "number of " + noun(a.Measure.Label) + " values"
	default:
		return adjectives[a.Function] + " " + noun(a.Measure.Label)
	}
}

// noun quotes a label that cannot stand as a noun, such as "located in".
func noun(name string) string {
	if isNoun(name) || strings.Contains(name, "“") {
		return name
	}
	if head, via, ok := strings.Cut(name, " (via "); ok {
		return "“" + head + "” (via " + via
	}
	return "“" + name + "”"
}

func isNoun(name string) bool {
	head, _, _ := strings.Cut(name, " (via ")
	return label.IsNoun(head)
}

// value spells a result of the function, with its unit.
func (n narrator) value(x float64) string {
	switch {
	case n.Measure == nil || n.Function == insight.Count:
		return human.Int(int64(x))
	case n.Measure.Role == attribute.CalendarYear && n.Function != insight.Sum:
		return human.Year(x)
	default:
		return strings.TrimSpace(human.Number(x) + " " + n.Measure.Measure.Unit)
	}
}

func (n narrator) facts(count int) string { return human.Count(count, n.Set.Name.One, n.Set.Name.Many) }

// members names a group: "the 210 spacecraft with discipline “Human Crew”".
func (n narrator) members(g aggregate.Group) string {
	return "the " + n.facts(g.Facts) + " " + n.conditions(g)
}

func (n narrator) conditions(g aggregate.Group) string {
	parts := make([]string, len(n.Dimensions))
	previous := ""
	for d, c := range n.Dimensions {
		qualifier := conditionOf(c, g.Labels[d]).qualifier
		parts[d] = qualifier
		if strings.HasPrefix(previous, "with ") {
			parts[d] = strings.TrimPrefix(qualifier, "with ")
		}
		previous = qualifier
	}
	return human.List(parts)
}

// figure states one group's value.
func (n narrator) figure(g aggregate.Group) string {
	if n.Measure == nil {
		return n.facts(g.Facts) + " " + n.conditions(g)
	}
	return "the " + quantity(n.Aggregate) + " is " + n.value(g.Value) + " for " + n.members(g)
}

// A condition says that facts have one value of a dimension.
type condition struct {
	qualifier string // follows a noun: "with discipline “Human Crew”"
	predicate string // completes a sentence: "have discipline “Human Crew”"
}

func having(words string) condition { return condition{"with " + words, "have " + words} }

func conditionOf(c *attribute.Column, value string) condition {
	path := c.PathLabel
	if c.Dimension.Scale == insight.Time {
		return timeCondition(path, period(c, value))
	}
	switch derivation := c.Derivation(); {
	case derivation == attribute.Keyword:
		return having(quoted(value) + " in their " + noun(path))
	case derivation == attribute.Count && value == "1":
		return having("one " + noun(path))
	case derivation == attribute.Count && isNoun(path):
		return having(value + " " + label.Plural(path))
	case derivation == attribute.Count:
		return having(value + " " + noun(path) + " values")
	case derivation == attribute.Bin:
		return having(noun(path) + " " + value)
	case c.Dimension.Scale == insight.Ordinal:
		return having(noun(c.Label) + " " + value)
	case label.IsParticiple(c.Label) && label.EndsInPreposition(c.Label):
		return condition{c.Label + " " + quoted(value), "are " + c.Label + " " + quoted(value)}
	case !isNoun(c.Label):
		return condition{"where " + noun(c.Label) + " is " + quoted(value), "have " + quoted(value) + " under " + noun(c.Label)}
	default:
		return having(c.Label + " " + quoted(value))
	}
}

func timeCondition(path, when string) condition {
	switch {
	case path == "year" || path == "date":
		return condition{when, "fall " + when}
	case label.IsParticiple(path) && !label.EndsInPreposition(path):
		return condition{path + " " + when, "were " + path + " " + when}
	default:
		return having(noun(path) + " " + when)
	}
}

// along opens a sentence on a trend by saying which time is meant, if there is a choice.
func along(c *attribute.Column) string {
	if c.Label == attribute.Year || c.Label == attribute.Decade {
		return ""
	}
	return "by " + noun(c.Label) + ", "
}

func period(c *attribute.Column, value string) string {
	if c.Derivation() == attribute.Decade {
		return "in the " + value
	}
	return "in " + value
}

// quoted cuts a long value short. The table has all of it.
func quoted(value string) string {
	const longest = 70
	if runes := []rune(value); len(runes) > longest {
		value = string(runes[:longest-1]) + "…"
	}
	return "“" + value + "”"
}

// against compares x with a baseline: "4.6 times the 2,672", "against 70".
func (n narrator) against(x, baseline float64) string {
	if ratio := x / baseline; baseline > 0 && ratio >= 1.5 && !math.IsInf(ratio, 0) {
		return times(ratio) + " the " + n.value(baseline)
	}
	return "against " + n.value(baseline)
}

func times(ratio float64) string {
	if math.Round(ratio*10) == 20 {
		return "twice"
	}
	if ratio >= 10 {
		return human.Number(math.Round(ratio)) + " times"
	}
	return strconv.FormatFloat(math.Round(ratio*10)/10, 'f', -1, 64) + " times"
}
