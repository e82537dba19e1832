package report

import (
	"io"
	"os"
	"strconv"
	"time"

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
