package report_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/reporttest"
)

func TestEscapeMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"Mass (kg), 1.5 times": "Mass (kg), 1.5 times",
		"1.5 times":            "1.5 times",
		"1969. A year":         `1969\. A year`,
		"- a\n# b":             `\- a \# b`,
		"![x](y) <b> a|b":      `!\[x\](y) \<b\> a\|b`,
		`\* &lt;`:              `\\\* \&lt;`,
	} {
		if got := report.EscapeMarkdown(text); got != want {
			t.Errorf("EscapeMarkdown(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestMarkdownHoldsNoMarkupFromTheGraph(t *testing.T) {
	// The attack has three backticks, so the fences must have four.
	code, escaped := regexp.MustCompile("(?ms)^````sparql$.*?^````$"), regexp.MustCompile(`\\.`)
	got := render(t, report.Markdown, reporttest.Hostile(reporttest.Attack))
	for line := range strings.Lines(escaped.ReplaceAllString(code.ReplaceAllString(got, ""), "")) {
		if strings.ContainsAny(line, "<[`") || strings.Contains(line, "|") && line[0] != '|' {
			t.Fatalf("markup in %q", line)
		}
	}
}
