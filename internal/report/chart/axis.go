package chart

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/rdf"
)

// A level is one value of a dimension, with the claim of all its groups.
type level struct {
	claim
	key, label string // no key for a year without groups
	number     float64
}

func ordered(d insight.Dimension) bool { return d.Scale == insight.Time || d.Scale == insight.Ordinal }

// period is the number of years from one value of a time dimension to the next.
func period(d insight.Dimension) int {
	if strings.HasPrefix(d.ID, "decade(") {
		return 10
	}
	return 1
}

// number reads the key of an ordered dimension. It is NaN for any other key.
func number(key string) float64 {
	term, err := rdf.ParseTerm(key)
	if err != nil {
		return math.NaN()
	}
	x, err := strconv.ParseFloat(term.Value, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// levelsOf lists the values of dimension d, in their own order if they have
// one and heaviest first if not.
func levelsOf(in *insight.Insight, d int) []level {
	var levels []level
	index := map[string]int{}
	for _, g := range in.Groups {
		i, seen := index[g.Keys[d]]
		if !seen {
			i = len(levels)
			index[g.Keys[d]] = i
			levels = append(levels, level{key: g.Keys[d], label: label(g, d), number: number(g.Keys[d])})
		}
		levels[i].weight += claimOf(in, g).weight
		levels[i].standsOut = levels[i].standsOut || g.StandsOut
	}
	slices.SortStableFunc(levels, func(a, b level) int {
		if ordered(in.Dimensions[d]) {
			return cmp.Compare(a.number, b.number)
		}
		return cmp.Compare(b.weight, a.weight)
	})
	return levels
}

func pickLevels(levels []level, limit int) []level {
	claims := make([]claim, len(levels))
	for i, l := range levels {
		claims[i] = l.claim
	}
	var chosen []level
	for _, i := range pick(claims, limit) {
		chosen = append(chosen, levels[i])
	}
	return chosen
}

// timeline spreads the levels of a time dimension over at most limit evenly
// spaced steps, holes included. It returns nil if no such stretch holds all
// that stands out and most of the weight.
func timeline(d insight.Dimension, levels []level, limit int) []level {
	step := float64(period(d))
	offStep := func(l level) bool { return math.Mod(l.number, step) != 0 || math.Abs(l.number) > 1e12 }
	if d.Scale != insight.Time || slices.ContainsFunc(levels, offStep) {
		return nil
	}
	kept := trimStrays(window(levels, step*float64(limit-1)))
	if len(kept) < 2 || weigh(kept) < weigh(levels)/2 {
		return nil
	}
	first := kept[0].number
	line := make([]level, int((kept[len(kept)-1].number-first)/step)+1)
	for i := range line {
		year := first + float64(i)*step
		line[i] = level{number: year, label: strconv.FormatFloat(year, 'f', 0, 64)}
		if step == 10 && strings.HasSuffix(kept[0].label, "s") {
			line[i].label += "s"
		}
	}
	for _, l := range kept {
		slot := &line[int((l.number-first)/step)]
		if slot.key != "" {
			return nil // two spellings of one year
		}
		*slot = l
	}
	return line
}

// window returns the heaviest run of levels that spans at most width and holds
// all that stand out, or nil.
func window(levels []level, width float64) []level {
	var best []level
	var bestWeight, weight float64
	missing := 0
	for _, l := range levels {
		if l.standsOut {
			missing++
		}
	}
	start := 0
	for end, l := range levels {
		weight += l.weight
		if l.standsOut {
			missing--
		}
		for ; start < end && l.number-levels[start].number > width; start++ {
			weight -= levels[start].weight
			if levels[start].standsOut {
				missing++
			}
		}
		if missing == 0 && (best == nil || weight >= bestWeight) {
			best, bestWeight = levels[start:end+1], weight
		}
	}
	return best
}

// trimStrays drops the ends of a timeline where a fiftieth of the weight takes
// up a third of the axis or more, as one mistyped year would.
func trimStrays(levels []level) []level {
	if len(levels) < 3 {
		return levels
	}
	spare := weigh(levels) / 50
	last := len(levels) - 1
	lo, hi := 0, last
	for w := levels[lo].weight; lo < hi && w < spare && !levels[lo].standsOut; w += levels[lo].weight {
		lo++
	}
	for w := levels[hi].weight; hi > lo && w < spare && !levels[hi].standsOut; w += levels[hi].weight {
		hi--
	}
	// Keep whatever lies within half the core's span of it.
	margin := max((levels[hi].number-levels[lo].number)/2, 30)
	return slices.DeleteFunc(slices.Clone(levels), func(l level) bool {
		return l.number < levels[lo].number-margin || l.number > levels[hi].number+margin
	})
}

func weigh(levels []level) float64 {
	var sum float64
	for _, l := range levels {
		sum += l.weight
	}
	return sum
}

// A Step is a place on the axis of a dimension.
type Step struct {
	Label string
	// Major marks the round years, which are labelled when not all can be.
	Major bool
}

// About how many labels fit along a time axis on a phone.
const (
	seriesLabels = 7
	gridLabels   = 5
)

func stepsOf(d insight.Dimension, levels []level, labels float64) []Step {
	every := float64(period(d)) * max(1, roundStep(float64(len(levels))/labels))
	steps := make([]Step, len(levels))
	for i, l := range levels {
		steps[i] = Step{Label: l.label, Major: math.Mod(l.number, every) == 0}
	}
	return steps
}
