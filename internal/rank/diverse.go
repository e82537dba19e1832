package rank

import (
	"slices"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
)

// TwinsPerInsight is how many aggregates [Diverse] should be given for each one wanted.
const TwinsPerInsight = 200

// A Folded aggregate is shown in place of its twins.
type Folded struct {
	search.Found
	Twins []AggregateTwin
}

// An AggregateTwin is an aggregate that repeats a chosen one, with the reason.
type AggregateTwin struct {
	aggregate.Aggregate
	Reason string
}

// Diverse returns the first k of a list by one of the paper's scores, with twins folded into the
// best of them. The scores stay as they are.
func Diverse(found []search.Found, k int) []Folded {
	similarity := new(model.Similarity)
	var chosen []Folded
	for found = slices.Clone(found); len(chosen) < k && len(found) > 0; {
		best := Folded{Found: found[0]}
		found = slices.DeleteFunc(found[1:], func(other search.Found) bool {
			reason := sameRelation(best.Aggregate, other.Aggregate, similarity)
			if reason != "" && len(best.Twins) < maxTwins {
				best.Twins = append(best.Twins, AggregateTwin{other.Aggregate, reason})
			}
			return reason != ""
		})
		chosen = append(chosen, best)
	}
	return chosen
}

func sameRelation(shown, other aggregate.Aggregate, similarity *model.Similarity) string {
	xs, ys := shown.Attributes(), other.Attributes()
	match := func(x, y *attribute.Column) bool { return similarity.Similar(shown.Set, x, other.Set, y, len(xs) > 1) }
	switch {
	case len(xs) != len(ys) && min(len(xs), len(ys)) == 1, !similarity.Connected(shown.Set, other.Set), !pairUp(xs, ys, match):
		return ""
	case shown.Set != other.Set:
		return "the same relation, on another fact set"
	case len(xs) != len(ys):
		return "the same relation, with a dimension more or less"
	case pairUp(xs, ys, model.SameSource):
		return "the same attributes, aggregated another way"
	default:
		return "the same relation, by an attribute that splits the facts alike"
	}
}
