package model

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/surprise"
	"github.com/spade/spade/rdf"
)

// Similarity tells which attributes carry the same information. It takes the catalog's columns, and
// is safe for concurrent use. The zero value is ready.
type Similarity struct {
	similar       memo[[2]*attribute.Column, bool]
	dependency    memo[[2]*attribute.Column, [2]float64]
	connected     memo[[2]*aggregate.FactSet, bool]
	sharedTargets memo[propertyPair, bool]
}

type propertyPair struct {
	set  *aggregate.FactSet
	x, y string
}

// A memo caches results by key. Two goroutines may both compute one.
type memo[K comparable, V any] struct{ known sync.Map }

func (m *memo[K, V]) get(key K, compute func() V) V {
	value, ok := m.known.Load(key)
	if !ok {
		value, _ = m.known.LoadOrStore(key, compute())
	}
	return value.(V)
}

// Connected reports whether two sets can hold the same finding: they share
// members, or one leads to the other. Islands and mountains both have an
// elevation, but a finding on one does not repeat one on the other.
func (s *Similarity) Connected(x, y *aggregate.FactSet) bool {
	return s.connected.get([2]*aggregate.FactSet{x, y}, func() bool {
		shared := int(x.Members.AndCardinality(y.Members))
		return x.Crawl != y.Crawl || 2*shared > min(x.Size(), y.Size()) || leadsTo(x, y) || leadsTo(y, x)
	})
}

// leadsTo reports whether most facts of one set have a neighbour that is
// described as the members of the other are.
func leadsTo(from, to *aggregate.FactSet) bool {
	usual := usualProperties(to.Columns, to.Size())
	found := make(map[string]int) // by first step
	for _, c := range from.Columns {
		if len(c.Path) == 2 && len(c.Derivations) == 0 && !isInverse(c) && 2*c.Support > from.Size() && slices.Contains(usual, c.Leaf()) {
			if found[c.Path[0]]++; found[c.Path[0]]*10 >= len(usual)*8 {
				return true
			}
		}
	}
	return false
}

// Similar reports whether attribute x of one set resembles y of the same or another. With anyTime,
// all dates of different sets do: a trend by an award's year repeats one by the winner's birth.
func (s *Similarity) Similar(xs *aggregate.FactSet, x *attribute.Column, ys *aggregate.FactSet, y *attribute.Column, anyTime bool) bool {
	if xs != ys && attribute.IsTime(x) && attribute.IsTime(y) {
		return anyTime || x.Leaf() == y.Leaf()
	}
	if x.IsSelf() || y.IsSelf() {
		return x == y
	}
	return s.similar.get([2]*attribute.Column{x, y}, func() bool {
		if xs != ys {
			return sameMeaning(x, y) || s.reachesSimilar(xs, x, y) || s.reachesSimilar(ys, y, x)
		}
		return SameSource(x, y) || attribute.Related(x.Attribute, y.Attribute) && IsNominal(x) && IsNominal(y) || s.similarByValues(xs, x, y)
	})
}

// Equivalent is stricter than Similar: each of two categories determines the other, or they have the
// same values. A scorer determines the team, yet both are worth a ranking.
func (s *Similarity) Equivalent(xs *aggregate.FactSet, x *attribute.Column, ys *aggregate.FactSet, y *attribute.Column) bool {
	const nearly = 0.8
	switch {
	case !IsNominal(x) || !IsNominal(y) || x.IsSelf() || y.IsSelf():
		return s.Similar(xs, x, ys, y, false)
	case xs != ys:
		return sameMeaning(x, y)
	default:
		dependency := s.Dependency(xs, x, y)
		return SameSource(x, y) || min(dependency[0], dependency[1]) >= nearly || sameValues(xs, x, y)
	}
}

// reachesSimilar reports whether x's set also reaches the property of y, by an attribute similar to x.
func (s *Similarity) reachesSimilar(set *aggregate.FactSet, x, y *attribute.Column) bool {
	return slices.ContainsFunc(set.Columns, func(c *attribute.Column) bool {
		usable := c.Dimension != nil || c.Measure != nil
		return usable && c.Leaf() == y.Leaf() && c.Derivation() == y.Derivation() && sameMeaning(c, y) && s.Similar(set, x, set, c, false)
	})
}

// SameSource reports whether two attributes are derived from the same values.
func SameSource(x, y *attribute.Column) bool {
	return slices.Equal(x.Path, y.Path) && IsCount(x) == IsCount(y) && IsCyclic(x) == IsCyclic(y)
}

// similarByValues compares two attributes of one set by their values.
func (s *Similarity) similarByValues(set *aggregate.FactSet, x, y *attribute.Column) bool {
	const nearlyDetermines, closelyCorrelated = 0.7, 0.8
	switch {
	case IsNominal(x) && IsNominal(y):
		dependency := s.Dependency(set, x, y)
		return max(dependency[0], dependency[1]) >= nearlyDetermines || x.Kind == attribute.Resources && sameValues(set, x, y)
	case IsNominal(x) || IsNominal(y):
		return false
	default:
		return math.Abs(correlation(set, x, y)) >= closelyCorrelated
	}
}

