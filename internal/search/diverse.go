package search

import (
	"context"
	"slices"

	"github.com/spade/spade/internal/attribute"
)

// Each time that a list has shown an attribute or a fact set, the scores of the
// aggregates that would show it again are marked down by these factors.
const (
	repeatedAttribute = 0.75
	repeatedSet       = 0.95
	repeatedLoneCount = 0.7 // a count by one dimension, whichever
	maxTwins          = 8   // that an insight names
)

// A chooser picks a list that shows each finding once.
type chooser struct {
	*likeness
	// bySurprise is set when scores are shares, which can be marked down, and
	// when a larger aggregate was scored by what it adds to a smaller one.
	bySurprise bool
	exclude    []attribute.Attribute
}

func newChooser(ctx context.Context, o Options) *chooser {
	return &chooser{likeness: newLikeness(ctx), bySurprise: o.Score == Surprise, exclude: o.Exclude}
}

// choose takes the best of the ranked candidates, folds its twins into it,
// marks down what repeats it, and goes on until it has k.
func (c *chooser) choose(candidates []Found, k int) ([]Found, error) {
	var chosen []Found
	for len(chosen) < k && len(candidates) > 0 {
		best := candidates[0]
		best.Twins = c.copies(best)
		rest := candidates[1:1]
		for _, other := range candidates[1:] {
			if reason := c.twinship(best, other); reason == "" {
				other.Score *= c.markdown(best, other)
				rest = append(rest, other)
			} else if len(best.Twins) < maxTwins {
				best.Twins = append(best.Twins, Twin{other.Aggregate, reason})
			}
		}
		chosen, candidates = append(chosen, best), rest
		rank(candidates)
	}
	return chosen, c.err
}

// copies lists the twins that surprise does not even evaluate: f with an
// attribute replaced by another that has the very same values.
func (c *chooser) copies(f Found) []Twin {
	var twins []Twin
	for _, other := range f.Set.Columns {
		twin := f.Aggregate
		if d := slices.IndexFunc(f.Dimensions, func(d *attribute.Column) bool { return d != other && d.Digest == other.Digest }); d >= 0 && other.Dimension != nil {
			twin.Dimensions = slices.Replace(slices.Clone(f.Dimensions), d, d+1, other)
		} else if f.Measure != nil && f.Measure != other && f.Measure.Digest == other.Digest && other.Measure != nil {
			twin.Measure = other
		} else {
			continue
		}
		if c.bySurprise && len(twins) < maxTwins/2 && !slices.ContainsFunc(c.exclude, other.Involves) {
			twins = append(twins, Twin{twin, "the same values, under another name"})
		}
	}
	return twins
}

// twinship says why other adds nothing to shown, or returns "".
func (c *chooser) twinship(shown, other Found) string {
	xs, ys := shown.Attributes(), other.Attributes()
	if len(xs) != len(ys) && (c.bySurprise || min(len(xs), len(ys)) == 1) {
		return ""
	}
	match := func(x, y *attribute.Column) bool { return c.alike(shown.Set, x, other.Set, y, len(xs) > 1) }
	switch {
	case !pairUp(xs, ys, match):
		return ""
	case shown.Set != other.Set:
		return "the same relation, on another fact set"
	case len(xs) != len(ys):
		return "the same relation, with a dimension more or less"
	case pairUp(xs, ys, sameSource):
		return "the same attributes, aggregated another way"
	default:
		return "the same relation, by an attribute that splits the facts alike"
	}
}

// pairUp reports whether each of the shorter list has its own match in the other.
func pairUp(xs, ys []*attribute.Column, match func(x, y *attribute.Column) bool) bool {
	if len(xs) == 0 || len(ys) == 0 {
		return true
	}
	for i, y := range ys {
		if match(xs[0], y) && pairUp(xs[1:], slices.Delete(slices.Clone(ys), i, i+1), match) {
			return true
		}
	}
	return len(xs) > len(ys) && pairUp(xs[1:], ys, match)
}

func (c *chooser) markdown(shown, other Found) float64 {
	if !c.bySurprise {
		return 1
	}
	factor := 1.0
	if shown.Set == other.Set {
		factor = repeatedSet
	}
	if len(shown.Attributes()) == 1 && len(other.Attributes()) == 1 {
		factor *= repeatedLoneCount
	}
	for _, y := range other.Attributes() {
		if slices.ContainsFunc(shown.Attributes(), func(x *attribute.Column) bool {
			return x.Leaf() == y.Leaf() || c.alike(shown.Set, x, other.Set, y, false)
		}) {
			factor *= repeatedAttribute
		}
	}
	return factor
}
