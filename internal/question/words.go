package question

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
)

// noun quotes a label that cannot stand as a noun, such as "located in". It also quotes "number",
// which would read as the number of facts.
func noun(text string) string {
	if isNoun(text) && text != "number" && text != "count" || strings.Contains(text, "“") {
		return text
	}
	return "“" + text + "”"
}

func isNoun(text string) bool {
	head, _, _ := strings.Cut(text, " of the ")
	return label.IsNoun(brief(head))
}

func indefinite(text string) string {
	if strings.IndexAny(text, "aeio") == 0 {
		return "an " + text
	}
	return "a " + text
}

// plural names several values of an attribute.
func plural(text string) string {
	head := brief(text)
	first, last, _ := strings.Cut(head, " ")
	switch {
	case label.IsParticiple(last) && !strings.Contains(last, " "): // "award received"
		return label.Plural(first) + text[len(first):]
	case isNoun(text) && (last != "" || !strings.HasSuffix(head, "ing")):
		return label.Plural(head) + text[len(head):]
	case isNoun(text):
		return quoted(text) + " entries"
	}
	return noun(text) + " entries"
}

// singular names one value of an attribute whose label is a plain plural.
func singular(text string) string {
	if one, ok := strings.CutSuffix(text, "s"); ok && len(one) > 3 && !strings.ContainsAny(one[len(one)-1:], "aiosu'") && !strings.HasSuffix(one, "ie") && label.Plural(one) == text {
		return one
	}
	return text
}

// brief drops what a label adds in parentheses.
func brief(text string) string {
	if head, _, found := strings.Cut(text, " ("); found && strings.HasSuffix(text, ")") {
		return head
	}
	return text
}

// quoted cuts a long value short. The table has all of it.
func quoted(value string) string {
	const longest = 70
	if runes := []rune(value); len(runes) > longest {
		value = string(runes[:longest-1]) + "…"
	}
	return "“" + value + "”"
}

// name leaves the quotes off what reads as a proper name by itself.
func name(value string) string {
	first, _ := utf8.DecodeRuneInString(value)
	if unicode.IsUpper(first) && len(value) < 45 && !strings.ContainsAny(value, ",:;“”") && !strings.Contains(value, " / ") {
		return value
	}
	return quoted(value)
}

// valueName names a group's value of one dimension. A boolean is named by its attribute.
func (f *Finding) valueName(g aggregate.Group, d int) string {
	switch c := f.Dimensions[d]; {
	case c.Kind != attribute.Booleans:
		return name(g.Labels[d])
	case g.Labels[d] == "false":
		return "not " + quoted(c.Label)
	default:
		return quoted(c.Label)
	}
}

var adjectives = map[insight.Function]string{insight.Sum: "total", insight.Avg: "average", insight.Min: "lowest", insight.Max: "highest"}

// quantity names what an aggregate computes: "average mass", "number". With
// single, each group is one value, and needs no adjective.
func quantity(a aggregate.Aggregate, single bool) string {
	switch {
	case a.Measure == nil:
		return "number"
	case a.Function == insight.Count:
		return "number of " + noun(a.Measure.Label) + " values"
	case single || a.Function == insight.Sum && slices.Contains(strings.Fields(a.Measure.Label), "total"):
		return noun(a.Measure.Label)
	default:
		return adjectives[a.Function] + " " + noun(a.Measure.Label)
	}
}

// IsSingle reports whether each group is a single value, rather than the
// function of several.
func (c *Candidate) IsSingle() bool {
	return c.Measure != nil && c.Function != insight.Count &&
		(c.View.SingleObservations || len(c.Dimensions) == 1 && c.Dimensions[0].IsSelf() && c.Measure.MultiValued == 0)
}

func (c *Candidate) quantity() string { return quantity(c.Aggregate, c.IsSingle()) }

// amount names a measure of which something has a share: "residents", "population".
func (c *Candidate) amount() string { return strings.TrimPrefix(noun(c.Measure.Label), "number of ") }

// ofObservations reports whether the facts are only observations of a measure, which a sentence
// need not mention.
func (c *Candidate) ofObservations() bool {
	return c.View.Parent.Kind == model.Observations && c.Measure != nil
}

