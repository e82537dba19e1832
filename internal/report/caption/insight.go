package caption

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// Quantity names what an insight's values are: "average mass (kg)".
func Quantity(in *insight.Insight) string {
	if in.Measure == nil {
		return "number of " + members(in.FactSet)
	}
	label := human.Line(in.Measure.Label)
	if in.Function == insight.Count {
		return "count of " + label
	}
	if unit := human.Line(in.Measure.Unit); unit != "" {
		label += " (" + unit + ")"
	}
	words := map[insight.Function]string{insight.Sum: "total", insight.Avg: "average", insight.Min: "lowest", insight.Max: "highest"}
	if in.Measure.Year {
		words[insight.Min], words[insight.Max] = "earliest", "latest"
	}
	return cmp.Or(words[in.Function], human.Line(string(in.Function))) + " " + label
}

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

// Sample says what part a sample played in an insight, or is empty if none.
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

// Scope says how much of its fact set an insight covers, and whether a fact
// can be in several groups.
func Scope(in *insight.Insight) string {
	if in.Facts == 0 {
		return ""
	}
	many := members(in.FactSet)
	held := human.Int(in.Facts) + " of the " + human.Count(in.FactSet.Facts, "fact", many)
	switch {
	case Basis(in) == insight.Sample:
		held = human.Count(in.Facts, "sampled fact", "sampled "+many)
	case in.Facts == in.FactSet.Facts:
		held = "all " + human.Count(in.Facts, "fact", many)
	}
	text := fmt.Sprintf("The %s %s.", human.Count(len(in.Groups), "group holds", "groups hold"), held)
	for _, d := range in.Dimensions {
		if d.MultiValued {
			return text + " Some are in several groups."
		}
	}
	return text
}

// Doubts returns an insight's own warnings.
func Doubts(in *insight.Insight) []string { return lines(in.Warnings) }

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
