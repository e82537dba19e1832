package report

import (
	"cmp"
	"io"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"
)

// A Terminal describes where text is going. The zero value is a pipe.
type Terminal struct {
	Width int // in columns; 0 for the default
	Color bool
	Now   time.Time // for the crawl's age, which is left out if this is zero
}

// DetectTerminal describes w. Only a terminal gets colour, and then only if
// NO_COLOR is unset and TERM is not "dumb". COLUMNS overrides the width.
func DetectTerminal(w io.Writer) Terminal {
	t := Terminal{Now: time.Now()}
	if f, ok := w.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		t.Color = os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
		if width, _, err := term.GetSize(int(f.Fd())); err == nil {
			t.Width = width
		}
	}
	if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && width > 0 {
		t.Width = width
	}
	return t
}

// Widths of a screen, in columns.
const (
	minWidth     = 30
	indentWidth  = 60 // from this width on, an insight is indented under its title
	defaultWidth = 100
	maxWidth     = 120 // longer lines are hard to read
)

// A style holds the parameters of an ANSI SGR escape sequence.
type style string

const (
	plain    style = ""
	bold     style = "1"
	faint    style = "2"
	alarm    style = "1;31"
	caution  style = "33"
	barColor style = "38;5;67"
	accent   style = "1;38;5;166"
)

// These symbols keep colour from being the only signal.
const (
	star   = "*" // what stands out
	hollow = "○" // an incomplete period
)

// cells measures text the same way in every locale: blocks and box drawing are
// one column wide, as nearly all terminals draw them.
var cells = &runewidth.Condition{StrictEmojiNeutral: true}

var escapes = regexp.MustCompile("\x1b\\[[0-9;]*m")

// A screen collects lines that fit a terminal. Its input must have passed through
// human.Line, so that the only escape sequences are its own.
type screen struct {
	Terminal
	margin int
	out    strings.Builder
}

func newScreen(t Terminal) *screen {
	t.Width = min(max(cmp.Or(t.Width, defaultWidth), minWidth), maxWidth)
	return &screen{Terminal: t}
}

func (s *screen) flush(w io.Writer) error {
	_, err := io.WriteString(w, s.out.String())
	return err
}

// free returns the width to the right of the margin.
func (s *screen) free() int { return s.Width - s.margin }

func (s *screen) blank() { s.out.WriteByte('\n') }

func (s *screen) line(parts ...string) {
	s.out.WriteString(strings.TrimRight(spaces(s.margin)+strings.Join(parts, ""), " "))
	s.blank()
}

func (s *screen) paint(text string, st style) string {
	if !s.Color || st == plain || text == "" {
		return text
	}
	return "\x1b[" + string(st) + "m" + text + "\x1b[0m"
}

// paragraph writes lead and then text, with a hanging indent. It writes nothing if text is empty.
func (s *screen) paragraph(lead, text string, st style) {
	for _, line := range wrap(text, s.free()-width(lead)) {
		s.line(lead, s.paint(line, st))
		lead = spaces(width(lead))
	}
}

// legend writes the entries of a chart's legend, as many to a line as fit.
func (s *screen) legend(entries []string) {
	const gap = "   "
	line := ""
	for _, entry := range entries {
		if line != "" && width(line+gap+entry) > s.free() {
			s.line(line)
			line = ""
		}
		switch {
		case width(entry) > s.free():
			s.paragraph("", escapes.ReplaceAllString(entry, ""), faint)
		case line == "":
			line = s.paint(entry, faint)
		default:
			line += gap + s.paint(entry, faint)
		}
	}
	if line != "" {
		s.line(line)
	}
}

// wrap breaks text at spaces, and within a word that is longer than a line,
// as a sentence in Chinese or a URL can be.
func wrap(text string, limit int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && width(lines[last])+1+width(word) <= limit {
			lines[last] += " " + word
			continue
		}
		for width(word) > limit {
			head := cells.Truncate(word, limit, "")
			if head == "" {
				break
			}
			lines, word = append(lines, head), word[len(head):]
		}
		lines = append(lines, word)
	}
	return lines
}

func width(text string) int {
	if strings.Contains(text, "\x1b") {
		text = escapes.ReplaceAllString(text, "")
	}
	return cells.StringWidth(text)
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

func clip(text string, n int) string { return cells.Truncate(text, n, "…") }

// left and right align text in exactly n columns.
func left(text string, n int) string  { return cells.FillRight(clip(text, n), n) }
func right(text string, n int) string { return cells.FillLeft(clip(text, n), n) }

// clipDistinct clips labels[i] to n columns. If that would make it equal to another label,
// it loses its middle instead of its end.
func clipDistinct(labels []string, i, n int) string {
	label, clipped := labels[i], clip(labels[i], n)
	if clipped == label || !slices.ContainsFunc(labels, func(other string) bool { return other != label && clip(other, n) == clipped }) {
		return clipped
	}
	head := clip(label, (n+1)/2)
	return head + cells.TruncateLeft(label, width(label)-(n-width(head)), "")
}
