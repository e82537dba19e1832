package chart

import (
	"math"
	"slices"
	"strconv"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/human"
)

// A Scale maps values to positions from 0 to 1.
type Scale struct{ Min, Max float64 }

// A Tick is a labelled position on an axis.
type Tick struct {
	At   float64
	Text string
}

// At returns the position of x, clamped to the scale.
func (s Scale) At(x float64) float64 {
	// Halving keeps the difference of two huge values finite.
	at := (x/2 - s.Min/2) / (s.Max/2 - s.Min/2)
	if math.IsNaN(at) {
		return 0
	}
	return min(max(at, 0), 1)
}

// span returns the smallest scale that holds the marks.
func span(marks []*Mark) Scale {
	s := Scale{marks[0].Value, marks[0].Value}
	for _, m := range marks {
		s = s.with(m.Value)
	}
	return s
}

// barScale spans the marks and the overall average. It includes zero, so that lengths are
// proportional to values, unless the values are years.
func barScale(in *insight.Insight, marks []*Mark) Scale {
	s := span(marks)
	if !years(in) {
		s = s.with(0)
	}
	if x, ok := overall(in); ok {
		s = s.with(x)
	}
	if s.Min == s.Max {
		s.Max++
	}
	return s
}

func (s Scale) with(x float64) Scale { return Scale{min(s.Min, x), max(s.Max, x)} }

// overall returns the average over all facts, if the groups are averages too.
func overall(in *insight.Insight) (float64, bool) {
	if in.Function != insight.Avg || in.Overall == nil || in.Measure != nil && in.Measure.Plain {
		return 0, false
	}
	return *in.Overall, true
}

func overallTick(in *insight.Insight, s Scale) *Tick {
	x, ok := overall(in)
	if !ok {
		return nil
	}
	return &Tick{s.At(x), format(in, x)}
}

// rounded widens the scale to round numbers at least minStep apart, and returns
// those as ticks.
func (s Scale) rounded(minStep float64, format func(float64) string) (Scale, []Tick) {
	step := max(roundStep(s.Max/6-s.Min/6), minStep)
	first, last := math.Floor(s.Min/step), math.Ceil(s.Max/step)
	wide := Scale{first * step, last * step}
	if width := wide.Max - wide.Min; width == 0 || math.IsNaN(width) || math.IsInf(width, 0) {
		return s, []Tick{{0, format(s.Min)}, {1, format(s.Max)}}
	}
	var ticks []Tick
	for i := range int(last-first) + 1 {
		ticks = append(ticks, Tick{float64(i) / (last - first), format((first + float64(i)) * step)})
	}
	// Ticks that round to the same text get more digits.
	if len(slices.CompactFunc(slices.Clone(ticks), func(a, b Tick) bool { return a.Text == b.Text })) < len(ticks) {
		for i := range ticks {
			ticks[i].Text = strconv.FormatFloat((first+float64(i))*step, 'g', 10, 64)
		}
	}
	return wide, ticks
}

// tickFormat formats the ticks of a scale exactly, and all in one unit. Rounding would make
// 1.25M, 1.3M and 1.35M seem unevenly spaced.
func (s Scale) tickFormat() func(float64) string {
	unit, suffix := 1.0, ""
	for i, letter := range []string{"M", "B", "T"} {
		if u := math.Pow10(6 + 3*i); max(s.Max, -s.Min) >= u {
			unit, suffix = u, letter
		}
	}
	return func(x float64) string {
		switch abs := math.Abs(x / unit); {
		case abs < 1e-4 || abs >= 1e6:
			return human.Number(x)
		case abs >= 1000 && abs == math.Trunc(abs):
			return human.Int(int64(x/unit)) + suffix
		}
		return strconv.FormatFloat(x/unit, 'g', 7, 64) + suffix
	}
}

// roundStep returns the smallest number of at least x that is 1, 2 or 5 times a power of ten.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}