// subject names what is measured: "average mass of ships", "population".
func (c *Candidate) subject() string {
	switch {
	case c.ofObservations():
		return c.quantity()
	case c.Measure != nil && model.IsCount(c.Measure) && c.Set.Name.Title == c.Set.Name.Many:
		return c.quantity() + " per " + c.Set.Name.One
	default:
		return c.quantity() + " of " + c.Set.Name.Title
	}
}

// Title says what the aggregate computes: "Average mass of ships by flag".
func (c *Candidate) Title() string {
	var dimensions []string
	for _, d := range c.Dimensions {
		if !d.IsSelf() {
			dimensions = append(dimensions, noun(d.Label))
		}
	}
	title := c.subject() + " by " + human.List(dimensions)
	if len(dimensions) < len(c.Dimensions) {
		title = c.Set.Name.Title + " by " + human.List(append(dimensions, quantity(c.Aggregate, c.IsSingle() || c.Function == insight.Max)))
	}
	return label.Capital(title) + c.sliceInBrief()
}

func (c *Candidate) many() string { return c.Set.Name.Many }

func (c *Candidate) facts(n int) string { return human.Count(n, c.Set.Name.One, c.Set.Name.Many) }

// slice words the conditions of the view, to end a sentence.
func (c *Candidate) slice() string {
	var parts []string
	for _, held := range c.View.Qualifiers {
		switch value := strings.Join(held.Labels, " or "); {
		case c.inCube() && attribute.IsTime(held.Column): // the sentence has it
		case c.ofObservations():
			parts = append(parts, noun(held.Column.Label)+" "+quoted(value))
		default:
			short := *held.Column // the end of a long path says enough
			if _, end, found := strings.Cut(short.Label, "'s "); found && len(short.Path) > 2 {
				short.Label = end
			}
			parts = append(parts, conditionOf(&short, value).qualifier)
		}
	}
	switch {
	case len(parts) == 0:
		return ""
	case c.ofObservations():
		return " (for " + human.List(parts) + ")"
	default:
		return ", counting only " + c.many() + " " + human.List(parts)
	}
}

// when names the period at which a cube is held, with a space before it.
func (c *Candidate) when() string {
	for _, held := range c.View.Qualifiers {
		if c.inCube() && attribute.IsTime(held.Column) {
			return " " + period(held.Column, held.Labels[0])
		}
	}
	return ""
}

func (c *Candidate) sliceInBrief() string {
	var parts []string
	for _, held := range c.View.Qualifiers {
		if value := strings.Join(held.Labels, " or "); held.Column.Kind == attribute.Booleans && value == "true" {
			parts = append(parts, held.Column.Label)
		} else if held.Column.Kind == attribute.Booleans || held.Column.Dimension.Scale == insight.Ordinal {
			parts = append(parts, held.Column.Label+" "+value)
		} else {
			parts = append(parts, value)
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

// byTime says which time is meant, where the facts may have several.
func (f *Finding) byTime() string {
	if d := f.Dimensions[0]; !isBareTime(d.Label) && !f.ofObservations() && !f.View.IsOwnDate(d) {
		return ", by " + noun(d.Label) + ","
	}
	return ""
}

func (f *Finding) ofFacts() string {
	if f.ofObservations() {
		return ""
	}
	return " of " + f.many()
}

// className names the class of a dimension's values, with a space before it, if they
// have one.
func (f *Finding) className(d *attribute.Column) string {
	if class := f.View.Field(d).Class; class != "" {
		return " " + class
	}
	if len(d.Classes) == 1 && d.Classes[0].Share == 1 {
		return " " + d.Classes[0].Label
	}
	return ""
}

// commonest agrees with a label in the singular, or in the plural: "languages spoken".
func commonest(of string) string {
	if first, _, _ := strings.Cut(of, " "); strings.HasSuffix(first, "s") && !strings.HasSuffix(first, "'s") && label.Plural(first) == first {
		return "the commonest of the " + of
	}
	return "the commonest " + of
}

// adverbial puts an adverb where English wants it in a predicate.
func adverbial(predicate, adverb string) string {
	if rest, ok := strings.CutPrefix(predicate, "are "); ok && rest != "" {
		return "are " + adverb + " " + rest
	}
	return adverb + " " + predicate
}
