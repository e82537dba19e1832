package question

import (
	"math"
	"strconv"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
)

// values formats results of the function, the first with its unit. If rounding would make two
// different values look equal, all get more digits.
func (c *Candidate) values(xs ...float64) []string {
	texts := make([]string, len(xs))
	for _, spell := range []func(float64) string{c.number, significant(4), significant(7), significant(-1)} {
		distinct := true
		for i, x := range xs {
			texts[i] = spell(x)
			for j := range i {
				distinct = distinct && (texts[i] != texts[j] || equal(x, xs[j]))
			}
		}
		if distinct {
			break
		}
	}
	if c.Measure == nil || c.Function == insight.Count {
		return texts
	}
	for i, x := range xs {
		switch unit := c.Measure.Measure.Unit; {
		case unit == "%":
			texts[i] += unit
		case unit != "" && i == 0:
			texts[i] += " " + unit + inLargerUnit(x, unit)
		default:
			texts[i] += inLargerUnit(x, unit)
		}
	}
	return texts
}

func (c *Candidate) number(x float64) string {
	switch {
	case c.Measure == nil || c.Function == insight.Count:
		return human.Int(int64(x))
	case c.Measure.Role == attribute.CalendarYear && c.Function != insight.Sum:
		return human.Year(x)
	default:
		return human.Number(x)
	}
}

func significant(digits int) func(float64) string {
	return func(x float64) string {
		if abs := math.Abs(x); digits > 0 && abs >= math.Pow10(digits-1) && abs < 1e15 {
			return human.Int(int64(math.Round(x)))
		}
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
}

// inLargerUnit glosses a long duration, with a space before it: " (39 minutes)".
func inLargerUnit(x float64, unit string) string {
	switch seconds := x * map[string]float64{"milliseconds": 0.001, "seconds": 1}[unit]; {
	case seconds >= 3*3600:
		return " (" + human.Number(seconds/3600) + " hours)"
	case seconds >= 600 || unit == "milliseconds" && seconds >= 90:
		return " (" + human.Number(math.Round(seconds/6)/10) + " minutes)"
	default:
		return ""
	}
}

// equal ignores the last bits, in which engines and orders of addition differ.
func equal(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }

// sign is 1 if b is above a, -1 if it is below, and 0 if they are equal.
func sign(a, b float64) int {
	switch {
	case equal(a, b):
		return 0
	case b > a:
		return 1
	default:
		return -1
	}
}

func percent(part, whole int) string { return human.Percent(float64(part) / float64(whole)) }

// against compares x with a formatted baseline: "4.6 times the 2,672", "against 70".
func (c *Candidate) against(x, baseline float64, spelled string) string {
	switch ratio := x / baseline; {
	case baseline <= 0 || c.measuresYears() || c.Measure.Range != nil && c.Measure.Range.Min < 0 || model.IsIntervalScaled(c.Measure) || ratio < 1.5 || math.IsInf(ratio, 0):
		return "against " + spelled
	case math.Round(ratio*10) == 20:
		return "twice the " + spelled
	case ratio >= 10:
		return human.Number(math.Round(ratio)) + " times the " + spelled
	default:
		return strconv.FormatFloat(math.Round(ratio*10)/10, 'f', -1, 64) + " times the " + spelled
	}
}
