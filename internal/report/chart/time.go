package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/timespan"
	"github.com/spade/spade/rdf"
)

func temporal(d insight.Dimension) bool { return d.Scale == insight.Time || d.Scale == insight.Period }

func ordered(d insight.Dimension) bool { return temporal(d) || d.Scale == insight.Ordinal }

// timeDimension returns the dimension that lines would run along, or -1. A
// number such as the hour counts as time only where lines are asked for.
func timeDimension(in *insight.Insight) int {
	if asksForLines(in) && ordered(in.Dimensions[0]) {
		return 0
	}
	return slices.IndexFunc(in.Dimensions, temporal)
}

func asksForLines(in *insight.Insight) bool {
	return in.Chart == insight.Lines || in.Chart == insight.Shares
}

// Position returns where a key starts on the axis of an ordered dimension, and its length
// there. Time is in years. A key with no position is at NaN.
func Position(d insight.Dimension, key string) (at, length float64) {
	term, err := rdf.ParseTerm(key)
	if err != nil || !ordered(d) {
		return math.NaN(), 0
	}
	if d.Scale == insight.Period {
		start, end, ok := timespan.Of(term)
		if !ok {
			return math.NaN(), 0
		}
		return inYears(start), inYears(end) - inYears(start)
	}
	at, err = strconv.ParseFloat(term.Value, 64)
	switch {
	case err != nil || math.Abs(at) > 1e12:
		return math.NaN(), 0
	case strings.HasPrefix(d.ID, "century("):
		return at, 100
	case strings.HasPrefix(d.ID, "decade("):
		return at, 10
	}
	return at, 1
}

func inYears(t time.Time) float64 {
	start := time.Date(t.Year(), time.January, 1, 0, 0, 0, 0, t.Location())
	return float64(t.Year()) + t.Sub(start).Hours()/start.AddDate(1, 0, 0).Sub(start).Hours()
}

// adjacent reports whether the period that starts at next directly follows the one at at.
func adjacent(at, length, next float64) bool { return next-at < 1.5*length }

// regular reports whether most periods follow each other directly, so that a missing one is
// a gap in the data. The years between tournaments or censuses are not.
func regular(periods []level) bool {
	direct := 0
	for i, p := range periods[1:] {
		if adjacent(periods[i].at, periods[i].length, p.at) {
			direct++
		}
	}
	return 3*direct >= 2*(len(periods)-1)
}

// trimOutlyingPeriods drops the ends of a timeline where 2% of the facts take up a third of
// the axis or more, as one mistyped year would.
func trimOutlyingPeriods(periods []level) []level {
	spare := 0
	for _, p := range periods {
		spare += p.facts
	}
	spare /= 50
	lo, hi := 0, len(periods)-1
	for n := periods[lo].facts; lo < hi && n < spare && !periods[lo].standsOut; n += periods[lo].facts {
		lo++
	}
	for n := periods[hi].facts; hi > lo && n < spare && !periods[hi].standsOut; n += periods[hi].facts {
		hi--
	}
	// Keep what is within half the span of the remaining periods, or within a few periods of them.
	length := periods[lo].length
	margin := max((periods[hi].at-periods[lo].at)/2, 30*min(length, 1), 3*length)
	return slices.DeleteFunc(slices.Clone(periods), func(p level) bool {
		return p.at < periods[lo].at-margin || p.at > periods[hi].at+margin
	})
}

// What fits along a time axis.
const (
	timeLabels  = 9
	timeLetters = 70
)

// timeTicks labels round years or months on a long axis, and else some periods.
func timeTicks(d insight.Dimension, periods []level, axis Scale) []Tick {
	span, length := axis.Max-axis.Min, periods[0].length
	switch many := temporal(d) && len(periods) > timeLabels; {
	case many && length < 2 && span >= 3:
		return yearTicks(axis)
	case many && length < 1.0/20 && span >= 0.25:
		return monthTicks(axis)
	}
	return periodTicks(periods, axis)
}

func yearTicks(axis Scale) (ticks []Tick) {
	step := max(1, roundStep((axis.Max-axis.Min)/timeLabels))
	for year := math.Ceil(axis.Min/step) * step; year <= axis.Max; year += step {
		ticks = append(ticks, Tick{axis.At(year), human.Year(year)})
	}
	return ticks
}

func monthTicks(axis Scale) (ticks []Tick) {
	step := divisorOfTwelve(int(math.Ceil(2 * (axis.Max - axis.Min)))) // for six labels at most
	start := time.Date(int(math.Floor(axis.Min)), time.January, 1, 0, 0, 0, 0, time.UTC)
	for month := start; inYears(month) <= axis.Max; month = month.AddDate(0, step, 0) {
		if at := inYears(month); at >= axis.Min {
			ticks = append(ticks, Tick{axis.At(at), month.Format("Jan 2006")})
		}
	}
	return ticks
}

// divisorOfTwelve rounds a step below 12 up to a divisor of 12, which suits months and hours.
func divisorOfTwelve(step int) int {
	for step < 12 && 12%step != 0 {
		step++
	}
	return step
}

func periodTicks(periods []level, axis Scale) (ticks []Tick) {
	apart := 1.0 / timeLabels
	for _, p := range periods {
		apart = max(apart, float64(utf8.RuneCountInString(p.label)+3)/timeLetters)
	}
	stride := divisorOfTwelve(int(math.Ceil(apart * float64(len(periods)-1))))
	last := -stride
	for i, p := range periods {
		if at := axis.At(p.at); i == 0 || i-last >= stride && at-ticks[len(ticks)-1].At >= 0.9*apart {
			ticks, last = append(ticks, Tick{at, p.label}), i
		}
	}
	return ticks
}
