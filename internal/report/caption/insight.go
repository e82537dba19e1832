package caption

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// Heading returns an insight's headline, or its title if it has none.
func Heading(in *insight.Insight) string { return cmp.Or(human.Line(in.Headline), Title(in)) }

// ChartTitle returns the title above an insight's chart, or "" if that is already the heading.
func ChartTitle(in *insight.Insight) string {
	if human.Line(in.Headline) == "" {
		return ""
	}
	return Title(in)
}

// Title names an insight's aggregate, and adds the conditions of its slice that the title omits.
func Title(in *insight.Insight) string {
	title := human.Line(in.Title)
	omitted := slices.DeleteFunc(slices.Clone(in.Slice), func(c insight.Condition) bool {
		return !slices.ContainsFunc(values(c), func(value string) bool { return !strings.Contains(words(title), words(value)) })
	})
	if len(omitted) > 0 {
		title += ", where " + conditions(omitted)
	}
	return title
}

// words surrounds each word with spaces, so that "male" is not found in "female".
func words(text string) string {
	fields := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`“”"(),:;`, r) })
	return " " + strings.Join(fields, " ") + " "
}

// Slice describes an insight's conditions, or is empty: "sex is “female”".
func Slice(in *insight.Insight) string { return conditions(in.Slice) }

func conditions(slice []insight.Condition) string {
	const most = 4 // values that are named; a level of a cube may have hundreds
	var parts []string
	for _, c := range slice {
		if names := values(c); len(names) > most {
			parts = append(parts, human.Line(c.Label)+" is “"+names[0]+"” or one of "+human.Int(len(names)-1)+" others")
		} else {
			parts = append(parts, human.Line(c.Label)+" is “"+strings.Join(names, "” or “")+"”")
		}
	}
	return human.List(parts)
}

func values(c insight.Condition) []string {
	names := lines(c.Keys)
	for i, label := range c.Labels[:min(len(c.Labels), len(names))] {
		names[i] = cmp.Or(human.Line(label), names[i])
	}
	return names
}

// Quantity names what an insight's values are: "average mass (kg)".
func Quantity(in *insight.Insight) string {
	if in.Measure == nil {
		return "number of " + members(in.FactSet)
	}
	label := human.Line(in.Measure.Label)
	if in.Function == insight.Count && !in.Measure.Plain {
		return "count of " + label
	}
	if unit := human.Line(in.Measure.Unit); unit != "" {
		label += " (" + unit + ")"
	}
	if in.Measure.Plain || in.Function == insight.Sum && slices.Contains(strings.Fields(label), "total") {
		return label
	}
	names := map[insight.Function]string{insight.Sum: "total", insight.Avg: "average", insight.Min: "lowest", insight.Max: "highest"}
	if in.Measure.Year {
		names[insight.Min], names[insight.Max] = "earliest", "latest"
	}
	return cmp.Or(names[in.Function], human.Line(string(in.Function))) + " " + label
}

// Share names what the values of a chart of shares are.
func Share(in *insight.Insight) string { return "share of each period's " + members(in.FactSet) }

func members(set insight.FactSet) string { return cmp.Or(human.Line(set.Noun), "facts") }

// Dimensions returns the names of an insight's dimensions.
func Dimensions(in *insight.Insight) []string {
	names := make([]string, len(in.Dimensions))
	for i, d := range in.Dimensions {
		names[i] = human.Line(d.Label)
	}
	return names
}

// Basis returns an insight's basis, which for a sampled fact set is a sample
// unless the insight says otherwise.
func Basis(in *insight.Insight) insight.Basis {
	if in.FactSet.Sampled {
		return cmp.Or(in.Basis, insight.Sample)
	}
	return cmp.Or(in.Basis, insight.AllFacts)
}

// Sample says how an insight depends on a sample, or is empty if it does not.
func Sample(in *insight.Insight) string {
	set := in.FactSet
	sample := "a sample of the " + human.Count(set.Facts, "fact", members(set))
	if set.SampleSize > 0 {
		sample = fmt.Sprintf("a sample of %s of the %s %s", human.Int(set.SampleSize), human.Int(set.Facts), members(set))
	}
	switch Basis(in) {
	case insight.Endpoint:
		return "Found on " + sample + ". The values are the endpoint's own, over all its data."
	case insight.Sample:
		text := "These figures describe " + sample + "."
		if in.Function == insight.Count || in.Function == insight.Sum {
			text += " They are not scaled up."
		}
		if set.Bias != "" {
			text += " The sample is not uniform: " + sentence(set.Bias)
		}
		return text
	default:
		return ""
	}
}

// Scope says how much of its fact set an insight covers, within which slice,
// and whether a fact can be in several groups.
func Scope(in *insight.Insight) string {
	if in.Facts == 0 {
		return ""
	}
	many, where := members(in.FactSet), ""
	if len(in.Slice) > 0 {
		where = " where " + Slice(in)
	}
	var held string
	switch {
	case Basis(in) == insight.Sample:
		held = human.Count(in.Facts, "sampled fact", "sampled "+many) + where
	case where != "":
		// The size of the slice is not known, and some of it may be in no group.
		held = human.Count(in.Facts, "fact", many) + where + ", of " + human.Int(in.FactSet.Facts) + " in the whole set"
	case in.Facts == in.FactSet.Facts:
		held = "all " + human.Count(in.Facts, "fact", many)
	default:
		held = human.Int(in.Facts) + " of the " + human.Count(in.FactSet.Facts, "fact", many)
	}
	text := fmt.Sprintf("The %s %s.", human.Count(len(in.Groups), "group holds", "groups hold"), held)
	if in.Limit > 0 {
		text = fmt.Sprintf("The whole ranking holds %s. The result keeps its first %s.", held, human.Count(in.Limit, "group", "groups"))
	}
	for _, d := range in.Dimensions {
		if d.MultiValued {
			return text + " Some are in several groups."
		}
	}
	return text
}

// InsightWarnings returns the warnings that concern this insight alone.
func InsightWarnings(in *insight.Insight) []string { return lines(in.Warnings) }

// Folded names the first few aggregates that say the same as an insight.
func Folded(in *insight.Insight, limit int) string {
	if len(in.Folded) == 0 {
		return ""
	}
	titles := make([]string, len(in.Folded))
	for i, twin := range in.Folded {
		titles[i] = "“" + human.Line(twin.Title) + "”"
	}
	if rest := len(titles) - limit; rest > 0 {
		titles = append(titles[:limit], human.Int(rest)+" more")
	}
	return "Similar: " + human.List(titles) + "."
}

// NoQuery says why an insight has no query, or is empty if it has one.
func NoQuery(in *insight.Insight) string {
	if in.SPARQL != "" {
		return ""
	}
	return "No query: " + sentence(cmp.Or(in.NoQuery, "none was written"))
}

func sentence(s string) string { return strings.TrimSuffix(human.Line(s), ".") + "." }

// Query returns SPARQL text that is safe to show. Unlike the other captions it
// keeps its lines.
func Query(sparql string) string {
	lines := strings.Split(strings.TrimSpace(sparql), "\n")
	for i, line := range lines {
		code := strings.TrimLeft(line, "\t")
		lines[i] = line[:len(line)-len(code)] + human.Escape(code)
	}
	return strings.Join(lines, "\n")
}
