package analysis

import (
	"context"
	"slices"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/human"
	"github.com/spade/spade/internal/model"
	"github.com/spade/spade/internal/search"
	"github.com/spade/spade/rdf"
)

// A ModelledSet is what the model makes of one whole fact set. It is read-only.
type ModelledSet struct {
	*model.AnnotatedSet
	// Columns are the catalog's, but for a cube's amount, which has the name of its series.
	Columns []*attribute.Column

	uses map[string][]use // by the attribute's ID
}

// A use is an attribute as one view has it.
type use struct {
	*model.Field
	in *model.View
}

// ModelledSets models the fact sets before any slice, and returns the most central first.
func (a *Analysis) ModelledSets(ctx context.Context) ([]*ModelledSet, error) {
	sets, err := a.FactSets(ctx)
	if err != nil {
		return nil, err
	}
	m, err := a.model(sets, search.Options{})
	if err != nil {
		return nil, err
	}
	modelled := make([]*ModelledSet, len(m.Sets))
	for i, set := range m.Sets {
		modelled[i] = newModelledSet(set)
	}
	return modelled, nil
}

func newModelledSet(set *model.AnnotatedSet) *ModelledSet {
	m := &ModelledSet{set, slices.Clone(set.Columns), make(map[string][]use)}
	for _, v := range set.Views {
		for _, f := range v.Fields {
			m.uses[f.ID()] = append(m.uses[f.ID()], use{f, v})
		}
	}
	for i, c := range m.Columns {
		if uses := m.uses[c.ID()]; c.Measure != nil && m.isOneSeries(uses) {
			named := *c
			named.Label, named.PathLabel = uses[0].Label, uses[0].Label
			m.Columns[i] = &named
		}
	}
	return m
}

// isOneSeries reports whether the views of a measure are all tables of one cube. They
// then hold no key but the cube's own, which other tables show.
func (m *ModelledSet) isOneSeries(uses []use) bool {
	return len(uses) > 0 && !slices.ContainsFunc(uses, func(u use) bool {
		return u.in.Cuboid == nil || u.Label != uses[0].Label ||
			slices.ContainsFunc(u.in.Slice, func(held aggregate.Condition) bool { return m.shown(held.Column.ID()) == nil })
	})
}

// shown returns the keys of an attribute that the tables of a cube show.
func (m *ModelledSet) shown(id string) (keys []rdf.Term) {
	seen := make(map[rdf.Term]bool)
	for _, u := range m.uses[id] {
		if u.in.Cuboid == nil || !slices.Contains(u.in.Cuboid.Dimensions, u.Column) {
			continue
		}
		for _, key := range u.Dimension.Keys {
			if !seen[key] {
				seen[key], keys = true, append(keys, key)
			}
		}
	}
	return keys
}

// Levels returns the finest values of a cube's key, if it has totals or coarser
// ones too. Else it returns nil.
func (m *ModelledSet) Levels(id string) []rdf.Term {
	i := slices.IndexFunc(m.Columns, func(c *attribute.Column) bool { return c.ID() == id && model.IsNominal(c) })
	if keys := m.shown(id); i >= 0 && len(keys) < len(m.Columns[i].Dimension.Keys) {
		return keys
	}
	return nil
}

// Penalty returns the model's penalty on an attribute, in the view where that is
// least. The factor is 0 for one that no question is asked of.
func (m *ModelledSet) Penalty(c *attribute.Column) model.Penalty {
	var penalty model.Penalty
	for _, u := range m.uses[c.ID()] {
		if weight := u.Penalties.Weight(); weight > penalty.Factor {
			penalty = model.Penalty{Factor: weight, Reason: u.Penalties.Heaviest().Reason}
		}
	}
	return penalty
}

// addsUp reports whether the model lets the values of a measure be summed at all.
func (m *ModelledSet) addsUp(measure *attribute.Column) bool {
	uses := m.uses[measure.ID()]
	return len(uses) == 0 || slices.ContainsFunc(uses, func(u use) bool { return u.Additivity != model.Rate })
}

// pooled names the attributes whose values findings on a measure keep apart, and
// that are not among those given.
func (m *ModelledSet) pooled(measure *attribute.Column, apart []attribute.Attribute) (labels []string) {
	for _, u := range m.uses[measure.ID()] {
		if len(u.in.Slice) == 0 && u.in.Cuboid == nil {
			return nil
		}
		for _, held := range u.in.Slice {
			name := quoted(held.Column.PathLabel)
			if !relatedToAny(held.Column, apart) && !slices.Contains(labels, name) {
				labels = append(labels, name)
			}
		}
	}
	return labels
}

func relatedToAny(c *attribute.Column, others []attribute.Attribute) bool {
	return slices.ContainsFunc(others, func(other attribute.Attribute) bool { return attribute.Related(c.Attribute, other) })
}

// Cautions says where an aggregate that a user chose does what no finding would.
func (a *Analysis) Cautions(m *ModelledSet, by []*attribute.Column, measure *attribute.Column, f insight.Function) (cautions []string) {
	if measure == nil || f == insight.Count {
		return nil
	}
	apart := a.slicedBy()
	for _, c := range by {
		if m.Levels(c.ID()) != nil && !relatedToAny(c, a.slicedBy()) {
			cautions = append(cautions, "Some values of "+quoted(c.Label)+" are totals of others, so the groups are no parts of one whole.")
		}
		apart = append(apart, c.Attribute)
	}
	if pooled := m.pooled(measure, apart); len(pooled) > 0 {
		cautions = append(cautions, "These figures mix all values of "+human.List(pooled)+". Spade's findings keep those apart, "+
			"since they may be totals beside their parts, or different series or dates. Group by them too, or click into one value.")
	}
	if f == insight.Sum && !m.addsUp(measure) {
		cautions = append(cautions, "Spade takes "+quoted(measure.Label)+" for a rate, a price or a size, whose total means little.")
	}
	return cautions
}

// slicedBy returns the attributes of the slice.
func (a *Analysis) slicedBy() (attributes []attribute.Attribute) {
	for _, r := range a.Slice {
		attributes = append(attributes, r.Attribute)
	}
	return attributes
}

func quoted(text string) string { return "“" + human.Line(text) + "”" }
