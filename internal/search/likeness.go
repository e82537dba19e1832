package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spade/spade/insight"
	"github.com/spade/spade/internal/aggregate"
	"github.com/spade/spade/internal/attribute"
	"github.com/spade/spade/internal/cube"
	"github.com/spade/spade/internal/rdf"
	"github.com/spade/spade/internal/surprise"
)

// likeness tells which attributes say the same about the facts.
type likeness struct {
	ctx   context.Context
	known map[[2]*attribute.Column]bool
	links map[[2]*aggregate.FactSet]bool
	err   error // the first one; later answers mean nothing
}

func newLikeness(ctx context.Context) *likeness {
	return &likeness{ctx: ctx, known: make(map[[2]*attribute.Column]bool), links: make(map[[2]*aggregate.FactSet]bool)}
}

// connected reports whether two sets can hold the same finding: they share
// members, or one leads to the other. High islands are no news about mountains.
func (l *likeness) connected(x, y *aggregate.FactSet) bool {
	pair := [2]*aggregate.FactSet{x, y}
	connected, ok := l.links[pair]
	if !ok {
		shared := int(x.Members.AndCardinality(y.Members))
		connected = x.Crawl != y.Crawl || 2*shared > min(x.Size(), y.Size()) || leadsTo(x, y) || leadsTo(y, x)
		l.links[pair] = connected
	}
	return connected
}

// leadsTo reports whether most facts of one set have a neighbour that is
// described as the members of the other are.
func leadsTo(from, to *aggregate.FactSet) bool {
	usual := usualProperties(to)
	found := make(map[string]int) // by first step
	for _, c := range from.Columns {
		if len(c.Path) == 2 && len(c.Derivations) == 0 && 2*c.Support > from.Size() && slices.Contains(usual, c.Leaf()) {
			if found[c.Path[0]]++; found[c.Path[0]]*10 >= len(usual)*8 {
				return true
			}
		}
	}
	return false
}

// alike compares attribute x of one set with y of the same or another. With
// anyTime, two times of different sets are alike: one trend against the year of
// an award and against the winner's birth is one finding.
func (l *likeness) alike(xs *aggregate.FactSet, x *attribute.Column, ys *aggregate.FactSet, y *attribute.Column, anyTime bool) bool {
	if xs != ys && isTime(x) && isTime(y) {
		return anyTime || x.Leaf() == y.Leaf()
	}
	pair := [2]*attribute.Column{x, y}
	alike, ok := l.known[pair]
	if !ok {
		if xs == ys {
			alike = sameSource(x, y) || attribute.Related(x.Attribute, y.Attribute) && isNominal(x) && isNominal(y) || l.splitAlike(xs, x, y)
		} else {
			alike = sameMeaning(x, y) || l.bridged(xs, x, y) || l.bridged(ys, y, x)
		}
		l.known[pair] = alike
	}
	return alike
}

// bridged reports whether x's set has its own view of y, which is like x.
func (l *likeness) bridged(set *aggregate.FactSet, x, y *attribute.Column) bool {
	return slices.ContainsFunc(set.Columns, func(c *attribute.Column) bool {
		usable := c.Dimension != nil || c.Measure != nil
		return usable && c.Leaf() == y.Leaf() && c.Derivation() == y.Derivation() && sameMeaning(c, y) && l.alike(set, x, set, c, false)
	})
}

func isTime(c *attribute.Column) bool { return c.Role == attribute.CalendarYear }

func isCount(c *attribute.Column) bool { return c.Derivation() == attribute.Count }

func isNominal(c *attribute.Column) bool {
	return c.Dimension != nil && c.Dimension.Scale == insight.Nominal
}

// sameSource reports whether two attributes are views of the same values.
func sameSource(x, y *attribute.Column) bool {
	return slices.Equal(x.Path, y.Path) && isCount(x) == isCount(y)
}

// splitAlike compares two attributes of one set by their values.
func (l *likeness) splitAlike(set *aggregate.FactSet, x, y *attribute.Column) bool {
	const nearlyFixes, closelyCorrelated = 0.7, 0.8
	switch {
	case isNominal(x) && isNominal(y):
		t, err := aggregate.Aggregate{Set: set, Dimensions: []*attribute.Column{x, y}}.Group(l.ctx, cube.Options{})
		if err != nil {
			l.err = err
			return false
		}
		return dependency(set, x, y, countsOf(t)) >= nearlyFixes || x.Kind == attribute.Resources && sameValues(set, x, y)
	case isNominal(x) || isNominal(y):
		return false
	default:
		return math.Abs(correlation(set, x, y)) >= closelyCorrelated
	}
}

// sameValues reports whether facts mostly have a value in common between two
// attributes, as with the country of birth and of citizenship. Some would by
// chance, which pairing each fact with a stranger measures.
func sameValues(set *aggregate.FactSet, x, y *attribute.Column) bool {
	const enough, fewest = 2000, 10 // facts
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
		if stranger := both[(i+len(both)/2)%len(both)]; share(x.Dimension.Of(fact), y.Dimension.Of(stranger)) {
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
		a, hasA := magnitude(x, fact)
		if b, hasB := magnitude(y, fact); hasA && hasB {
			xs, ys = append(xs, a), append(ys, b)
		}
	}
	if len(xs) < fewest {
		return 0
	}
	return stat.Correlation(surprise.NewRanks(xs).Values, surprise.NewRanks(ys).Values, nil)
}

// magnitude returns a number that orders the facts as the attribute does.
func magnitude(c *attribute.Column, fact int) (float64, bool) {
	if c.Measure != nil {
		values := c.Measure.Of(fact)
		return mean(values), len(values) > 0
	}
	if codes := c.Dimension.Of(fact); len(codes) > 0 {
		return float64(codes[0]), true
	}
	return 0, false
}

// sameMeaning compares attributes of two sets, which share no facts to go by:
// numbers by their property, and categories by their values too.
func sameMeaning(x, y *attribute.Column) bool {
	sameLeaf := x.Leaf() == y.Leaf() && isCount(x) == isCount(y)
	if !isNominal(x) || !isNominal(y) {
		return sameLeaf
	}
	if sameLeaf {
		return overlap(x.Dimension, y.Dimension) >= 0.3
	}
	return x.Kind == attribute.Resources && overlap(x.Dimension, y.Dimension) >= 0.6
}

// overlap returns the share that the distributions of two dimensions have in common.
func overlap(x, y *attribute.Dimension) float64 {
	shares := make(map[rdf.Term]float64, len(x.Keys))
	for code, n := range frequencies(x) {
		shares[x.Keys[code]] = n / float64(len(x.Codes))
	}
	var common float64
	for code, n := range frequencies(y) {
		common += min(shares[y.Keys[code]], n/float64(len(y.Codes)))
	}
	return common
}
