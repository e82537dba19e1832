package page

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/chart"
)

// newChart lays out a chart for the page's full width. It gives up a few
// columns of a grid if that lets its heads lie level.
func newChart(in *insight.Insight, rows int) chart.Chart {
	const minColumns = 5
	room := chart.Room{Rows: rows, Columns: 10, Series: 5}
	for narrow := room; narrow.Columns >= minColumns; narrow.Columns-- {
		c := chart.New(in, narrow)
		if c.Grid == nil {
			break
		}
		if heads(c.Grid) != upright {
			return c
		}
	}
	return chart.New(in, room)
}

// A stretch is where a bar starts and how long it is.
type stretch struct{ Start, Length string }

func extent(from, to float64) stretch {
	return stretch{percent(min(from, to)), percent(max(from, to) - min(from, to))}
}

// shades lists the shades of a legend.
func shades(l chart.Legend) []int {
	var all []int
	for shade := l.MinShade; shade <= chart.MaxShade; shade++ {
		all = append(all, shade)
	}
	return all
}

// wordy reports whether labels would squeeze the bars beside them on a phone.
func wordy(b *chart.Bars) bool {
	const fits = 32 // letters on two short lines
	return slices.ContainsFunc(b.Rows, func(row chart.Bar) bool {
		return len(row.Labels) > 1 || utf8.RuneCountInString(row.Labels[0]) > fits
	})
}

const upright = "upright"

// heads returns the classes that lay out a grid. Heads stand upright where they
// would not fit across a column.
func heads(g *chart.Grid) string {
	const onDesk, onPhone, lines = 80, 34, 3 // letters across all columns; lines of a head
	need, figure := 0, g.Figure()
	for _, column := range g.Columns {
		letters := max(figure, utf8.RuneCountInString(column)/lines)
		for word := range strings.FieldsSeq(column) {
			letters = max(letters, utf8.RuneCountInString(word))
		}
		need += letters + 1
	}
	switch {
	case need > onDesk:
		return upright
	case need > onPhone:
		return "upright-on-phone"
	}
	return "level"
}
