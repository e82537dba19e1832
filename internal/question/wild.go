package question

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
)

// bounds hold the ordinary values of a measure, inclusive.
type bounds struct{ low, high float64 }

var unbounded = bounds{math.Inf(-1), math.Inf(1)}

func (b bounds) contain(x float64) bool { return b.low <= x && x <= b.high }

// wildBounds returns the range outside which values are wild: a few outliers beyond a wide gap,
// which are a minority in their groups and sway an average. A board's high pay is not wild, since
// the whole board has it.
func wildBounds(a aggregate.Aggregate) bounds {
	if a.Function != insight.Avg && a.Function != insight.Sum || a.Dimensions[0].IsSelf() {
		return unbounded
	}
	mayLack := func(c *attribute.Column) bool { return c.Dimension.Offsets != nil }
	if !slices.ContainsFunc(a.Dimensions, mayLack) && areCompact(a.Measure.Measure.Values) {
		return unbounded
	}
	groups, values := a.Numbers()
	if len(values) < 20 {
		return unbounded
	}
	median := aggregate.Median(values)
	b := unbounded
	for _, cut := range cuts(values, median) {
		if areInfluentialMinority(groups, bounds{unbounded.low, cut}) {
			b.high = cut
			break
		}
	}
	for i := range values {
		values[i] = -values[i]
	}
	slices.Reverse(values)
	for _, cut := range cuts(values, -median) {
		if areInfluentialMinority(groups, bounds{-cut, unbounded.high}) {
			b.low = -cut
			break
		}
	}
	return b
}

// wildSpreads is the least distance of a wild value from the median, in spreads.
const wildSpreads = 12

// areCompact proves without a sort that [cuts] finds nothing at either end. A spread is at least a
// third of the distance between the outer deciles, and no value is further from the median than the
// range is wide.
func areCompact(values []float64) bool {
	const bins = 64
	if len(values) < 20 {
		return false
	}
	least := slices.Min(values)
	width := (slices.Max(values) - least) / bins
	if width < 1e-300 || math.IsInf(width, 0) {
		return false
	}
	var counts [bins + 1]int
	for _, x := range values {
		counts[int((x-least)/width)]++
	}
	tail, low, high := len(values)/10+2, 0, bins
	for n := counts[low]; n < tail; n += counts[low] {
		low++
	}
	for n := counts[high]; n < tail; n += counts[high] {
		high--
	}
	return (high-low-1)*wildSpreads > 3*bins
}

// cuts returns round numbers within the wide gaps among the highest few of some
// sorted values, the lowest first.
func cuts(sorted []float64, median float64) []float64 {
	const gap, most = 4, 20
	n := len(sorted)
	spread := max(sorted[n*9/10]-median, (median-sorted[n/10])/2)
	var cuts []float64
	for few := min(most, max(2, n/30)); few > 0; few-- {
		below, above := sorted[n-few-1], sorted[n-few]
		if above-median > gap*(below-median) && above-median > wildSpreads*spread && spread > 0 {
			cuts = append(cuts, roundBetween(below, above))
		}
	}
	return cuts
}

// roundBetween returns a short number from low up to, but not including, high.
func roundBetween(low, high float64) float64 {
	target := low + (high-low)/4
	unit := math.Pow10(int(math.Floor(math.Log10((high - low) / 4))))
	if round := math.Round(target/unit) * unit; low <= round && round < high {
		return round
	}
	return low
}

// areInfluentialMinority reports whether the values out of bounds are a small minority in
// every group of some size, and sway the average of at least one.
func areInfluentialMinority(groups map[aggregate.Key][]float64, b bounds) bool {
	sways := false
	for _, values := range groups {
		var out, all, rest float64
		for _, x := range values {
			if all += x; b.contain(x) {
				rest += x
			} else {
				out++
			}
		}
		n := float64(len(values))
		if out*2 >= n && out > 1 {
			return false
		}
		sways = sways || out > 0 && out < n && math.Abs(all/n-rest/(n-out)) > 0.1*math.Abs(rest/(n-out))
	}
	return sways
}

// leaveOutWildValues narrows the measure to its ordinary values, by a filter that
// the query carries.
func (f *Finding) leaveOutWildValues() error {
	if f.inCube() {
		return nil
	}
	b := wildBounds(f.Aggregate)
	if b == unbounded || f.Function == insight.Sum && !decidesTotal(f.Measure.Measure.Values, b) {
		return nil
	}
	list, err := f.listOutside(b)
	f.wild = []string{"Left out as wild, since they would decide the figures: " + list + "."}
	all := len(f.Measure.Measure.Values)
	f.Measure = f.Measure.Within(b.low, b.high)
	f.leftOut = all - len(f.Measure.Measure.Values)
	return err
}

// decidesTotal reports whether the values out of bounds are over a fifth of the total. Below that,
// a large sale belongs in it.
func decidesTotal(values []float64, b bounds) bool {
	var wild, all float64
	for _, x := range values {
		if all += math.Abs(x); !b.contain(x) {
			wild += math.Abs(x)
		}
	}
	return wild > all/5
}

// listOutside names the values out of bounds, with their facts.
func (c *Candidate) listOutside(b bounds) (string, error) {
	const most = 5
	var facts []int
	var values []float64
	for fact := range c.Set.Size() {
		for _, x := range c.Measure.Measure.Of(fact) {
			if !b.contain(x) {
				facts, values = append(facts, fact), append(values, x)
			}
		}
	}
	names, err := c.View.Identify(facts[:min(most, len(facts))])
	if err != nil {
		return "", err
	}
	for i := range names {
		names[i] = significant(4)(values[i]) + " of " + names[i]
	}
	if len(facts) > most {
		names = append(names, human.Int(len(facts)-most)+" more")
	}
	return "the " + noun(c.Measure.Label) + " " + human.List(names), nil
}
