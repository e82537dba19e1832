package search

import (
	"context"
	"slices"
	"strings"

	"github.com/spade/spade/internal/attribute"
)

// Each time that a list has shown an attribute or a fact set, the scores of the
// aggregates that would show it again are marked down by these factors.
const (
	repeatedAttribute = 0.75
	repeatedSet       = 0.95
	repeatedKind      = 0.7 // another count by one dimension, or another average number of values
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
		c.promotePlainest(candidates)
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

// promotePlainest lets a twin of the first candidate take its place and score,
// if it scores about as well and is simpler to say.
func (c *chooser) promotePlainest(candidates []Found) {
	const about = 0.9
	first, plainest := candidates[0], 0
	for i := 1; c.bySurprise && i < len(candidates) && candidates[i].Score >= about*first.Score; i++ {
		if wordiness(candidates[i]) < wordiness(candidates[plainest]) && c.twinship(first, candidates[i]) != "" {
			plainest = i
		}
	}
	candidates[0], candidates[plainest] = candidates[plainest], first
	candidates[0].Score = first.Score
}

// wordiness counts the steps and derivations of an aggregate, and then its words.
func wordiness(f Found) int {
	words := 0
	for _, c := range f.Attributes() {
		words += len(strings.Fields(c.Label))
	}
	return 100*complexity(f) + words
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
	case !c.connected(shown.Set, other.Set) || !pairUp(xs, ys, match):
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
		factor *= repeatedKind
	}
	if shown.Measure != nil && other.Measure != nil && isCount(shown.Measure) && isCount(other.Measure) {
		factor *= repeatedKind
	}
	for _, y := range other.Attributes() {
		if slices.ContainsFunc(shown.Attributes(), func(x *attribute.Column) bool {
			return x.Leaf() == y.Leaf() && !isNominal(x) || c.alike(shown.Set, x, other.Set, y, false)
		}) {
			factor *= repeatedAttribute
		}
	}
	return factor
}
