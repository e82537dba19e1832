package watch

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/report/caption"
)

// DefaultThreshold is the relative change above which a value is reported.
const DefaultThreshold = 0.01

// Compare says what changed from one run to another.
func Compare(from, to *insight.Run, threshold float64) *insight.Diff {
	c := comparison{from: from, to: to, Diff: emptyDiff(to, threshold)}
	c.From = from.Stamp
	if differences := settingsChanged(from.Settings, to.Settings); len(differences) > 0 {
		c.warn("The runs have different settings (%s), so a change may come from those and not from the data.", strings.Join(differences, "; "))
	}
	if !c.comparable() {
		return c.Diff
	}
	c.terms()

	// If an insight was exact in one run and sampled in the other, that alone may have changed
	// the ranks. They are then reported only along with a real change.
	values, sameBases := c.values()
	if sameBases || len(values) > 0 || c.HasNews() {
		c.Changes = append(c.Changes, slices.Concat(c.entered(), c.left(), c.moved())...)
	}
	c.Changes = append(c.Changes, values...)
	return c.Diff
}

func emptyDiff(to *insight.Run, threshold float64) *insight.Diff {
	return &insight.Diff{
		Format: insight.Format, Endpoint: to.Result.Endpoint, To: to.Stamp, Threshold: threshold,
		Incomplete: len(to.Result.Gaps) > 0, Warnings: []string{}, Changes: []insight.Change{},
	}
}

type comparison struct {
	*insight.Diff
	from, to *insight.Run
}

func (c *comparison) warn(format string, args ...any) {
	c.Warnings = append(c.Warnings, fmt.Sprintf(format, args...))
}

// comparable reports whether both runs have the same gaps, and warns of any. Otherwise data
// that could not be read would seem to have vanished, and later to be new.
func (c *comparison) comparable() bool {
	earlier, later := c.from.Result.Gaps, c.to.Result.Gaps
	c.Incomplete = len(earlier)+len(later) > 0
	switch {
	case !c.Incomplete:
		return true
	case sameGaps(c.from, c.to):
		c.warn("Both runs have the same gaps, so the rest was compared: %s", strings.Join(later, " "))
		return true
	case len(later) > 0:
		c.warn("Nothing was compared, since the second run has gaps: %s", strings.Join(later, " "))
	default:
		c.warn("Nothing was compared, since the first run has gaps: %s", strings.Join(earlier, " "))
	}
	return false
}

func sameGaps(a, b *insight.Run) bool {
	return slices.Equal(slices.Sorted(slices.Values(a.Result.Gaps)), slices.Sorted(slices.Values(b.Result.Gaps)))
}

// terms finds the classes and properties that appeared or vanished. That needs runs that saw
// the same part of the graph: either both counted all of it, or neither did and neither
// sampled.
func (c *comparison) terms() {
	before, after := c.from.Result.Outline, c.to.Result.Outline
	c.Classes, c.Properties = compareTerms(before.Classes, after.Classes), compareTerms(before.Properties, after.Properties)

	bothCounted, neitherCounted := before.Triples > 0 && after.Triples > 0 && !before.Partial && !after.Partial, before.Triples+after.Triples == 0
	sampled := slices.ContainsFunc(slices.Concat(c.from.Result.FactSets, c.to.Result.FactSets), func(s insight.FactSet) bool { return s.Sampled })
	if alike := bothCounted || neitherCounted && !sampled; !alike && c.HasNews() {
		c.Classes, c.Properties = insight.TermChanges{}, insight.TermChanges{}
		c.warn("Classes and properties were not compared, since the runs saw different parts of the graph.")
	}
}

// values compares the insights that are in both lists, and reports whether it
// could compare them all.
func (c *comparison) values() (changes []insight.Change, all bool) {
	all = true
	for _, p := range c.pairs() {
		if !p.sameBasis() {
			c.warn("The values of %q were not compared, since only one run has them from a sample.", p.after.Title)
			all = false
			continue
		}
		// A finding leaves out totals and outliers, and a plain aggregate does not.
		if (p.before.Question == "") != (p.after.Question == "") && !p.sameQuery() {
			c.warn("The values of %q were not compared, since the runs computed them by different queries.", p.after.Title)
			continue
		}
		groups, minor := compareGroups(p, c.Threshold)
		c.Minor += minor
		if note := p.note(groups, c.Threshold); note != "" {
			changes = append(changes, p.change(insight.Values, note, groups))
		}
	}
	return changes, all
}

func (c *comparison) entered() (changes []insight.Change) {
	for _, in := range c.to.Result.Insights {
		if find(c.from.Result, in.ID) == nil {
			changes = append(changes, insight.Change{
				Kind: insight.Entered, ID: in.ID, Title: caption.Title(&in), Headline: in.Headline, NewRank: in.Rank, Finding: in.Finding,
				Note: fmt.Sprintf("Entered at rank %d.", in.Rank),
			})
		}
	}
	return changes
}

func (c *comparison) left() (changes []insight.Change) {
	for _, before := range departed(c.from, c.to) {
		why, groups := c.whyLeft(before)
		changes = append(changes, insight.Change{
			Kind: insight.Left, ID: before.ID, Title: caption.Title(before), Headline: before.Headline, OldRank: before.Rank, Measure: before.Measure,
			Note: fmt.Sprintf("Left from rank %d. %s", before.Rank, why), Groups: groups,
		})
	}
	return changes
}

