package report_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/reporttest"
)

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
