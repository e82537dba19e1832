package summary

import (
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/spade/spade/internal/human"
)

// cells measures text the same way in every locale.
var cells = &runewidth.Condition{StrictEmojiNeutral: true}

// shorten makes a label safe and keeps it from pushing its neighbours away.
func shorten(label string) string {
	const widest = 48
	return cells.Truncate(human.Line(label), widest, "…")
}

// A table lines up rows of strangers' text.
type table struct {
	right []int // the columns that hold numbers
	rows  [][]string
}

func (t *table) add(row ...string) {
	for i, cell := range row {
		row[i] = human.Line(cell)
	}
	t.rows = append(t.rows, row)
}

// lines returns the rows, without the columns that are empty in all of them.
func (t *table) lines() []string {
	widths := make(map[int]int)
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], cells.StringWidth(cell))
		}
	}
	lines := make([]string, len(t.rows))
	for r, row := range t.rows {
		var padded []string
		for i, cell := range row {
			switch {
			case widths[i] == 0:
			case slices.Contains(t.right, i):
				padded = append(padded, cells.FillLeft(cell, widths[i]))
			default:
				padded = append(padded, cells.FillRight(cell, widths[i]))
			}
		}
		lines[r] = strings.TrimRight(strings.Join(padded, "  "), " ")
	}
	return lines
}
