// Package narrate puts an evaluated aggregate into words: a title, and one
// sentence on what stands out. A sentence states figures from the table and an
// association between them, never a cause.
package narrate

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/rdf"
)

// Title says what an aggregate computes: "Average mass of spacecraft by discipline".
func Title(a aggregate.Aggregate) string {
	dimensions := make([]string, len(a.Dimensions))
	for i, d := range a.Dimensions {
		dimensions[i] = noun(d.Label)
	}
	facts := " of " + a.Set.Name.Title
	if a.Measure != nil && a.Measure.Derivation() == attribute.Count && a.Set.Name.Title == a.Set.Name.Many {
		facts = " per " + a.Set.Name.One
	}
	return label.Capital(quantity(a)) + facts + " by " + human.List(dimensions)
}

// A Finding is a sentence and the groups that it is about.
type Finding struct {
	Sentence string
	Groups   []int // indexes into the table's groups
}

// Describe says what stands out in t. focus, if not nil, holds the keys of a
// group that is known to. With sampled, the sentence says that it counts a sample.
func Describe(a aggregate.Aggregate, t *aggregate.Table, focus []rdf.Term, sampled bool) Finding {
	n := narrator{Aggregate: a, Table: t, focus: slices.IndexFunc(t.Groups, func(g aggregate.Group) bool {
		return slices.Equal(g.Keys, focus)
	})}
	f := n.describe()
	if sampled {
		f.Sentence = "in a sample of " + n.facts(a.Set.Size()) + ", " + f.Sentence
	}
	f.Sentence = label.Capital(f.Sentence) + "."
	return f
}

// A narrator's sentences begin in lower case and have no full stop yet.
type narrator struct {
	aggregate.Aggregate
	*aggregate.Table
	focus int // a group, or -1
}

func (n narrator) describe() Finding {
	switch {
	case len(n.Groups) == 0:
		return Finding{Sentence: "none of the " + n.Set.Name.Many + " has a value for all of these attributes"}
	case len(n.Groups) == 1:
		return Finding{Sentence: "there is one group: " + n.figure(n.Groups[0])}
	case !slices.ContainsFunc(n.Groups, func(g aggregate.Group) bool { return g.Value != n.Groups[0].Value }):
		return Finding{Sentence: "the " + quantity(n.Aggregate) + " is " + n.value(n.Groups[0].Value) + " in all " + human.Int(len(n.Groups)) + " groups"}
	case n.Whole.Facts == 0:
		return n.extreme() // the endpoint gave the groups but nothing to compare them with
	case n.Measure == nil:
		return n.counts()
	case n.Function == insight.Avg:
		return n.averages()
	case n.Function == insight.Sum || n.Function == insight.Count:
		return n.totals()
	default:
		return n.extreme()
	}
}

// solid returns the groups that are fit to be named: they have enough facts, and
// labels that mean something. It asks for less until at least two are.
func (n narrator) solid() []int {
	enough := max(5, min(30, n.Whole.Facts/50)/len(n.Dimensions))
	for _, least := range []int{enough, 5, 0} {
		solid := slices.DeleteFunc(n.all(), func(i int) bool { return n.Groups[i].Facts < least })
		if named := slices.DeleteFunc(slices.Clone(solid), n.isOpaque); len(named) >= 2 && 2*len(named) > len(solid) {
			return named
		} else if len(solid) >= 2 {
			return solid
		}
	}
	return nil
}

func (n narrator) firstKey(group int) rdf.Term { return n.Groups[group].Keys[0] }

func (n narrator) isOpaque(group int) bool {
	g := n.Groups[group]
	for d, key := range g.Keys {
		if key.Kind == rdf.IRI && label.IsOpaque(key.Value, g.Labels[d]) {
			return true
		}
	}
	return false
}

// strongest returns the first of the indexes with the greatest strength.
// Differences of rounding do not count, so that every engine gets one sentence.
func strongest(indexes []int, strength func(i int) float64) int {
	best, most := indexes[0], strength(indexes[0])
	for _, i := range indexes[1:] {
		if s := strength(i); s > most && s-most > 1e-9*max(s, -s) {
			best, most = i, s
		}
	}
	return best
}
