package narrate

import (
	"math"

	"github.com/spade/spade/internal/rdf"
)

// A point is one step of a series along an ordered dimension.
type point struct {
	group         int // or -1, if the step is no group of the table
	value, steady float64
	words         string // "12% in the 1960s"
}

// trend tells a series by its ends, and by its turning point if it has one:
// "rose from A to B, then fell to C". Over time it is told in the past.
func trend(points []point, past bool) Finding {
	indexes := make([]int, len(points))
	for i := range indexes {
		indexes[i] = i
	}
	first, last := points[0], points[len(points)-1]
	peak := points[strongest(indexes, func(i int) float64 { return points[i].steady })]
	trough := points[strongest(indexes, func(i int) float64 { return -points[i].steady })]
	above, below := peak.steady-max(first.steady, last.steady), min(first.steady, last.steady)-trough.steady

	const turn = 0.25 // of the series' range
	stops := []point{first, last}
	if span := peak.steady - trough.steady; math.Max(above, below) > turn*span && above >= below {
		stops = []point{first, peak, last}
	} else if below > turn*span {
		stops = []point{first, trough, last}
	}

	if len(stops) == 3 && (stops[1].value > first.value) != (stops[1].value > last.value) {
		stops = []point{first, last} // a wild value hides the turn in the figures themselves
	}

	f := Finding{Sentence: verb(stops[0], stops[1], past) + " from " + stops[0].words + " to " + stops[1].words}
	if len(stops) == 3 {
		f.Sentence += ", then " + verb(stops[1], stops[2], past) + " to " + stops[2].words
	}
	for _, p := range stops {
		if p.group >= 0 {
			f.Groups = append(f.Groups, p.group)
		}
	}
	return f
}

// withoutStrays drops the early periods that lie further from the rest than the
// rest is long. The year 1 before a series of modern dates is a placeholder.
func withoutStrays[T any](periods []T, key func(T) rdf.Term) []T {
	year := func(i int) float64 {
		n, _ := key(periods[i]).Number()
		return n
	}
	const century = 100
	for last := len(periods) - 1; last >= 2; last-- {
		if gap := year(1) - year(0); gap < century || gap < year(last)-year(1) {
			break
		}
		periods = periods[1:]
	}
	return periods
}

func verb(from, to point, past bool) string {
	forms := [2]string{"goes", "went"}
	switch {
	case to.value > from.value:
		forms = [2]string{"rises", "rose"}
	case to.value < from.value:
		forms = [2]string{"falls", "fell"}
	}
	if past {
		return forms[1]
	}
	return forms[0]
}
