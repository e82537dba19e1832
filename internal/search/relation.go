package search

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spade/spade/cube"
	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/subset"
	"github.com/spade/spade/internal/surprise"
)

// familyWiseError is the tolerated probability that a whole run reports any noise.
const familyWiseError = 0.05

// A Scope is a fact set in which to look for relations.
type Scope struct {
	Set *aggregate.FactSet
	// Weight is the set's prior weight, up to 1, and Priors are those of the columns to be
	// tried. They share out the significance level, and decide which columns enter pairs.
	Weight float64
	Priors map[*attribute.Column]float64
	// Dimension, if set, narrows the columns that facts are grouped by.
	Dimension func(c *attribute.Column) bool
	// Counts is set if relations between dimensions alone are wanted too.
	Counts bool
}

// A Relation is an aggregate of two or three attributes, evaluated for a significance test: a count
// by two dimensions, or a measure's ranks by one or two.
type Relation struct {
	aggregate.Aggregate
	Scope int // an index into the scopes
	Stats surprise.GroupStats
	Ranks surprise.Ranks // of the measure, if there is one
	Facts float64        // in some group

	profile *profile
	test    surprise.Test
}

// Relations evaluates the relations of the scopes, and calls visit with each, from
// several goroutines. It returns their number.
func Relations(ctx context.Context, scopes []Scope, o Options, visit func(*Relation) error) (int, error) {
	o.MaxDimensions = min(o.MaxDimensions, 2)
	var lattices []lattice
	for _, scope := range scopes {
		lattices = append(lattices, newSpace(scope.Set, o, scope.rules()).lattices()...)
	}
	profiles, err := newProfiles(ctx, scopes, lattices)
	if err != nil {
		return 0, err
	}
	// Candidates of two attributes and of three have separate shares of the significance
	// level, or the many complex ones would leave none for the few simple ones.
	var priors [4]float64
	n := 0
	for _, l := range lattices {
		for _, a := range profiles[l.set].candidates(l, o) {
			priors[len(a.Attributes())] += profiles[l.set].prior(a)
			n++
		}
	}
	return n, each(ctx, lattices, func(l lattice, options cube.Options) error {
		relations, err := profiles[l.set].evaluate(ctx, l, o, options)
		for i := 0; err == nil && i < len(relations); i++ {
			r := relations[i]
			attributes := len(r.Attributes())
			r.test.Alpha = familyWiseError / float64(int(1)<<(attributes-1)) * r.profile.prior(r.Aggregate) / priors[attributes]
			err = visit(r)
		}
		return err
	})
}

// Relate evaluates one aggregate for a test on its own, with no correction. It returns nil if the
// groups are too small to be tested.
func Relate(ctx context.Context, a aggregate.Aggregate) (*Relation, error) {
	l := lattice{set: a.Set, dimensions: a.Dimensions, measures: a.Attributes()[len(a.Dimensions):]}
	l.nodes = []cube.Node{{Dims: 1<<len(a.Dimensions) - 1}}
	profiles, err := newProfiles(ctx, []Scope{{Set: a.Set, Counts: a.Measure == nil}}, []lattice{l})
	if err != nil {
		return nil, err
	}
	relations, err := profiles[a.Set].evaluate(ctx, l, Options{}, cube.Options{})
	if len(relations) == 0 {
		return nil, err
	}
	relations[0].test.Alpha = familyWiseError
	return relations[0], nil
}

func (s Scope) rules() rules {
	return rules{
		prior: func(c *attribute.Column) (float64, bool) {
			prior, ok := s.Priors[c]
			return prior, ok
		},
		dimension: s.Dimension,
		distinct:  true,
		node: func(dimensions []*attribute.Column) bool {
			// An average is clearer than bins, and two dates only show a duration.
			return !slices.ContainsFunc(dimensions, func(c *attribute.Column) bool { return c.Derivation() == attribute.Bin }) &&
				(!attribute.IsTime(dimensions[0]) || !attribute.IsTime(dimensions[1]))
		},
	}
}

// candidates lists the aggregates of a lattice that are to be tested.
func (p *profile) candidates(l lattice, o Options) []aggregate.Aggregate {
	var all []aggregate.Aggregate
	for _, node := range l.nodes {
		if a := l.aggregate(node, nil, insight.Count); p.Counts && len(a.Dimensions) == 2 && o.Involved(a.Dimensions) {
			all = append(all, a)
		}
		for m, measure := range l.measures {
			if p.wants(l, node, m) {
				all = append(all, l.aggregate(node, measure, insight.Avg))
			}
		}
	}
	return all
}

// wants reports whether a measure is to be tested in a node. It cannot be where
// the groups of two dimensions hold under two facts each.
func (p *profile) wants(l lattice, node cube.Node, m int) bool {
	cells := 1.0
	for _, d := range subset.Pick(node.Dims, l.dimensions) {
		cells *= p.dimensions[d].groups
	}
	return node.Wants(m) != 0 && (node.Dims.Len() == 1 || 2*cells <= float64(l.measures[m].Support))
}

// evaluate runs the cube on l with each measure replaced by its ranks.
func (p *profile) evaluate(ctx context.Context, l lattice, o Options, options cube.Options) ([]*Relation, error) {
	ranked := p.ranked(l.dimensions, l.measures)
	for _, node := range l.nodes {
		funcs := make([]cube.FuncSet, len(ranked.Measures))
		for m := range l.measures {
			if p.wants(l, node, m) {
				funcs[2*m], funcs[2*m+1] = cube.Funcs(cube.Sum), cube.Funcs(cube.Sum)
			}
		}
		ranked.Nodes = append(ranked.Nodes, cube.Node{Dims: node.Dims, Funcs: funcs})
	}
	tables, err := cube.Group(ctx, ranked, options)
	if err != nil {
		return nil, err
	}
	var relations []*Relation
	for _, a := range p.candidates(l, o) {
		t := tables[slices.IndexFunc(l.nodes, func(node cube.Node) bool { return slices.Equal(subset.Pick(node.Dims, l.dimensions), a.Dimensions) })]
		r := &Relation{Aggregate: a, Scope: p.index, Facts: p.covered(a), profile: p}
		if a.Measure == nil {
			r.Stats = countsOf(t)
		} else {
			r.Stats, r.Ranks = ranksOf(t, 2*slices.Index(l.measures, a.Measure)), p.ranks[a.Measure].Ranks
		}
		if r.Facts > 0 {
			r.test = surprise.Test{Overlap: floats.Sum(r.Stats.Facts) / r.Facts, DesignEffect: designEffect(a)}
			relations = append(relations, r)
		}
	}
	return relations, nil
}

func countsOf(t cube.Table) surprise.GroupStats {
	counts := surprise.GroupStats{Keys: t.Keys, Facts: make([]float64, len(t.Facts))}
	for g, n := range t.Facts {
		counts.Facts[g] = float64(n)
	}
	return counts
}

// ranksOf reads the ranks in column m of t and their squares in the next.
func ranksOf(t cube.Table, m int) surprise.GroupStats {
	n := len(t.Facts)
	ranks := surprise.GroupStats{Keys: t.Keys, Facts: make([]float64, n), Sum: make([]float64, n), Squares: make([]float64, n)}
	for g, cell := range t.Cells[m] {
		ranks.Facts[g], ranks.Sum[g], ranks.Squares[g] = float64(cell.Facts), cell.Sum, t.Cells[m+1][g].Sum
	}
	return ranks
}