// Dependency returns how nearly dimension x determines y, and y determines x, from 0 to 1.
func (s *Similarity) Dependency(set *aggregate.FactSet, x, y *attribute.Column) [2]float64 {
	return s.dependency.get([2]*attribute.Column{x, y}, func() [2]float64 {
		xs, ys := make([]float64, len(x.Dimension.Keys)), make([]float64, len(y.Dimension.Keys))
		t, groups := surprise.GroupStats{Keys: make([][]uint32, 2)}, make(map[[2]uint32]int)
		for fact := range set.Size() {
			is, js := x.Dimension.Of(fact), y.Dimension.Of(fact)
			if len(is) == 0 || len(js) == 0 {
				continue
			}
			for _, j := range js {
				ys[j]++
			}
			for _, i := range is {
				xs[i]++
				for _, j := range js {
					g, known := groups[[2]uint32{i, j}]
					if !known {
						g, groups[[2]uint32{i, j}] = len(t.Facts), len(t.Facts)
						t.Keys[0], t.Keys[1], t.Facts = append(t.Keys[0], i), append(t.Keys[1], j), append(t.Facts, 0)
					}
					t.Facts[g]++
				}
			}
		}
		return [2]float64{surprise.Dependency(t, 0, xs), surprise.Dependency(t, 1, ys)}
	})
}

// ShareTargets reports whether two properties lead to the same resources, directly or one step
// further. Their association is then trivial: most people who die in Paris are French.
func (s *Similarity) ShareTargets(set *aggregate.FactSet, x, y string) bool {
	leadsFrom := func(c *attribute.Column, property string) bool {
		return c.Path[0] == property && IsNominal(c) && c.Kind == attribute.Resources && !c.Classifies
	}
	return x != y && s.sharedTargets.get(propertyPair{set, min(x, y), max(x, y)}, func() bool {
		return slices.ContainsFunc(set.Columns, func(a *attribute.Column) bool {
			return leadsFrom(a, x) && slices.ContainsFunc(set.Columns, func(b *attribute.Column) bool { return leadsFrom(b, y) && sameValues(set, a, b) })
		})
	})
}

// sameValues reports whether two dimensions mostly agree on each fact, as the country of birth and
// of citizenship do. It corrects for chance agreement, measured on unrelated pairs of facts.
func sameValues(set *aggregate.FactSet, x, y *attribute.Column) bool {
	const enough, fewest = 2000, 10 // facts
	if x.Kind == attribute.Booleans || x.Kind == attribute.Numbers {
		return false
	}
	share := func(xs, ys []uint32) bool {
		return slices.ContainsFunc(xs, func(i uint32) bool {
			return slices.ContainsFunc(ys, func(j uint32) bool { return x.Dimension.Keys[i] == y.Dimension.Keys[j] })
		})
	}
	var both []int
	for fact := 0; fact < set.Size(); fact += 1 + set.Size()/enough {
		if len(x.Dimension.Of(fact)) > 0 && len(y.Dimension.Of(fact)) > 0 {
			both = append(both, fact)
		}
	}
	var agree, byChance int
	for i, fact := range both {
		if share(x.Dimension.Of(fact), y.Dimension.Of(fact)) {
			agree++
		}
		if unrelated := both[(i+len(both)/2)%len(both)]; share(x.Dimension.Of(fact), y.Dimension.Of(unrelated)) {
			byChance++
		}
	}
	return len(both) >= fewest && 2*(agree-byChance) > len(both)-byChance
}

// correlation is Spearman's, between two ordered attributes.
func correlation(set *aggregate.FactSet, x, y *attribute.Column) float64 {
	const enough, fewest = 20_000, 10 // facts
	var xs, ys []float64
	for fact := 0; fact < set.Size(); fact += 1 + set.Size()/enough {
		a, hasA := sortKey(x, fact)
		if b, hasB := sortKey(y, fact); hasA && hasB {
			xs, ys = append(xs, a), append(ys, b)
		}
	}
	if len(xs) < fewest {
		return 0
	}
	return stat.Correlation(surprise.NewRanks(xs).Values, surprise.NewRanks(ys).Values, nil)
}

// sortKey returns a number that orders the facts as the attribute does.
func sortKey(c *attribute.Column, fact int) (float64, bool) {
	if c.Measure != nil {
		values := c.Measure.Of(fact)
		return stat.Mean(values, nil), len(values) > 0
	}
	if codes := c.Dimension.Of(fact); len(codes) > 0 {
		return float64(codes[0]), true
	}
	return 0, false
}

// sameMeaning compares attributes of different sets, which have no facts in common: numbers by
// their property, and categories by their values too.
func sameMeaning(x, y *attribute.Column) bool {
	sameLeaf := x.Leaf() == y.Leaf() && IsCount(x) == IsCount(y) && IsCyclic(x) == IsCyclic(y)
	if !IsNominal(x) || !IsNominal(y) {
		return sameLeaf
	}
	if sameLeaf {
		return overlap(x.Dimension, y.Dimension) >= 0.3
	}
	return x.Kind != attribute.Booleans && overlap(x.Dimension, y.Dimension) >= 0.6
}

// overlap returns the share that the distributions of two dimensions have in common.
func overlap(x, y *attribute.Dimension) float64 {
	shares := make(map[rdf.Term]float64, len(x.Keys))
	for code, n := range x.Frequencies() {
		shares[x.Keys[code]] = n / float64(len(x.Codes))
	}
	var common float64
	for code, n := range y.Frequencies() {
		common += min(shares[y.Keys[code]], n/float64(len(y.Codes)))
	}
	return common
}
