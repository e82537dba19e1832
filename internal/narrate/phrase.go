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
	if head, _, _ := strings.Cut(name, " (via "); label.IsNoun(head) || strings.Contains(name, "“") {
		return name
	}
	return "“" + name + "”"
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
	var parts []string
	with := false
	for d, c := range n.Dimensions {
		part := conditionOf(c, g.Labels[d])
		if with && !part.participle {
			parts = append(parts, part.words)
		} else {
			parts = append(parts, part.qualifier())
		}
		with = !part.participle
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

// A condition says that a fact has one value of a dimension.
type condition struct {
	words      string // "discipline “Human Crew”", "located in “Peru”"
	participle bool   // the words follow a noun without "with"
	past       bool
}

func conditionOf(c *attribute.Column, value string) condition {
	switch path := c.PathLabel; {
	case c.Dimension.Scale == insight.Time && label.IsParticiple(path) && !label.EndsInPreposition(path):
		return condition{words: path + " " + period(c, value), participle: true, past: true}
	case c.Dimension.Scale == insight.Time:
		return condition{words: noun(path) + " " + period(c, value)}
	case c.Derivation() == attribute.Keyword:
		return condition{words: "“" + value + "” in their " + noun(path)}
	case c.Derivation() == attribute.Count && label.IsNoun(path) && value == "1":
		return condition{words: "one " + path}
	case c.Derivation() == attribute.Count && label.IsNoun(path):
		return condition{words: value + " " + label.Plural(path)}
	case c.Dimension.Scale == insight.Ordinal && c.Derivation() == attribute.Bin:
		return condition{words: noun(path) + " " + value}
	case c.Dimension.Scale == insight.Ordinal:
		return condition{words: noun(c.Label) + " " + value}
	case label.IsParticiple(c.Label) && label.EndsInPreposition(c.Label):
		return condition{words: c.Label + " " + quoted(value), participle: true}
	default:
		return condition{words: noun(c.Label) + " " + quoted(value)}
	}
}

// qualifier follows a noun, and predicate completes a sentence about several.
func (c condition) qualifier() string {
	if c.participle {
		return c.words
	}
	return "with " + c.words
}

func (c condition) predicate() string {
	switch {
	case c.past:
		return "were " + c.words
	case c.participle:
		return "are " + c.words
	default:
		return "have " + c.words
	}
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
	if ratio >= 10 {
		return human.Number(math.Round(ratio)) + " times"
	}
	return strconv.FormatFloat(math.Round(ratio*10)/10, 'f', -1, 64) + " times"
}
