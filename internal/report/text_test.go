package report_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mattn/go-runewidth"
	"pgregory.net/rapid"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report"
	"github.com/spade/spade/internal/report/reporttest"
)

var colour = regexp.MustCompile("\x1b\\[[0-9;]+m")

func TestTextFitsTheWindow(t *testing.T) {
	cells := runewidth.Condition{}
	rapid.Check(t, func(t *rapid.T) {
		r := reporttest.Result()
		r.Insights = []insight.Insight{reporttest.Insights().Draw(t, "insight")}
		r.Insights[0].Rank = 10
		terminal := report.Terminal{Width: rapid.IntRange(30, 130).Draw(t, "width"), Color: rapid.Bool().Draw(t, "colour")}
		got := render(t, text(terminal), r)
		if strings.Contains(got, "\x1b") != terminal.Color {
			t.Fatalf("escapes do not follow Color:\n%q", got)
		}
		for line := range strings.Lines(colour.ReplaceAllString(got, "")) {
			if cells.StringWidth(line) > terminal.Width {
				t.Fatalf("this line is wider than %d:\n%s\nin\n%s", terminal.Width, line, got)
			}
		}
	})
}

func TestColourAddsOnlyItsOwnEscapes(t *testing.T) {
	got := render(t, text(report.Terminal{Color: true}), reporttest.Hostile(reporttest.Attack+"\x1b[8m"))
	if strings.Contains(got, "\x1b[8m") || strings.Contains(colour.ReplaceAllString(got, ""), "\x1b") {
		t.Errorf("a label's escape came through:\n%q", got)
	}
}

func TestAPipeIsPlain(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	defer w.Close()
	t.Setenv("COLUMNS", "72")
	if got := report.DetectTerminal(w); got.Color || got.Width != 72 {
		t.Errorf("got %+v, want 72 columns without colour", got)
	}
}
