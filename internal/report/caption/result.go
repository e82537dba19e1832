// Package caption writes the headings and notes around charts, so that the terminal,
// Markdown and HTML say the same. Every string it returns is one line without control
// characters, and is not yet escaped for any markup.
package caption

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// An Entry is one line of a report's header or of its closing notes.
type Entry struct{ Term, Text string }

// About says what the graph is about, in one paragraph.
func About(r *insight.Result) string { return strings.Join(lines(r.About), " ") }

// Header says when the data were read, and whether only in part. It gives the
// crawl's age unless now is zero, as it is for a document that is read later.
func Header(r *insight.Result, now time.Time) []Entry {
	return nonEmpty(Entry{"Crawled", crawled(r.CrawledAt, now)}, Entry{"Coverage", coverage(r)})
}

// Method says what was analysed, left out and searched. It follows the
// insights, and names at most limit fact sets in a list.
func Method(r *insight.Result, limit int) []Entry {
	whole := ""
	if coverage(r) == "" && len(r.FactSets) > 0 {
		whole = "every member of the analysed sets was read"
	}
	return nonEmpty(
		Entry{"Analysed", analysed(r.FactSets, limit)}, Entry{"Coverage", whole},
		Entry{"Left out", leftOut(r.LeftOut, limit)}, Entry{"Searched", searched(r)},
	)
}

func nonEmpty(entries ...Entry) []Entry {
	return slices.DeleteFunc(entries, func(e Entry) bool { return e.Text == "" })
}

// PassedOver lists the candidates that were not chosen, each with its reason.
func PassedOver(r *insight.Result) []Entry {
	var entries []Entry
	for _, c := range r.PassedOver {
		term := human.Line(c.Title)
		if c.Question != "" {
			term += fmt.Sprintf(" (%s, score %s)", human.Line(string(c.Question)), human.Number(c.Score))
		}
		entries = append(entries, Entry{term, sentence(c.Reason)})
	}
	return entries
}

func crawled(at, now time.Time) string {
	if at.IsZero() {
		return ""
	}
	text := Time(at)
	if !now.IsZero() {
		text += " (" + human.Age(now.Sub(at)) + ")"
	}
	return text
}

// Time formats t in UTC, so that it means the same to every reader.
func Time(t time.Time) string { return t.UTC().Format("2 January 2006, 15:04 UTC") }

// coverage says which data are missing or sampled, or is empty if none are.
func coverage(r *insight.Result) string {
	var parts []string
	if n := len(r.Gaps); n > 0 {
		parts = append(parts, "incomplete, with "+human.Count(n, "gap", "gaps"))
	}
	sampled := 0
	for _, set := range r.FactSets {
		if set.Sampled {
			sampled++
		}
	}
	if sampled > 0 {
		parts = append(parts, fmt.Sprintf("%d of %s sampled", sampled, human.Count(len(r.FactSets), "fact set", "fact sets")))
	}
	return strings.Join(parts, "; ")
}

// analysed names the samples first, so that the limit hides them last.
func analysed(sets []insight.FactSet, limit int) string {
	var sampled, whole []string
	for _, set := range sets {
		if name := fmt.Sprintf("%s (%s)", human.Line(set.Label), size(set)); set.Sampled {
			sampled = append(sampled, name)
		} else {
			whole = append(whole, name)
		}
	}
	return Brief(append(sampled, whole...), limit)
}

// size says how many members a fact set has, and how many of them were read.
func size(set insight.FactSet) string {
	switch {
	case !set.Sampled:
		return human.Int(set.Facts)
	case set.SampleSize == 0:
		return "a sample of " + human.Int(set.Facts)
	}
	return human.Int(set.SampleSize) + " sampled of " + human.Int(set.Facts)
}

// leftOut lists the omissions by reason, since many share one.
func leftOut(omissions []insight.Omission, limit int) string {
	var reasons []string
	names := map[string][]string{}
	for _, o := range omissions {
		if names[o.Reason] == nil {
			reasons = append(reasons, o.Reason)
		}
		names[o.Reason] = append(names[o.Reason], human.Line(o.Label))
	}
	var parts []string
	shown := reasons[:min(len(reasons), max(1, limit/3))]
	rest := len(omissions)
	for _, reason := range shown {
		parts = append(parts, fmt.Sprintf("%s (%s)", Brief(names[reason], max(1, limit/len(shown))), human.Line(reason)))
		rest -= len(names[reason])
	}
	if rest > 0 {
		parts = append(parts, human.Count(rest, "other set", "other sets"))
	}
	return strings.Join(parts, "; ")
}

func searched(r *insight.Result) string {
	if r.Score == "" {
		return "" // its insights were pinned, not ranked
	}
	text := human.Count(r.Aggregates.Enumerated, "aggregate", "aggregates") + ", ranked by " + human.Line(r.Score)
	if n := r.Aggregates.Pruned; n > 0 {
		text += "; " + human.Int(n) + " ruled out early"
	}
	return text
}

// Brief lists the first limit items and counts the others. It never says "1 more".
func Brief(items []string, limit int) string {
	if len(items) > limit+1 {
		items = append(items[:limit:limit], human.Int(len(items)-limit)+" more")
	}
	return human.List(items)
}

// Gaps names the data that could not be read.
func Gaps(r *insight.Result) []string { return lines(r.Gaps) }

// Warnings returns the result's warnings other than its gaps: the first few for
// the header, and the rest for after the insights, which many would push off
// the first screen.
func Warnings(r *insight.Result) (first, rest []string) {
	const few = 2
	all := lines(slices.DeleteFunc(slices.Clone(r.Warnings), func(w string) bool { return slices.Contains(r.Gaps, w) }))
	if len(all) <= few+1 {
		return all, nil
	}
	return append(all[:few:few], human.Int(len(all)-few)+" more notes are at the end."), all[few:]
}

func lines(texts []string) []string {
	var out []string
	for _, text := range texts {
		out = append(out, human.Line(text))
	}
	return out
}

// NoInsights returns the text that is shown in place of an empty list of insights.
func NoInsights(r *insight.Result) string {
	switch {
	case len(r.Gaps) > 0:
		return "Nothing stands out in the data that could be read."
	case r.Aggregates.Enumerated == 0:
		return "Nothing stands out: no set of resources had an attribute to group by."
	}
	return "Nothing stands out in this data."
}
