package chart

import (
	"math"

	"github.com/spade/spade/insight"
)

// A Scale maps values to positions from 0 to 1.
type Scale struct{ Min, Max float64 }

// A Tick is a labelled position on an axis.
type Tick struct {
	At   float64
	Text string
}

// At returns the position of x, held within the scale.
func (s Scale) At(x float64) float64 {
	// Halving keeps the difference of two huge values finite.
	at := (x/2 - s.Min/2) / (s.Max/2 - s.Min/2)
	if math.IsNaN(at) {
		return 0
	}
	return min(max(at, 0), 1)
}

// scaleOf spans the marks and the overall average. It holds zero, so that
// lengths compare truly, unless the values are years.
func scaleOf(in *insight.Insight, marks []*Mark) Scale {
	var s Scale
	if years(in) {
		s = Scale{marks[0].Value, marks[0].Value}
	}
	for _, m := range marks {
		s = s.with(m.Value)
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

// overall returns the value that the groups are fairly compared with.
func overall(in *insight.Insight) (float64, bool) {
	if in.Function != insight.Avg || in.Overall == nil {
		return 0, false
	}
	return *in.Overall, true
}

func overallTick(in *insight.Insight, s Scale) *Tick {
	x, ok := overall(in)
	if !ok {
		return nil
	}
	return &Tick{s.At(x), spell(in, x)}
}

// rounded widens the scale to round numbers and returns those as ticks.
func (s Scale) rounded(in *insight.Insight) (Scale, []Tick) {
	step := roundStep(s.Max/5 - s.Min/5)
	if years(in) || in.Function == insight.Count {
		step = max(step, 1)
	}
	first, last := math.Floor(s.Min/step), math.Ceil(s.Max/step)
	wide := Scale{first * step, last * step}
	if width := wide.Max - wide.Min; width == 0 || math.IsNaN(width) || math.IsInf(width, 0) {
		return s, []Tick{{0, spell(in, s.Min)}, {1, spell(in, s.Max)}}
	}
	var ticks []Tick
	for i := range int(last-first) + 1 {
		x := (first + float64(i)) * step
		ticks = append(ticks, Tick{wide.At(x), spell(in, x)})
	}
	return wide, ticks
}

// roundStep returns the least of 1, 2, 5, 10, 20 and so on, up or down, that
// is at least x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x {
			return factor * power
		}
	}
	return 10 * power
}
