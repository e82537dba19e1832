package question

import (
	"math"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/label"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/internal/surprise"
)

// This file holds the prior weights that all questions share. They are a judgement of
// what interests a reader, not statistics.

func (c *Candidate) leastSupport() float64 {
	least := c.Set.Size()
	for _, column := range c.Attributes() {
		least = min(least, column.Support)
	}
	return float64(least)
}

// weigh gives the candidate the penalties of its view and its attributes, and those of its shape
// and its coverage of the facts.
func (c *Candidate) weigh(facts float64) {
	c.Penalties = slices.Concat(c.Penalties, c.View.Penalties)
	for _, f := range c.Fields() {
		c.Penalties = append(c.Penalties, f.Penalties...)
	}
	if !c.inCube() {
		c.penalize(math.Pow(min(1, facts/float64(c.Set.Size())/0.8), 0.45), "many "+c.Set.Name.Many+" lack these attributes")
	}
	if c.Function == insight.Sum && !c.inCube() && !c.View.Parent.IsLedger() && !c.overTime() && !c.View.IsTally(c.Dimensions[0], c.Measure) {
		c.penalize(0.55, "outside a ledger, an average or a count says it more plainly")
	}
	if d := c.Dimensions[0]; c.IsDescriptive() && d.Neighbours > 0 && c.Measure == nil && model.IsNominal(d) {
		const reason = "it counts the neighbours over again, and is better told of them"
		if d.MultiValued*10 <= d.Support && d.Sharing < 1.005 { // each fact has its own
			c.penalize(0.8, reason)
		} else if d.MultiValued*10 > d.Support || d.Sharing < 1.5 {
			c.penalize(0.5, reason)
		}
	}
	if d := c.Dimensions[0]; c.IsDescriptive() && c.Measure == nil && d.Classifies && len(d.Path) == 1 && c.View.Parent.Mixed {
		c.penalize(min(5, 1/c.View.Penalties.Weight()), "a mixture is best told by its classes")
	}
	switch {
	case !c.View.Parent.IsLedger():
	case c.Measure == nil:
		c.penalize(0.55, "a total says more than a count")
	case c.Function == insight.Avg && c.View.Field(c.Measure).Additivity == model.Flow:
		c.penalize(0.6, "a total says more than an average")
	}
	if c.Measure == nil && model.IsCyclic(c.Dimensions[0]) {
		c.penalize(0.3+0.7*ramp(facts, 100, 1000), "so few "+c.many()+" show a timetable, not a habit")
	}
}

// sumsLedger reports whether the candidate sums an amount of a ledger.
func (c *Candidate) sumsLedger() bool { return c.Function == insight.Sum && c.View.Parent.IsLedger() }

// weighRelation penalizes a relation that is hard to read or that a reader expects. size is its
// unadjusted effect.
func (c *Candidate) weighRelation(r *search.Relation, size float64, similarity *model.Similarity) {
	const comfortable = 30 // groups
	fields := c.Fields()
	c.penalize(math.Pow(1+surprise.EffectiveGroups(r.Stats.Facts)/comfortable, -0.06), "it has many groups")
	if aboutNeighbour(c.Attributes()) {
		c.penalize(0.4, "it is about the neighbours, and better told of them")
	}
	for i, x := range fields {
		for _, y := range fields[:i] {
			if x.Family != "" && x.Family == y.Family {
				c.penalize(0.3, quoted(x.Label)+" and "+quoted(y.Label)+" say one kind of thing")
			}
		}
	}
	if c.Measure == nil {
		c.weighTwoDimensions(r, similarity)
		return
	}
	for _, d := range fields[:len(c.Dimensions)] {
		c.weighDimensionAndMeasure(d, fields[len(c.Dimensions)], similarity)
	}
	if m := c.Measure; m.Distinct <= 5 && !model.IsCount(m) {
		c.penalize(0.4, quoted(m.Label)+" has so few values that their shares say more than an average")
	}
	if !c.ofObservations() {
		c.penalize(1-0.25*ramp(size, 0.7, 0.9), "a dependence this close is likely a definition")
	}
}