// whyLeft explains why an insight is no longer listed, and returns its groups that changed.
func (c *comparison) whyLeft(before *insight.Insight) (why string, groups []insight.GroupChange) {
	former := findFormer(c.to, before.ID)
	p := pair{before, former.Insight}
	var same, filtered bool
	if p.after != nil && p.sameBasis() {
		var minor int
		groups, minor = compareGroups(p, c.Threshold)
		same = len(groups)+minor == 0 && p.crossings(c.Threshold) == nil
		// The finding may have left out what the plain aggregate holds.
		if filtered = before.Question != "" && len(p.after.Groups) > 0 && !p.sameQuery(); filtered {
			groups = nil
		}
	}
	for _, in := range c.to.Result.Insights {
		if slices.ContainsFunc(in.Folded, func(t insight.Twin) bool { return t.ID == before.ID }) {
			return fmt.Sprintf("It now says the same as %q.", caption.Heading(&in)), groups
		}
	}
	switch {
	case former.Failure != "":
		return "It can no longer be computed: " + strings.TrimSuffix(former.Failure, ".") + ".", nil
	case p.after == nil:
		return "It was not evaluated again, since that run's crawl is no longer kept.", nil
	case len(p.after.Groups) == 0:
		return "No fact has its attributes any more.", groups
	case !p.sameBasis():
		return "Its figures cannot be compared, since only one run has them from a sample.", nil
	case same:
		return "Its figures are the same: others took its place.", nil
	case filtered:
		return "Its figures were not compared, since the plain aggregate has another query than the finding had.", nil
	case before.Question == p.after.Question && p.after.Score < before.Score:
		// The scores are not quoted: one in a list is corrected for the size of the search, and one
		// that is computed alone is not.
		return "Its figures changed, and its score fell.", groups
	default:
		return "Its figures changed, and it no longer makes the list.", groups
	}
}

// moved reports the fewest insights whose moves explain the new order. It prefers those
// whose score changed.
func (c *comparison) moved() (changes []insight.Change) {
	pairs := c.pairs()
	// Those that stayed are the heaviest increasing subsequence of the old ranks.
	weight, previous, last := make([]int, len(pairs)), make([]int, len(pairs)), -1
	for i, p := range pairs {
		previous[i] = -1
		for j, q := range pairs[:i] {
			if q.before.Rank < p.before.Rank && weight[j] > weight[i] {
				weight[i], previous[i] = weight[j], j
			}
		}
		if weight[i]++; nearlyEqual(p.before.Score, p.after.Score) {
			weight[i] += len(pairs)
		}
		if last < 0 || weight[i] > weight[last] {
			last = i
		}
	}
	stayed := make([]bool, len(pairs))
	for i := last; i >= 0; i = previous[i] {
		stayed[i] = true
	}
	for i, p := range pairs {
		if !stayed[i] && p.before.Rank != p.after.Rank {
			changes = append(changes, p.change(insight.Moved, fmt.Sprintf("Moved from rank %d to %d.", p.before.Rank, p.after.Rank), nil))
		}
	}
	return changes
}

// A pair is one insight in two runs.
type pair struct{ before, after *insight.Insight }

// pairs returns the insights that are in both lists, in their new order.
func (c *comparison) pairs() (pairs []pair) {
	for i, after := range c.to.Result.Insights {
		if before := find(c.from.Result, after.ID); before != nil {
			pairs = append(pairs, pair{before, &c.to.Result.Insights[i]})
		}
	}
	return pairs
}

func (p pair) sameBasis() bool {
	return (p.before.Basis == insight.Sample) == (p.after.Basis == insight.Sample)
}

// sameQuery reports whether both have the same query, apart from its title, order and limit.
func (p pair) sameQuery() bool {
	uncut := func(in *insight.Insight) string {
		text := in.SPARQL
		if strings.HasPrefix(text, "#") { // the title, which a plain aggregate words differently
			_, text, _ = strings.Cut(text, "\n")
		}
		if i := strings.LastIndex(text, "\nORDER BY"); i >= 0 {
			text = text[:i]
		}
		return strings.TrimSpace(text)
	}
	return p.before.SPARQL != "" && uncut(p.before) == uncut(p.after)
}

// note says what happened to the groups, or is empty if nothing did.
func (p pair) note(groups []insight.GroupChange, threshold float64) string {
	sentences := p.crossings(threshold)
	if len(groups) > 0 {
		sentences = slices.Insert(sentences, 0, summarize(groups))
	}
	if len(sentences) > 0 && p.before.Headline != "" && p.before.Headline != p.after.Headline {
		sentences = append(sentences, "The headline was “"+p.before.Headline+"”.")
	}
	return strings.Join(sentences, " ")
}

func (p pair) change(kind insight.ChangeKind, note string, groups []insight.GroupChange) insight.Change {
	return insight.Change{
		Kind: kind, ID: p.after.ID, Title: caption.Title(p.after), Headline: p.after.Headline, Note: note,
		OldRank: p.before.Rank, NewRank: p.after.Rank, Measure: p.after.Measure, Groups: groups,
	}
}

func find(r *insight.Result, id string) *insight.Insight {
	if i := slices.IndexFunc(r.Insights, func(in insight.Insight) bool { return in.ID == id }); i >= 0 {
		return &r.Insights[i]
	}
	return nil
}

func compareTerms(before, after []insight.Term) insight.TermChanges {
	return insight.TermChanges{Came: without(after, before), Went: without(before, after)}
}

func without(terms, others []insight.Term) (rest []insight.Term) {
	known := make(map[string]bool, len(others))
	for _, t := range others {
		known[t.ID] = true
	}
	for _, t := range terms {
		if !known[t.ID] {
			t.Label = cmp.Or(t.Label, t.ID)
			rest = append(rest, t)
		}
	}
	return rest
}
