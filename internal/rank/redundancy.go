package rank

import (
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
)

// whyTwin says why other adds nothing to shown, or returns "".
func whyTwin(shown, other *Entry, similarity *model.Similarity) string {
	xs, ys := shown.Fields(), other.Fields()
	xSet, ySet := shown.View.Parent.FactSet, other.View.Parent.FactSet
	if other.Finding != nil && other.Finding.Sentence == shown.Finding.Sentence {
		return "the same sentence"
	}
	if shown.View.Cuboid != nil || other.View.Cuboid != nil {
		return whyCuboidTwin(shown, other)
	}
	if sameLead(shown, other) && shown.IsDescriptive() && other.IsDescriptive() && sameFigure(shown, other) {
		return "the same leader, with the same figure"
	}
	if !similarity.Connected(xSet, ySet) || differInSeries(shown, other) || shown.View.Winners != other.View.Winners {
		return ""
	}
	match := func(x, y *model.Field) bool { return similarity.Similar(xSet, x.Raw, ySet, y.Raw, true) }
	if shown.IsDescriptive() || other.IsDescriptive() {
		match = func(x, y *model.Field) bool { return similarity.Equivalent(xSet, x.Raw, ySet, y.Raw) }
	}
	if shown.IsDescriptive() && other.IsDescriptive() {
		if shown.Function != insight.Max && other.Function != insight.Max && (xSet == ySet || shown.Measure != nil || other.Measure == nil) { // a count and a total by the same groups
			xs, ys = xs[:len(shown.Dimensions)], ys[:len(other.Dimensions)]
		}
		if attribute.IsTime(xs[0].Column) && xSet != ySet && shown.Measure == nil && other.Measure == nil && xs[0].Neighbours > 0 && ys[0].Neighbours > 0 {
			return "" // goals and cards by the year of their match are two series
		}
	} else if shown.IsDescriptive() != other.IsDescriptive() && (shown.Function == insight.Max || other.Function == insight.Max || xSet != ySet) {
		return ""
	}
	switch {
	case len(xs) != len(ys) || !pairUp(xs, ys, match):
		return ""
	case xSet != ySet:
		return "the same relation, on another fact set"
	case shown.Set.String() != other.Set.String():
		return "the same relation, in another slice"
	case pairUp(xs, ys, func(x, y *model.Field) bool { return model.SameSource(x.Column, y.Column) }):
		return "the same attributes, aggregated another way"
	default:
		return "the same relation, by an attribute that splits the facts alike"
	}
}

// differInSeries reports whether two entries measure different things with one
// property, as temperature and humidity may.
func differInSeries(a, b *Entry) bool {
	return a.Measure != nil && b.Measure != nil && a.View.MeasuresOnly && b.View.MeasuresOnly && a.Measure.Label != b.Measure.Label
}

// whyCuboidTwin compares two tables of data cubes, which repeat each other if they
// ask the same of one series.
func whyCuboidTwin(shown, other *Entry) string {
	x, y := shown.View.Parent, other.View.Parent
	if shown.View.Cuboid == nil || other.View.Cuboid == nil || x != y && !x.Within(y.FactSet) && !y.Within(x.FactSet) {
		return ""
	}
	xs, ys := shown.Fields()[:len(shown.Dimensions)], other.Fields()[:len(other.Dimensions)]
	sameKeys := len(xs) == len(ys) && pairUp(xs, ys, func(x, y *model.Field) bool { return x.Raw.ID() == y.Raw.ID() })
	sameSeries := shown.Measure.Label == other.Measure.Label && shown.Measure.ID() == other.Measure.ID()
	switch {
	case sameSeries && sameKeys:
		return "the same table"
	case sameSeries && shown.Question() == insight.Trend && other.Question() == insight.Trend:
		return "the same series, in whole or in parts"
	case sameKeys && other.View.Field(other.Measure).IsShare:
		return "the same table, in shares"
	default:
		return ""
	}
}

func sameLead(a, b *Entry) bool {
	return b.Finding != nil && a.Finding.Lead != "" && a.Finding.Lead == b.Finding.Lead
}

func sameFigure(a, b *Entry) bool {
	x, y := a.Finding, b.Finding
	return len(x.Subjects) > 0 && len(y.Subjects) > 0 && search.Round(x.Groups[x.Subjects[0]].Value) == search.Round(y.Groups[y.Subjects[0]].Value)
}