// weighDimensionAndMeasure penalizes a dimension that is expected to go with the measure.
func (c *Candidate) weighDimensionAndMeasure(d, m *model.Field, similarity *model.Similarity) {
	size := func(f *model.Field) bool {
		return model.IsCount(f.Column) || slices.ContainsFunc(c.View.Fields, func(other *model.Field) bool {
			return other.Skewed && model.SameSource(other.Column, f.Column)
		})
	}
	switch ordinal := d.Dimension.Scale == insight.Ordinal && !model.IsCyclic(d.Column); {
	case d.Classifies:
		c.penalize(0.6, "a class is often defined by such a measure")
	case ordinal && size(d) && size(m):
		c.penalize(0.15, "large things are large in every way")
	case ordinal && (d.Leaf() == m.Leaf() || c.shareUnit(d, m) || label.ShareWord(d.PathLabel, m.PathLabel)):
		c.penalize(0.15, "they are two versions or two parts of one quantity")
	case model.IsCount(m.Column) && model.IsNominal(d.Column) && similarity.ShareTargets(c.View.Parent.FactSet, d.Path[0], m.Path[0]):
		c.penalize(0.15, "it counts the values that it groups by")
	case model.IsCount(m.Column):
		c.penalize(0.5, "an average number of values is hard to picture")
	case ordinal && d.Neighbours > 0 && model.IsCount(d.Column):
		c.penalize(0.2, "how much is known of a neighbour is no cause of anything")
	case ordinal && !model.IsCount(d.Column):
		c.penalize(0.45, "one number by another is harder to picture than groups with names")
	}
}

// shareUnit reports whether the numbers behind a dimension have the unit of a measure.
func (c *Candidate) shareUnit(d, m *model.Field) bool {
	return m.Measure.Unit != "" && m.Measure.Unit != "%" && slices.ContainsFunc(c.View.Fields, func(f *model.Field) bool {
		return f.Measure != nil && model.SameSource(f.Column, d.Column) && f.Measure.Unit == m.Measure.Unit
	})
}

// weighTwoDimensions penalizes two dimensions that are associated by definition.
func (c *Candidate) weighTwoDimensions(r *search.Relation, similarity *model.Similarity) {
	fields, set := c.Fields(), c.View.Parent.FactSet
	x, y := fields[0], fields[1]
	for _, d := range fields {
		switch {
		case d.Derivation() == attribute.Keyword:
			c.penalize(0.5, "a text mostly repeats what the other properties say")
		case model.IsCount(d.Column):
			c.penalize(0.2, "the average of "+quoted(d.Label)+" says it better")
		case d.Dimension.Scale == insight.Ordinal && d.Distinct > 5:
			c.penalize(0.5, "the average of "+quoted(d.Label)+" says it better")
		}
	}
	dependency := similarity.Dependency(set, x.Raw, y.Raw)
	c.penalize(1-0.93*ramp(max(dependency[0], dependency[1]), 0.75, 0.92), "one of them all but fixes the other, as by a definition")
	if model.IsNominal(x.Column) && model.IsNominal(y.Column) {
		c.penalize(1-0.9*ramp(surprise.Explained(r.Stats, c.cognates(r)), 0.05, 0.35), "values go with their namesakes")
	}
	if similarity.ShareTargets(set, x.Path[0], y.Path[0]) {
		c.penalize(0.15, "both lead to the same things")
	}
}

// aboutNeighbour reports whether all attributes lie beyond the same first step.
func aboutNeighbour(attributes []*attribute.Column) bool {
	return !slices.ContainsFunc(attributes, func(c *attribute.Column) bool {
		return c.Neighbours == 0 || c.Path[0] != attributes[0].Path[0]
	})
}

// ramp is 0 up to from, and rises evenly to 1 at to.
func ramp(x, from, to float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return max(0, min(1, (x-from)/(to-from)))
}
