package page

import (
	"strings"
	"unicode/utf8"

	"github.com/spade/spade/internal/report/chart"
)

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

// heads returns the class that lays out a grid's column heads. They stand
// upright where their words would not fit across a column.
func heads(g *chart.Grid) string {
	const onDesk, onPhone, lines = 84, 36, 3 // letters across all columns; lines of a head
	letters := 0
	for _, column := range g.Columns {
		letters = max(letters, utf8.RuneCountInString(column.Label)/lines)
		for word := range strings.FieldsSeq(column.Label) {
			letters = max(letters, utf8.RuneCountInString(word))
		}
	}
	switch need := letters * len(g.Columns); {
	case g.Dense:
		return "dense"
	case need > onDesk:
		return "upright"
	case need > onPhone:
		return "upright-on-phone"
	}
	return "level"
}