// pairUp reports whether each of the shorter list has its own match in the other.
func pairUp[T any](xs, ys []T, match func(x, y T) bool) bool {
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

// categoryOf puts leaders and shares in one category, since they read alike.
func categoryOf(e *Entry) insight.Question {
	if e.Question() == insight.Share || e.Dimensions[0].IsSelf() {
		return insight.Leader
	}
	return e.Question()
}

// redundancy returns the penalties of other for what it has in common with shown, which has the
// given place in the list, after those before.
func redundancy(before []*Entry, shown, other *Entry, place string, similarity *model.Similarity) model.Penalties {
	const sameSet, sameLeader = 0.98, 0.5
	var penalties model.Penalties
	xSet, ySet := shown.View.Parent.FactSet, other.View.Parent.FactSet
	if xSet == ySet {
		penalties = penalties.With(sameSet, "the list has several findings on this set")
	}
	if categoryOf(shown) == categoryOf(other) {
		penalties = penalties.With(categoryFactor(before, shown, xSet == ySet), "the list has several findings of this kind")
	}
	if sameLead(shown, other) && (shown.IsDescriptive() == other.IsDescriptive()) {
		penalties = penalties.With(sameLeader, place+" is about "+other.Finding.Lead+" too")
	}
	if differInSeries(shown, other) && other.View.Cuboid != nil && shown.Question() == other.Question() &&
		slices.EqualFunc(shown.Dimensions, other.Dimensions, func(x, y *attribute.Column) bool { return x.ID() == y.ID() }) {
		penalties = penalties.With(0.75, place+" asks the same of another series")
	}
	for _, y := range other.Fields() {
		factor := 1.0
		for _, x := range shown.Fields() {
			factor = min(factor, attributeFactor(shown, x, other, y, similarity))
		}
		penalties = penalties.With(max(factor, leastFactor(shown, other, y)), place+" shows “"+y.Label+"”, or its like, too")
	}
	return penalties
}

// The penalties for an attribute that the list already shows.
const sameAttribute, otherRanking, relatedAttribute, mentioned = 0.6, 0.75, 0.85, 0.96

// attributeFactor compares attribute x of shown with y of other.
func attributeFactor(shown *Entry, x *model.Field, other *Entry, y *model.Field, similarity *model.Similarity) float64 {
	xSet, ySet := shown.View.Parent.FactSet, other.View.Parent.FactSet
	switch {
	case y.IsSelf() && x.IsSelf() && xSet == ySet:
		return otherRanking
	case y.IsSelf() || x.IsSelf():
		return 1
	case xSet != ySet && (shown.Dimensions[0].IsSelf() || other.Dimensions[0].IsSelf()):
		if x.Leaf() == y.Leaf() {
			return otherRanking
		}
		return 1
	case x.Leaf() == y.Leaf() && !model.IsNominal(x.Column) && (x.Measure == nil || x.Label == y.Label),
		xSet == ySet && attribute.IsTime(x.Column) && attribute.IsTime(y.Column), similarity.Equivalent(xSet, x.Raw, ySet, y.Raw):
		return sameAttribute
	case xSet == ySet && (x.Family != "" && x.Family == y.Family || similarity.Similar(xSet, x.Raw, ySet, y.Raw, false)):
		return relatedAttribute
	default:
		return 1
	}
}

// leastFactor returns the lowest factor that attribute y can get. It is high where showing y again
// is not a repetition.
func leastFactor(shown, other *Entry, y *model.Field) float64 {
	switch {
	// A relation may explain a descriptive finding, a cube has few attributes,
	// and each series of a sensor has its own day and season.
	case shown.IsDescriptive() != other.IsDescriptive() || other.View.Cuboid != nil || differInSeries(shown, other):
		return mentioned
	case y.Measure != nil && y.Additivity == model.Flow && other.View.Parent.IsLedger(): // a ledger is about its amount
		return 0.92
	case categoryOf(shown) != categoryOf(other) || shown.View.Winners != other.View.Winners:
		return relatedAttribute
	default:
		return 0
	}
}

// categoryFactor is the penalty for one more finding in shown's category. The first few leaders are
// free.
func categoryFactor(before []*Entry, shown *Entry, sameSet bool) float64 {
	n := 1
	for _, e := range before {
		if categoryOf(e) == categoryOf(shown) {
			n++
		}
	}
	switch kind := categoryOf(shown); {
	case kind == insight.Leader && n < 4:
		return 1
	case kind == insight.Leader && sameSet:
		return 0.8
	case kind == insight.Leader:
		return 0.93
	case kind == insight.Contrast:
		return 0.97
	default:
		return 0.88
	}
}
